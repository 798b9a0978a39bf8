"""The preprinted parts of the model certificate's pages, and the fields on them."""

from collections.abc import Mapping, Sequence
from typing import Any

from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Grid,
    Heading,
    Line,
    Paragraph,
    Style,
    grid,
    paragraph,
)
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row

STRUCK = Cell("", "struck")
FORMATION_WIDTHS = (10, 9, 9, 10, 7, 10, 7, 9, 9, 20)
_FORMATION_LINES = 8


def certificate_words(dossier: Dossier, say: Wording, key: str) -> str:
    """Return preprinted words that name the certificate: `number`, `item_52` or `end`.

    They name a Rhine or a Union certificate, or neither if the vessel's regime is not on record.
    """
    return say(f"certificate_{dossier.inputs.get('regime') or 'any'}.{key}")


def formation_name(row: Row) -> str:
    """Return a formation's number in item 15.

    A name such as #2 is only Hawse's own count, so the sketch number is used if there is one.
    """
    name: str = row["formation"]
    return (row["sketch_number"] or name) if name.startswith("#") else name


def blank(say: Wording) -> Cell:
    """Return a field that somebody must still fill in."""
    return Cell(f"[{say('draft.blank')}]", "blank")


def entry(say: Wording, value: Any, style: str, look: Style = "entry") -> Cell:
    """Return a field with this value. It is blank if the value is unknown, and struck if zero."""
    if is_unknown(value):
        return blank(say)
    return STRUCK if value == 0 else Cell(say.format(value, style), look)


def chain_strengths(say: Wording, stronger: float, weaker: float | None) -> str:
    """Return the entry for the breaking load of an end's chains.

    If the two chains differ, the German instruction enters both figures. The instructions in the
    other languages enter the stronger chain alone.
    """
    if say.language == "de" and not is_unknown(weaker):
        return f"{say.format(stronger, 'n')}\u00a0/\u00a0{say.format(weaker, 'kn')}"
    return say.format(stronger, "kn")


def signature(say: Wording, code: str | None) -> tuple[Block, ...]:
    """Return the boxes for place, seal and signature that stand at the foot of each page."""
    replaced: Line = Cell(say("draft.amendments"), "deleted"), Cell(say("draft.replaced"))
    if code:
        replaced += (Cell(say("draft.pages_code", code=code)),)
    keys = ("place_and_date", "seal", "signature")
    signed = tuple(Cell(say(f"draft.{key}"), "label") for key in keys)
    return Paragraph(replaced), Grid("form", (35, 25, 40), (signed,))


def formations_table(say: Wording, lines: Sequence[Line]) -> tuple[Block, ...]:
    """Return item 15.1, with its unused lines struck."""
    unused = [(Cell("", "struck", len(FORMATION_WIDTHS)),)] * (_FORMATION_LINES - len(lines))
    return (
        Heading(say("draft.item_15")),
        paragraph(say("draft.item_15_1"), "label" if lines else "deleted"),
        grid("form", FORMATION_WIDTHS, [*_formation_headings(say), *lines, *unused]),
    )


def _formation_headings(say: Wording) -> tuple[Line, ...]:
    def heads(*keys: str, across: int = 1, down: int = 1) -> Line:
        return tuple(Cell(say(f"draft.{key}"), "head", across, down) for key in keys)

    return (
        heads("formation_number", down=3) + heads("restrictions", across=9),
        heads("greatest_size", "upstream", "downstream", "greatest_section", across=2)
        + heads("remarks", down=2),
        heads("length", "breadth", "loaded", "empty", "loaded", "empty", "up", "down"),
    )


def couplings_table(say: Wording, coupling: Mapping[str, Any] | None) -> tuple[Block, ...]:
    """Return item 15.2.

    `coupling` is None if the vessel propels no other craft, which strikes every field. It is empty
    if no coupling is on record, which leaves every field blank.
    """
    row = coupling or {}

    def field(key: str, name: str, style: str) -> Line:
        filled = STRUCK if coupling is None else entry(say, row.get(name), style)
        return Cell(say(f"draft.{key}"), "label"), filled

    rows = (
        field("coupling_type", "coupling_type", "")
        + field("couplings_per_side", "draft_per_side", "n"),
        field("wire_count", "wire_count", "n") + field("wire_length", "wire_length_m", "m"),
        field("joint_strength", "force_kn", "kn")
        + field("wire_strength", "required_wire_kn", "kn"),
        (*field("windings", "draft_windings", "n"), Cell(across=2)),
    )
    title = paragraph(say("draft.item_15_2"), "deleted" if coupling is None else "label")
    return title, Grid("form", (31, 19, 31, 19), rows)
