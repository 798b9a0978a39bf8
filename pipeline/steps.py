"""One run, step by step. Prefect and `--direct` differ only in how each step is called."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import TypeVar

import pandas as pd

from hawse.pipeline.assess.soundness import validate_changes
from hawse.pipeline.describe.comparison import Comparison
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model import memory, progress
from hawse.pipeline.model.errors import DamagedRunError, InputError
from hawse.pipeline.nightly import notice
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import InputFile, gather
from hawse.pipeline.recheck import Perform, Terms, results_of
from hawse.pipeline.setup.job import Job, Plan, plan
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.store import audit, prune
from hawse.pipeline.store.changes import Snapshot, compare
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import Publisher, writing_to
from hawse.pipeline.store.record import Recheck, keep_inputs, write_manifest
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.outputs import write_outputs

T = TypeVar("T")


def directly(name: str, step: Callable[[], T]) -> T:
    with progress.step(name.replace("-", " ").capitalize()):
        return step()


def run(job: Job, call: Perform = directly) -> StoredRun:
    def perform(name: str, step: Callable[[], T]) -> T:
        memory.give_back()
        return call(name, step)

    publisher = Publisher(OutputFolder(job.out))
    with notice.on_failure(job), ExitStack() as held:
        planned = plan(job)
        # Holding the folder from the start keeps an older input from being published over a newer
        # one. A new folder is made only once the input has proved usable.
        if exists := job.out.exists():
            held.enter_context(publisher.holding())
        recheck = _recheck(planned, perform)
        if not exists:
            held.enter_context(publisher.holding())
        previous, changes = perform("compare", partial(_compare, recheck, publisher.folder))
        run_id = perform("write", partial(_write, recheck, previous, changes, publisher))
        published = perform("publish", partial(_publish, run_id, planned, publisher))
    notice.of_run(published.manifest, job)
    return published


def compare_editions(job: Job, other_edition: str) -> Comparison:
    """The job's fleet under its own edition and under another."""
    planned, other = plan(job), load_rulebook(other_edition)
    files, skipped = gather(job.inputs, settle_seconds=0)
    reading, terms = read(files, planned.settings, skipped), _terms(planned)
    return Comparison(
        results_of(reading, terms), results_of(reading, replace(terms, rulebook=other))
    )


def verify(stored: StoredRun) -> audit.Discrepancies:
    """Each way in which a stored run is not what it was, or not what its inputs give."""

    def recompute(files: list[InputFile]) -> Results:
        about = stored.manifest
        terms = Terms(stored.settings, stored.basis.rulebook, about.as_of, about.language)
        return results_of(read(files, terms.settings, about.skipped), terms)

    return audit.discrepancies(stored, OutputFolder.around(stored), recompute)


def _terms(planned: Plan) -> Terms:
    language = planned.job.language
    return Terms(planned.settings, planned.rulebook, planned.as_of, language, planned.provisions)


def _recheck(planned: Plan, perform: Perform) -> Recheck:
    files, skipped, *reading = perform("read", partial(_read, planned))
    # Popped, so that nothing here holds the raw cells while the later stages run.
    return Recheck(planned, files, skipped, results_of(reading.pop(), _terms(planned), perform))


def _read(planned: Plan) -> tuple[list[InputFile], list[str], Reading]:
    """Of a folder's other files, such as a log, only the names go on."""
    files, skipped = gather(planned.job.inputs, planned.settings.nightly.settle_seconds)
    reading = read(files, planned.settings, skipped)
    used = {sheet.file for sheet in reading.sheets} | {file.name for file in files if file.required}
    skipped += [file.name for file in files if file.name not in used]
    return [file for file in files if file.name in used], skipped, reading


def _compare(
    recheck: Recheck, folder: OutputFolder
) -> tuple[StoredRun, pd.DataFrame] | tuple[None, None]:
    try:
        if (previous := folder.latest()) is None:
            return None, None
        before = Snapshot.of(previous)
    except DamagedRunError as error:
        advice = "Move that folder away, and the next run compares with the one before it."
        raise InputError(f"{error} {advice}") from error
    changes = compare(before, recheck.snapshot())
    validate_changes(changes)
    _refuse_heavy_loss(
        int(changes["change"].eq("removed").sum()), len(before.vessels), recheck.plan
    )
    return previous, changes


def _refuse_heavy_loss(lost: int, had: int, planned: Plan) -> None:
    most = planned.settings.nightly.max_loss_pct
    if lost * 100 > most * had and not planned.job.accept_loss:
        raise InputError(
            f"The input lacks {lost} of the {had} vessels of the last run in {planned.job.out}, "
            f"which is over {most:g} %. If the export is whole, use `hawse run --accept-loss`. "
            "If it is another register, give it another --out."
        )


def _write(
    recheck: Recheck, previous: StoredRun | None, changes: pd.DataFrame | None, publisher: Publisher
) -> str:
    with writing_to(publisher.folder):
        write_outputs(recheck.results, changes, recheck.plan, publisher.staging, previous)
        keep_inputs(recheck, publisher)
        return write_manifest(recheck, previous, changes, publisher).run_id


def _publish(run_id: str, planned: Plan, publisher: Publisher) -> StoredRun:
    with writing_to(publisher.folder):
        published = publisher.publish(run_id)
    _ = published.manifest  # read now: once the folder is let go, the next run may prune this one
    if count := planned.settings.nightly.keep_runs:
        prune.keep_last(count, publisher.folder, published, publisher.work)
    return published
