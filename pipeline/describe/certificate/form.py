"""Fills in the model certificate's pages 4 (item 15), 5 (35), 6 (37 to 40) and 13 (52)."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from math import isnan, nan
from string import ascii_lowercase
from typing import Any, NamedTuple, TypeVar

from hawse.pipeline.describe.certificate.annex import (
    Annex,
    annex,
    formation_subjects,
    keeps_its_gear,
    renewed_ends,
)
from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Heading,
    Line,
    Page,
    Paragraph,
    Style,
    grid,
    paragraph,
)
from hawse.pipeline.describe.certificate.form_parts import (
    FORMATION_WIDTHS,
    STRUCK,
    certificate_words,
    chain_strengths,
    couplings_table,
    entry,
    formation_name,
    formations_table,
    signature,
)
from hawse.pipeline.describe.certificate.item_pages import amended_items, item_blocks
from hawse.pipeline.describe.certificate.kept import why_different
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS
from hawse.pipeline.describe.vessel.dossier import Dossier, figure
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row

T = TypeVar("T")
# A page's number, its blocks, and the blocks that stand under its signature.
_PageContent = tuple[str, tuple[Block, ...], tuple[Block, ...]]

_SHORT_BLANK = Cell("[?]", "blank")
# How many lines of text fit on a page, and how many characters fit on a line of a column.
_LINES_IN_ITEM_15, _NAME_WIDTH, _REMARK_WIDTH = 24, 7, 17
_LINES_IN_ITEM_52, _ANNEX_WIDTH = 34, 88


class GearField(NamedTuple):
    """A field of item 37 (anchors) or 38 (chains), which exists for the bow and the stern."""

    name: str  # in the workings
    item: str
    input_name: str  # the last part of the input column with the present entry
    label_key: str
    style: str  # how its figure is formatted

    def column(self, end: str) -> str:
        """Return the name of the input column that has the certificate's present entry."""
        return f"cert_{end}_{self.input_name}"

    def label(self, end: str, say: Wording) -> str:
        """Return the field's label, which also names the end."""
        label = say(f"draft.{self.label_key.format(end=end)}")
        return label if self.item == "37" else say.labelled(say.format(end, "term"), label)


GEAR = (
    GearField("count", "37", "anchor_count", "{end}_count", "n"),
    GearField("mass", "37", "anchor_kg", "{end}_mass", "kg"),
    GearField("chain_m", "38", "chain_m", "chain_length", "m"),
    GearField("chain_kn", "38", "chain_kn", "chain_strength", "kn"),
)
# The fields that depend on which anchors are kept.
_DEPEND_ON_OPTION = ("count", "chain_kn", "weaker_chain_kn")


class Form:
    """One consistent set of certificate pages for a vessel.

    `variant` is `draft`, or `restricted` if a smaller section takes the place of new anchors.
    `options` maps an end to its remedy, if that remedy is not new ordinary anchors. With `whole`,
    the pages that do not change are included.
    """

    def __init__(
        self,
        dossier: Dossier,
        say: Wording,
        variant: str = "draft",
        title: str = "",
        options: Mapping[str, str] | None = None,
        whole: bool = False,
    ) -> None:
        self.dossier, self.say, self.variant, self.title = dossier, say, variant, title
        self._options, self._whole = options or {}, whole
        self.keeps_gear = keeps_its_gear(dossier, variant, self._options)
        # For each end at which the chosen remedy keeps an anchor, that remedy's row.
        self._keeping_options = {
            row["position"]: row
            for row in (dossier.options if options else ())
            if row["option"] == self._options.get(row["position"]) != "ordinary"
        }

    @cached_property
    def annex(self) -> Annex:
        return annex(self.dossier, self.say, self.variant, self._options)

    @property
    def restricts(self) -> bool:
        """Whether the stern anchors limit a formation on these pages."""
        return any(
            "limit" in formation_subjects(row, self.variant) for row in self.dossier.formations
        )

    def pages(self, code: str | None = None) -> list[Page]:
        """Return the filled-in pages. Pages to sign show the `code` that is made from them."""
        say, vessel = self.say, self.dossier.vessel
        number = entry(say, vessel["certificate_number"], "quote").text
        left = f"{certificate_words(self.dossier, say, 'number')} {number} · {vessel['vessel_id']}"
        title = f"{self.title} · " if self.title else ""
        foot = signature(say, code)
        return [
            Page(left, title + say("draft.page", number=page), blocks, foot + ending)
            for page, blocks, ending in (*self._item_15(), *self._items_35_40(), *self._item_52())
        ]

    def figure(self, position: str, name: str) -> float:
        """Return the figure to enter in a field of item 37 or 38, at the bow or the stern."""
        end = self.dossier.ends[position]
        drafted = figure(end, self.variant, name)
        if position not in self._keeping_options or name not in _DEPEND_ON_OPTION:
            return drafted
        of_option = self._keeping_options[position].get(f"entry_{name}")
        value = float(of_option) if isinstance(of_option, int | float) else nan
        not_lowered = name == "chain_kn" and not isnan(end["lower_chain_kn"])
        return max(drafted, value) if not_lowered else value

    @cached_property
    def gear(self) -> dict[str, dict[str, Cell]]:
        """The fields of items 37 and 38, by end and name."""
        return {end: self.fields(end) for end in self.dossier.ends}

    def fields(self, position: str) -> dict[str, Cell]:
        """Return one end's fields of items 37 and 38, by name."""
        say = self.say
        cells = {it.name: entry(say, self.figure(position, it.name), it.style) for it in GEAR}
        if not isnan(weaker := self.figure(position, "weaker_chain_kn")):
            stronger = self.figure(position, "chain_kn")
            if stronger > 0:
                cells["chain_kn"] = Cell(chain_strengths(say, stronger, weaker), "entry")
        return cells

    def remarks_on_gear(self) -> list[str]:
        """Return why a figure of item 37 or 38 is not that of the calculation or the remedy."""
        remarks: list[str] = []
        for position in self.dossier.ends:
            entered = {field.name: self.figure(position, field.name) for field in GEAR}
            remedy = self._remedy(position)
            remarks += why_different(self.dossier, self.say, position, entered, remedy)
        return remarks

    def _remedy(self, position: str) -> Row | None:
        """Return the row of the remedy for the anchors that these pages assume at one end."""
        if position in self._keeping_options:
            return self._keeping_options[position]
        is_renewed = position in renewed_ends(self.dossier, self.variant, self._options)
        names = ("ordinary",) if is_renewed else RESTRICTIONS
        rows = (row for row in self.dossier.options if row["position"] == position)
        return next((row for row in rows if row["option"] in names), None)

    def _includes_page(self, page: int) -> bool:
        if self.keeps_gear:
            return False
        return self._whole or bool(figure(self.dossier.hull, self.variant, f"page_{page}"))

    def _item_15(self) -> Iterator[_PageContent]:
        """Yield page 4 with the formations and couplings, and continuation pages if needed."""
        say, treatment = self.say, self.dossier.hull["item_15"]
        if treatment == "left_alone" or not self._includes_page(4):
            return
        if treatment == "struck":
            yield "4", formations_table(say, []) + couplings_table(say, None), ()
            return
        lines = [self._formation_line(row) for row in self.dossier.formations]
        lines = lines or [(Cell(say("draft.see_item_52"), "entry", len(FORMATION_WIDTHS)),)]
        coupling: Mapping[str, Any] = next(
            (it for it in self.dossier.couplings if it["in_item_15"]), {}
        )

        def height(line: Line) -> int:
            name, remark = len(line[0].text) // _NAME_WIDTH, len(line[-1].text) // _REMARK_WIDTH
            return 2 + max(name, remark)

        for number, page_lines in enumerate(_paginate(lines, height, _LINES_IN_ITEM_15)):
            couplings = () if number else couplings_table(say, coupling)
            yield f"4{_page_suffix(number)}", formations_table(say, page_lines) + couplings, ()

    def _formation_line(self, row: Row) -> Line:
        """Return a formation's line in the table of item 15.1."""
        say, name = self.say, formation_name(row)
        sections = {way: figure(row, self.variant, way) for way in ("up", "down")}
        look: Style = "entry" if any(sections.values()) else "deleted"

        def cell(value: Any, style: str) -> Cell:
            return _SHORT_BLANK if is_unknown(value) else entry(say, value, style, look)

        def loaded_and_empty(way: str) -> Line:
            empty = Cell("X", "entry") if sections[way] > 0 else cell(sections[way], "n")
            return cell(figure(row, self.variant, f"load_{way}"), "n"), empty

        remarks, see = say.format(row["cert_remarks"], ""), say("draft.see_item_52")
        if self.annex.lapsed and not self.annex.text:
            remarks = remarks.removesuffix(see).removesuffix(". ")
        if formation_subjects(row, self.variant) and see.casefold() not in remarks.casefold():
            remarks = f"{remarks.removesuffix('.')}. {see}" if remarks else see
        return (
            cell(None if name.startswith("#") and not row["sketch_number"] else name, "quote"),
            cell(row["length_m"], "dim"),
            cell(row["breadth_m"], "dim"),
            *loaded_and_empty("up"),
            *loaded_and_empty("down"),
            *(cell(section, "dim") for section in sections.values()),
            Cell(remarks, "entry") if remarks else STRUCK,
        )

    def _items_35_40(self) -> Iterator[_PageContent]:
        """Yield page 5 (item 35) and page 6 (items 37 to 40), each only if it changes."""
        dossier, say = self.dossier, self.say
        if self.keeps_gear:
            return
        others = {item: item_blocks(dossier, say, item) for item in other_items(dossier)}
        gear = self._items_37_38() if self._includes_page(6) or self._keeping_options else ()
        for page, blocks in (
            ("5", others.get("35", ())),
            ("6", gear + others.get("39", ()) + others.get("40", ())),
        ):
            if blocks:
                yield page, (*blocks, paragraph(say("draft.rest_of_page"), "small")), ()

    def _items_37_38(self) -> tuple[Block, ...]:
        """Return the tables of anchors and chains."""
        say, anchors, chains = self.say, [], []

        def label(key: str) -> Cell:
            return Cell(say(f"draft.{key}"), "label")

        for end in self.dossier.ends:
            count, mass, length, strength = self.gear[end].values()
            anchors.append((label(f"{end}_count"), count, label(f"{end}_mass"), mass))
            per_chain = label("chain_length"), length, label("chain_strength"), strength
            chains.append((label(f"{end}_chains"), count, *per_chain))
        return (
            Heading(say("draft.item_37")),
            grid("form", (33, 15, 34, 18), anchors),
            Heading(say("draft.item_38")),
            grid("form", (22, 11, 18, 14, 21, 14), chains),
            *(paragraph(remark, "small") for remark in self.remarks_on_gear()),
        )

    def _item_52_changes(self) -> bool:
        """Return whether page 13 is replaced.

        For the pages to sign the case decides, since it also accepts an entry in another language.
        """
        case = self.dossier.case
        if case and (case["pages_code"] or self.keeps_gear) and not self.title:
            return bool(case["page_13"])
        return self.annex.changes

    def _item_52(self) -> Iterator[_PageContent]:
        """Yield page 13 with the annex, and continuation pages if needed."""
        if not (self._whole or self._item_52_changes()):
            return
        say = self.say
        title, end = (certificate_words(self.dossier, say, key) for key in ("item_52", "end"))

        def height(note: Paragraph) -> int:
            return 2 + sum(len(part.text) for part in note.parts) // _ANNEX_WIDTH

        sheets = _paginate(self.annex.paragraphs(say), height, _LINES_IN_ITEM_52)
        for number, notes in enumerate(sheets):
            if number == len(sheets) - 1:
                ending = Cell(say("draft.continued_none"), "deleted"), Cell(end)
            else:
                continued = say("draft.continued", number=f"13{_page_suffix(number + 1)}")
                ending = Cell(continued), Cell(end, "deleted")
            blocks: tuple[Block, ...] = (Heading(title), *notes)
            yield f"13{_page_suffix(number)}", blocks, (Paragraph(ending),)


def other_items(dossier: Dossier) -> list[str]:
    """Return those of items 35, 39 and 40 that change in the draft.

    An item is left out if one of its entries is held back for a reason other than the gear.
    """
    gear_reasons = (None, "gear_fails", "gear_undecided")
    waiting = {row["item"] for row in dossier.amendments if row["held_back"] not in gear_reasons}
    return [item for item in amended_items(dossier) if item not in waiting]


def _paginate(parts: Iterable[T], height: Callable[[T], int], room: int) -> list[list[T]]:
    """Split `parts` into pages of at most `room` lines. A taller part gets a page of its own."""
    pages: list[list[T]] = [[]]
    left = room
    for part in parts:
        if height(part) > left and pages[-1]:
            pages.append([])
            left = room
        pages[-1].append(part)
        left -= height(part)
    return pages


def _page_suffix(number: int) -> str:
    """Return the letter of a continuation page: "" for 0, "a" for 1, and "aa" for 27."""
    return (
        "" if number == 0 else _page_suffix((number - 1) // 26) + ascii_lowercase[(number - 1) % 26]
    )
