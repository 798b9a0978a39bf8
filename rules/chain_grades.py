"""Chains as they are measured and bought: by diameter and grade."""

from collections.abc import Mapping

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats
from hawse.rules.editions import model

# No chain is thicker, and up to here the formula for stud link rises.
_THICKEST_MM = 200


def stud_link_strength(diameter: Bounds, factor: float, rule: model.ChainGrades) -> Bounds:
    """Returns the breaking strength of a stud link chain of this diameter, rounded down.

    Paragraph 11 leaves the strength to a standard. `factor` is that of the chain's grade.
    """

    def kilonewtons(mm: Floats) -> Floats:
        d = np.minimum(mm, _THICKEST_MM)
        return rounding.down(factor * rule.kn_per_mm2 * d**2 * (rule.base - rule.taper_per_mm * d))

    return diameter.map(kilonewtons)


def listed_strength(diameter: Bounds, table: Mapping[str, float]) -> Bounds:
    """Looks up a chain's strength in the table of its grade.

    Reading: a diameter that the table lacks has a strength between those of its neighbours.
    """
    sizes, strengths = np.array(sorted((float(mm), kn) for mm, kn in table.items())).T
    low = np.append(0.0, strengths)[np.searchsorted(sizes, diameter.low, side="right")]
    high = np.append(strengths, np.inf)[np.searchsorted(sizes, diameter.high)]
    return Bounds.because(low, high, diameter.doubt)


def least_diameter(strength_kn: Floats, rule: model.ChainGrades) -> tuple[Floats, Floats]:
    """Returns the thinnest chain of the usual grade for a strength: its mm, and its kN."""
    sizes = np.arange(1.0, _THICKEST_MM + 1)
    holds = stud_link_strength(Bounds.of(sizes), rule.stud_link[rule.usual], rule).low
    place = np.searchsorted(holds, strength_kn)
    return np.append(sizes, np.nan)[place], np.append(holds, np.nan)[place]


def worn_diameter(nominal: Bounds, loss_pct: float) -> Bounds:
    """Returns the mean diameter of a chain that has lost `loss_pct` of it."""
    return nominal * (1 - loss_pct / 100)
