"""One run, step by step. Prefect and `--direct` differ only in how they call each step."""

import os
from collections.abc import Callable
from contextlib import closing
from typing import Protocol, TypeVar, TypeVarTuple

from hawse.pipeline import recheck
from hawse.pipeline.describe.results import Results
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model import progress
from hawse.pipeline.model.table import Register
from hawse.pipeline.nightly import attempt, notice, status
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import Reading
from hawse.pipeline.read import read as read_files
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.setup.job import Job, Plan
from hawse.pipeline.setup.job import plan as plan_job
from hawse.pipeline.store import guards, prune
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import Publisher, writing_to
from hawse.pipeline.store.record import Inputs, NewRun, SinceLast, keep_inputs, write_manifest
from hawse.pipeline.store.row_index import InputRowIndex
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.store.unfinished import refuse_unfinished
from hawse.pipeline.write.outputs import write_outputs

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Call(Protocol):
    """A way to call a step: directly, or as a Prefect task."""

    def __call__(self, step: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
        """Return `step(*arguments)`."""


def directly(step: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    """Call a step without Prefect, and show its name at a terminal."""
    with progress.step(step.__name__):
        return step(*arguments)


def run(job: Job, call: Call = directly) -> StoredRun:
    """Recheck a fleet, from the input files to a published run."""
    with attempt.reported(job), closing(Publisher(OutputFolder(job.out))) as publisher:
        status.under_way(job)
        inputs, reading = call(read, job, publisher)
        register, row_index = call(normalise_and_join, reading, inputs.plan)
        del reading  # The raw cells are the largest thing that a run holds.
        fleet = call(validate, register, inputs.plan)
        results = call(assess, fleet, inputs.plan)
        del register, fleet
        results = call(validate_results, results)
        new_run, since_last = call(compare, inputs, row_index, results, publisher)
        run_id = call(write, new_run, since_last, publisher)
        published = call(publish, run_id, inputs.plan, publisher)
    notice.of_run(published.manifest, job)
    return published


def read(job: Job, publisher: Publisher) -> tuple[Inputs, Reading]:
    """Load the settings and read the input files. Both may be on a share that is away."""
    attempt.require_inputs(job)
    plan = plan_job(job)
    # Locking the folder before reading keeps an older input from being published over a newer one.
    # A folder that does not exist yet is made only once the input has proved usable.
    if os.path.exists(job.out):  # noqa: PTH110  (Path.exists raises if the share is away)
        _lock_output(job, publisher)
    files, skipped = take_in(plan.job.inputs, plan.settings, plan.settings.nightly.settle_seconds)
    if not job.accept_loss:
        refuse_unfinished(files, publisher.folder)
    reading = read_files(files, plan.settings, skipped)
    # Of a folder's other files, such as a log, the run keeps only the names.
    used = reading.inputs_used | {file.name for file in files if file.required}
    skipped += [file.name for file in files if file.name not in used]
    return Inputs(plan, [file for file in files if file.name in used], skipped), reading


def normalise_and_join(reading: Reading, plan: Plan) -> tuple[Register, InputRowIndex]:
    """Turn cells into typed values, give each row its vessel, and count the rows of each file."""
    register = normalise(reading, plan.settings, plan.as_of)
    return register, InputRowIndex.of(register, reading)


def validate(register: Register, plan: Plan) -> Fleet:
    """Settle the values of all sources into facts, and check that they are plausible."""
    return recheck.fleet_in(register, plan.settings)


def assess(fleet: Fleet, plan: Plan) -> Results:
    """Apply the rules to every vessel."""
    return recheck.assessed(fleet, recheck.RunContext.of(plan))


def validate_results(results: Results) -> Results:
    """Stop the run unless the results pass their schemas."""
    return recheck.validated(results)


def compare(
    inputs: Inputs, row_index: InputRowIndex, results: Results, publisher: Publisher
) -> tuple[NewRun, SinceLast]:
    """Find what has changed since the last run, and stop if too much of the input is lost."""
    _lock_output(inputs.plan.job, publisher)
    new_run = NewRun(inputs, row_index, results)
    return new_run, guards.since_last(new_run, publisher.folder)


def write(new_run: NewRun, since_last: SinceLast, publisher: Publisher) -> str:
    """Write every file of the run into a staging folder, and return the run's id."""
    with writing_to(publisher.folder):
        staging = publisher.empty_staging()
        known_hashes = write_outputs(
            new_run.results, since_last.changes, new_run.inputs.plan, staging, since_last.previous
        )
        new_run.row_index.write(staging)
        keep_inputs(new_run.inputs, publisher)
        manifest = write_manifest(new_run, since_last, publisher, known_hashes)
        # A disk reports a failed write only once, so a retry must write the files again.
        publisher.flush()
    return manifest.run_id


def publish(run_id: str, plan: Plan, publisher: Publisher) -> StoredRun:
    """Make the written run the latest, and remove the runs that are no longer to be kept."""
    with writing_to(publisher.folder):
        published = publisher.publish(run_id)
    _ = published.manifest  # Read it now: once the folder is unlocked, another run may prune it.
    status.published(plan.job)
    if count := plan.settings.nightly.keep_runs:
        prune.keep_last(count, publisher.folder, published, publisher.work)
    return published


def _lock_output(job: Job, publisher: Publisher) -> None:
    if not publisher.is_locked:
        publisher.lock()
        status.under_way(job)  # A run that this one waited for has written its own status since.
