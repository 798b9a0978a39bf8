"""A vessel is not judged while it is unclear whether her row in the register counts."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.fleet import Fleet
from hawse.validators.fields import DIMENSIONS

# Every requirement hangs on these. While they are open, no gear passes or fails for certain.
_OF_THE_HULL = ("vessel_type", *DIMENSIONS, "deadweight_t", "displacement_m3")


def with_uncertain_rows(fleet: Fleet) -> Fleet:
    """Open the hull of each vessel with an unreadable status. The results still show its values."""
    register = fleet.register
    where = np.isin(fleet.vessels.vessel, register.vessels_of(register.history.uncertain))
    if not where.any():
        return fleet
    stated = fleet.to_judge["vessels"]
    opened = {name: stated[name].made_uncertain(where, State.UNREADABLE) for name in _OF_THE_HULL}
    vessels = fleet.doubted.get("vessels", {}) | opened
    return replace(fleet, doubted=fleet.doubted | {"vessels": vessels})
