"""Flushing and copying a run."""

import os
import shutil
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

# Thousands of pages that people read and print. Workbooks get worked in, so each is a real copy.
_SHARED = ("drafts", "final", "letters")
# Each mostly waits, for a disk or a share.
_FLUSHES_AT_ONCE = 8


def copy_run(run: Path, target: Path) -> None:
    """Its drafts, final pages and letters become hard links, where the disk has those."""
    shared = tuple(f"{run / name}{os.sep}" for name in _SHARED)

    def copy(source: str, place: str) -> None:
        if source.startswith(shared):
            with suppress(OSError):
                os.link(source, place)
                return
        shutil.copy2(source, place)

    shutil.copytree(run, target, copy_function=copy)


def flush(paths: Iterable[Path]) -> None:
    """Returns when the files, and the lists of names in the folders, would survive a power cut."""
    with ThreadPoolExecutor(_FLUSHES_AT_ONCE) as pool:
        list(pool.map(_flush, paths))


def _flush(path: Path) -> None:
    if path.is_dir():
        with suppress(OSError):  # not every system can open or flush a folder
            _sync(path, os.O_RDONLY)
    else:
        _sync(path, os.O_RDWR)


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
