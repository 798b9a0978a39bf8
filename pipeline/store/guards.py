"""Comparing a run with the previous one: losses that stop it, and those that only warn."""

from hawse.pipeline.model.errors import DamagedRunError, InputError
from hawse.pipeline.model.manifest import RunWarning
from hawse.pipeline.model.messages import Message
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.store.changes import Snapshot, compare
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import writing_to
from hawse.pipeline.store.record import Inputs, NewRun, SinceLast
from hawse.pipeline.store.row_index import InputRowIndex
from hawse.pipeline.store.run import StoredRun

TABLE_NAMES = {
    "anchors": Message("lost_table_anchors"),
    "formations": Message("lost_table_formations"),
    "stopping_trials": Message("lost_table_stopping_trials"),
    "evasion_trials": Message("lost_table_evasion_trials"),
    "couplings": Message("lost_table_couplings"),
    "decisions": Message("lost_table_decisions"),
    "events": Message("lost_table_events"),
    "anchor_tests": Message("lost_table_anchor_tests"),
    "measurements": Message("lost_table_measurements"),
    "superstructures": Message("lost_table_superstructures"),
}


def since_last(run: NewRun, folder: OutputFolder) -> SinceLast:
    """Find what has changed since the latest run, and refuse an input that has lost too much."""
    from hawse.pipeline.validate_results import validate_changes

    try:
        if (previous := folder.latest()) is None:
            return SinceLast()
        before, rows_before = Snapshot.of(previous), InputRowIndex.of_run(previous, folder)
    except DamagedRunError as error:
        raise InputError("last_run_damaged", damage=error) from error
    changes = compare(before, run.snapshot())
    validate_changes(changes)
    plan = run.inputs.plan
    if not plan.job.accept_loss:
        # A vessel that is left out has its reason in `after`, and the export still holds it.
        removed = int((changes["change"].eq("removed") & changes["after"].isna()).sum())
        _refuse_lost_vessels(removed, len(before.vessels), plan)
        _refuse_lost_rows(rows_before, run.row_index, plan)
    warnings = (*_surveys_gone(previous, rows_before, run.inputs), *_edited_files(previous, folder))
    return SinceLast(previous, changes, warnings)


def _refuse_lost_vessels(lost: int, had: int, plan: Plan) -> None:
    limit = plan.settings.nightly.max_loss_pct
    if lost * 100 > limit * had:
        raise InputError("too_many_vessels_lost", lost=lost, had=had, out=plan.job.out, limit=limit)


def _refuse_lost_rows(before: InputRowIndex, after: InputRowIndex, plan: Plan) -> None:
    """Name every table and column that has lost too much, as `--accept-loss` accepts them all."""
    limit = plan.settings.nightly.max_loss_pct
    tables = [
        Message(
            "rows_of_table_lost",
            lost=loss.lost,
            had=loss.had,
            table=TABLE_NAMES[loss.table],
            files=loss.files,
        )
        for loss in before.losses(after)
        if loss.lost * 100 > limit * loss.had
    ]
    columns = [
        Message(
            "values_of_column_lost",
            column=loss.column,
            lost=loss.lost,
            had=loss.had,
            files=loss.files,
        )
        for loss in before.lost_columns(after)
        if loss.lost * 100 > limit * loss.had
    ]
    if tables or columns:
        raise InputError(
            "too_many_values_lost" if columns else "too_many_rows_lost",
            losses=[*tables, *columns],
            out=plan.job.out,
            limit=limit,
        )


def _surveys_gone(previous: StoredRun, rows: InputRowIndex, inputs: Inputs) -> list[RunWarning]:
    """Warn of each survey that the input no longer has, under its name or with its content."""
    surveys, names, hashes = rows.surveys, {file.name for file in inputs.files}, inputs.hashes
    return [
        RunWarning("survey_gone", kept.name, previous.manifest.run_id)
        for kept in previous.manifest.inputs
        if kept.name in surveys and kept.name not in names and kept.sha256 not in hashes
    ]


def _edited_files(previous: StoredRun, folder: OutputFolder) -> list[RunWarning]:
    """Warn of each file that somebody has edited in `latest`, and say where it is kept.

    It is saved to `edited/`. If an earlier release made `latest` a link, it stays in its run.
    """
    copy, run_id = folder.copy_of(previous), previous.manifest.run_id
    place = f"{(folder.edited_path if copy else folder.runs_path).name}/{run_id}"
    with writing_to(folder):
        edited = (copy or previous).users_files()
    return [RunWarning("file_edited", encodable(name), place) for name in edited]
