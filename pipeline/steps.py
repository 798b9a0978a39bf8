"""One run, step by step. Prefect and `--direct` differ only in how each step is called."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from hawse.pipeline.describe.fleet.comparison import Comparison
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model import meanwhile, memory, progress
from hawse.pipeline.model.table import Register
from hawse.pipeline.nightly import attempt, notice, status
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.layout.headers.matching import load_headers
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.recheck import Perform, RunContext, results_of
from hawse.pipeline.setup.job import Job, Plan, plan
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.store import audit, guards, prune
from hawse.pipeline.store.census import InputRowIndex
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import Publisher, writing_to
from hawse.pipeline.store.record import Recheck, SinceLast, keep_inputs, write_manifest
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.background import background, later
from hawse.pipeline.write.documents.processes import Processes
from hawse.pipeline.write.outputs import loaders, write_outputs
from hawse.pipeline.write.tables import PackedTables

T = TypeVar("T")


def directly(name: str, step: Callable[[], T]) -> T:
    """Performs a step without Prefect, under a progress line."""
    with progress.step(name.replace("-", " ").capitalize()):
        return step()


def run(job: Job, call: Perform = directly) -> StoredRun:
    """One recheck, from the input files to a published run."""

    def perform(name: str, step: Callable[[], T]) -> T:
        memory.give_back()
        return call(name, step)

    publisher = Publisher(OutputFolder(job.out))

    def hold() -> None:
        if not publisher.is_holding:
            held.enter_context(publisher.holding())
            status.under_way(job)  # the run that this one waited for has said that it ended

    def begin() -> tuple[Plan, list[InputFile], list[str], Reading]:
        """All that needs the share is within a step, and so can be tried again."""
        attempt.require_inputs(job)
        planned = plan(job)
        # Holding the folder from the start keeps an older input from being published over a newer
        # one. A new folder is made only once the input has proved usable.
        if os.path.exists(job.out):  # noqa: PTH110  (a Path would raise where the share is away)
            hold()
        return planned, *_read(planned)

    with attempt.reported(job), ExitStack() as held:
        status.under_way(job)
        others = held.enter_context(Processes())

        def compare() -> SinceLast:
            hold()
            return guards.since_last(recheck, publisher.folder)

        with ExitStack() as ahead:
            recheck = _recheck(begin, perform, others, ahead)
            since = perform("compare", compare)
        run_id = perform("write", partial(_write, recheck, since, publisher, others))
        published = perform("publish", partial(_publish, run_id, recheck.plan, publisher))
    notice.of_run(published.manifest, job)
    return published


def compare_editions(job: Job, other_edition: str) -> Comparison:
    """The job's fleet under its own edition and under another."""
    planned, other = plan(job), load_rulebook(other_edition)
    files, skipped = take_in(planned.job.inputs, planned.settings)
    reading, terms = read(files, planned.settings, skipped), _terms(planned)
    return Comparison(
        results_of(reading, terms), results_of(reading, replace(terms, rulebook=other))
    )


def verify(stored: StoredRun) -> audit.Discrepancies:
    """Each way in which a stored run is not what it was, or not what its inputs give."""
    return audit.discrepancies(stored, OutputFolder.around(stored), partial(_again, stored))


def migrate(
    out: Path,
    run_id: str | None,
    to: Path,
    due_by: date | None,
    language: str | None,
    perform: Perform = directly,
) -> str:
    """Writes a stored run's register with its entries up to date, and says what was done."""
    from hawse.pipeline import migrate as migration
    from hawse.pipeline.migrate.publish import publish, refuse_unless_empty, summary

    refuse_unless_empty(to)
    stored = OutputFolder(out).find(run_id)
    say = Wording.of(language or stored.manifest.language)
    done = perform(
        "migrate-and-recheck",
        partial(migration.migrate, stored, due_by, partial(_on_stored_terms, stored)),
    )
    perform("publish", partial(publish, done, to, say))
    return summary(done, to, say)


def _again(stored: StoredRun, files: list[InputFile]) -> Results:
    """The results of these files, on the terms of a stored run."""
    return _on_stored_terms(stored, read(files, stored.settings, stored.manifest.skipped))


def _on_stored_terms(stored: StoredRun, reading: Reading) -> Results:
    about = stored.manifest
    terms = RunContext(stored.settings, stored.basis.rulebook, about.as_of, about.language)
    return results_of(reading, terms)


def _terms(planned: Plan) -> RunContext:
    language = planned.job.language
    return RunContext(
        planned.settings, planned.rulebook, planned.as_of, language, planned.provisions
    )


def _recheck(
    begin: Callable[[], tuple[Plan, list[InputFile], list[str], Reading]],
    perform: Perform,
    others: Processes,
    ahead: ExitStack,
) -> Recheck:
    """An idle core begins on what later steps will need, until `ahead` is closed."""
    planned, files, skipped, *reading = perform("read", begin)
    soon = ahead.enter_context(meanwhile.doing())
    census, packed = list[InputRowIndex](), PackedTables(soon)

    def on_register(register: Register) -> None:
        soon(partial(memory.take_ahead, register.vessel_count))
        packed.works_ahead = register.vessel_count <= memory.LARGE_FLEET
        census.append(InputRowIndex.of(register))
        if planned.drafts == "html" and not os.path.lexists(
            OutputFolder(planned.job.out).latest_path
        ):
            from hawse.pipeline.write.documents.pages import get_ready

            get_ready(others, register.vessel_count)

    early = (on_register, packed.begin_working, packed.begin_public)
    # Popped, so that nothing here holds the raw cells while the later stages run.
    results = results_of(reading.pop(), _terms(planned), perform, *early)
    return Recheck(planned, files, skipped, results, census.pop(), packed)


def _read(planned: Plan) -> tuple[list[InputFile], list[str], Reading]:
    """Of a folder's other files, such as a log, only the names go on."""
    settings = planned.settings
    files, skipped = take_in(planned.job.inputs, settings, settings.nightly.settle_seconds)
    size = sum(len(file.content) for file in files)
    with (
        meanwhile.doing([partial(memory.take_for_reading, size)]),
        meanwhile.offering(load_headers, _load_schemas, *loaders(planned)),
    ):
        reading = read(files, planned.settings, skipped)
    used = reading.inputs_used | {file.name for file in files if file.required}
    skipped += [file.name for file in files if file.name not in used]
    return [file for file in files if file.name in used], skipped, reading


def _load_schemas() -> None:
    from hawse.pipeline.assess.validate_results import load_schemas

    load_schemas()


def _write(recheck: Recheck, since: SinceLast, publisher: Publisher, others: Processes) -> str:
    with writing_to(publisher.folder), others:
        staging = publisher.empty_staging()
        tables = (recheck.results, recheck.packed, since.changes)
        known = write_outputs(*tables, recheck.plan, staging, since.previous, others)
        keep_inputs(recheck, publisher)
        # Not `meanwhile`, which drops errors: a disk tells of a failed write only once.
        with background():
            later(publisher.flush)
            return write_manifest(recheck, since, publisher, known).run_id


def _publish(run_id: str, planned: Plan, publisher: Publisher) -> StoredRun:
    with writing_to(publisher.folder):
        published = publisher.publish(run_id)
    _ = published.manifest  # read now: once the folder is let go, the next run may prune this one
    status.published(planned.job)
    if count := planned.settings.nightly.keep_runs:
        prune.keep_last(count, publisher.folder, published, publisher.work)
    return published
