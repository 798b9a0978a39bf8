"""A vessel's draft: a cover of old against new, the calculation, then the certificate's pages."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from hawse.pipeline.describe.cures import RESTRICTIONS
from hawse.pipeline.describe.derivation import derivation
from hawse.pipeline.describe.document import (
    Block,
    Cell,
    Document,
    Grid,
    Heading,
    Line,
    Page,
    grid,
    paragraph,
)
from hawse.pipeline.describe.dossier import Dossier, edition_name, figure
from hawse.pipeline.describe.explanation import assumptions, cure_lines
from hawse.pipeline.describe.form import Form, entry, strengths
from hawse.pipeline.describe.wording import Wording, is_unknown

# By item: its label, the certificate's column, the draft's figure, and the format.
_ENTRIES = {
    "37": (
        ("{end}_count", "anchor_count", "count", "n"),
        ("{end}_mass", "anchor_kg", "mass", "kg"),
    ),
    "38": (
        ("chain_length", "chain_m", "chain_m", "m"),
        ("chain_strength", "chain_kn", "chain_kn", "kn"),
    ),
}


def draft(dossier: Dossier, say: Wording) -> Document:
    vessel = dossier.vessel
    forms = [Form(dossier, say, "draft", "")]
    if dossier.ends["stern"]["restriction_offered"]:
        forms = [
            Form(dossier, say, "draft", say("draft.alternative_a")),
            Form(dossier, say, "restricted", say("draft.alternative_b")),
        ]
    named = " · ".join(filter(None, [say.format(vessel["name"], "quote"), vessel["vessel_id"]]))
    return Document(
        language=say.language,
        title=named,
        banner=say("draft.banner"),
        edition=say.labelled(say("label.edition"), edition_name(dossier.edition, say)),
        as_of=f"{say('label.as_of')} {say.format(dossier.basis.as_of, 'date')}",
        pages=(
            Page(named, say("draft.title"), tuple(_cover(dossier, forms, say))),
            Page(named, say("draft.title"), tuple(_calculation(dossier, say))),
            *(page for form in forms for page in form.pages()),
        ),
    )


def _cover(dossier: Dossier, forms: list[Form], say: Wording) -> Iterator[Block]:
    yield _identity(dossier, say)
    if not dossier.edition.verified:
        yield paragraph(say("label.unverified"), "blank")
    yield Heading(say("draft.old_and_new"))
    if len(forms) > 1:
        yield paragraph(say("draft.two_alternatives"))
    titles = [say("draft.item"), say("draft.entry"), say("draft.old")]
    titles += [form.title or say("draft.new") for form in forms]
    rows = (tuple([Cell(title, "head") for title in titles]), *_old_and_new(dossier, forms, say))
    yield Grid("list", (7, 51, 21, 21) if len(forms) == 1 else (7, 39, 18, 18, 18), rows)
    yield paragraph(say("draft.blank_legend"), "small")
    yield from (paragraph(text) for text in _left_alone(dossier, say))
    yield from (paragraph(text, "small") for text in assumptions(dossier, say))

    # The table above shows the entries that differ.
    faults = [
        (Cell(row["message"]), Cell(row["source"] or "", "small"))
        for row in dossier.all_findings
        if row["severity"] != "info" and row["code"] != "entry_differs"
    ]
    if faults:
        yield Heading(say("explain.findings"))
        yield grid("plain", (72, 28), faults)
    if dossier.cure:
        yield Heading(say("explain.cure"))
        lines = cure_lines(dossier, say)
        cells = [(Cell(text, "option" if is_option else "text"),) for text, is_option in lines]
        yield grid("plain", (100,), cells)
        yield from _entries_by_option(dossier, say)


def _left_alone(dossier: Dossier, say: Wording) -> Iterator[str]:
    """What the draft would strike or lower, if it did not rest on an empty cell."""
    if dossier.hull["item_15"] == "left_alone":
        yield say("draft.item_15_left")
    for (_, label), end, _column, name, style in _gear_entries(say):
        if not is_unknown(lower := figure(dossier.ends[end], "lower", name)):
            yield say("draft.not_lowered", entry=label.text, lower=say.format(lower, style))


def _entries_by_option(dossier: Dossier, say: Wording) -> Iterator[Block]:
    """Page 6 is for new anchors. An option that keeps one may need other entries."""
    rows: list[Line] = []
    for end in dossier.ends:
        own = [
            row
            for row in dossier.options
            if row["position"] == end and row["option"] not in RESTRICTIONS
        ]
        for row in own if len(own) > 1 else ():
            label = say.labelled(say.format(end, "term"), say.format(row["option"], "option"))
            rows.append(
                (
                    Cell(label),
                    entry(say, row["entry_count"], "n"),
                    entry(say, row["entry_kg"], "kg"),
                    entry(say, row["entry_chain_m"], "m"),
                    entry(say, row["entry_chain_kn"], "kn"),
                )
            )
    if rows:
        yield paragraph(say("draft.by_option"))
        yield grid("list", (36, 16, 16, 16, 16), [_option_titles(say), *rows])


@cache
def _option_titles(say: Wording) -> Line:
    names = ("option", "entry_count", "entry_kg", "entry_chain_m", "entry_chain_kn")
    return tuple(Cell(say.label(name), "head") for name in names)


def _calculation(dossier: Dossier, say: Wording) -> Iterator[Block]:
    rows: list[Line] = []
    readings: list[str] = []
    for section in derivation(dossier, say):
        rows.append((Cell(section.title, "head", 2),))
        for step in section.steps:
            rows.append((Cell(step.text), Cell(say.format(step.reference, ""), "small")))
            readings += step.readings
    yield Heading(say("draft.calculation"))
    yield grid("plain", (66, 34), rows)
    for key in dict.fromkeys(readings):
        yield paragraph(say("explain.reading", text=say(f"reading.{key}")), "small")


def _identity(dossier: Dossier, say: Wording) -> Grid:
    vessel = dossier.vessel

    def fact(name: str) -> Line:
        return Cell(say.label(name), "label"), Cell(say.value(name, vessel[name]))

    size = [say.format(vessel[name], "dim") for name in ("length_m", "breadth_m", "draught_m")]
    due = say.format(vessel["due_date"], "date") if vessel["due_date"] else "–"
    due = say("label.now") if vessel["due_now"] else due
    rows = (
        (*fact("vessel_type"), *fact("status")),
        (Cell("L × B × T (m)", "label"), Cell(" × ".join(size)), *fact("evidence")),
        (*fact("transition"), Cell(say.label("due_date"), "label"), Cell(due)),
    )
    return Grid("list", (23, 32, 20, 25), rows)


@cache
def _gear_entries(say: Wording) -> list[tuple[Line, str, str, str, str]]:
    """The same for every vessel: item and label, end, certificate's column, figure, format."""
    entries = []
    for item, listed in _ENTRIES.items():
        for end in ("bow", "stern"):
            for key, column, name, style in listed:
                label = say(f"draft.{key.format(end=end)}")
                label = label if item == "37" else say.labelled(say.format(end, "term"), label)
                lead: Line = (Cell(item), Cell(label))
                entries.append((lead, end, f"cert_{end}_{column}", name, style))
    return entries


def _old_and_new(dossier: Dossier, forms: list[Form], say: Wording) -> Iterator[Line]:
    def compared(old: str | None, new: list[Cell]) -> Line:
        if old is None:
            return Cell(say("draft.not_on_record"), "small"), *new
        marked = [
            Cell(it.text, "changed") if it.style == "entry" and it.text != old else it for it in new
        ]
        return Cell(old), *marked

    def said(old: Any, style: str) -> str | None:
        return None if is_unknown(old) else say.format(old, style)

    for row in dossier.formations:
        for way, old in (("down", row["cert_section_down_m2"]), ("up", row["cert_section_up_m2"])):
            label = say(f"draft.section_{way}", name=row["formation"])
            new = [form.section(row, way) for form in forms]
            yield Cell("15"), Cell(label), *compared(said(old, "m2"), new)
    inputs = dossier.inputs
    for lead, end, column, name, style in _gear_entries(say):
        text = said(inputs.get(column), style)
        if text and name == "chain_kn":
            text = strengths(say, inputs[column], inputs.get(f"cert_{end}_weaker_chain_kn"))
        yield lead + compared(text, [form.gear(end, name, style) for form in forms])
