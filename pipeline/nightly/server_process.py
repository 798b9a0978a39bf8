"""The process of Prefect's server. It listens on the first free port of its arguments.

It prints its address, and later a line to say that it is ready. It ends when its standard input
closes, which the system sees to even if the process that started it is killed outright.
"""

import gc
import os
import socket
import sys
import threading
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import filelock
import uvicorn

from hawse.pipeline.nightly.environment import API_URL, LOOPBACK

_STOP_SECONDS = 15


class _Server(uvicorn.Server):
    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        # Two servers must not both create the database.
        with filelock.FileLock(Path(os.environ["PREFECT_HOME"], "hawse-start.lock")):
            await super().startup(sockets)
        gc.freeze()
        gc.enable()
        if self.started:
            print("ready", flush=True)
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe from here on

    def stop_with_parent(self) -> None:
        os.read(sys.stdin.fileno(), 1)
        self.should_exit = True
        time.sleep(_STOP_SECONDS if self.started else 0)
        os._exit(1)


def _listen(ports: list[int]) -> socket.socket:
    for port in ports:
        with suppress(OSError):
            listener = socket.create_server((LOOPBACK, port))
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    sys.exit("No port is free.")


def _application() -> Callable[..., Awaitable[None]]:
    """Prefect's, but for the lists of worker types, which it would fetch from GitHub."""
    from prefect.server.api.server import create_app

    prefect = create_app()

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
        before, found, view = scope.get("path", "").partition("/collections/views/")
        if scope["type"] != "http" or not found or before != "/api":
            await prefect(scope, receive, send)
            return
        content = _shipped_view(view)
        headers = [(b"content-type", b"application/json")]
        status = 200 if content else 404
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": content or b"{}"})

    return application


def _shipped_view(name: str) -> bytes | None:
    """Prefect's own copy. Its commands do without, should a later version keep it elsewhere."""
    with suppress(OSError):
        for copy in (files("prefect") / "server/api/collections_data/views").iterdir():
            if copy.name == f"{name}.json":
                return copy.read_bytes()
    return None


def main() -> None:
    """Serves until the process that started this one ends."""
    gc.disable()  # the start makes a million objects, and no garbage
    listener = _listen([int(port) for port in sys.argv[1:]])
    origin = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ[API_URL] = f"{origin}/api"
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    # By default Prefect lets any web page in the operator's browser call it.
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = origin
    print(os.environ[API_URL], flush=True)
    server = _Server(uvicorn.Config(_application, factory=True, lifespan="on", log_level="warning"))
    threading.Thread(target=server.stop_with_parent, daemon=True).start()
    server.run([listener])


if __name__ == "__main__":
    main()
