"""The process of Prefect's server. Its arguments are `embedded` or `full`, and the ports to try.

It prints its address, and ends when its standard input closes. The system closes that even when
the parent is killed, whereas `prefect server start` and Prefect's embedded server would live on.
"""

import os
import socket
import sys
import threading
from contextlib import suppress

import uvicorn

from hawse.pipeline.nightly.environment import API_URL, LOOPBACK


def main(kind: str, *ports: str) -> None:
    """Serve until the parent process ends."""
    listener = _listen([int(port) for port in ports])
    origin = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ[API_URL] = f"{origin}/api"
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    # By default Prefect lets any web page in the operator's browser call it.
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = origin
    print(os.environ[API_URL], flush=True)
    sys.stdout = sys.stderr  # The parent reads only that one line.

    from prefect.server.api.server import create_app

    app = create_app(ephemeral=kind == "embedded", final=True)
    server = uvicorn.Server(
        uvicorn.Config(app, lifespan="on", log_level="warning", timeout_graceful_shutdown=5)
    )

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])


def _listen(ports: list[int]) -> socket.socket:
    """Listen on the first of the ports that is free."""
    for port in ports:
        with suppress(OSError):
            listener = socket.create_server((LOOPBACK, port))
            # asyncio sets this only on sockets that it opens itself.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    sys.exit("No port is free.")


if __name__ == "__main__":
    main(*sys.argv[1:])
