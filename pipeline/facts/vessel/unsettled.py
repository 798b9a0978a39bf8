"""Which questions the register leaves unanswered, where a plain "no" would be a guess.

A yes-or-no fact is settled by a value, by an empty cell in a column that the register has, by a
default in the settings, or by a survey. A register without that column does not settle it.
"""

from collections.abc import Mapping

import numpy as np

from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Register, Table
from hawse.rules.bounds import Flags
from hawse.validators.inputs import WRITTEN_ON


def mark_unsettled(vessels: Facts, register: Register, defaults: Mapping[str, object]) -> Facts:
    """Mark the vessels for which nothing answers `pushes` or `below_emmerich`.

    The marks are the facts `pushes_unsettled` and `below_emmerich_unsettled`. `defaults` are those
    of the settings. "Below Emmerich" means sailing below Rhine km 855.
    """
    rows, formations = register.tables["vessels"], register.tables["formations"]
    # An empty cell in a survey means that nobody looked, and not that the answer is no.
    in_register = ~_is_survey(rows, rows.on_record("vessel_type"))
    by_vessel = Groups(rows.vessel, len(vessels))
    # A table of formations lists all that push. One vessel's survey says nothing of the others.
    settled_for_fleet = {"pushes": not _is_survey(formations).all(), "below_emmerich": False}
    marks = {}
    for name, for_fleet in settled_for_fleet.items():
        has_column = by_vessel.any(in_register & (rows.cell(name) != rows.rows))
        settled = has_column | for_fleet | (name in defaults)
        unsettled = vessels[name].is_(State.ASSUMED) & ~settled
        marks[_marker_name(name)] = vessels[_marker_name(name)].set(unsettled, 1.0)
    return vessels.with_facts(**marks)


def is_unsettled(vessels: Facts, name: str) -> Flags:
    """Return a mask of the vessels for which `name`, `pushes` or `below_emmerich`, is a guess.

    An empty cell in the register's own column counts as an answer, and a missing column does not.
    """
    return vessels.given(_marker_name(name)) & ~vessels[name].is_(State.STATED)


def _marker_name(name: str) -> str:
    """Return the name of the fact that marks a field as unsettled."""
    return f"{name}_unsettled"


def _is_survey(rows: Table, describes_vessel: Flags | bool = False) -> Flags:
    """Return which rows come from a survey. A dated row that also describes the vessel does not."""
    dated = rows.on_record("surveyed_on") & ~np.asarray(describes_vessel)
    return np.asarray(rows.given(WRITTEN_ON) | dated)
