"""The few formulas of the instructions on sprinklers, detectors, day tanks and lighting."""

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, choose, larger


def sprinkler_sections(heads: Bounds, most_heads: float) -> Bounds:
    """Instruction 9: returns the least number of sections for this many sprinkler heads."""
    return (heads / most_heads).map(rounding.up)


def sprinkler_flow(area: Bounds, lmin_per_m2: float) -> Bounds:
    """Returns the least flow for the largest room, in l/min."""
    return rounding.whole(area * lmin_per_m2)


def detectors(length: Bounds, breadth: Bounds, most_m2: float, apart_m: float) -> Bounds:
    """Instruction 17: returns the least number of detectors for a room.

    Reading: there must be enough for its area, and for a grid at the greatest spacing.
    """
    along, across = ((side / apart_m).map(rounding.up) for side in (length, breadth))
    return larger((length * breadth / most_m2).map(rounding.up), along * across)


def day_tank(power: Bounds, hours: float, l_per_kwh: float) -> Bounds:
    """Instruction 20: returns the least size of the day tank, in litres."""
    return rounding.whole(power * hours * l_per_kwh)


def lit_sides(corridor: Bounds, both_above_m: float) -> Bounds:
    """Instruction 21: returns on how many sides a corridor of this width must be lit."""
    return choose(corridor > both_above_m, 2.0, 1.0)


def bad_readings(
    readings: Bounds, retest_from_pct: float, replace_above_pct: float
) -> tuple[Bounds, Bounds]:
    """Returns the most bad readings that need no retest, and the most that need no replacement."""
    retest = (readings * retest_from_pct / 100).map(rounding.up)
    most = (readings * replace_above_pct / 100).map(rounding.down)
    return retest.map(lambda count: np.maximum(count - 1, 0.0)), most
