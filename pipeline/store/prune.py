"""Keeping only the last runs. Nothing is deleted that Hawse did not make."""

import re
from contextlib import suppress
from pathlib import Path

from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.messages import Message
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun

_SHA256 = re.compile("[0-9a-f]{64}")


def keep_last(count: int, folder: OutputFolder, latest: StoredRun, waste: Path) -> None:
    """Move older runs to `waste`, each in one step, and delete the inputs that only they used.

    What is in use or cannot be read stays, and a run that cannot be read keeps every input.
    """
    with suppress(OSError, InputError):
        runs = folder.runs()
        for at, run in enumerate(runs[:-count]):
            with suppress(OSError, InputError):
                if run.path != latest.path and run.manifest.run_id == run.path.name:
                    _discard(run, runs[at + 1], waste)
        wanted = {kept.sha256 for run in folder.runs() for kept in run.manifest.inputs}
        for path in list(folder.inputs_path.iterdir()):
            if _SHA256.fullmatch(path.name) and path.name not in wanted:
                path.unlink()


def _discard(run: StoredRun, later: StoredRun, waste: Path) -> None:
    """Discard a run unless it holds an edited file that the later run does not share."""
    touched = [name for name in run.users_files() if not _is_shared(name, run, later)]
    if touched:
        progress.note(Message("edited_run_kept", run=run.path, file=touched[0]))
    else:
        run.path.rename(waste / run.path.name)


def _is_shared(name: str, run: StoredRun, later: StoredRun) -> bool:
    here, there = run.path / name, later.path / name
    return there.is_file() and here.stat().st_nlink > 1 and here.samefile(there)
