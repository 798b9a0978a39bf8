"""The command that brings a register's certificate entries up to date."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import show

commands = typer.Typer()


@commands.command()
def migrate(
    to: Annotated[
        Path, typer.Option(metavar="DIR", help="A new or empty folder for the register.")
    ],
    due_by: Annotated[
        date | None,
        typer.Option(
            parser=options.parse_date,
            metavar="DATE",
            help="Only vessels to which the rule applies by this date.",
        ),
    ] = None,
    unsigned: Annotated[
        bool, typer.Option("--unsigned", help="Also change the entries of unsigned pages.")
    ] = False,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
) -> None:
    """Write a copy of the register with the entries from the signed pages."""
    from hawse.pipeline import reruns

    show(reruns.migrate(out, run, to, due_by, lang, unsigned=unsigned))
