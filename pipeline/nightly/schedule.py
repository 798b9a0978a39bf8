"""Schedules as Prefect reads them, and the nights that a machine has missed."""

import asyncio
from datetime import UTC, datetime, timedelta
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.states import Crashed

from hawse.pipeline.model.errors import InputError


def next_run(cron: str, zone: str) -> datetime:
    """Asks the very class that Prefect's scheduler asks."""
    from prefect.server.schemas.schedules import CronSchedule

    try:
        return asyncio.run(CronSchedule(cron=cron, timezone=zone).get_dates(1))[0]
    except (ValueError, IndexError) as error:
        raise InputError(
            f'`{cron}` is not a cron expression that ever comes round, such as "0 4 * * *".'
        ) from error


def is_overtaken(run: FlowRun) -> bool:
    """Whether a later night is due as well, as after a sleep. That one then stands for both."""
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
    """A run that has started may have had its defaults filled in."""
    return all(started.get(name) == value for name, value in waiting.items() if value is not None)


def make_up_missed_runs(deployment: UUID) -> None:
    """At a start, one run stands for all. Each of them would have the options of its own day."""
    under_way = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "state": {"type": {"any_": ["PENDING", "RUNNING"]}},
        }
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
