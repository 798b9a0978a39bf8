"""A draft's cover: old against new, why an entry goes down, the findings and the remedies."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from hawse.pipeline.describe.certificate.annex import formation_name
from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Grid,
    Heading,
    Line,
    grid,
    paragraph,
)
from hawse.pipeline.describe.certificate.form import GEAR, Form, GearField, other_items
from hawse.pipeline.describe.certificate.form_parts import entry, strengths
from hawse.pipeline.describe.certificate.lowered import why_lower
from hawse.pipeline.describe.certificate.remedy_lines import remedy_lines
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS
from hawse.pipeline.describe.vessel.dossier import Dossier, figure
from hawse.pipeline.describe.vessel.explanation import assumptions
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.findings import finding_kinds

# The table of old against new shows these.
_IN_THE_TABLE = ("entry_differs", "section_to_restrict")


def cover(
    dossier: Dossier, forms: Sequence[Form], say: Wording, with_options: bool
) -> Iterator[Block]:
    """`with_options` is false where the draft is for one remedy."""
    yield _identity(dossier, say)
    if not dossier.edition.verified:
        yield paragraph(say("label.unverified"), "blank")
    yield Heading(say("draft.old_and_new"))
    if len(forms) > 1:
        yield paragraph(say("draft.two_alternatives"))
    rows = (_titles(say, *[form.title for form in forms]), *_old_and_new(dossier, forms, say))
    yield Grid("list", (7, 51, 21, 21) if len(forms) == 1 else (7, 39, 18, 18, 18), rows)
    yield paragraph(say("draft.blank_legend"), "small")
    yield from map(paragraph, why_lower(dossier, forms, say))
    yield from map(paragraph, _left_alone(dossier, say))
    for text in dict.fromkeys(it for form in forms for it in form.annex.replaced):
        yield paragraph(say("draft.entry_replaced", entry=text))
    yield from (paragraph(text, "small") for text in _taken_on_trust(dossier, say))
    if fields := dossier.hull.get("unsettled"):
        yield paragraph(say("draft.waits_for", fields=_labels(fields, say)))
    yield from _findings(dossier, say)
    if dossier.cure and with_options:
        yield Heading(say("explain.cure"))
        lines = remedy_lines(dossier, say)
        cells = [(Cell(text, "option" if is_option else "text"),) for text, is_option in lines]
        yield grid("plain", (100,), cells)
        yield from _entries_by_option(dossier, say)


def cover_to_sign(dossier: Dossier, say: Wording) -> tuple[Block, ...]:
    """What whoever signs the pages must know. It is empty where nothing is taken on trust."""
    sentences = [*map(paragraph, _taken_on_trust(dossier, say))]
    if not sentences:
        return ()
    note = paragraph(say("draft.cover_stays"), "small")
    return _identity(dossier, say), Heading(say("draft.rests_on")), *sentences, note


def _taken_on_trust(dossier: Dossier, say: Wording) -> Iterator[str]:
    """What was assumed, what nobody surveyed, and what was not checked at all."""
    yield from assumptions(dossier, say)
    if fields := dossier.hull.get("from_certificate"):
        yield say("draft.from_certificate", fields=_labels(fields, say))
    if fields := dossier.hull.get("not_on_record"):
        yield say("draft.not_checked", fields=_labels(fields, say))


def _labels(fields: str, say: Wording) -> str:
    return "; ".join(map(say.label, fields.split(", ")))


@lru_cache(maxsize=100)
def _titles(say: Wording, *forms: str) -> Line:
    titles = [say("draft.item"), say("draft.entry"), say("draft.old")]
    titles += [title or say("draft.new") for title in forms]
    return tuple(Cell(title, "head") for title in titles)


def _findings(dossier: Dossier, say: Wording) -> Iterator[Block]:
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


def _left_alone(dossier: Dossier, say: Wording) -> Iterator[str]:
    """What the draft would strike or lower, if it did not rest on an empty cell."""
    unsettled = dossier.hull["item_15"] == "left_alone"
    if unsettled and (
        dossier.ends["stern"]["lower_mass"] >= 0 or "assumption_doubted" in dossier.codes
    ):
        yield say("draft.item_15_left")
    lower = [
        say.labelled(label.text, say.format(value, it.style))
        for (_, label), end, it in _gear_entries(say)
        if (value := figure(dossier.ends[end], "lower", it.name)) >= 0
    ]
    if lower:
        yield say("draft.not_lowered", lower="; ".join(lower))


def _entries_by_option(dossier: Dossier, say: Wording) -> Iterator[Block]:
    """Page 6 is for new anchors. An option that keeps one may need other entries."""
    rows: list[Line] = []
    for end in dossier.ends:
        own = [row["option"] for row in dossier.options if row["position"] == end]
        own = [option for option in own if option not in RESTRICTIONS]
        for option in own if len(own) > 1 else ():
            label = say.labelled(say.format(end, "term"), say.format(option, "option"))
            form = Form(dossier, say, options={end: option})
            rows.append((Cell(label), *form.fields(end).values()))
    if rows:
        yield paragraph(say("draft.by_option"))
        yield grid("list", (36, 16, 16, 16, 16), [_option_titles(say), *rows])


@cache
def _option_titles(say: Wording) -> Line:
    names = ("option", "entry_count", "entry_kg", "entry_chain_m", "entry_chain_kn")
    return tuple(Cell(say.label(name), "head") for name in names)


@lru_cache(maxsize=200)
def _labelled(name: str, value: str | None, say: Wording) -> Line:
    return Cell(say.label(name), "label"), Cell(say.value(name, value))


def _identity(dossier: Dossier, say: Wording) -> Grid:
    vessel = dossier.vessel

    def fact(name: str) -> Line:
        return _labelled(name, vessel[name], say)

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
def _gear_entries(say: Wording) -> list[tuple[Line, str, GearField]]:
    """The same for every vessel: item and label, end, and field."""
    return [
        ((Cell(item), Cell(it.label(end, say))), end, it)
        for item in ("37", "38")
        for end in ("bow", "stern")
        for it in GEAR
        if it.item == item
    ]


def _old_and_new(dossier: Dossier, forms: Sequence[Form], say: Wording) -> Iterator[Line]:
    absent = Cell(say("draft.not_on_record"), "small")

    def compared(old: str | None, new: list[Cell]) -> Line:
        if old is None:
            return absent, *new
        marked = [
            Cell(it.text, "changed") if it.style == "entry" and it.text != old else it for it in new
        ]
        return Cell(old), *marked

    def said(old: Any, style: str) -> str | None:
        return None if is_unknown(old) else say.format(old, style)

    listed = any(figure(dossier.hull, form.variant, "page_4") for form in forms)
    for row in dossier.formations if listed else ():
        for way in ("down", "up"):
            for key, name, style in (("section", way, "m2"), ("load", f"load_{way}", "t")):
                old = said(row.get(f"cert_{key}_{way}_{style}"), style)
                if old or key == "section":
                    label = say(f"draft.{key}_{way}", name=formation_name(row))
                    new = [entry(say, figure(row, form.variant, name), style) for form in forms]
                    yield Cell("15"), Cell(label), *compared(old, new)
    inputs = dossier.inputs
    for lead, end, it in _gear_entries(say):
        text = said(inputs.get(column := it.column(end)), it.style)
        if text and it.name == "chain_kn":
            text = strengths(say, inputs[column], inputs.get(f"cert_{end}_weaker_chain_kn"))
        yield lead + compared(text, [form.gear[end][it.name] for form in forms])
    others = other_items(dossier)
    for change in dossier.amendments if others else ():
        if change["item"] in others:
            name = change["field"].removeprefix("cert_")
            before, after = (say.value(name, it) for it in (change["before"], change["after"]))
            new = [Cell(after, "changed")] * len(forms)
            yield Cell(change["item"]), Cell(say.label(name)), Cell(before), *new
