"""An S3 server on loopback, and a proxy in front of it that records requests and makes them fail."""

import http.client
import logging
import ssl
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from moto.core import DEFAULT_ACCOUNT_ID
from moto.moto_server.werkzeug_app import create_backend_app
from moto.s3.models import s3_backends
from werkzeug.serving import make_server

KEY_ID, SECRET_KEY, TOKEN = "AKIDHUSHHUSH", "key-hushhush", "token-hushhush"


@dataclass
class Answer:
    status: int
    body: bytes = b""
    headers: dict[str, str] = field(default_factory=dict)
    #: Whether the connection closes halfway through the body.
    cut_short: bool = False
    #: Whether the body is sent in chunks, with no length announced.
    chunked: bool = False


@dataclass
class Request:
    method: str
    path: str
    headers: Message
    body: bytes
    #: One more than that of the latest request that had been answered when this one came.
    round: int
    answered_bytes: int = 0

    def is_commit(self) -> bool:
        return self.method == "PUT" and self.path.endswith("/manifest.json")


#: Answers a request, or returns None to close the connection without a word.
Handler = Callable[[Request], Answer | None]


class Server:
    """An HTTP server on a free port of loopback, whose `handle` a test may replace."""

    def __init__(self, handle: Handler, tls: ssl.SSLContext | None = None) -> None:
        self.handle = handle
        self.requests: list[Request] = []
        self._last_round = 0
        server = self

        class Connection(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def serve(self) -> None:
                server._serve(self)

            do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = serve

            def log_message(self, *_: object) -> None:
                pass

        class Listener(ThreadingHTTPServer):
            request_queue_size = 256

            def handle_error(self, *_: object) -> None:
                """Clients are killed midway."""

        self._listener = Listener(("127.0.0.1", 0), Connection)
        if tls:
            self._listener.socket = tls.wrap_socket(self._listener.socket, server_side=True)
        self.address = f"127.0.0.1:{self._listener.server_port}"
        self.url = f"{'https' if tls else 'http'}://{self.address}"
        threading.Thread(target=self._listener.serve_forever, args=[0.05], daemon=True).start()

    def close(self) -> None:
        self._listener.shutdown()
        self._listener.server_close()

    def forget(self) -> None:
        self.requests, self._last_round = [], 0

    def _serve(self, connection: BaseHTTPRequestHandler) -> None:
        length = int(connection.headers.get("Content-Length", 0))
        body = connection.rfile.read(length)
        # `connection.path` would lose a doubled slash at its start.
        path = connection.requestline.split()[1]
        request = Request(connection.command, path, connection.headers, body, self._last_round + 1)
        requests = self.requests
        requests.append(request)
        answer = self.handle(request) if len(body) == length else None
        # A stalled request may end long after it was forgotten.
        if requests is self.requests:
            self._last_round = max(self._last_round, request.round)
        connection.close_connection = answer is None or answer.cut_short
        if answer is None:
            return
        connection.send_response_only(answer.status)
        headers, body = {"content-length": str(len(answer.body)), **answer.headers}, answer.body
        if answer.chunked:
            del headers["content-length"]
            headers["transfer-encoding"] = "chunked"
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        for name, value in headers.items():
            connection.send_header(name, value)
        connection.end_headers()
        if request.method != "HEAD":
            request.answered_bytes = len(answer.body)
            connection.wfile.write(body[: len(body) // 2] if answer.cut_short else body)


class Store:
    """moto's S3 server with one bucket, `bucket`. The program reaches it only through `proxy`."""

    def __init__(self) -> None:
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self._server = make_server("127.0.0.1", 0, create_backend_app("s3"), threaded=True)
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        self._backend = s3_backends[DEFAULT_ACCOUNT_ID]["aws"]
        self._bucket = self._backend.create_bucket("bucket", "us-east-1")
        # moto does not check a condition and write in one step, as S3 does.
        self._one_at_a_time = threading.Lock()
        self.proxy = Server(self.forward)

    def forward(self, request: Request) -> Answer:
        connection = http.client.HTTPConnection("127.0.0.1", self._server.server_port)
        with self._one_at_a_time:
            connection.request(request.method, request.path, request.body, dict(request.headers))
            response = connection.getresponse()
            body = response.read()
        connection.close()
        headers = {name.lower(): value for name, value in response.getheaders()}
        for name in ["connection", "transfer-encoding"]:
            headers.pop(name, None)
        return Answer(response.status, body, headers)

    def environment(self) -> dict[str, str]:
        return {
            "AWS_ENDPOINT": self.proxy.url,
            "AWS_ALLOW_HTTP": "true",
            "AWS_ACCESS_KEY_ID": KEY_ID,
            "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
            "AWS_SESSION_TOKEN": TOKEN,
        }

    def put(self, key: str, content: bytes) -> None:
        self._backend.put_object("bucket", key, content)

    def put_folder(self, key: str, folder: Path) -> None:
        for file in folder.rglob("*"):
            if file.is_file():
                self.put(f"{key}/{file.relative_to(folder)}", file.read_bytes())

    def get(self, key: str) -> bytes:
        return self._backend.get_object("bucket", key).value

    def keys(self, folder: str) -> set[str]:
        return {key.removeprefix(f"{folder}/") for key in self._bucket.keys if key.startswith(f"{folder}/")}

    def empty(self) -> None:
        for key in list(self._bucket.keys):
            self._backend.delete_object("bucket", key)

    def delay(self, seconds: float) -> None:
        """Holds each request, so that those that are sent together all come before any is answered."""

        def later(request: Request) -> Answer:
            time.sleep(seconds)
            return self.forward(request)

        self.proxy.handle = later
