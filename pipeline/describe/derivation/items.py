"""The certificate's other figures and the instructions, a step each."""

from collections.abc import Iterator

from msgspec.structs import asdict

from hawse.pipeline.describe.derivation.step import Section, Step
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.items import item_line, open_questions
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row
from hawse.validators.fields import field

# The table of the edition whose numbers stand in each figure's formula.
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


def item_sections(dossier: Dossier, say: Wording) -> list[Section]:
    """The figures, the readings, and what is still to be answered."""
    surveys = dossier.basis.rulebook.instructions.surveys.values()
    asked = {name for survey in surveys for name in survey.checks}
    steps: dict[bool, list[Step]] = {False: [], True: []}
    for row in dossier.items:
        steps[row["field"] in asked].append(_step(dossier, row, say))
    steps[False] += map(Step, _assumed(dossier, _left_out(dossier), say))
    questions = [
        Step(say.labelled(each.subject, ", ".join(each.checks)), each.provision)
        for each in open_questions(dossier, say)
    ]
    sections = [
        Section(say("items.title"), steps[False]),
        Section(say("items.readings"), steps[True]),
        Section(say("items.questions"), questions),
    ]
    return [section for section in sections if section.steps]


def _left_out(dossier: Dossier) -> list[str]:
    """The assumptions by which some figures have no row."""
    rule, kind = dossier.edition.items, dossier.vessel["vessel_type"]
    if rule is None or not dossier.items:
        return []
    listed = {row["field"] for row in dossier.items}
    may_tow = rule.towing.may_tow if rule.towing else ()
    reach = {"bare_lighter": (rule.lighters, "lifebuoys"), "may_tow": (may_tow, "tow_m")}
    return [
        name
        for name, (kinds, figure) in reach.items()
        if kind in kinds and figure not in listed and dossier.inputs.get(f"{name}@") is None
    ]


def _step(dossier: Dossier, row: Row, say: Wording) -> Step:
    line = item_line(row, say)
    label = f"{line.label}, {say('items.number', item=line.item)}" if line.item else line.label
    said = [say.labelled(label, line.required + _formula(dossier, row, say)) + "."]
    if line.found:
        said.append(
            say("items.found", found=line.found, evidence=row["evidence"], verdict=row["verdict"])
        )
    if row["lacks"]:
        said.append(say("items.lacks", names=row["lacks"]))
    if row["assumed"]:
        said += _assumed(dossier, row["assumed"].split(", "), say)
    return Step(" ".join(said), row["provision"])


def _formula(dossier: Dossier, row: Row, say: Wording) -> str:
    """Only where the row rests on that table's own provision, and not on one for its craft."""
    rule = getattr(dossier.edition.items, _RULES.get(row["field"], ""), None)
    if rule is None or dossier.edition.cite_item(rule.provision) != row["provision"]:
        return ""
    return f" ({say('formula_of.' + row['field'], **asdict(rule))})"


def _assumed(dossier: Dossier, names: list[str], say: Wording) -> Iterator[str]:
    """A sentence for those that have a usual value to show, and one for the others."""
    values = {name: dossier.inputs.get(name, field(name).empty) for name in names}
    shown = {name: value for name, value in values.items() if not is_unknown(value)}
    if shown:
        facts = (say.labelled(say.label(name), say.value(name, it)) for name, it in shown.items())
        yield say("items.assumed", facts="; ".join(facts))
    if others := [name for name in names if name not in shown]:
        yield say("items.unsaid", names=", ".join(others))
