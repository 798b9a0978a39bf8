"""Starting Prefect's server on this machine, for users who name no server of their own.

The server becomes that of this process, so it must be started before Prefect is imported.
"""

import atexit
import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import filelock

from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import HawseError, InputError
from hawse.pipeline.nightly import environment
from hawse.pipeline.setup.job import Job

_USUAL_PORT, _ANY_PORT = 4200, 0
_SERVE_LOCK = "hawse-serve.lock"
_STOP_SECONDS = 15
_SERVER_LOGIN, _CLIENT_LOGIN = "PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING"


class ServerStartError(HawseError):
    """The server's process ended before it answered."""


def start_for_one_run() -> None:
    """Start the embedded server, which has no scheduler and no pages, in Prefect's usual folder."""
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().absolute()
    settings = {
        # The flow uses no blocks. Without the second, a later server would think them registered.
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    }
    # The lock keeps two runs that start together from both creating the database.
    with _state_folder(home), filelock.FileLock(home / "hawse-start.lock"):
        # Only this process calls the server, so its password need not be kept anywhere.
        _use_login(os.environ.get(_SERVER_LOGIN) or _new_login())
        _start("embedded", home, [_ANY_PORT], settings)


def start_for_schedule(job: Job, port: int | None) -> Path | None:
    """Start a full server, with its scheduler and its pages.

    Its database is on the local disk: runs are often on a share, where SQLite's log does not work.
    Return the file that holds its password, or None if the operator has set one.
    """
    try:
        job.out.mkdir(parents=True, exist_ok=True)
        _lock_until_exit(job.out / f".{_SERVE_LOCK}", job.out)
    except OSError as error:
        raise InputError("output_folder_unusable", path=job.out, reason=error) from error
    named = os.environ.get("PREFECT_HOME")
    root = Path(named).expanduser() if named else platform.local_state()
    home = root.absolute() / "serve" / job.register_name
    # By default Prefect unpacks its pages into its own installation, which may be read-only.
    settings = {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "pages")}
    with _state_folder(home):
        operators_login, password_file = os.environ.get(_SERVER_LOGIN), home / "password.txt"
        _use_login(operators_login or _stored_login(password_file))
        _start("full", home, [port] if port else [_USUAL_PORT, _ANY_PORT], settings)
    return None if operators_login else password_file


def _use_login(login: str) -> None:
    """Make the server ask for this login, and this process and its runs give it.

    Without one, any account on the machine could have the server run code as this account.
    """
    os.environ[_SERVER_LOGIN] = os.environ[_CLIENT_LOGIN] = login


def _new_login() -> str:
    return f"hawse:{secrets.token_urlsafe(24)}"


def _stored_login(path: Path) -> str:
    """Return the login in a file that only this account can read. The first start writes it.

    Windows ignores a file's mode. There the file has the rights of its private folder.
    """
    path.touch(mode=0o600)
    path.chmod(0o600)
    if not (login := path.read_text(encoding="utf-8-sig").strip()):
        login = _new_login()
        path.write_text(f"{login}\n", encoding="utf-8")
    return login


@contextmanager
def _state_folder(home: Path) -> Iterator[None]:
    """Make the server's folder, and explain a failure to use it within the block."""
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError("prefect_home_unusable", path=home, reason=error) from error


def _lock_until_exit(path: Path, out: Path) -> None:
    lock = filelock.FileLock(path, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout as error:
        raise InputError("already_served", path=out) from error
    atexit.register(lock.release)


def _start(kind: str, home: Path, ports: list[int], settings: dict[str, str]) -> None:
    """Start the server's process, and return once it answers."""
    environment.prepare()
    os.environ["PREFECT_HOME"] = str(home)
    log_path = home / "hawse-server.log"
    program = [sys.executable, "-P", "-m", "hawse.pipeline.nightly.server_process"]
    with log_path.open("wb") as log:
        process = subprocess.Popen(
            [*program, kind, *map(str, ports)],
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            **platform.apart_from_ctrl_c(),  # A run that is stopped must still report to it.
        )
    # Exit handlers run in reverse order, so this runs after Prefect has sent its last events.
    atexit.register(_stop, process)
    assert process.stdout is not None
    if not (address := process.stdout.readline().strip()):
        raise InputError("port_in_use", port=ports[0])
    os.environ[environment.API_URL] = address
    try:
        # The port is open already, so this request waits until the server is ready or has died.
        with closing(HTTPConnection(urlsplit(address).netloc)) as connection:
            connection.request("GET", "/api/health")
            connection.getresponse()
    except OSError as error:
        raise ServerStartError("prefect_not_started", log=log_path) from error


def _stop(process: "subprocess.Popen[str]") -> None:
    try:
        process.communicate(timeout=_STOP_SECONDS)  # This closes its standard input.
    except subprocess.TimeoutExpired:
        process.kill()
