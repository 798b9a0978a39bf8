"""The register that a run was made from, provided that it has not changed since."""

from collections.abc import Iterable
from pathlib import Path

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.store.run import StoredRun


def unchanged_inputs(run: StoredRun) -> tuple[list[InputFile], Reading]:
    """The run's input files, taken afresh, and their sheets.

    Migrating an older state would undo every edit that was made to the register since the run.
    """
    manifest = run.manifest
    if manifest.format_version < 3:
        raise InputError("migration_run_too_old", run=manifest.run_id, version=manifest.version)
    paths = [Path(path) for path in manifest.input_paths]
    _refuse_changed(
        (str(path) for path in paths if not (path.is_file() or path.is_dir())), manifest
    )
    files, _ = take_in(paths, run.settings, 0)

    then = {file.name: file.sha256 for file in manifest.inputs}
    now = {file.name: file.sha256 for file in files}
    _refuse_changed((name for name in then if now.get(name) != then[name]), manifest)
    # A new file matters only if it holds a table, as a survey does and a log does not.
    if others := [file for file in files if file.name not in then]:
        _refuse_changed(sorted(read(others, run.settings).inputs_used), manifest)

    files = [file for file in files if file.name in then]
    return files, read(files, run.settings, manifest.skipped)


def _refuse_changed(names: Iterable[str], manifest: Manifest) -> None:
    if changed := ", ".join(names):
        raise InputError("migration_input_changed", files=changed, run=manifest.run_id)
