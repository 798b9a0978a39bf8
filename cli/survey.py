"""The command that makes one vessel's survey form."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import new_file, tell
from hawse.pipeline.model.messages import Message

commands = typer.Typer()


@commands.command()
def survey(
    vessel: options.Vessel,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
    to: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.xlsx",
            help="Default: a name made of vessel, date and time, in the current folder.",
        ),
    ] = None,
) -> None:
    """Make the survey form of any vessel in a run. Once filled in, save it with the register."""
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.lookup import find_vessel
    from hawse.pipeline.write.workbooks.survey_book import write_survey

    stored = OutputFolder(out).find(run)
    say = Wording.of(lang or stored.manifest.language)
    dossier = stored.dossier(find_vessel(stored, vessel), say)
    now = datetime.now().astimezone()
    own_name = f"survey-{dossier.vessel['vessel_id']}-{now:%Y-%m-%d-%H%M%S}.xlsx"
    path = new_file(to or Path(own_name), ".xlsx")
    write_survey(dossier, say, path, own_name)
    tell(Message("wrote_file", path=path))
