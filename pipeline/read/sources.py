"""All that a run reads: the files that it is given, and the databases that its settings name."""

from collections.abc import Sequence
from pathlib import Path

from hawse.pipeline.read.files import InputFile, gather
from hawse.pipeline.setup.settings import Settings


def take_in(
    paths: Sequence[Path], settings: Settings, settle_seconds: float = 0
) -> tuple[list[InputFile], list[str]]:
    """Return the input files and the names of skipped files. Each database counts as one file."""
    files, skipped = gather(paths, settle_seconds) if paths else ([], [])
    if not settings.databases:
        return files, skipped
    from hawse.pipeline.read.formats.databases import read_database

    return [read_database(*named) for named in settings.databases.items()] + files, skipped
