"""Items 35 (bilge pumps), 39 (mooring ropes) and 40 (towing ropes) of the model certificate."""

import math

from hawse.pipeline.describe.certificate.document import Block, Cell, Heading, Line, grid
from hawse.pipeline.describe.certificate.form_parts import STRUCK, blank
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.fields import field

# The lines of each item, with the two fields on each line.
_LINES = {
    "35": (("pumps", "pumps_powered"), ("pump_1_lmin", "pump_2_lmin")),
    "39": tuple((f"mooring_{line}_m", "mooring_kn") for line in (1, 2, 3)),
    "40": (("tow_m", "tow_kn"),),
}


def amended_items(dossier: Dossier) -> list[str]:
    """Return those of items 35, 39 and 40 in which an entry must change."""
    changed = {row["item"] for row in dossier.amendments}
    return [item for item in _LINES if item in changed]


def item_blocks(dossier: Dossier, say: Wording, item: str) -> tuple[Block, ...]:
    """Return the heading and the table of a whole item."""

    def line(first: str, second: str) -> Line:
        values = [_figure_to_enter(dossier, name) for name in (first, second)]
        # If the first field is zero, such as a rope that is not required, so is the second.
        cells = [_cell(first, values[0], say), _cell(second, values[1] if values[0] else 0, say)]
        return Cell(say.label(first), "label"), cells[0], Cell(say.label(second), "label"), cells[1]

    lines = (line(*names) for names in _LINES[item])
    return Heading(f"{item}. {say(f'items.item_{item}')}"), grid("form", (30, 17, 36, 17), lines)


def _figure_to_enter(dossier: Dossier, name: str) -> float:
    """Return the present entry if it stays, or else the required figure, or NaN if uncertain."""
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
        return blank(say)
    # A count of zero is entered as 0. Any other zero, such as a rope's length, is struck.
    struck = value == 0 and field(name).kind != "count"
    return STRUCK if struck else Cell(say.value(name, value), "entry")
