"""The recheck as a Prefect flow, with a task for each step. Wiring only."""

from hawse.pipeline.nightly import environment

environment.prepare()

import asyncio
import time
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, date, datetime
from typing import Any, Literal, TypeVar
from uuid import UUID

from prefect import flow, get_client, get_run_logger, runtime, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State, TaskRun
from prefect.exceptions import PrefectHTTPStatusError
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from hawse.pipeline import steps
from hawse.pipeline.describe.artifacts import artifacts
from hawse.pipeline.describe.summary import summary
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import BusyError, HawseError, describe
from hawse.pipeline.nightly import notice
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.run import StoredRun

T = TypeVar("T")

RETRY_DELAYS_SECONDS = [10.0, 60.0, 300.0]
_UNDER_WAY = ["PENDING", "RUNNING"]

# Set by `run_now`, whose caller prints the outcome and must learn of it whatever the server does.
_published: ContextVar[list[StoredRun] | None] = ContextVar("published", default=None)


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
    if _published.get() is None:
        progress.note(f"hawse: {state.message}")


def _report_crash(flow: object, flow_run: FlowRun, state: State[Any]) -> None:
    """A run that is killed, say for want of memory, cannot send its own notice."""
    if _published.get() is None:
        _report_failure(flow, flow_run, state)
        notice.of_failure(str(state.message), Job.of(**flow_run.parameters))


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
) -> str:
    """Rechecks a fleet, as `hawse run` does, and returns the folder of the published run."""
    job = Job.of(
        inputs, out, as_of, edition, config, lang, drafts, parquet_only, accept_loss, time_zone
    )
    _wait_until_due()
    run = steps.run(job, _as_task)
    _report_run(run, job)
    return str(run.path)


def _wait_until_due() -> None:
    """Prefect starts a run up to half a second early, which at midnight is the day before."""
    early = runtime.flow_run.scheduled_start_time - datetime.now(UTC)
    if 0 < early.total_seconds() < 1:
        time.sleep(early.total_seconds())


def _report_run(run: StoredRun, job: Job) -> None:
    """The run is published by now, so a server that does not answer must not fail it."""
    if (published := _published.get()) is None:
        progress.note(summary(run.manifest, job.out))
    else:
        published.append(run)
    if run.manifest.stale:
        get_run_logger().warning("The input has not changed since %s.", run.manifest.inputs_since)
    try:
        changes = run.table("changes").to_pandas()
        for kind, markdown in artifacts(run.manifest, changes, job.out).items():
            create_markdown_artifact(markdown, f"hawse-{job.register_name}-{kind}")
    except Exception as error:
        get_run_logger().warning("The artifacts could not be stored. %s", describe(error))


def _require_server() -> None:
    server = f"Prefect's server at {environment.named_server()}"
    advice = "`hawse run --direct` needs no server."
    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)  # unlike the health check, this needs the password
    except PrefectHTTPStatusError as error:
        answer = f"{error.response.status_code} {error.response.reason_phrase}"
        raise HawseError(f"{server} answers “{answer}”. {advice}") from error
    except Exception as error:
        cause = str(error).rstrip(".") or type(error).__name__
        raise HawseError(f"{server} does not answer as it should: {cause}. {advice}") from error


def run_now(job: Job) -> StoredRun:
    """Runs the flow in this process."""
    published: list[StoredRun] = []
    _published.set(published)
    _require_server()
    try:
        recheck_flow(**job.parameters())
    except Exception:
        if not published:
            raise
        progress.note("Warning: the run is published, but Prefect's server has not heard of it.")
    return published[0]


def serve(job: Job, name: str, cron: str, time_zone: str, on_start: Callable[[], None]) -> None:
    """Runs the flow on schedule until stopped. The schedule stays active for the next start."""
    _require_server()
    runner = Runner(name, limit=1, pause_on_shutdown=False)
    deployment = runner.add_flow(
        recheck_flow,
        name,
        schedule=Cron(cron, timezone=time_zone),
        parameters=job.absolute().parameters(),
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    assert isinstance(deployment, UUID)
    _make_up_missed_runs(deployment)
    on_start()
    try:
        asyncio.run(runner.start())
    except Exception:
        _require_server()  # the likeliest cause, and the runner's own error does not name it
        raise


def _make_up_missed_runs(deployment: UUID) -> None:
    """One run stands for all. Prefect would start each, with the parameters of its own day."""
    under_way = FlowRunFilter.model_validate(
        {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": _UNDER_WAY}}}
    )
    with get_client(sync_client=True) as client:
        due = client.get_scheduled_flow_runs_for_deployments([deployment], datetime.now(UTC))
        missed = [run for run in due if run.auto_scheduled]
        # After a power cut, Prefect would show these as running for ever.
        cut_off = client.read_flow_runs(flow_run_filter=under_way)
        if missed or cut_off:
            client.create_flow_run_from_deployment(deployment)
        for run in missed:
            client.delete_flow_run(run.id)
        for lost in cut_off:
            client.set_flow_run_state(lost.id, Crashed(message="It was cut off."), force=True)
