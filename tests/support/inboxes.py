"""Servers on loopback that take notifications: HTTP or HTTPS, SMTP and MQTT."""

import email
import email.policy
import json
import socketserver
import ssl
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

from tests.support.processes import until


class _Inbox(socketserver.ThreadingTCPServer):
    daemon_threads, block_on_close = True, False

    def __init__(self, handler, certificate=None):
        super().__init__(("127.0.0.1", 0), handler)
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.host, self.got = f"127.0.0.1:{self.server_address[1]}", []
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def wait(self, count=1):
        until(lambda: len(self.got) >= count)
        return self.got


class Web(_Inbox):
    """It answers with `status`, and only once `answering` is set. `got` has the JSON it took."""

    def __init__(self, certificate=None):
        self.status, self.requests, self.answering = 200, [], threading.Event()
        self.answering.set()
        super().__init__(_Post, certificate)
        self.url = f"http://{self.host}/hook/s3cret?key=s3cret"

    def titles(self, count=0):
        return [each["title"] for each in self.wait(count)]


class _Post(BaseHTTPRequestHandler):
    def do_POST(self):
        body, web = json.loads(self.rfile.read(int(self.headers["content-length"]))), self.server
        web.requests.append(self)
        if not web.answering.is_set():
            web.answering.wait()
            return
        if (status := web.status) == 200:
            web.got.append(body)
        self.send_response(status)
        self.send_header("location", "/elsewhere")
        self.end_headers()

    def do_GET(self):
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_):
        pass


class Mail(_Inbox):
    def __init__(self):
        super().__init__(_Smtp)


class _Smtp(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            verb = line[:4].upper()
            if verb == b"DATA":
                self.wfile.write(b"354 Go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.got.append(email.message_from_bytes(text, policy=email.policy.default))
            self.wfile.write(b"221 Bye\r\n" if verb == b"QUIT" else b"250 OK\r\n")


class Broker(_Inbox):
    """It speaks enough MQTT 3.1.1 to take a message, after the `lag` of a distant broker."""

    def __init__(self, lag=0.0):
        self.lag, self.refuses = lag, False
        super().__init__(_Mqtt)


class _Mqtt(socketserver.StreamRequestHandler):
    def handle(self):
        with suppress(OSError, IndexError):
            while True:
                self.answer(self.rfile.read(1)[0], self.rfile.read(self.length()))

    def length(self):
        byte = self.rfile.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * self.length()

    def answer(self, first, packet):
        broker = self.server
        if first >> 4 == 1:
            time.sleep(broker.lag)
            self.wfile.write(bytes([0x20, 2, 0, 5 * broker.refuses]))
        elif first >> 4 == 3 and not broker.refuses:
            end = 2 + int.from_bytes(packet[:2])
            number = packet[end : end + 2] if first & 6 else b""
            broker.got.append((packet[2:end].decode(), packet[end + len(number) :].decode()))
            self.wfile.write(b"\x40\x02" + number if number else b"")
