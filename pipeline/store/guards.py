"""A run held against the one before: losses that stop it, and those that it only warns of."""

from hawse.pipeline.model.errors import DamagedRunError, InputError
from hawse.pipeline.model.manifest import RunWarning
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.store.census import InputRowIndex, Loss
from hawse.pipeline.store.changes import Snapshot, compare
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import writing_to
from hawse.pipeline.store.record import Recheck, SinceLast
from hawse.pipeline.store.run import StoredRun


def since_last(recheck: Recheck, folder: OutputFolder) -> SinceLast:
    """What has changed since the latest run. Refuses an input that has lost too much of it."""
    from hawse.pipeline.assess.validate_results import validate_changes

    try:
        if (previous := folder.latest()) is None:
            return SinceLast()
        before, census = Snapshot.of(previous), InputRowIndex.of_run(previous, folder)
    except DamagedRunError as error:
        advice = "Move that folder away, and the next run compares with the one before it."
        raise InputError(f"{error} {advice}") from error
    changes = compare(before, recheck.snapshot())
    validate_changes(changes)
    if not recheck.plan.job.accept_loss:
        # A vessel that is left out has its reason in `after`, and the export still holds it.
        removed = int((changes["change"].eq("removed") & changes["after"].isna()).sum())
        _refuse_lost_vessels(removed, len(before.vessels), recheck.plan)
        _refuse_lost_rows(census.losses(recheck.census), recheck.plan)
    warnings = (*_surveys_gone(previous, census, recheck), *_edits(previous, folder))
    return SinceLast(previous, changes, warnings)


def _refuse_lost_vessels(lost: int, had: int, planned: Plan) -> None:
    if _is_heavy(lost, had, planned):
        refusal = _refusal(f"{lost} of the {had} vessels", planned)
        raise InputError(f"{refusal} If it is another register, give it another --out.")


def _refuse_lost_rows(losses: list[Loss], planned: Plan) -> None:
    """Names every table at once, since `--accept-loss` accepts them all."""
    heavy = [
        f"{loss.lost} of the {loss.had} rows of {loss.table.replace('_', ' ')} "
        f"({', '.join(loss.files)})"
        for loss in losses
        if _is_heavy(loss.lost, loss.had, planned)
    ]
    if heavy:
        raise InputError(_refusal(" and ".join(heavy), planned))


def _is_heavy(lost: int, had: int, planned: Plan) -> bool:
    return lost * 100 > planned.settings.nightly.max_loss_pct * had


def _refusal(lacking: str, planned: Plan) -> str:
    return (
        f"The input lacks {lacking} of the last run in {planned.job.out}, which is over "
        f"{planned.settings.nightly.max_loss_pct:g} %. "
        "If the export is whole, use `hawse run --accept-loss`."
    )


def _surveys_gone(previous: StoredRun, census: InputRowIndex, recheck: Recheck) -> list[RunWarning]:
    """One that was renamed or corrected is not gone."""
    surveys, names = census.surveys, {file.name for file in recheck.files}
    hashes = recheck.input_hashes
    return [
        RunWarning("survey_gone", kept.name, previous.manifest.run_id)
        for kept in previous.manifest.inputs
        if kept.name in surveys and kept.name not in names and kept.sha256 not in hashes
    ]


def _edits(previous: StoredRun, folder: OutputFolder) -> list[RunWarning]:
    """Work in a linked `latest` stays in its run. Publishing takes it out of a copy."""
    copy, run_id = folder.copy_of(previous), previous.manifest.run_id
    place = f"{(folder.edited_path if copy else folder.runs_path).name}/{run_id}"
    with writing_to(folder):
        edited = (copy or previous).users_files()
    return [RunWarning("file_edited", encodable(name), place) for name in edited]
