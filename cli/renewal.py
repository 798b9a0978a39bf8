"""The command `renewal`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hawse.cli import options
from hawse.cli.output import aligned, new_file, show, show_json, tell
from hawse.pipeline.model.messages import Message

if TYPE_CHECKING:
    from collections.abc import Iterator

    from hawse.pipeline.describe.vessel.renewal_sheet import Checklist
    from hawse.pipeline.describe.wording.sentences import Wording

commands = typer.Typer()


@commands.command()
def renewal(
    vessel: options.Vessel,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
    as_json: options.Json = False,
    to: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a sheet to print: .html or .pdf.")
    ] = None,
) -> None:
    """List the provisions that fall due at a vessel's next renewal."""
    from hawse.pipeline.describe.vessel.renewal_sheet import as_data, as_document
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.lookup import find_vessel
    from hawse.pipeline.store.renewal import stored_checklist, stored_items

    stored = OutputFolder(out).find(run)
    say = Wording.of(lang or stored.manifest.language)
    listed = stored_checklist(stored, find_vessel(stored, vessel), say)
    if to:
        from hawse.pipeline.write.documents.render import as_html, as_pdf

        render = as_pdf if to.suffix.lower() == ".pdf" else as_html
        new_file(to, ".html", ".pdf").write_bytes(render(as_document(listed, say)))
        tell(Message("wrote_file", path=to))
    if as_json:
        show_json(as_data(listed, stored_items(stored, listed.dossier.vessel["vessel_id"]), say))
    elif not to:
        show("\n\n".join(_paragraphs(listed, say)))


def _paragraphs(listed: "Checklist", say: "Wording") -> "Iterator[str]":
    from hawse.pipeline.describe.vessel.renewal_sheet import described

    as_of = say.format(listed.dossier.basis.as_of, "date")
    yield f"{say('renewal.title')} · {listed.name} · {as_of}\n{say('renewal.no_verdict')}."
    yield "\n".join(listed.particulars)
    yield "\n".join(listed.notes)
    if items := listed.items(say):
        yield f"{say('items.title')}\n{aligned(items, '  ')}"
    if unanswered := listed.unanswered(say):
        yield unanswered
    for _, title, entries in listed.sections(say):
        rows = [(it.words.reference, it.words.term, described(it)) for it in entries]
        yield f"{title}\n{aligned(rows, '  ')}"
