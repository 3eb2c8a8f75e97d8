"""Requests to the test's own server, as a browser would make them."""

import html
from http.client import HTTPConnection
from io import BytesIO
from types import SimpleNamespace
from urllib.parse import urlsplit

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from tests.waiting import wait_until


class Visitor:
    def __init__(self, served):
        self.desk, self.address = served.desk, urlsplit(served.address)

    def ask(self, method, path, body=None, headers=None):
        """`path` follows the token, unless it starts with a slash."""
        connection = HTTPConnection(self.address.hostname, self.address.port, timeout=90)
        whole = path if path.startswith("/") else self.address.path + path
        connection.request(method, whole, body, headers or {})
        response = connection.getresponse()
        content = response.read()
        connection.close()
        markup = content.decode(errors="replace")
        return SimpleNamespace(
            status=response.status,
            headers=response.headers,
            content=content,
            markup=markup,
            text=html.unescape(markup),
        )

    def post(self, path, fields=(), headers=None):
        boundary, body = encode_multipart(MultiDict(fields))
        kind = {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
        return self.ask("POST", path, body, kind | (headers or {}))

    def upload(self, kind, files):
        """`files` maps names to text."""
        named = files.items() if isinstance(files, dict) else files
        parts = [(kind, FileStorage(BytesIO(text.encode()), name)) for name, text in named]
        return self.post("open", parts)

    def act(self, action, language="en", **fields):
        answer = self.post(f"{action}?study={self.desk.study.number}&language={language}", fields)
        assert answer.status == 303, answer.text

    def settled(self, view=""):
        """The page, once no work is under way."""

        def is_idle():
            with self.desk.lock:
                return self.desk.progress is None

        wait_until(is_idle)
        page = self.ask("GET", f"?view={view}")
        assert page.status == 200
        return page
