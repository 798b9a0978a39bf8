"""What the flows ask of Prefect's server: whether it answers, and which runs are due."""

import asyncio
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import PrefectHTTPStatusError
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings
from prefect.states import Crashed

from hawse.pipeline.model.errors import HawseError, InputError
from hawse.pipeline.nightly import environment

# To connect, which Prefect tries four times; and to read, to write and to get a connection.
_TIMEOUT_SECONDS = (3, 10, 10, 10)


def require_server() -> None:
    """Raise an error that names the server, unless it answers as Prefect's within seconds."""
    address = environment.named_server()
    try:
        with (
            temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 2}),
            get_client({"timeout": _TIMEOUT_SECONDS}, sync_client=True) as client,
        ):
            client.read_flows(limit=1)  # Unlike the health check, this needs the password.
    except PrefectHTTPStatusError as error:
        answer = f"{error.response.status_code} {error.response.reason_phrase}"
        if error.response.status_code == HTTPStatus.UNAUTHORIZED:
            raise HawseError("prefect_wants_login", address=address, answer=answer) from error
        raise HawseError("prefect_refuses", address=address, answer=answer) from error
    except Exception as error:
        detail = str(error).rstrip(".") or type(error).__name__
        raise HawseError("prefect_silent", address=address, detail=detail) from error


def next_run(cron: str, zone: str) -> datetime:
    """Return the next time of a cron expression, as Prefect's scheduler works it out."""
    from prefect.server.schemas.schedules import CronSchedule

    try:
        return asyncio.run(CronSchedule(cron=cron, timezone=zone).get_dates(1))[0]
    except (ValueError, IndexError) as error:
        raise InputError("cron_never_due", cron=cron) from error


def later_run_is_due(run: FlowRun) -> bool:
    """Say whether a later night is due as well, as after a sleep. Only the last must run."""
    if not run.auto_scheduled or run.expected_start_time is None:
        return False
    since = run.expected_start_time + timedelta(seconds=1)
    later = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [run.deployment_id]},
            "expected_start_time": {"after_": since, "before_": datetime.now(UTC)},
            "state": {"type": {"any_": ["SCHEDULED", "PENDING", "RUNNING", "COMPLETED"]}},
        }
    )
    with get_client(sync_client=True) as client:
        # Another schedule of the deployment may have parameters of its own.
        own = client.read_flow_run(run.id).parameters
        others = client.read_flow_runs(flow_run_filter=later)
    return any(it.auto_scheduled and _same_job(it.parameters, own) for it in others)


def _same_job(waiting: dict[str, object], started: dict[str, object]) -> bool:
    """Compare two runs' parameters. A run that has started has had its defaults filled in."""
    return all(started.get(name) == value for name, value in waiting.items() if value is not None)


def make_up_missed_runs(deployment: UUID) -> None:
    """Make up for missed, stopped and cut-off runs with one new run, which has today's options."""
    under_way = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}},
        }
    )
    due_by_now = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    with get_client(sync_client=True) as client:
        due = client.get_scheduled_flow_runs_for_deployments([deployment], datetime.now(UTC))
        missed = [run for run in due if run.auto_scheduled]
        # After a power cut, Prefect would show these as running for ever.
        cut_off = client.read_flow_runs(flow_run_filter=under_way)
        # A clean stop leaves the run that it interrupts as cancelled, or as crashed.
        last = client.read_flow_runs(
            flow_run_filter=due_by_now, sort=FlowRunSort.EXPECTED_START_TIME_DESC, limit=1
        )
        stopped = any(run.state_type in (StateType.CANCELLED, StateType.CRASHED) for run in last)
        if missed or cut_off or stopped:
            client.create_flow_run_from_deployment(deployment)
        for run in missed:
            client.delete_flow_run(run.id)
        for lost in cut_off:
            client.set_flow_run_state(lost.id, Crashed(message="It was cut off."), force=True)
