"""Commands on a whole fleet: run and serve."""

import signal
import sys
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hawse.cli import options
from hawse.cli.output import show_csv, tell
from hawse.pipeline.model.messages import Message

if TYPE_CHECKING:
    from hawse.pipeline.setup.job import Job
    from hawse.pipeline.store.run import StoredRun

commands = typer.Typer()

Letters = Annotated[
    bool,
    typer.Option("--letters", help="Also write a letter to the owner of each vessel to upgrade."),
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
    from hawse.pipeline import steps
    from hawse.pipeline.describe.fleet.summary import summary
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
    published = steps.run(job) if direct else _run_as_flow(job, verbose)
    tell(summary(published.manifest, out))
    if print_table:
        show_csv(published.table(print_table))
    counts = published.manifest.statuses | published.manifest.severities
    raise typer.Exit(int(any(counts[condition] for condition in fail_on or ())))


def _run_as_flow(job: "Job", verbose: bool) -> "StoredRun":
    """Run the Prefect flow on the server that the environment names, else on an embedded one."""
    from hawse.pipeline.model import progress
    from hawse.pipeline.nightly import attempt, environment, server, status
    from hawse.pipeline.setup.job import plan

    if not verbose:
        environment.silence()
    with attempt.reported(job):
        status.under_way(job)
        if attempt.refuse_mistyped(job):
            plan(job)  # Refuse bad settings now, without waiting for a server.
        with progress.step(Message("starting_prefect").worded()):
            if not environment.named_server():
                server.start_for_one_run()
            # Prefect reads its environment once, so it is imported when the server has an address.
            from hawse import flows
        return flows.run_now(job)


@commands.command()
def serve(
    inputs: options.Inputs = None,
    out: options.Out = options.DEFAULT_OUT,
    cron: Annotated[
        str, typer.Option(metavar="EXPR", help="When to run, as a cron schedule.")
    ] = "0 4 * * *",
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
            help="The port of Prefect's server. Default: 4200, else any free one.",
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="The deployment's name in Prefect.")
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
    # Report a mistyped notice address or database URL now, and not during the night.
    notice.senders()
    for named in planned.settings.databases.items():
        databases.engine_for(*named)
    if not verbose:
        environment.silence()

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt):
        own_server, password_file = not environment.named_server(), None
        if own_server:
            tell(Message("starting_prefect"))
            # A refused call must not overwrite the status page of another `hawse serve`.
            with attempt.reported(job, server.ServerStartError):
                password_file = server.start_for_schedule(job, port)
        # Prefect reads its environment once, so it is imported when the server has an address.
        from hawse import flows
        from hawse.pipeline.nightly import client

        due = client.next_run(cron, zone)

        def announce() -> None:
            address = str(environment.named_server()).removesuffix("/api")
            tell(Message("serving_on_schedule", cron=cron, zone=zone, due=f"{due:%Y-%m-%d %H:%M}"))
            if password_file:
                tell(Message("prefect_password", path=password_file))
            tell(Message("prefect_address", address=address))

        with attempt.reported(job, Exception):
            deployment = name or ("nightly" if own_server else job.register_name)
            flows.serve(job, deployment, cron, zone, announce)
