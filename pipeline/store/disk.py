"""Flushing and copying a run."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

# Thousands of pages that people read and print. Workbooks get worked in, so each is a real copy.
_SHARED = ("drafts", "final", "letters")


def copy_run(run: Path, target: Path) -> None:
    """Copy a run. Its drafts, final pages and letters become hard links, if the disk has those."""
    shared = tuple(f"{run / name}{os.sep}" for name in _SHARED)

    def copy(source: str, place: str) -> None:
        if source.startswith(shared):
            with suppress(OSError):
                os.link(source, place)
                return
        shutil.copy2(source, place)

    shutil.copytree(run, target, copy_function=copy)


def flush(paths: Iterable[Path]) -> None:
    """Wait until these files, and the entries of these folders, would survive a power cut."""
    for path in paths:
        if path.is_dir():
            with suppress(OSError):  # Not every system can open or flush a folder.
                _sync(path, os.O_RDONLY)
        else:
            _sync(path, os.O_RDWR)


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
