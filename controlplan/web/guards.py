"""Only this person's browser may use the page, and the page may use nothing but this server.

The token is the first part of every address. Unlike a cookie, it goes to no other port of this
machine, and no other site can have the browser send it.
"""

from __future__ import annotations

import secrets

from flask import Flask, Response, abort, request

from controlplan.language.messages import tr

HOST = "127.0.0.1"
LONGEST_FORM = 100_000  # bytes
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'; img-src 'self' data:; style-src 'self'; "
    "style-src-attr 'unsafe-inline'"  # The report's colour swatches.
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, token: str) -> None:
    app.config["MAX_CONTENT_LENGTH"] = LONGEST_FORM

    @app.before_request
    def refuse_strangers() -> None:
        port, host = request.environ["SERVER_PORT"], request.headers.get("Host", "").lower()
        # Another name for this address is another site's, which has pointed it here.
        hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
        own = f"http://{host}"
        given = request.path.lstrip("/").partition("/")[0]
        if not (
            host in hosts
            and request.headers.get("Origin", own) == own
            and secrets.compare_digest(given.encode(), token.encode())
        ):
            abort(403, tr("Open the whole address that controlplan printed when it started."))

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
