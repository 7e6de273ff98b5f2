"""The page, its stream of views and its buttons, for this computer alone."""

import json
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from ...golden.spec.errors import VitalvoteError
from .views import View

HOST = "127.0.0.1"
FILES = {"/": ("bedside.html", "text/html"), "/bedside.js": ("bedside.js", "text/javascript")}
POLICY = "default-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
KEPT_VIEWS = 20  # which fill the sweep of a page that has just opened


class Window(ThreadingHTTPServer):
    """`about` is the first message to each page. `press` takes a button and a sensor."""

    def __init__(self, port: int, about: View, press: Callable[[str, str], bool]) -> None:
        try:
            super().__init__((HOST, port), _Handler)
        except (OSError, OverflowError) as error:
            raise VitalvoteError(f"cannot serve on port {port}: {error}") from error
        self.about, self.press, self.opened = about, press, threading.Event()
        self._views, self._count = deque[View](maxlen=KEPT_VIEWS), 0
        self._news, self._closed = threading.Condition(), False
        threading.Thread(target=self.serve_forever, args=[0.1], daemon=True).start()

    @property
    def url(self) -> str:
        return f"http://{HOST}:{self.server_port}/"

    def show(self, view: View) -> None:
        with self._news:
            self._views.append(view)
            self._count += 1
            self._news.notify_all()

    def views(self) -> Iterator[View]:
        self.opened.set()
        yield {"about": self.about}
        seen = 0
        while not self._closed:
            with self._news:
                while seen == self._count and not self._closed:
                    self._news.wait()
                fresh, seen = (
                    list(self._views)[max(len(self._views) + seen - self._count, 0) :],
                    self._count,
                )
            yield from fresh

    def server_close(self) -> None:
        if hasattr(self, "_news"):
            with self._news:
                self._closed = True
                self._news.notify_all()
            self.shutdown()
        super().server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Window

    def do_GET(self) -> None:
        path = urlsplit(self.path).path
        if not self._is_local():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif path in FILES:
            name, kind = FILES[path]
            self._begin(kind)
            self.wfile.write((files(__package__) / name).read_bytes())
        elif path == "/events":
            self._begin("text/event-stream")
            with suppress(ConnectionError):
                for view in self.server.views():
                    self.wfile.write(f"data: {json.dumps(view)}\n\n".encode())
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        asked = dict(parse_qsl(urlsplit(self.path).query))
        if not self._is_local():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.server.press(asked.get("button", ""), asked.get("sensor", "")):
            self._begin("text/plain")
        else:
            self.send_error(HTTPStatus.BAD_REQUEST)

    def _is_local(self) -> bool:
        """Another site's page may neither read the patient's data nor press a button."""
        host = self.headers.get("Host", "")
        named = host.rsplit(":", 1)[0] in (HOST, "localhost")
        return named and self.headers.get("Origin", f"http://{host}") == f"http://{host}"

    def _begin(self, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Security-Policy", POLICY)
        self.send_header("Cache-Control", "no-store")
        self.end_headers()

    def log_message(self, *_: Any) -> None:
        pass
