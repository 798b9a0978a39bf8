"""Commands on a whole fleet: run and serve."""

import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hawse.cli import options
from hawse.cli.output import show_csv, tell
from hawse.pipeline.model import platform

if TYPE_CHECKING:
    from hawse.pipeline.setup.job import Job
    from hawse.pipeline.store.run import StoredRun

commands = typer.Typer()

Letters = Annotated[
    bool, typer.Option("--letters", help="Also write to the owner of each vessel to upgrade.")
]


class FailOn(StrEnum):
    UPGRADE = "upgrade"
    UNKNOWN = "unknown"
    ERROR = "error"


@commands.command()
def run(
    inputs: options.Inputs = None,
    out: options.Out = options.DEFAULT_OUT,
    as_of: options.AsOf = None,
    edition: options.Edition = "auto",
    config: options.Config = None,
    lang: options.Lang = "en",
    drafts: options.Drafts = "html",
    letters: Letters = False,
    direct: Annotated[
        bool, typer.Option("--direct", help="Run the steps without Prefect.")
    ] = False,
    print_table: Annotated[
        Literal["vessels", "formations", "findings", "changes", "cures", "items"] | None,
        typer.Option("--print", help="Write this table to standard output as CSV."),
    ] = None,
    fail_on: Annotated[
        list[FailOn] | None,
        typer.Option(
            metavar="upgrade|unknown|error",
            help="Exit 1 if a vessel has this status, or a finding is an error.",
        ),
    ] = None,
    parquet_only: Annotated[
        bool, typer.Option("--parquet-only", help="Write no workbooks, report or drafts.")
    ] = False,
    accept_loss: Annotated[
        bool,
        typer.Option("--accept-loss", help="Accept an input that has lost many vessels or rows."),
    ] = False,
    verbose: options.Verbose = False,
) -> None:
    """Recheck a fleet and publish the run."""
    if drafts != "pdf":  # the threads that make those would queue for the heap
        platform.share_one_heap()
    from hawse.pipeline.setup.job import Job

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
        letters=letters,
    )

    def conclude(published: "StoredRun") -> int:
        from hawse.pipeline.describe.fleet.summary import summary

        tell(summary(published.manifest, out))
        if print_table:
            show_csv(published.table(print_table))
        counts = published.manifest.statuses | published.manifest.severities
        return int(any(counts[condition] for condition in fail_on or ()))

    raise typer.Exit(
        conclude(_run_directly(job)) if direct else _run_as_flow(job, verbose, conclude)
    )


def _run_directly(job: "Job") -> "StoredRun":
    from hawse.pipeline import steps

    return steps.run(job)


def _run_as_flow(job: "Job", verbose: bool, conclude: Callable[["StoredRun"], int]) -> int:
    from hawse.pipeline.model import progress
    from hawse.pipeline.nightly import attempt, environment, server, status
    from hawse.pipeline.setup.job import plan

    if not verbose:
        environment.silence()
    with attempt.reported(job):
        status.under_way(job)
        with progress.step("Starting Prefect (--direct does without)"):
            embedded, all_there = None, attempt.refuse_mistyped(job)
            if not environment.named_server():
                if all_there:
                    plan(job)  # a mistyped call need not wait for a server
                embedded = server.for_one_run()
            from hawse import flows

            if embedded:
                embedded.wait_until_ready()
        return flows.run_now(job, conclude)


@commands.command()
def serve(
    inputs: options.Inputs = None,
    out: options.Out = options.DEFAULT_OUT,
    cron: Annotated[str, typer.Option(metavar="EXPR", help="When to run.")] = "0 4 * * *",
    time_zone: Annotated[
        str | None,
        typer.Option(
            "--time-zone", "--timezone", metavar="ZONE", help="Default: that of the settings."
        ),
    ] = None,
    edition: options.Edition = "auto",
    config: options.Config = None,
    lang: options.Lang = "en",
    drafts: options.Drafts = "html",
    letters: Letters = False,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="NUMBER",
            min=1,
            max=65535,
            help="Of the server. Default: 4200, else any free one.",
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Of the deployment in Prefect.")
    ] = None,
    verbose: options.Verbose = False,
) -> None:
    """Recheck a fleet on a schedule, until stopped."""
    from hawse.pipeline.nightly import attempt, environment, notice, server
    from hawse.pipeline.read.formats import databases
    from hawse.pipeline.setup import settings
    from hawse.pipeline.setup.job import Job, plan

    job = Job.of(
        inputs, out, None, edition, config, lang, drafts, time_zone=time_zone, letters=letters
    )
    attempt.refuse_mistyped(job)
    # An input that the last run read may be on a share that is back by tonight.
    planned = plan(replace(job, inputs=()))
    zone = settings.time_zone(time_zone or planned.settings.time_zone).key
    # A mistyped address or URL is heard of now, not missed in the morning.
    notice.senders()
    for named in planned.settings.databases.items():
        databases.engine_for(*named)
    if not verbose:
        environment.silence()

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt):
        own = None if environment.named_server() else server.for_schedule(job, port)
        # Prefect reads its environment once, so it is imported when the server has an address.
        from hawse import flows
        from hawse.pipeline.nightly import schedule

        schedule.next_run(cron, zone)

        def announce() -> None:
            due = schedule.next_run(cron, zone)
            address = str(environment.named_server()).removesuffix("/api")
            tell(f"Serving on “{cron}” in {zone}; the next run is at {due:%Y-%m-%d %H:%M}.")
            tell(f"Prefect is at {address}. Ctrl-C stops.")

        if own:
            server.claim(out)
            tell("Starting Prefect's server.")
        with attempt.reported(job, Exception):
            if own:
                own.wait_until_ready()
            deployment = name or ("nightly" if own else job.register_name)
            flows.serve(job, deployment, cron, zone, announce)
