"""How Prefect is set up. It reads its environment once, so this must come before its import."""

import os

from hawse.pipeline.model.errors import without_passwords

API_URL = "PREFECT_API_URL"
LOOPBACK = "127.0.0.1"

_PRIVATE = {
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
    os.environ.update(_PRIVATE)
    for name, value in _UNLESS_SET.items():
        os.environ.setdefault(name, value)
    # An office's proxy cannot reach a server on this machine.
    name = "no_proxy" if "no_proxy" in os.environ else "NO_PROXY"
    direct = [host for host in os.environ.get(name, "").split(",") if host]
    if not {LOOPBACK, "*"} & set(direct):
        os.environ[name] = ",".join([*direct, LOOPBACK])


def silence() -> None:
    """Keeps Prefect's log off the terminal, unless the user has set its level."""
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_INTERNAL_LOGGING_LEVEL", "CRITICAL")


def named_server() -> str | None:
    """The address of the server that the environment names, without any password in it."""
    return without_passwords(os.environ.get(API_URL, "")) or None
