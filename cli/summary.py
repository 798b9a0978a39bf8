"""The command that writes the fleet's overview."""

from pathlib import Path
from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import new_file, show, tell
from hawse.pipeline.model.messages import Message

commands = typer.Typer()


@commands.command()
def summary(
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the overview: .xlsx or .pdf.")
    ] = None,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
    office: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only the vessels of this office.")
    ] = None,
) -> None:
    """Summarise a run on a few pages that name no vessel or owner."""
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.overview import stored_overview
    from hawse.pipeline.write.overview.pdf import overview_pdf
    from hawse.pipeline.write.overview.sheets import write_overview

    stored = OutputFolder(out).find(run)
    say = Wording.of(lang or stored.manifest.language)
    overview = stored_overview(stored, say, office)
    if to is None:
        show("\n".join([overview.title, overview.subtitle, "", *overview.findings]))
        return
    if new_file(to, ".xlsx", ".pdf").suffix.lower() == ".pdf":
        to.write_bytes(overview_pdf(overview, say))
    else:
        write_overview(overview, say, to)
    tell(Message("wrote_file", path=to))
