"""Finds the input files, and reads each one whole while no other program is writing it."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import monotonic, sleep

from hawse.pipeline.model import platform, progress
from hawse.pipeline.model.errors import InputBusyError, InputError
from hawse.pipeline.model.messages import Message
from hawse.pipeline.read import limits
from hawse.pipeline.read.formats import sqlite_files
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.read.refusals import UnusableError
from hawse.pipeline.setup.settings import DEFAULT_FILE

TABLE_SUFFIXES = {
    ".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".sqlite",
    ".sqlite3",
}  # fmt: skip
# In a folder, these are read if they turn out to hold a table.
MAYBE_SUFFIXES = {
    ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".geojson", ".html", ".htm", ".mht", ".mhtml",
    ".xml", ".fods", ".zip", ".gz", ".tgz", ".db", ".db3",
}  # fmt: skip

LONGEST_WAIT_SECONDS = 300
# An export that was seen to change may only be pausing, so it is watched for this much longer.
_EXTRA_SECONDS = 8


@dataclass(frozen=True)
class InputFile:
    name: str
    content: bytes
    # Whether the run must stop if this turns out not to be a table.
    required: bool = True

    @property
    def is_saved_events(self) -> bool:
        """Whether this is a file of events that the report has saved into the input folder."""
        return not self.required and Path(self.name).match("events-*.json")

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def gather(inputs: Sequence[Path], settle_seconds: float) -> tuple[list[InputFile], list[str]]:
    """Return the input files with their content, and the names of the files that were skipped.

    It watches the files for `settle_seconds`, and starts again if one changes. A file's age is no
    reason to skip that: on a share its time comes from another clock, and a copy may keep the
    time of its original.
    """
    deadline = monotonic() + LONGEST_WAIT_SECONDS + settle_seconds
    seen_changing = False
    try:
        while True:
            state = _state(inputs)
            sleep(settle_seconds + (_EXTRA_SECONDS if seen_changing else 0))
            if _state(inputs) == state:
                loaded = _load(inputs)
                if _state(inputs) == state:
                    return loaded
            if monotonic() > deadline:
                raise InputBusyError("input_being_written", paths=list(inputs))
            if not seen_changing:
                progress.note(Message("waiting_for_input"))
                seen_changing = True
    except OSError as error:
        error_class = InputBusyError if platform.may_pass(error) else InputError
        if isinstance(error, FileNotFoundError):
            raise error_class("no_such_path", path=error.filename) from error
        raise error_class("input_unreadable", path=error.filename, reason=error) from error


def _entries(path: Path) -> list[Path]:
    """Return the files in a folder, or the path itself if it is no folder."""
    if not path.is_dir():
        return [path]
    return sorted(it for it in path.iterdir() if not it.name.endswith(sqlite_files.SIDE_FILES))


def _state(inputs: Sequence[Path]) -> dict[Path, tuple[float, int]]:
    """Return the modification time and the size of each input file."""
    state = {}
    for path in (entry for given in inputs for entry in _entries(given)):
        if path.is_file() and not path.name.startswith("~$"):
            status = path.stat()
            state[path] = (status.st_mtime, status.st_size)
    return state


def _load(inputs: Sequence[Path]) -> tuple[list[InputFile], list[str]]:
    wanted: dict[Path, tuple[Path, bool]] = {}
    skipped = []
    for given in inputs:
        for path in _entries(given):
            # Windows leaves a Thumbs.db in shared folders, and may hold it locked.
            is_system_file = path.name.startswith(("~$", ".")) or path.name.lower() == "thumbs.db"
            suffix = "" if is_system_file else path.suffix.lower()
            if path is given or (suffix in TABLE_SUFFIXES | MAYBE_SUFFIXES and not path.is_dir()):
                wanted[path.resolve()] = (path, path is given or suffix in TABLE_SUFFIXES)
            elif not path.name.startswith(".") and path.name != DEFAULT_FILE.name:
                skipped.append(encodable(path.name))
    names = _distinct_names([path for path, _ in wanted.values()])
    return [
        InputFile(name, _content(path), required)
        for name, (path, required) in zip(names, wanted.values(), strict=True)
    ], skipped


def _content(path: Path) -> bytes:
    try:
        limits.check("file_size", path.stat().st_size)
        with path.open("rb") as stream:
            # A pipe has no size to check beforehand.
            content = stream.read(-1 if path.is_file() else limits.LIMITS["file_size"] + 1)
        if content.startswith(sqlite_files.SQLITE) and sqlite_files.is_in_use(path.resolve()):
            content = sqlite_files.committed_content(path)
        limits.check("file_size", len(content))
    except UnusableError as error:
        raise InputError("problem_in", place=path.name, problem=error) from error
    return content


def _distinct_names(paths: list[Path]) -> list[str]:
    """Return each file's name, with as many of its folders as are needed to make it unique."""
    parts = [path.resolve().parent.parts[1:] + path.parts[-1:] for path in paths]
    depths = [1] * len(paths)
    while True:
        names = ["/".join(each[-depth:]) for each, depth in zip(parts, depths, strict=True)]
        counts = Counter(names)
        clashes = [i for i, n in enumerate(names) if counts[n] > 1 and depths[i] < len(parts[i])]
        if not clashes:
            return [encodable(name) for name in names]
        for index in clashes:
            depths[index] += 1
