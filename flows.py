"""The recheck and the migration as Prefect flows, with a task for each step. Wiring only."""

from hawse.pipeline.nightly import environment

environment.prepare()

import asyncio
import time
from collections.abc import Callable
from contextlib import nullcontext
from contextvars import ContextVar
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, Literal, TypeVar, cast
from uuid import UUID

from prefect import flow, get_run_logger, runtime, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun, State, TaskRun
from prefect.context import FlowRunContext
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Completed
from prefect.types.entrypoint import EntrypointType

from hawse.pipeline import steps
from hawse.pipeline.describe.fleet.artifacts import artifacts
from hawse.pipeline.describe.fleet.summary import summary
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import BusyError, HawseError, describe
from hawse.pipeline.nightly import attempt, schedule
from hawse.pipeline.nightly.lifeline import Lifeline, Outcome, require_server
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.named_changes import named_changes
from hawse.pipeline.store.run import StoredRun

T = TypeVar("T")

RETRY_DELAYS_SECONDS = [10.0, 60.0, 300.0]

# Set by `run_now`, whose caller prints the outcome and must learn of it whatever the server does.
_caller: ContextVar[Lifeline | None] = ContextVar("caller", default=None)


def _can_pass_by_itself(_task: object, _run: TaskRun, state: State[Any]) -> bool:
    """A share that is away may come back, and Excel may be closed. A bad file stays bad."""
    if passing := isinstance(state.data, BusyError):
        progress.note(f"{state.data} It will be tried again.")
    return passing


def _as_task(name: str, step: Callable[[], T]) -> T:
    # The step brings its own arguments: Prefect would walk, hash and pickle the tables otherwise.
    @task(
        name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_SECONDS),
        retry_delay_seconds=RETRY_DELAYS_SECONDS,
        retry_condition_fn=_can_pass_by_itself,
    )
    def perform() -> None:
        outcome.append(waiting[0]())

    # Prefect holds on to a task, which must not keep a step's tables alive.
    waiting: list[Callable[[], T]] = [lambda: steps.directly(name, step)]
    outcome: list[T] = []
    perform()
    waiting.clear()
    return outcome.pop()


def _report_failure(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    if _caller.get() is None:
        progress.note(f"hawse: {state.message}")


def _report_crash(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """A run that is killed, say for want of memory, cannot say so itself."""
    if _caller.get() is None:
        _report_failure(flow, flow_run, state)
        attempt.report_failure(Job.of(**flow_run.parameters), HawseError(state.message))


@flow(name="hawse", persist_result=False, on_failure=[_report_failure], on_crashed=[_report_crash])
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
    """Rechecks a fleet, as `hawse run` does, and returns the folder of the published run."""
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
    # Prefect pickles this function with the globals that it names, so it names few.
    return _recheck(job)


def _recheck(job: Job) -> str:
    _wait_until_due()
    context = FlowRunContext.get()
    flow_run = context.flow_run if context else None
    lifeline = _caller.get()
    if flow_run and flow_run.deployment_id and not flow_run.parent_task_run_id:
        lifeline = Lifeline(job)  # a deployment's run has its process to itself
        if schedule.is_overtaken(flow_run):
            return cast(str, Completed(name="Skipped", message="A later night is due as well."))
    with lifeline.working() if lifeline else nullcontext(Outcome()) as outcome:
        outcome.run = run = steps.run(job, _as_task)
        if _caller.get() is None:
            progress.note(summary(run.manifest, job.out))
    _report_run(run, job)
    return str(run.path)


def _wait_until_due() -> None:
    """Prefect starts a run up to half a second early, which at midnight is the day before."""
    early = runtime.flow_run.scheduled_start_time - datetime.now(UTC)
    if 0 < early.total_seconds() < 1:
        time.sleep(early.total_seconds())


def _report_run(run: StoredRun, job: Job) -> None:
    """The run is published by now, so a server that does not answer must not fail it."""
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
) -> str:
    """Migrates a stored run's register, as `hawse migrate` does, and returns the new folder."""
    get_run_logger().info(steps.migrate(Path(out), run, Path(to), due_by, lang, _as_task))
    return to


def run_now(job: Job, conclude: Callable[[StoredRun], int]) -> int:
    """Runs the flow in this process. `conclude` shows a published run, and gives the exit code."""
    require_server()
    _caller.set(lifeline := Lifeline(job, conclude))
    try:
        recheck_flow(**job.parameters())
    except Exception as error:
        return lifeline.conclude(error)
    return lifeline.conclude()


def serve(job: Job, name: str, cron: str, time_zone: str, on_start: Callable[[], None]) -> None:
    """Runs the flow on schedule until stopped. The schedule stays active for the next start."""
    require_server()
    lifeline = Lifeline(job)
    runner = Runner(name, limit=1, pause_on_shutdown=False)
    try:
        deployment = runner.add_flow(
            recheck_flow,
            name,
            schedule=Cron(cron, timezone=time_zone),
            parameters=job.absolute().parameters(),
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        assert isinstance(deployment, UUID)
        schedule.make_up_missed_runs(deployment)
        on_start()
        asyncio.run(runner.start())
    except Exception as error:
        raise SystemExit(lifeline.conclude(error)) from error
    finally:
        lifeline.let_go()
