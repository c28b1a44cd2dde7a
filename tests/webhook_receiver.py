"""A client's receiver of webhooks, on loopback, which answers as a test tells it to."""

import threading
from base64 import b64encode
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from standardwebhooks import Webhook

SECRET, NEW_SECRET = (f"whsec_{b64encode(letter * 32).decode()}" for letter in (b"a", b"b"))
PATH = "/hook?token=Xk4"
HANG = "hang"
"""It sends an answer's first line and then, a byte at a time, a header that never ends."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        answer = self.server.answer
        call = SimpleNamespace(path=self.path, headers=dict(self.headers), body=body, answer=answer)
        self.server.calls.append(call)
        with suppress(OSError):
            if answer == HANG:
                self.wfile.write(b"HTTP/1.1 200 OK\r\nSlow: ")
                while not self.server.closing.wait(0.05):
                    self.wfile.write(b".")
                return
            self.send_response(answer)
            self.send_header("Location", "/elsewhere")
            if self.server.retry_after:
                self.send_header("Retry-After", self.server.retry_after)
            self.end_headers()

    do_GET = do_POST  # noqa: N815

    def log_message(self, *_):
        pass


class _Receiver(ThreadingHTTPServer):
    request_queue_size = 64

    def events(self, answer, secret=SECRET):
        """Of the calls that got this answer. Raises unless each is signed with the secret."""
        calls = (call for call in list(self.calls) if call.answer == answer)
        return [Webhook(secret).verify(call.body, call.headers) for call in calls]

    def statuses(self, answer):
        return {event["data"]["id"]: event["data"]["status"] for event in self.events(answer)}


@contextmanager
def receiving(answer=204, tls=None, retry_after=None):
    with _Receiver(("127.0.0.1", 0), _Handler) as server:
        server.answer, server.calls, server.closing = answer, [], threading.Event()
        server.retry_after = retry_after
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}{PATH}"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
