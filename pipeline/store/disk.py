"""Flushing files and folders to the disk."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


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
