"""`serve`: the page, on this machine alone."""

from __future__ import annotations

import logging
import secrets
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import waitress

from controlplan.errors import InputError, Location, known_language
from controlplan.language.messages import chosen_language, speaking, tr
from controlplan.web.desk import Desk
from controlplan.web.guards import HOST
from controlplan.web.routes import application
from controlplan.web.study import Source, Study
from controlplan.web.uploads import MOST_BYTES


@dataclass(frozen=True)
class Page:
    address: str
    desk: Desk


def serve(
    scenario: Source | None = None,
    *,
    port: int = 0,
    browser: bool = True,
    language: str | None = None,
) -> None:
    """Print the address of the local page, open it, and serve it until Ctrl-C.

    With `port` 0 any free one is taken. Without a `language`, the page follows the browser.
    """
    with speaking(known_language(language)), running(scenario, port) as page:
        print(page.address, flush=True)
        print(tr("Keep this window open while you use the page. Ctrl-C stops it."), flush=True)
        if browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[page.address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            while True:  # Windows does not break off a wait that has no end.
                threading.Event().wait(0.5)


@contextmanager
def running(scenario: Source | None = None, port: int = 0) -> Iterator[Page]:
    """The page, served by other threads within the block. Its uploads are then deleted."""
    study = Study()
    if scenario is not None:
        study.open(scenario)
    with _listener(port) as listener, closing(Desk()) as desk:
        if scenario is not None:
            desk.begin(study)
        token = secrets.token_urlsafe(18)
        connections: dict[int, Any] = {}
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = waitress.create_server(
            application(desk, token, chosen_language()),
            map=connections,
            sockets=[listener],
            threads=12,  # A request for news holds one until there is some.
            max_request_body_size=MOST_BYTES,
        )
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        try:
            yield Page(f"http://{HOST}:{listener.getsockname()[1]}/{token}/", desk)
        finally:
            with desk.lock:
                desk.cancel()
            server.task_dispatcher.shutdown(timeout=0.5)
            # From its own thread, whose loop ends with the last connection.
            server.trigger.pull_trigger(lambda: server.asyncore.close_all(connections))
            thread.join()


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except (OSError, OverflowError):
        problem = tr("port {port} is in use or not allowed. Choose another.", port=port)
        raise InputError(problem, Location(key="--port")) from None
