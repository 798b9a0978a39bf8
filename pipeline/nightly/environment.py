"""Prefect's settings. It reads them from the environment once, so they precede its import."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib import request

from hawse.pipeline.model.errors import without_passwords

API_URL = "PREFECT_API_URL"
LOOPBACK = "127.0.0.1"
# Names the variable that hides the system's proxy. The processes of scheduled runs inherit both.
_PROXY_HIDDEN_BY = "HAWSE_PROXY_HIDDEN_BY"

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
# For a program that calls the flow itself, and so leaves it to Prefect to start a server.
_UNLESS_SET = {
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    # The first start creates a database, which takes a slow machine more than the usual limit.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
}


def prepare() -> None:
    """Turn Prefect's telemetry off, and keep its calls to this machine away from any proxy."""
    os.environ.update(_NO_TELEMETRY)
    for name, value in _UNLESS_SET.items():
        os.environ.setdefault(name, value)
    if not request.getproxies().keys() & {"http", "https", "all"}:
        return
    name = "no_proxy" if os.environ.get("no_proxy") else "NO_PROXY"
    direct = [host for host in os.environ.get(name, "").split(",") if host]
    if not {LOOPBACK, "*"} & set(direct):
        if not request.getproxies_environment():
            os.environ[_PROXY_HIDDEN_BY] = name
        os.environ[name] = ",".join([*direct, LOOPBACK])


@contextmanager
def system_proxy() -> Iterator[None]:
    """Let the block use the system's proxy, by lifting the `NO_PROXY` that `prepare` has set.

    Python ignores the proxy settings of Windows and macOS while any `*_PROXY` variable is set.
    """
    name = os.environ.get(_PROXY_HIDDEN_BY, "")
    lifted = os.environ.pop(name, None) if name else None
    try:
        yield
    finally:
        if lifted is not None:
            os.environ[name] = lifted


def silence() -> None:
    """Keep Prefect's log off the terminal, unless the user has set its level."""
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_INTERNAL_LOGGING_LEVEL", "CRITICAL")
        logging.raiseExceptions = False  # Else each record that a lost server misses is printed.


def named_server() -> str | None:
    """Return the address in `PREFECT_API_URL`, without any password in it."""
    return without_passwords(os.environ.get(API_URL, "")) or None
