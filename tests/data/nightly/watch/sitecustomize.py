"""Loaded by each Python process under test. It records the process and every address that it uses.

An address off this machine is refused before anything is sent.
"""

import os
import sys

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def record(kind, value):
    with open(os.environ["WATCH_LOG"], "a", encoding="utf-8") as log:  # noqa: PTH123
        log.write(f"{kind} {value}\n")


def watch(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    host = host.decode() if isinstance(host, bytes) else host
    record("host", host)
    if host not in LOOPBACK:
        raise OSError(f"{host} is not this machine")


record("process", os.getpid())
sys.addaudithook(watch)
