"""Word a vessel's other certificate items and measurements, and list its unanswered checks."""

from typing import NamedTuple

from hawse.pipeline.assess.items.questions import concerning
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown, visible
from hawse.pipeline.model.workings import Row
from hawse.validators.fields import field


class ItemLine(NamedTuple):
    """A row of the table `items` in words. A missing value is an empty text."""

    item: str
    label: str
    required: str
    found: str
    verdict: str
    provision: str


class Questions(NamedTuple):
    """The checks of one instruction that concern a vessel, and have no answer."""

    subject: str
    provision: str
    checks: list[str]


def item_lines(dossier: Dossier, say: Wording) -> list[ItemLine]:
    """Word each of the vessel's rows of the table `items`."""
    return [item_line(row, say) for row in dossier.items]


def item_line(row: Row, say: Wording) -> ItemLine:
    """Word one row of the table `items`, with its figures in their units."""
    name, part = row["field"], f" ({visible(row['part'])})" if row["part"] else ""
    found = "" if is_unknown(row["found"]) else _amount(name, span(row, "found"), say)
    verdict = say.format(row["verdict"], "term")
    return ItemLine(
        row["item"] or "",
        say.label(name) + part,
        _required(row, say),
        found,
        verdict,
        visible(row["provision"]),
    )


def open_questions(dossier: Dossier, say: Wording) -> list[Questions]:
    """Return, by instruction, the checks that concern the vessel and have no answer on record."""
    instructions, vessel = dossier.basis.rulebook.instructions, dossier.vessel
    if vessel["status"] == "exempt" and not dossier.items:
        return []
    answered = {row["field"] for row in dossier.items if not is_unknown(row["found"])}
    length = None if is_unknown(vessel["length_m"]) else vessel["length_m"]
    return [
        Questions(say(f"survey_of.{key}"), instructions.surveys[key].provision, unanswered)
        for key, names in concerning(instructions, vessel["vessel_type"], length).items()
        if (unanswered := [name for name in names if name not in answered])
    ]


def _required(row: Row, say: Wording) -> str:
    """Word the requirement, such as `at least 3`, or say that there is none."""
    low, high = span(row, "required")
    if (low == float("inf")) if row["limit"] == "most" else high == 0:
        return say("items.not_required")
    if row["limit"] == "yes":
        return say("items.required" if low else "items.perhaps")
    limit = say.format(row["limit"], "term")
    if high == float("inf") and row["limit"] == "least":
        return f"{limit} {_amount(row['field'], (low, low), say)}" if low else say("format.unknown")
    return f"{limit} {_amount(row['field'], (low, high), say)}"


def _amount(name: str, amount: tuple[float, float], say: Wording) -> str:
    """Format a range of the field `name` with its unit, or as yes or no for a flag."""
    spec, (low, high) = field(name), amount
    if spec.kind == "flag":
        return say.value(name, low if low == high else None)
    # Lengths show two decimals, as the certificate does, unless they have more.
    style = "dim" if spec.unit == "m" and round(low, 2) == low else "x"
    text = say.format(amount, style)
    return f"{text}\u00a0{spec.unit}" if spec.unit and text != say("format.unknown") else text
