"""Items 35, 39 and 40 as the model certificate has them, for a page on which one changes."""

import math

from hawse.pipeline.describe.certificate.document import Block, Cell, Heading, Line, grid
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.fields import field

# By item, its lines, and the figures on each.
_LINES = {
    "35": (("pumps", "pumps_powered"), ("pump_1_lmin", "pump_2_lmin")),
    "39": tuple((f"mooring_{line}_m", "mooring_kn") for line in (1, 2, 3)),
    "40": (("tow_m", "tow_kn"),),
}
_STRUCK = Cell("", "struck")


def amended_items(dossier: Dossier) -> list[str]:
    """Those of the three with an entry that differs."""
    changed = {row["item"] for row in dossier.amendments}
    return [item for item in _LINES if item in changed]


def item_blocks(dossier: Dossier, say: Wording, item: str) -> tuple[Block, ...]:
    """The whole item: a figure that cannot be calculated is carried over, or else left blank."""

    def line(first: str, second: str) -> Line:
        values = [_to_enter(dossier, name) for name in (first, second)]
        # A line that is not required has no strength either.
        cells = [_cell(first, values[0], say), _cell(second, values[1] if values[0] else 0, say)]
        return Cell(say.label(first), "label"), cells[0], Cell(say.label(second), "label"), cells[1]

    lines = (line(*names) for names in _LINES[item])
    return Heading(f"{item}. {say(f'items.item_{item}')}"), grid("form", (30, 17, 36, 17), lines)


def _to_enter(dossier: Dossier, name: str) -> float:
    row = next((row for row in dossier.items if row["field"] == name), None)
    if row is None:
        return 0.0
    entered = dossier.inputs.get(f"cert_{name}")
    amended = any(each["field"] == f"cert_{name}" for each in dossier.amendments)
    if not (amended or is_unknown(entered)):
        return float(entered or 0.0)
    return row["required"] if row["required"] == row["required_high"] else math.nan


def _cell(name: str, value: float, say: Wording) -> Cell:
    if is_unknown(value):
        return Cell(f"[{say('draft.blank')}]", "blank")
    # No motor pump is an entry, where no line or no second pump is a field struck.
    struck = value == 0 and field(name).kind != "count"
    return _STRUCK if struck else Cell(say.value(name, value), "entry")
