"""A draft's cover: old and new entries, why any entry is lower, the findings and the remedies."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Grid,
    Heading,
    Line,
    grid,
    paragraph,
)
from hawse.pipeline.describe.certificate.form import GEAR, Form, other_items
from hawse.pipeline.describe.certificate.form_parts import chain_strengths, entry, formation_name
from hawse.pipeline.describe.certificate.lowered import why_lower
from hawse.pipeline.describe.certificate.remedy_lines import remedy_lines
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS
from hawse.pipeline.describe.vessel.dossier import Dossier, figure
from hawse.pipeline.describe.vessel.explanation import assumptions
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.findings import finding_kinds

# The cover does not list these findings, because its table of old and new entries shows them.
_IN_THE_TABLE = ("entry_differs", "section_to_restrict")
# The fields of items 37 and 38 with their ends, in the certificate's order.
_GEAR_FIELDS = [
    (end, field)
    for item in ("37", "38")
    for end in ("bow", "stern")
    for field in GEAR
    if field.item == item
]


def cover(
    dossier: Dossier, forms: Sequence[Form], say: Wording, with_options: bool
) -> Iterator[Block]:
    """Yield the blocks of a draft's cover. A draft for one remedy is made without options."""
    yield _particulars(dossier, say)
    if not dossier.edition.verified:
        yield paragraph(say("label.unverified"), "blank")
    yield Heading(say("draft.old_and_new"))
    if forms[0].keeps_gear:
        yield from map(paragraph, _decision(forms[0], say))
    else:
        if len(forms) > 1:
            yield paragraph(say("draft.two_alternatives"))
        yield _old_and_new(dossier, forms, say)
        yield paragraph(say("draft.blank_legend"), "small")
        yield from _notes_by_form(forms, say, lambda form: why_lower(dossier, form, say))
        yield from map(paragraph, _entries_left_unchanged(dossier, say))
    yield from _notes_by_form(forms, say, lambda form: _removed_from_item_52(form, say))
    yield from (paragraph(text, "small") for text in _unverified_facts(dossier, say))
    if fields := dossier.hull.get("unsettled"):
        yield paragraph(say("draft.waits_for", fields=_labels(fields, say)))
    yield from _findings(dossier, say)
    if dossier.cure and with_options:
        yield Heading(say("explain.cure"))
        lines = remedy_lines(dossier, say)
        cells = [(Cell(text, "option" if is_option else "text"),) for text, is_option in lines]
        yield grid("plain", (100,), cells)
        if not forms[0].keeps_gear:
            yield from _entries_by_option(dossier, say, forms[0].title)


def cover_to_sign(dossier: Dossier, form: Form, say: Wording) -> tuple[Block, ...]:
    """Return the cover of the final pages, or nothing if it would have nothing to say.

    It lists the decision, the unverified facts, and the entries that leave item 52.
    """
    sentences = [*_decision(form, say), *_unverified_facts(dossier, say)]
    sentences += _removed_from_item_52(form, say)
    if not sentences:
        return ()
    note = paragraph(say("draft.cover_stays"), "small")
    heading = Heading(say("draft.rests_on"))
    return _particulars(dossier, say), heading, *map(paragraph, sentences), note


def _decision(form: Form, say: Wording) -> Iterator[str]:
    """Yield the sentences on the decision that lets a vessel keep its gear, if there is one."""
    if form.keeps_gear:
        yield say("draft.gear_stays")
        yield from (row["message"] for row in form.dossier.findings("decision_applied"))


def _notes_by_form(
    forms: Sequence[Form], say: Wording, notes_of: Callable[[Form], Iterable[str]]
) -> Iterator[Block]:
    """Yield each note once. A note that does not hold for both alternatives names its own."""
    notes = [list(notes_of(form)) for form in forms]
    shared = [text for text in notes[0] if all(text in others for others in notes)]
    yield from map(paragraph, shared)
    for form, own in zip(forms, notes, strict=True):
        for text in own:
            if text not in shared:
                yield paragraph(say("draft.only_for", alternative=form.title, note=text))


def _removed_from_item_52(form: Form, say: Wording) -> Iterator[str]:
    """Yield a sentence that quotes each present entry of item 52 that the new page lacks."""
    yield from (say("draft.entry_replaced", entry=text) for text in form.annex.replaced)
    yield from (say("draft.entry_lapsed", entry=text) for text in form.annex.lapsed)


def _unverified_facts(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield sentences on what was assumed, what was not surveyed, and what was not checked."""
    yield from assumptions(dossier, say)
    if fields := dossier.hull.get("from_certificate"):
        yield say("draft.from_certificate", fields=_labels(fields, say))
    if fields := dossier.hull.get("not_on_record"):
        yield say("draft.not_checked", fields=_labels(fields, say))


def _labels(fields: str, say: Wording) -> str:
    """Turn a comma-separated list of field names into their labels."""
    return "; ".join(map(say.label, fields.split(", ")))


def _old_and_new(dossier: Dossier, forms: Sequence[Form], say: Wording) -> Grid:
    """Return the table of old and new entries, with a column for each set of pages."""
    titles = [say("draft.item"), say("draft.entry"), say("draft.old")]
    titles += [form.title or say("draft.new") for form in forms]
    rows = (
        tuple(Cell(title, "head") for title in titles),
        *_formation_rows(dossier, forms, say),
        *_gear_rows(dossier, forms, say),
        *_other_item_rows(dossier, forms, say),
    )
    widths = (7, 51, 21, 21) if len(forms) == 1 else (7, 39, 18, 18, 18)
    return Grid("list", widths, rows, heading_rows=1)


def _findings(dossier: Dossier, say: Wording) -> Iterator[Block]:
    """Yield the findings that ask for action, each with its source cell.

    Several findings may end in the same caveat, that they rest on the certificate's entry. The
    caveat is cut from each of them and printed once.
    """
    kinds, caveat = finding_kinds(), say("finding_end.certificate")
    sources: dict[str, str] = {}
    on_certificate = False
    for row in dossier.all_findings:
        if kinds[row["code"]].asks and row["code"] not in _IN_THE_TABLE:
            on_certificate |= row["message"].endswith(caveat)
            sources.setdefault(row["message"].removesuffix(caveat).rstrip(), row["source"] or "")
    if sources:
        yield Heading(say("explain.findings"))
        yield grid("plain", (72, 28), [(Cell(it), Cell(at, "small")) for it, at in sources.items()])
    if on_certificate:
        yield paragraph(caveat)


def _entries_left_unchanged(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield sentences on entries that are not struck or lowered, because an input is empty."""
    unsettled = dossier.hull["item_15"] == "left_alone"
    if unsettled and (
        dossier.ends["stern"]["lower_mass"] >= 0 or "assumption_doubted" in dossier.codes
    ):
        yield say("draft.item_15_left")
    lower = [
        say.labelled(field.label(end, say), say.format(value, field.style))
        for end, field in _GEAR_FIELDS
        if (value := figure(dossier.ends[end], "lower", field.name)) >= 0
    ]
    if lower:
        yield say("draft.not_lowered", lower="; ".join(lower))


def _entries_by_option(dossier: Dossier, say: Wording, alternative: str) -> Iterator[Block]:
    """Yield a table of the entries in items 37 and 38 that each remedy would need.

    The drafted page 6 is for new anchors. A remedy that keeps an anchor may need other entries.
    """
    rows: list[Line] = []
    for end in dossier.ends:
        options = [row["option"] for row in dossier.options if row["position"] == end]
        options = [option for option in options if option not in RESTRICTIONS]
        if len(options) < 2:
            continue
        for option in options:
            label = say.labelled(say.format(end, "term"), say.format(option, "option"))
            form = Form(dossier, say, options={end: option})
            rows.append((Cell(label), *form.fields(end).values()))
    if rows:
        note = say("draft.by_option")
        yield paragraph(
            say("draft.only_for", alternative=alternative, note=note) if alternative else note
        )
        yield Grid("list", (36, 16, 16, 16, 16), (_option_titles(say), *rows), heading_rows=1)


def _option_titles(say: Wording) -> Line:
    names = ("option", "entry_count", "entry_kg", "entry_chain_m", "entry_chain_kn")
    return tuple(Cell(say.label(name), "head") for name in names)


def _particulars(dossier: Dossier, say: Wording) -> Grid:
    """Return the table with the vessel's type, size, status and due date."""
    vessel = dossier.vessel

    def fact(name: str) -> Line:
        return Cell(say.label(name), "label"), Cell(say.value(name, vessel[name]))

    size = [say.format(vessel[name], "dim") for name in ("length_m", "breadth_m", "draught_m")]
    due = say.format(vessel["due_date"], "date") if vessel["due_date"] else "–"
    due = say("label.now") if vessel["due_now"] else due
    if vessel["decided_until"]:
        due = say.format(vessel["decided_until"], "date")
    rows = (
        (*fact("vessel_type"), *fact("status")),
        (Cell("L × B × T (m)", "label"), Cell(" × ".join(size)), *fact("evidence")),
        (*fact("transition"), Cell(say.label("due_date"), "label"), Cell(due)),
    )
    return Grid("list", (23, 32, 20, 25), rows)


def _formation_rows(dossier: Dossier, forms: Sequence[Form], say: Wording) -> Iterator[Line]:
    """Yield the old and new sections and loads of item 15, if its page changes."""
    if not any(figure(dossier.hull, form.variant, "page_4") for form in forms):
        return
    for row in dossier.formations:
        for way in ("down", "up"):
            for key, name, style in (("section", way, "m2"), ("load", f"load_{way}", "t")):
                old = _format_if_known(row.get(f"cert_{key}_{way}_{style}"), style, say)
                if old or key == "section":
                    label = say(f"draft.{key}_{way}", name=formation_name(row))
                    new = [entry(say, figure(row, form.variant, name), style) for form in forms]
                    yield Cell("15"), Cell(label), *_compare(old, new, say)


def _gear_rows(dossier: Dossier, forms: Sequence[Form], say: Wording) -> Iterator[Line]:
    """Yield the old and new entries of items 37 and 38."""
    for end, field in _GEAR_FIELDS:
        value: Any = dossier.inputs.get(field.column(end))
        old = _format_if_known(value, field.style, say)
        if old and field.name == "chain_kn":
            old = chain_strengths(say, value, dossier.inputs.get(f"cert_{end}_weaker_chain_kn"))
        new = [form.gear[end][field.name] for form in forms]
        yield Cell(field.item), Cell(field.label(end, say)), *_compare(old, new, say)


def _other_item_rows(dossier: Dossier, forms: Sequence[Form], say: Wording) -> Iterator[Line]:
    """Yield the entries of items 35, 39 and 40 that change."""
    items = other_items(dossier)
    for change in dossier.amendments:
        if change["item"] in items:
            name = change["field"].removeprefix("cert_")
            old = Cell(say.value(name, change["before"]))
            new = Cell(say.value(name, change["after"]), "changed")
            yield Cell(change["item"]), Cell(say.label(name)), old, *[new] * len(forms)


def _compare(old: str | None, new: list[Cell], say: Wording) -> Line:
    """Return the cell of the old entry and the new cells, marking those that differ from it."""
    if old is None:
        return Cell(say("draft.not_on_record"), "small"), *new
    marked = [
        Cell(cell.text, "changed") if cell.style == "entry" and cell.text != old else cell
        for cell in new
    ]
    return Cell(old), *marked


def _format_if_known(value: Any, style: str, say: Wording) -> str | None:
    return None if is_unknown(value) else say.format(value, style)
