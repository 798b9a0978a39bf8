"""The replacement pages of the model certificate: 4 (item 15), 6 (37 and 38) and 13 (52)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from string import ascii_lowercase
from typing import Any

from hawse.pipeline.describe.annex import annex_entries, formation_notes
from hawse.pipeline.describe.document import (
    Block,
    Cell,
    Grid,
    Heading,
    Line,
    Page,
    Paragraph,
    Style,
    grid,
    paragraph,
)
from hawse.pipeline.describe.dossier import Dossier, figure
from hawse.pipeline.describe.wording import Wording, is_unknown
from hawse.pipeline.model.workings import FormationRow

_STRUCK, _SHORT_BLANK = Cell("", "struck"), Cell("[?]", "blank")
_FORMATION_WIDTHS = (9, 9, 9, 10, 7, 10, 7, 10, 10, 19)
_LINES, _MOST_LINES = 8, 12
_ANNEX_LINES, _ANNEX_WIDTH = 34, 88


def entry(say: Wording, value: Any, style: str, look: Style = "entry") -> Cell:
    """A field of the form: filled in, marked as unknown, or struck where nothing is required."""
    if is_unknown(value):
        return Cell(f"[{say('draft.blank')}]", "blank")
    return _STRUCK if value == 0 else Cell(say.format(value, style), look)


def strengths(say: Wording, stronger: float, weaker: float | None) -> str:
    """Only the German instruction enters both of two unlike chains."""
    if say.language == "de" and not is_unknown(weaker):
        return f"{say.format(stronger, 'n')}\u00a0/\u00a0{say.format(weaker, 'kn')}"
    return say.format(stronger, "kn")


@dataclass(frozen=True)
class Form:
    """One consistent set of pages. `variant` names its columns: `draft`, or `restricted`."""

    dossier: Dossier
    say: Wording
    variant: str
    title: str

    def pages(self) -> list[Page]:
        say, vessel = self.say, self.dossier.vessel
        number = entry(say, vessel["certificate_number"], "quote").text
        left = f"{say('draft.certificate_number')} {number} · {vessel['vessel_id']}"
        title = f"{self.title} · " if self.title else ""
        return [
            Page(left, title + say("draft.page", number=page), blocks, _signature(say) + ending)
            for page, blocks, ending in (*self._item_15(), self._items_37_38(), *self._item_52())
        ]

    def gear(self, position: str, name: str, style: str) -> Cell:
        """A field of item 37 or 38."""
        end = self.dossier.ends[position]
        value = figure(end, self.variant, name)
        if name == "chain_kn" and value > 0:
            weaker = figure(end, self.variant, "weaker_chain_kn")
            return Cell(strengths(self.say, value, weaker), "entry")
        return entry(self.say, value, style)

    def section(self, formation: FormationRow, direction: str) -> Cell:
        """A formation's section, with its unit."""
        return entry(self.say, figure(formation, self.variant, direction), "m2")

    def _item_15(self) -> Iterator["_Sheet"]:
        say, treatment = self.say, self.dossier.hull["item_15"]
        if treatment == "struck":
            yield "4", _item_15_struck(say), ()
        if treatment in ("struck", "left_alone"):
            return
        lines = [self._formation_line(row) for row in self.dossier.formations]
        lines = lines or [(Cell(say("draft.see_item_52"), "entry", len(_FORMATION_WIDTHS)),)]
        for number, start in enumerate(range(0, len(lines), _MOST_LINES)):
            blocks = _formations(say, lines[start : start + _MOST_LINES])
            if number == 0:
                blocks += _couplings(
                    say, next((it for it in self.dossier.couplings if it["in_item_15"]), {})
                )
            yield f"4{_letter(number)}", blocks, ()

    def _formation_line(self, row: FormationRow) -> Line:
        say, name = self.say, row["formation"]
        sections = {way: figure(row, self.variant, way) for way in ("up", "down")}
        look: Style = "entry" if any(sections.values()) else "deleted"

        def cell(value: Any, style: str) -> Cell:
            return _SHORT_BLANK if is_unknown(value) else entry(say, value, style, look)

        def loaded_and_empty(way: str) -> Line:
            empty = Cell("X", "entry") if sections[way] > 0 else cell(sections[way], "n")
            return cell(figure(row, self.variant, f"load_{way}"), "n"), empty

        noted = (
            formation_notes(row)
            or figure(row, self.variant, "limit") > 0
            or figure(row, self.variant, "withdrawn")
        )
        return (
            cell(None if name.startswith("#") else name, "quote"),
            cell(row["length_m"], "dim"),
            cell(row["breadth_m"], "dim"),
            *loaded_and_empty("up"),
            *loaded_and_empty("down"),
            *(cell(section, "dim") for section in sections.values()),
            Cell(say("draft.see_item_52"), "entry") if noted else _STRUCK,
        )

    def _items_37_38(self) -> "_Sheet":
        say = self.say

        def field(key: str, end: str, name: str, style: str) -> Line:
            return Cell(say(key), "label"), self.gear(end, name, style)

        anchors = [
            field(f"draft.{end}_count", end, "count", "n")
            + field(f"draft.{end}_mass", end, "mass", "kg")
            for end in ("bow", "stern")
        ]
        chains = [
            field(f"draft.{end}_chains", end, "count", "n")
            + field("draft.chain_length", end, "chain_m", "m")
            + field("draft.chain_strength", end, "chain_kn", "kn")
            for end in ("bow", "stern")
        ]
        blocks = (
            Heading(say("draft.item_37")),
            grid("form", (33, 15, 34, 18), anchors),
            Heading(say("draft.item_38")),
            grid("form", (22, 11, 18, 14, 21, 14), chains),
            paragraph(say("draft.rest_of_page"), "small"),
        )
        return "6", blocks, ()

    def _item_52(self) -> Iterator["_Sheet"]:
        say, room = self.say, _ANNEX_LINES
        sheets: list[list[Block]] = [[]]
        for note in annex_entries(self.dossier, say, self.variant):
            lines = 2 + sum([len(part.text) for part in note.parts]) // _ANNEX_WIDTH
            if lines > room:
                sheets.append([])
                room = _ANNEX_LINES
            sheets[-1].append(note)
            room -= lines
        for number, notes in enumerate(sheets):
            if number == len(sheets) - 1:
                ending = Cell(say("draft.continued_none"), "deleted"), Cell(say("draft.end"))
            else:
                onward = say("draft.continued", number=f"13{_letter(number + 1)}")
                ending = Cell(onward), Cell(say("draft.end"), "deleted")
            blocks = (Heading(say("draft.item_52")), *notes)
            yield f"13{_letter(number)}", blocks, (Paragraph(ending),)


# A page's number, its content, and what stands under its signature.
_Sheet = tuple[str, tuple[Block, ...], tuple[Block, ...]]


@cache
def _signature(say: Wording) -> tuple[Block, ...]:
    replaced = Cell(say("draft.amendments"), "deleted"), Cell(say("draft.replaced"))
    keys = ("place_and_date", "seal", "signature")
    signed = tuple(Cell(say(f"draft.{key}"), "label") for key in keys)
    return Paragraph(replaced), Grid("form", (35, 25, 40), (signed,))


@cache
def _item_15_struck(say: Wording) -> tuple[Block, ...]:
    return _formations(say, []) + _couplings(say, None)


def _formations(say: Wording, lines: Sequence[Line]) -> tuple[Block, ...]:
    def heads(*keys: str, across: int = 1, down: int = 1) -> Line:
        return tuple(Cell(say(f"draft.{key}"), "head", across, down) for key in keys)

    head = [
        heads("formation_number", down=3) + heads("restrictions", across=9),
        heads("greatest_size", "upstream", "downstream", "greatest_section", across=2)
        + heads("remarks", down=2),
        heads("length", "breadth", "loaded", "empty", "loaded", "empty", "up", "down"),
    ]
    unused = [(Cell("", "struck", len(_FORMATION_WIDTHS)),)] * (_LINES - len(lines))
    return (
        Heading(say("draft.item_15")),
        paragraph(say("draft.item_15_1"), "label" if lines else "deleted"),
        grid("form", _FORMATION_WIDTHS, [*head, *lines, *unused]),
    )


def _couplings(say: Wording, coupling: Mapping[str, Any] | None) -> tuple[Block, ...]:
    """`coupling` is None where the vessel propels nothing, and empty where none is on record."""
    row = coupling or {}

    def field(key: str, value: Any, style: str) -> Line:
        filled = _STRUCK if coupling is None else entry(say, value, style)
        return Cell(say(f"draft.{key}"), "label"), filled

    rows = (
        field("coupling_type", row.get("coupling_type"), "quote")
        + field("couplings_per_side", row.get("draft_per_side"), "n"),
        field("wire_count", row.get("wire_count"), "n")
        + field("wire_length", row.get("wire_length_m"), "m"),
        field("joint_strength", row.get("force_kn"), "kn")
        + field("wire_strength", row.get("required_wire_kn"), "kn"),
        (*field("windings", row.get("draft_windings"), "n"), Cell(across=2)),
    )
    title = paragraph(say("draft.item_15_2"), "deleted" if coupling is None else "label")
    return title, Grid("form", (31, 19, 31, 19), rows)


def _letter(number: int) -> str:
    """Continuation pages: 13, 13a, 13b."""
    return "" if number == 0 else _letter((number - 1) // 26) + ascii_lowercase[(number - 1) % 26]
