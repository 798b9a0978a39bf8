"""The sections of `explain` on the certificate's other items and on measurements."""

from collections.abc import Iterator

from msgspec.structs import asdict

from hawse.pipeline.describe.derivation.step import Section, Step
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.items import item_line, open_questions
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row
from hawse.validators.fields import field

# For each figure, the rule of the edition whose numbers stand in its formula.
_RULES = {
    "mooring_1_m": "mooring",
    "mooring_kn": "mooring",
    "tow_kn": "towing",
    "pumps": "pumps",
    "pump_1_lmin": "pumps",
    "pump_2_lmin": "pumps",
    "plate_mm": "plates",
    "freeboard_mm": "freeboard",
}


def item_sections(dossier: Dossier, say: Wording, with_cells: bool = True) -> list[Section]:
    """Return up to three sections: the other items, the measurements, and the open questions."""
    surveys = dossier.basis.rulebook.instructions.surveys.values()
    measured = {name for survey in surveys for name in survey.checks}
    steps = [(row["field"], _step(dossier, row, say, with_cells)) for row in dossier.items]
    items = [step for name, step in steps if name not in measured]
    items += map(Step, _assumed(dossier, _flags_that_drop_items(dossier), say))
    measurements = [step for name, step in steps if name in measured]
    questions = [
        Step(say.labelled(each.subject, ", ".join(each.checks)), each.provision)
        for each in open_questions(dossier, say)
    ]
    sections = [
        Section(say("items.title"), items),
        Section(say("items.readings"), measurements),
        Section(say("items.questions"), questions),
    ]
    return [section for section in sections if section.steps]


def _flags_that_drop_items(dossier: Dossier) -> list[str]:
    """Return the flags that are not on record, and whose assumed value leaves an item out.

    For example, a lighter is assumed to be bare, and then has no row for lifebuoys.
    """
    rule, kind = dossier.edition.items, dossier.vessel["vessel_type"]
    if rule is None or not dossier.items:
        return []
    listed = {row["field"] for row in dossier.items}
    may_tow = rule.towing.may_tow if rule.towing else ()
    affected = {"bare_lighter": (rule.lighters, "lifebuoys"), "may_tow": (may_tow, "tow_m")}
    return [
        name
        for name, (kinds, figure) in affected.items()
        if kind in kinds and figure not in listed and dossier.inputs.get(f"{name}@") is None
    ]


def _step(dossier: Dossier, row: Row, say: Wording, with_cell: bool) -> Step:
    """Say what one item requires, what was found, and what is missing or assumed."""
    line = item_line(row, say)
    label = f"{line.label}, {say('items.number', item=line.item)}" if line.item else line.label
    sentences = [say.labelled(label, line.required + _formula(dossier, row, say)) + "."]
    if line.found:
        sentences.append(
            say("items.found", found=line.found, evidence=row["evidence"], verdict=row["verdict"])
        )
    if row["lacks"]:
        sentences.append(say("items.lacks", names=row["lacks"]))
    if row["assumed"]:
        sentences += _assumed(dossier, row["assumed"].split(", "), say)
    address = dossier.address(row["cell"]) if with_cell and line.found else ""
    return Step(" ".join(sentences), " · ".join(filter(None, (row["provision"], address))))


def _formula(dossier: Dossier, row: Row, say: Wording) -> str:
    """Return the item's formula in brackets, unless a special provision for the craft applies."""
    rule = getattr(dossier.edition.items, _RULES.get(row["field"], ""), None)
    if rule is None or dossier.edition.cite_item(rule.provision) != row["provision"]:
        return ""
    return f" ({say('formula_of.' + row['field'], **asdict(rule))})"


def _assumed(dossier: Dossier, names: list[str], say: Wording) -> Iterator[str]:
    """Yield a sentence for the assumed fields that have a value to show, and one for the rest."""
    values = {name: dossier.inputs.get(name, field(name).empty) for name in names}
    shown = {name: value for name, value in values.items() if not is_unknown(value)}
    if shown:
        facts = (
            say.labelled(say.label(name), say.value(name, value)) for name, value in shown.items()
        )
        yield say("items.assumed", facts="; ".join(facts))
    if others := [name for name in names if name not in shown]:
        yield say("items.unsaid", names=", ".join(others))
