"""All that differs between Windows, Linux and macOS. No other module asks which it runs on."""

import ctypes
import errno
import mmap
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
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -2, -3, -8
_MADV_HUGEPAGE, _MADV_POPULATE_WRITE = 14, 23
_MIB = 2**20
_HEAP_BYTES, _HEAP_STEP = 256 * _MIB, 8 * _MIB

# Where each step of the shared heap starts.
_reserved: list[int] = []


def may_pass(error: OSError) -> bool:
    """Whether a file that cannot be read now is only locked, or its share away."""
    if code := getattr(error, "winerror", None):
        return code in _LOCKED | _AWAY or error.errno in _PASSING
    # `open` goes through the C library, which drops Windows' code and keeps only these.
    return error.errno in _PASSING or (WINDOWS and error.errno in (errno.EACCES, errno.EINVAL))


def is_in_use(error: OSError) -> bool:
    """Whether a file cannot be moved because a program has it open, here or on a share."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def move(source: Path, target: Path) -> None:
    """Renames, over any file. On Windows a virus scanner holds each new file for a moment."""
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
    """Makes a write to a closed pipe a `BrokenPipeError`. Windows calls it an invalid argument."""
    try:
        yield
    except OSError as error:
        if WINDOWS and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
        raise


def apart_from_ctrl_c() -> dict[str, Any]:
    """The arguments of `Popen` for a process that Ctrl-C at the terminal must not reach."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def share_one_heap() -> None:
    """Lets Arrow, NumPy and all threads use what another has freed. Call it before they load."""
    if not (set_option := _of_linux("mallopt")):
        return
    set_option(_M_ARENA_MAX, 1)
    # Else each whole column is fetched from the system anew, and given back after its use.
    set_option(_M_MMAP_THRESHOLD, 32 * _MIB)
    set_option(_M_TRIM_THRESHOLD, _HEAP_BYTES)
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # The heap grows once, by addresses alone, which the system may fill with large pages.
    start = _end_of_heap()
    set_option(_M_TOP_PAD, _HEAP_BYTES)
    bytes(16 * _MIB)
    _reserved[:] = range(start, _end_of_heap() - _HEAP_STEP, _HEAP_STEP)
    _advise(start, len(_reserved) * _HEAP_STEP, _MADV_HUGEPAGE)


def fill_heap(size: int) -> None:
    """Has the system provide so many bytes of a shared heap now, and not at their first use."""
    for start in _reserved[: size // _HEAP_STEP]:  # in steps, as each holds up other threads
        _advise(start, _HEAP_STEP, _MADV_POPULATE_WRITE)


def _end_of_heap() -> int:
    end = _of_linux("sbrk")
    end.restype = ctypes.c_ssize_t
    return int(end(ctypes.c_ssize_t(0))) // mmap.PAGESIZE * mmap.PAGESIZE


def _advise(start: int, size: int, advice: int) -> None:
    """Advice changes no content, and a system that does not know it passes it over."""
    _of_linux("madvise")(ctypes.c_void_p(start), ctypes.c_size_t(size), advice)


def trim_heap() -> None:
    """Has the C library return freed memory, where it would keep it."""
    if trim := _of_linux("malloc_trim"):
        trim(0)


def peak_memory() -> int | None:
    """The most bytes that this process has held, where that is known."""
    if sys.platform != "linux":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


def local_state() -> Path:
    """The folder on this machine's own disk in which Hawse may keep state."""
    if given_by_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(given_by_systemd.partition(os.pathsep)[0])
    named = os.environ.get("LOCALAPPDATA" if WINDOWS else "XDG_STATE_HOME")
    return Path(named or Path.home() / ".local/state", "hawse")


def _of_linux(function: str) -> Any:
    return getattr(ctypes.CDLL(None), function, None) if sys.platform == "linux" else None
