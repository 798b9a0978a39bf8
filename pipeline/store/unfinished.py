"""Recognising an unfinished export by comparing it with the same file in the last run."""

from collections.abc import Sequence
from contextlib import suppress

from hawse.pipeline.model.errors import DamagedRunError, InputBusyError
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.folder import OutputFolder

_DELIMITED_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat")


def refuse_unfinished(files: Sequence[InputFile], folder: OutputFolder) -> None:
    """Raise for a file that has become empty, or that is shorter and has lost its last line end.

    A text that stops in its last cell, with 18 for 1800, looks whole when it is read on its own.
    """
    with suppress(DamagedRunError, OSError):  # The comparison of the runs reports these.
        previous = folder.latest()
        kept = {each.name: each for each in previous.manifest.inputs} if previous else {}
        for file in files:
            if file.name not in kept or len(file.content) >= kept[file.name].size:
                continue
            if not file.content:
                raise InputBusyError("input_emptied", file=file.name)
            if file.name.lower().endswith(_DELIMITED_SUFFIXES) and not _ends_line(file.content):
                earlier = folder.inputs_path / kept[file.name].sha256
                if _ends_line(earlier.read_bytes()):
                    raise InputBusyError("input_ends_in_mid_row", file=file.name)


def _ends_line(content: bytes) -> bool:
    """Say whether a text ends with a line end. In UTF-16, a zero byte may follow that."""
    return content.rstrip(b"\0").endswith((b"\n", b"\r"))
