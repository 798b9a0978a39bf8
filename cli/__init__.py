"""The `hawse` command. Each command imports what it needs when it runs, so that help is instant."""

import os
import sys
from typing import Annotated

import typer

import hawse
from hawse.cli import (
    compare,
    fleet,
    history,
    migrate,
    register,
    renewal,
    summary,
    survey,
    trials,
    vessel,
)
from hawse.cli.options import language_in
from hawse.cli.output import show, tell
from hawse.cli.usage import usage_message
from hawse.pipeline.model.errors import HawseError, InputError, describe
from hawse.pipeline.model.messages import command_language

app = typer.Typer(
    name="hawse",
    help="Rechecks the anchors, chains and permitted sections of an inland fleet.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    fleet,
    summary,
    compare,
    register,
    vessel,
    survey,
    renewal,
    migrate,
    history,
    trials,
):
    app.add_typer(module.commands)


def _version(asked: bool) -> None:
    if asked:
        show(f"hawse {hawse.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Runs a command, and turns each error into a message and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    command_language.set(language_in(sys.argv))
    try:
        sys.exit(app(prog_name="hawse", standalone_mode=False) or 0)
    except typer.TyperException as mistake:
        tell(usage_message(mistake))
        sys.exit(InputError.exit_code)
    except Exception as error:
        if os.environ.get("HAWSE_DEBUG"):
            raise
        tell(f"hawse: {describe(error, None)}")
        sys.exit(error.exit_code if isinstance(error, HawseError) else HawseError.exit_code)
