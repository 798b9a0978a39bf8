"""Everything that differs between Windows, Linux and macOS."""

import errno
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

WINDOWS = sys.platform == "win32"

_PASSING = {
    errno.EAGAIN, errno.EBUSY, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.EIO, errno.ENETDOWN,
    errno.ENETUNREACH, errno.ENOENT, errno.ENOTCONN, errno.ESTALE, errno.ETIMEDOUT,
}  # fmt: skip
# Windows' own codes for a file that is locked, and for a drive or a share that is away.
_LOCKED, _AWAY = {32, 33}, {21, 51, 53, 54, 59, 64, 67, 121, 1222, 1231, 1232}
_SCANNER_PAUSES_SECONDS = (0.1, 0.4, 1.5)


def may_pass(error: OSError) -> bool:
    """Say whether an error may be temporary, because a file is locked or its share is away."""
    if code := getattr(error, "winerror", None):
        return code in _LOCKED | _AWAY or error.errno in _PASSING
    # `open` goes through the C library, which drops Windows' code and keeps only these.
    return error.errno in _PASSING or (WINDOWS and error.errno in (errno.EACCES, errno.EINVAL))


def is_in_use(error: OSError) -> bool:
    """Say whether a move failed because a program has the file open, here or on a share."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def move(source: Path, target: Path) -> None:
    """Rename, replacing any file. On Windows, retry: virus scanners hold new files for a moment."""
    for pause in _SCANNER_PAUSES_SECONDS if WINDOWS else ():
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    source.replace(target)


@contextmanager
def pipe_errors() -> Iterator[None]:
    """Raise `BrokenPipeError` for a closed pipe, which Windows reports as an invalid argument."""
    try:
        yield
    except OSError as error:
        if WINDOWS and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
        raise


def apart_from_ctrl_c() -> dict[str, Any]:
    """Return the arguments of `Popen` for a process that Ctrl-C at the terminal must not reach."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def local_state() -> Path:
    """Return the folder on this machine's own disk in which Hawse may keep state."""
    if given_by_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(given_by_systemd.partition(os.pathsep)[0])
    named = os.environ.get("LOCALAPPDATA" if WINDOWS else "XDG_STATE_HOME")
    return Path(named or Path.home() / ".local/state", "hawse")
