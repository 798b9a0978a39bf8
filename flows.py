"""The recheck and the migration as Prefect flows, with a task for each step.

The steps and their order are in `pipeline/steps.py` and `pipeline/reruns.py`.
"""

from hawse.pipeline.nightly import environment

environment.prepare()

import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, Literal, cast
from uuid import UUID

import prefect
from prefect import Task, flow, get_run_logger, runtime, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun, State, TaskRun
from prefect.context import FlowRunContext
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron
from prefect.states import Completed
from prefect.types.entrypoint import EntrypointType
from prefect.utilities.annotations import opaque

from hawse.pipeline import reruns, steps
from hawse.pipeline.describe.fleet.artifacts import artifacts
from hawse.pipeline.describe.fleet.summary import summary
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.migrate import Migration
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import BusyError, HawseError, describe
from hawse.pipeline.model.messages import Message
from hawse.pipeline.model.table import Register
from hawse.pipeline.nightly import attempt, client
from hawse.pipeline.read import Reading
from hawse.pipeline.setup.job import Job, Plan
from hawse.pipeline.steps import Arguments, Result
from hawse.pipeline.store.lookup import named_changes
from hawse.pipeline.store.publish import Publisher
from hawse.pipeline.store.record import Inputs, NewRun, SinceLast
from hawse.pipeline.store.row_index import InputRowIndex
from hawse.pipeline.store.run import StoredRun


def _is_temporary(_task: object, _run: TaskRun, state: State[Any]) -> bool:
    """Decide on a retry: a share may come back and Excel may close, but a bad file stays bad."""
    if not isinstance(state.data, BusyError):
        return False
    progress.note(Message("will_be_retried", cause=state.data))
    return True


_UNCACHED: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False}
# For the tasks that use a share or a database.
_RETRIED: dict[str, Any] = _UNCACHED | {
    "retries": 3,
    "retry_delay_seconds": [10, 60, 300],
    "retry_condition_fn": _is_temporary,
}


@task(name="read", **_RETRIED)
def read(job: Job, publisher: Publisher) -> tuple[Inputs, Reading]:
    """Load the settings and read the input files."""
    return steps.read(job, publisher)


@task(name="normalise-and-join", **_UNCACHED)
def normalise_and_join(reading: Reading, plan: Plan) -> tuple[Register, InputRowIndex]:
    """Turn cells into typed values, and give each row its vessel."""
    return steps.normalise_and_join(reading, plan)


@task(name="validate", **_UNCACHED)
def validate(register: Register, plan: Plan) -> Fleet:
    """Settle the values into facts, and check that they are plausible."""
    return steps.validate(register, plan)


@task(name="assess", **_UNCACHED)
def assess(fleet: Fleet, plan: Plan) -> Results:
    """Apply the rules to every vessel."""
    return steps.assess(fleet, plan)


@task(name="validate-results", **_UNCACHED)
def validate_results(results: Results) -> Results:
    """Stop the run unless the results pass their schemas."""
    return steps.validate_results(results)


@task(name="compare", **_RETRIED)
def compare(
    inputs: Inputs, row_index: InputRowIndex, results: Results, publisher: Publisher
) -> tuple[NewRun, SinceLast]:
    """Find what has changed since the last run."""
    return steps.compare(inputs, row_index, results, publisher)


@task(name="write", **_RETRIED)
def write(new_run: NewRun, since_last: SinceLast, publisher: Publisher) -> str:
    """Write the run's files into a staging folder."""
    return steps.write(new_run, since_last, publisher)


@task(name="publish", **_RETRIED)
def publish(run_id: str, plan: Plan, publisher: Publisher) -> StoredRun:
    """Make the written run the latest."""
    return steps.publish(run_id, plan, publisher)


@task(name="migrate-and-recheck", **_RETRIED)
def migrate_and_recheck(stored: StoredRun, due_by: date | None, unsigned: bool) -> Migration:
    """Rewrite a run's register in memory, and recheck it."""
    return reruns.migrate_and_recheck(stored, due_by, unsigned)


@task(name="publish-register", **_RETRIED)
def publish_register(migrated: Migration, to: Path, say: Wording) -> None:
    """Write the migrated register into a new folder."""
    reruns.publish_register(migrated, to, say)


def _as_task(step: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    """Call the task above that has the step's name.

    With `opaque`, Prefect records which task an argument came from, but does not walk or copy it.
    """
    step_task: Task[..., Result] = globals()[step.__name__]
    with progress.step(step.__name__):
        return step_task(*map(opaque, arguments))


@dataclass
class _Outcome:
    """How the steps ended. If Prefect loses its server afterwards, the flow cannot tell us."""

    run: StoredRun | None = None
    error: Exception | None = None


# Set by `run_now`, whose caller prints the outcome itself.
_command_outcome: ContextVar[_Outcome | None] = ContextVar("command_outcome", default=None)


def _report_failure(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """Print why an unattended run failed, since Prefect's own log is usually silenced."""
    if _command_outcome.get() is None:
        progress.note(f"hawse: {state.message}")


def _report_crash(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """Write the status page and send the notice for an unattended run that was killed."""
    if _command_outcome.get() is None:
        _report_failure(flow, flow_run, state)
        attempt.report_failure(Job.of(**flow_run.parameters), HawseError("run_crashed"))


def _report_stop(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """Do the same for a run that Prefect has cancelled, as it does when `hawse serve` stops."""
    job = Job.of(**flow_run.parameters)
    if not attempt.has_published(job, since=flow_run.start_time):
        stopped = HawseError("run_stopped")
        progress.note(stopped.message)
        attempt.report_failure(job, stopped)


@flow(
    name="hawse",
    persist_result=False,
    on_failure=[_report_failure],
    on_crashed=[_report_crash],
    on_cancellation=[_report_stop],
)
def recheck_flow(
    inputs: list[str] | None = None,
    out: str = "data/out",
    as_of: date | None = None,
    edition: str = "auto",
    config: str | None = None,
    lang: Literal["en", "nl", "de", "fr"] = "en",
    drafts: Literal["html", "pdf", "none"] = "html",
    parquet_only: bool = False,
    accept_loss: bool = False,
    time_zone: str | None = None,
    letters: bool = False,
) -> str:
    """Recheck a fleet, as `hawse run` does, and return the folder of the published run."""
    job = Job.of(
        inputs,
        out,
        as_of,
        edition,
        config,
        lang,
        drafts,
        parquet_only,
        accept_loss,
        time_zone,
        letters,
    )
    _wait_until_due()
    context = FlowRunContext.get()
    if context and context.flow_run and client.later_run_is_due(context.flow_run):
        return cast(str, Completed(name="Skipped", message="A later night is due as well."))
    outcome = _command_outcome.get() or _Outcome()
    try:
        outcome.run = run = steps.run(job, _as_task)
    except Exception as error:
        outcome.error = error
        raise
    if _command_outcome.get() is None:
        progress.note(summary(run.manifest, job.out))
    _store_artifacts(run, job)
    return str(run.path)


def _wait_until_due() -> None:
    """Sleep until the scheduled time. A run that starts just before midnight has the wrong date."""
    early = runtime.flow_run.scheduled_start_time - datetime.now(UTC)
    if 0 < early.total_seconds() < 1:  # Prefect starts a run up to half a second early.
        time.sleep(early.total_seconds())


def _store_artifacts(run: StoredRun, job: Job) -> None:
    """Show the run on Prefect's pages. It is published by now, so a failure is only logged."""
    if run.manifest.stale:
        get_run_logger().warning("The input has not changed since %s.", run.manifest.inputs_since)
    try:
        for kind, markdown in artifacts(run.manifest, named_changes(run), job.out).items():
            create_markdown_artifact(markdown, f"hawse-{job.register_name}-{kind}")
    except Exception as error:
        get_run_logger().warning("The artifacts could not be stored. %s", describe(error))


@flow(name="hawse-migrate", persist_result=False, on_failure=[_report_failure])
def migrate_flow(
    to: str,
    out: str = "data/out",
    run: str | None = None,
    due_by: date | None = None,
    lang: Literal["en", "nl", "de", "fr"] | None = None,
    unsigned: bool = False,
) -> str:
    """Migrate a stored run's register, as `hawse migrate` does, and return the new folder."""
    get_run_logger().info(
        reruns.migrate(Path(out), run, Path(to), due_by, lang, _as_task, unsigned)
    )
    return to


def run_now(job: Job) -> StoredRun:
    """Run the flow in this process. A published run counts even if the server is lost meanwhile."""
    client.require_server()
    _command_outcome.set(outcome := _Outcome())
    try:
        recheck_flow(**job.parameters())
    except Exception:
        if outcome.error:
            raise outcome.error from outcome.error.__cause__
        if outcome.run is None:
            client.require_server()  # Prefect's own error would not name a lost server.
            raise
        progress.note(Message("prefect_not_told"))
    assert outcome.run is not None
    return outcome.run


def serve(job: Job, name: str, cron: str, time_zone: str, on_start: Callable[[], None]) -> None:
    """Run the flow on a schedule until stopped. The schedule stays active for the next start."""
    client.require_server()
    deployment = RunnerDeployment.from_flow(
        recheck_flow,
        name,
        schedule=Cron(cron, timezone=time_zone),
        parameters=job.absolute().parameters(),
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    try:
        client.make_up_missed_runs(cast(UUID, deployment.apply()))
        on_start()
        prefect.serve(deployment, limit=1, pause_on_shutdown=False, print_starting_message=False)
    except Exception:
        client.require_server()  # Prefect's own error would not name a lost server.
        raise
