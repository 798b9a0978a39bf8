"""A webhook and a mail server on loopback, which keep what they are sent."""

import email
import email.policy
import json
import threading
import time
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, ThreadingTCPServer

SECRET = "kelp-9f27c1"


class _Receiver(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, handler):
        super().__init__(("127.0.0.1", 0), handler)
        self.received, self.port = [], self.server_address[1]
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Webhook(_Receiver):
    status, delay = 200, 0

    def __init__(self):
        super().__init__(_Post)
        self.address = f"http://127.0.0.1:{self.port}/hooks/{SECRET}"


class _Post(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.received.append(
            body | {"path": self.path, "login": self.headers["Authorization"]}
        )
        time.sleep(self.server.delay)
        self.send_response(self.server.status)
        self.send_header("Location", "/moved")
        self.end_headers()

    def do_GET(self):
        self.send_response(200 if self.path == "/moved" else self.server.status)
        self.end_headers()

    def log_message(self, *_):
        pass


class Mailbox(_Receiver):
    def __init__(self):
        super().__init__(_Smtp)
        self.logins = []
        envelope = "from=hawse@example.org&to=desk@example.org&mode=insecure"
        self.address = f"mailto://hawse:{SECRET}@127.0.0.1:{self.port}?{envelope}"


class _Smtp(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            verb, reply = line[:4].upper(), b"250 ok"
            if verb == b"EHLO":
                reply = b"250-hello\r\n250 AUTH PLAIN"
            elif verb == b"AUTH":
                self.server.logins.append(line.split()[-1])
                reply = b"235 welcome"
            elif verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                message = email.message_from_bytes(text, policy=email.policy.default)
                self.server.received.append(message)
            self.wfile.write(reply + b"\r\n")
