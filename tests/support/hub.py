"""A stand-in for Hugging Face on loopback, which can be slow, be cut off, or be down."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from parassist.speech.models import catalogue


class Hub(ThreadingHTTPServer):
    """It serves one folder's files under any model's name."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.asked = folder, []  # Each path, with the byte that it was to start at.
        self.is_down, self.cut_after = False, None
        self.flowing = threading.Event()  # While it is clear, a large file stops half way.
        self.flowing.set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self):
        self.flowing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_HEAD(self):
        if path := self._file():
            self.send_response(200)
            self.send_header("ETag", f'"{catalogue.digest(path)}"')
            self.send_header("X-Repo-Commit", "0" * 40)
            self.send_header("Content-Length", str(path.stat().st_size))
            self.end_headers()

    def do_GET(self):
        start = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").rstrip("-"))
        self.server.asked.append((self.path, start))
        if not (path := self._file()):
            return
        body = memoryview(path.read_bytes())[start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        body, half = body[: self.server.cut_after], len(body) // 2
        with suppress(ConnectionError):
            self.wfile.write(body[:half])
            if half > 10**7:
                self.server.flowing.wait()
            self.wfile.write(body[half:])

    def _file(self):
        path = self.server.folder / self.path.rsplit("/", 1)[1]
        if path.is_file() and not self.server.is_down:
            return path
        self.send_error(503 if self.server.is_down else 404)
        return None
