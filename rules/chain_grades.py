"""Chains as they are measured and bought: by diameter and grade."""

from collections.abc import Mapping

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats
from hawse.rules.editions import model

# No chain is thicker, and up to here the formula for stud link rises.
_THICKEST_MM = 200


def stud_link_strength(diameter: Bounds, factor: float, rule: model.ChainGrades) -> Bounds:
    """Paragraph 11 leaves the strength to a standard. That of stud link is rounded down."""

    def kilonewtons(mm: Floats) -> Floats:
        d = np.minimum(mm, _THICKEST_MM)
        return rounding.down(factor * rule.kn_per_mm2 * d**2 * (rule.base - rule.taper_per_mm * d))

    return diameter.map(kilonewtons)


def listed_strength(diameter: Bounds, table: Mapping[str, float]) -> Bounds:
    """A grade that is a table. Reading: a diameter that it lacks lies between its neighbours."""
    sizes, strengths = np.array(sorted((float(mm), kn) for mm, kn in table.items())).T
    low = np.append(0.0, strengths)[np.searchsorted(sizes, diameter.low, side="right")]
    high = np.append(strengths, np.inf)[np.searchsorted(sizes, diameter.high)]
    return Bounds.because(low, high, diameter.doubt)


def least_diameter(strength_kn: Floats, rule: model.ChainGrades) -> tuple[Floats, Floats]:
    """The thinnest chain of the usual grade that holds this, in whole mm, and what it holds."""
    sizes = np.arange(1.0, _THICKEST_MM + 1)
    holds = stud_link_strength(Bounds.of(sizes), rule.stud_link[rule.usual], rule).low
    place = np.searchsorted(holds, strength_kn)
    return np.append(sizes, np.nan)[place], np.append(holds, np.nan)[place]


def worn_diameter(nominal: Bounds, loss_pct: float) -> Bounds:
    """The mean diameter of a chain that has lost this much."""
    return nominal * (1 - loss_pct / 100)
