"""The command that compares one fleet under two editions."""

from pathlib import Path
from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import aligned, new_file, show, show_csv, tell
from hawse.pipeline.model.messages import Message

commands = typer.Typer()

_ROWS_SHOWN = 40


@commands.command()
def compare(
    before: Annotated[str, typer.Argument(metavar="EDITION", help="The edition to start from.")],
    after: Annotated[str, typer.Argument(metavar="EDITION", help="The edition to change to.")],
    inputs: options.Inputs = None,
    as_of: options.AsOf = None,
    config: options.Config = None,
    lang: options.Lang = "en",
    csv: Annotated[bool, typer.Option("--csv", help="Print every change as CSV.")] = False,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Write the comparison as a workbook.")
    ] = None,
) -> None:
    """Show what another edition would change for a fleet."""
    from hawse.pipeline.reruns import compare_editions
    from hawse.pipeline.setup.job import Job

    job = Job.of(inputs, as_of=as_of, edition=before, config=config, lang=lang)
    path = new_file(to, ".xlsx") if to else None
    comparison = compare_editions(job, after)
    if path:
        from hawse.pipeline.write.overview.comparison import write_comparison

        write_comparison(comparison, path)
        tell(Message("wrote_file", path=path))
    if csv:
        tell("\n".join(comparison.summary()))
        show_csv(comparison.table())
        return
    show("\n".join(comparison.summary()))
    rows = comparison.largest(_ROWS_SHOWN)
    if len(rows) > 1:
        show("\n" + aligned(rows))
    if len(comparison.changed) > _ROWS_SHOWN:
        tell(Message("some_vessels_shown", shown=_ROWS_SHOWN, count=len(comparison.changed)))
