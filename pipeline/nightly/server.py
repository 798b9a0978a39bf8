"""Starting Prefect's server on loopback, where the user names none.

Prefect can start its embedded server itself, but that one dies of Ctrl-C before the run has
reported to it, outlives a run that is killed, and starts only after the caller's imports.
"""

import atexit
import os
import shutil
import subprocess
import sys
from pathlib import Path

import filelock

from hawse.pipeline.model import platform, progress
from hawse.pipeline.model.errors import HawseError, InputError
from hawse.pipeline.nightly import environment
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store import disk

_USUAL_PORT, _ANY_PORT = 4200, 0
_DATABASE, _LOCK = "prefect.db", "hawse-serve.lock"
_EMBEDDED = {
    # As Prefect starts it: no user interface and no scheduler.
    "PREFECT__SERVER_EPHEMERAL": "1",
    "PREFECT_SERVER_UI_ENABLED": "false",
    # The flow uses no blocks. Without the second, a later server would think them registered.
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}


class Server:
    """Starts in the background and becomes the server of this process, until the process ends."""

    def __init__(self, home: Path, ports: list[int], settings: dict[str, str]) -> None:
        environment.prepare()
        os.environ["PREFECT_HOME"] = str(home)
        self._log = home / "hawse-server.log"
        program = [sys.executable, "-P", "-m", "hawse.pipeline.nightly.server_process"]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*program, *map(str, ports)],
                env=os.environ | settings | {"PREFECT__SERVER_FINAL": "1"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                **platform.apart_from_ctrl_c(),  # a run must still be able to report to it
            )
        # Registered before Prefect is imported, this runs after Prefect has sent its last events.
        atexit.register(self._process.communicate)
        if not (address := self._next_line()):
            raise InputError(f"Port {ports[0]} cannot be used. Name another with --port.")
        os.environ[environment.API_URL] = address

    def wait_until_ready(self) -> None:
        """Returns once the server answers, and raises if it ends instead."""
        if not self._next_line():
            raise HawseError(
                f"Prefect's server did not start; see {self._log}. "
                "`hawse run --direct` needs no server."
            )

    def _next_line(self) -> str:
        assert self._process.stdout is not None
        return str(self._process.stdout.readline()).strip()


def for_one_run() -> Server:
    """The embedded server. Its state is where Prefect keeps it."""
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser().absolute()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        return Server(home, [_ANY_PORT], _EMBEDDED)
    except OSError as error:
        raise InputError(
            f"{home}: cannot hold Prefect's state: {error.strerror}. "
            "Name another folder in PREFECT_HOME, or run with --direct."
        ) from error


def for_schedule(job: Job, port: int | None) -> Server:
    """A whole server, with its scheduler and its pages.

    Its state is on the local disk: the runs are often on a share, where SQLite's log does not work.
    """
    named = os.environ.get("PREFECT_HOME")
    root = Path(named).expanduser() if named else platform.local_state()
    home = root.absolute() / "serve" / job.register_name
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        atexit.register(_locked(home / _LOCK, job.out).release)
        _move_state(job.out, home)
    except OSError as error:
        raise InputError(
            f"{home}: cannot hold Prefect's state: {error.strerror}. "
            "Name another folder in PREFECT_HOME, or run with --direct."
        ) from error
    # Prefect would unpack its pages into its own installation, which may be read-only.
    settings = {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "pages")}
    return Server(home, [port] if port else [_USUAL_PORT, _ANY_PORT], settings)


def claim(out: Path) -> None:
    """Keeps a `hawse serve` of another user or machine from the folder, until this process ends."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        atexit.register(_locked(out / f".{_LOCK}", out).release)
    except OSError as error:
        raise InputError(f"{out}: cannot hold the output: {error.strerror}.") from error


def _locked(path: Path, out: Path) -> filelock.BaseFileLock:
    lock = filelock.FileLock(path, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout as error:
        raise InputError(f"{out}: another `hawse serve` is using it.") from error
    return lock


def _move_state(out: Path, home: Path) -> None:
    """Earlier versions kept it in the output folder. The database comes last, in one step."""
    former = out / "prefect"
    if not (former / _DATABASE).is_file():
        return
    if (home / _DATABASE).exists():
        progress.note(f"{former} is no longer used. Prefect's state is in {home}.")
        return
    lock = _locked(former / _LOCK, out)
    try:
        # These are made anew. The write-ahead log is not: it may hold the last changes.
        unwanted = shutil.ignore_patterns("pages", "*.lock", "*-shm", _DATABASE)
        shutil.copytree(former, home, ignore=unwanted, dirs_exist_ok=True)
        arriving = Path(shutil.copyfile(former / _DATABASE, home / f"{_DATABASE}.part"))
        disk.flush([*home.glob(f"{_DATABASE}*")])
        platform.move(arriving, home / _DATABASE)
        disk.flush([home])
    finally:
        lock.release()
    shutil.rmtree(former, ignore_errors=True)
    progress.note(f"Prefect's state has been moved from {former} to {home}.")
