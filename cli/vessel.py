"""Commands on one vessel: calc, explain, draft and letter."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hawse.cli import options
from hawse.cli.output import new_file, show, show_json, tell
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.messages import Message

if TYPE_CHECKING:
    from hawse.pipeline.describe.certificate.document import Document
    from hawse.pipeline.describe.vessel.dossier import Dossier
    from hawse.pipeline.describe.wording.sentences import Wording

commands = typer.Typer()

_FORMATION = ("length_m", "breadth_m", "draught_m", "deadweight_t", "trial_section_m2")
Figure = Annotated[str | None, typer.Option(metavar="NUMBER")]
Word = Annotated[str | None, typer.Option(metavar="TEXT")]
Format = Annotated[
    Literal["html", "pdf"] | None,
    typer.Option("--format", help="Default: the ending of --to, or else html."),
]
To = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Default: the vessel's id, in the current folder."),
]


@commands.command()
def calc(
    vessel_type: Annotated[
        str, typer.Option("--type", metavar="TYPE", help="cargo, tanker, lighter, pusher, …")
    ],
    length: Annotated[str | None, typer.Option(metavar="L", help="Hull length, in m.")] = None,
    breadth: Annotated[str | None, typer.Option(metavar="B", help="Hull breadth, in m.")] = None,
    draught: Annotated[
        str | None, typer.Option(metavar="T", help="Greatest draught, in m.")
    ] = None,
    deadweight: Annotated[str | None, typer.Option(metavar="TONNES")] = None,
    displacement: Annotated[str | None, typer.Option(metavar="M3")] = None,
    regime: Annotated[str | None, typer.Option(metavar="rhine|union")] = None,
    year_built: Figure = None,
    bow_anchors: Annotated[
        str | None, typer.Option(metavar="KG", help='Mass on board: 1400, "2x700" or "750+650".')
    ] = None,
    bow_anchor_type: Word = None,
    stern_anchors: Annotated[str | None, typer.Option(metavar="KG")] = None,
    stern_anchor_type: Word = None,
    formation: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LxBxTxTONNES[xSECTION]",
            help="A formation that the vessel pushes. SECTION comes from its trial, in m².",
        ),
    ] = None,
    other: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="FIELD=VALUE", help="Any other input column."),
    ] = None,
    as_of: options.AsOf = None,
    edition: options.Edition = "auto",
    config: options.Config = None,
    lang: options.Lang = "en",
    as_json: options.Json = False,
) -> None:
    """Calculate what one vessel needs, from values that you type."""
    from hawse.cli.typed_in import fleet_of
    from hawse.pipeline.describe.vessel.explanation import explanation
    from hawse.pipeline.model.results import to_arrow
    from hawse.pipeline.recheck import RunContext, assessed
    from hawse.pipeline.setup.job import Job, plan

    given = {
        "vessel_type": vessel_type,
        "length_m": length,
        "breadth_m": breadth,
        "draught_m": draught,
        "deadweight_t": deadweight,
        "displacement_m3": displacement,
        "regime": regime,
        "year_built": year_built,
        "bow_anchor_kg": bow_anchors,
        "bow_anchor_type": bow_anchor_type,
        "stern_anchor_kg": stern_anchors,
        "stern_anchor_type": stern_anchor_type,
    }
    # What is not given is no, as with an empty cell in a column that a register has.
    row = {"pushes": "", "below_emmerich": ""}
    row |= {name: value for name, value in given.items() if value is not None}
    row |= dict(map(_assignment, other or ()))
    formations = [_formation(text, number) for number, text in enumerate(formation or (), 1)]
    planned = plan(Job((), Path(), as_of, edition, config))
    fleet = fleet_of({"vessels": [row], "formations": formations}, planned.settings)
    results = assessed(fleet, RunContext(planned.settings, planned.rulebook, planned.as_of, lang))
    if not as_json:
        show(explanation(next(results.dossiers([0])), results.wording, with_cells=False))
        return
    tables = {
        name: to_arrow(getattr(results, name).drop(columns="vessel_id")).to_pylist()
        for name in ("vessels", "formations", "findings", "cures", "items")
    }
    for sourced in (*tables["findings"], *tables["items"]):
        del sourced["source"]
    verified = planned.rulebook.editions[tables["vessels"][0]["edition"]].verified
    show_json(tables.pop("vessels")[0] | {"as_of": planned.as_of, "verified": verified} | tables)


def _assignment(text: str) -> tuple[str, str]:
    """Split the value of `--set` into a field and its value."""
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError("set_option_form", text=text)
    return name.strip(), value


def _formation(text: str, number: int) -> dict[str, str]:
    """Turn the value of `--formation` into a row of the formations table."""
    figures = re.split(r"\s*[xX×]\s*", text.strip())
    if len(figures) not in (4, 5):
        raise InputError("formation_option_form", text=text)
    return {"formation": str(number)} | dict(zip(_FORMATION, figures, strict=False))


def _stored(vessel: str, out: Path, run: str | None, lang: str | None) -> "tuple[Dossier, Wording]":
    """Return a vessel's dossier from a stored run, and the wording to show it in."""
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.lookup import find_vessel

    stored = OutputFolder(out).find(run)
    say = Wording.of(lang or stored.manifest.language)
    return stored.dossier(find_vessel(stored, vessel), say), say


@commands.command()
def explain(
    vessel: options.Vessel,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
) -> None:
    """Show how each figure of one vessel was calculated, step by step."""
    from hawse.pipeline.describe.vessel.explanation import explanation, left_out_explanation
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.lookup import LeftOutError

    try:
        show(explanation(*_stored(vessel, out, run, lang)))
    except LeftOutError as left_out:
        show(left_out_explanation(left_out.row, Wording.of(lang or left_out.language)))


@commands.command()
def draft(
    vessel: options.Vessel,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: options.RunLang = None,
    form: Format = None,
    to: To = None,
    option: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="One remedy's pages: ordinary, keep_heavier, section, …"),
    ] = None,
    final: Annotated[
        bool, typer.Option("--final", help="Write the pages to sign, if no value is missing.")
    ] = False,
    whole: Annotated[
        bool, typer.Option("--all-pages", help="Include the pages that do not change.")
    ] = False,
) -> None:
    """Make the certificate draft of any vessel in a run, or its pages to sign."""
    from hawse.pipeline.describe.certificate.case import final as final_of
    from hawse.pipeline.describe.certificate.draft import draft as draft_of

    dossier, say = _stored(vessel, out, run, lang)
    if final and option:
        raise InputError("final_takes_no_option")
    document = final_of(dossier, say, whole) if final else draft_of(dossier, say, option, whole)
    _save(document, dossier.vessel["vessel_id"], form, to)


@commands.command()
def letter(
    vessel: options.Vessel,
    out: options.Out = options.DEFAULT_OUT,
    run: options.Run = None,
    lang: Annotated[
        options.Language | None,
        typer.Option(help="The language. Default: the owner's, else that of the run."),
    ] = None,
    form: Format = None,
    to: To = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The letter's template. Default: the run's.")
    ] = None,
) -> None:
    """Write the letter to the owner of a vessel that must upgrade."""
    from hawse.pipeline.setup.letter_template import LETTER_TEMPLATE, load_template
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.write.documents.letter_sheet import letter_as_html, letters_as_pdf
    from hawse.pipeline.write.documents.letters import LetterWriter

    dossier, say = _stored(vessel, out, run, lang)
    stored = OutputFolder(out).find(run)
    kept = stored.path / LETTER_TEMPLATE
    text = load_template(template or kept) if template or kept.exists() else None
    sheet = LetterWriter(stored.settings.authority, text).letter(dossier, say, lang)
    path = _target(f"{dossier.vessel['vessel_id']}-letter", form, to)
    is_pdf = path.suffix.lower() == ".pdf"
    path.write_bytes(letters_as_pdf([sheet], sheet.title) if is_pdf else letter_as_html(sheet))
    tell(Message("wrote_file", path=path))


def _target(stem: str, form: str | None, to: Path | None) -> Path:
    """Return the new file that `--to` and `--format` ask for."""
    suffixes = [f".{form}"] if form else [".html", ".pdf"]
    return new_file(to or Path(stem + suffixes[0]), *suffixes)


def _save(document: "Document", stem: str, form: str | None, to: Path | None) -> None:
    from hawse.pipeline.write.documents.render import as_html, as_pdf

    path = _target(stem, form, to)
    path.write_bytes((as_pdf if path.suffix.lower() == ".pdf" else as_html)(document))
    tell(Message("wrote_file", path=path))
