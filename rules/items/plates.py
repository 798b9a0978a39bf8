"""The least thickness of a steel hull's plating, in mm: articles 3.02(1) and 15.02(1)."""

import numpy as np

from hawse.rules.bounds import Bounds, Truth, choose, larger, smaller
from hawse.rules.editions.items import Plates


def _spacing_factor(spacing: Bounds, rule: Plates) -> Bounds:
    return spacing.map(lambda a: 1 + rule.per_mm_of_spacing * (a - rule.usual_spacing_mm))


def _by_length(length: Bounds, factors: Bounds, rule: Plates) -> Bounds:
    long = factors * (larger(length, rule.long_above_m) * rule.long_mm_per_m + rule.long_mm)
    short = factors * (smaller(length, rule.long_above_m) * rule.short_mm_per_m + rule.short_mm)
    return choose(length > rule.long_above_m, long, larger(short, rule.least_mm))


def thickness(
    length: Bounds, draught: Bounds, spacing: Bounds, double_hull: Truth, rule: Plates
) -> tuple[Bounds, Bounds]:
    """Returns the least thickness of bottom and sides, and that of the bilge strake.

    The bilge strake takes f = 1, but is never the thinner of the two.
    """
    f = larger(_spacing_factor(spacing, rule), 1.0)
    c = choose(double_hull, rule.double_hull_factor, 1.0)
    by_draught = spacing * draught.map(np.sqrt) * rule.by_draught
    plain = larger(_by_length(length, f * c, rule), by_draught)
    return plain, larger(_by_length(length, c * rule.bilge_factor, rule), plain)


def passenger_thickness(
    waterline: Bounds, draught: Bounds, spacing: Bounds, rule: Plates
) -> Bounds:
    """Returns a passenger vessel's least thickness, for bottom, bilge and sides alike."""
    own = rule.passenger
    a = larger(spacing, own.least_spacing_mm)
    by_length = _spacing_factor(a, rule) * waterline.map(np.sqrt) * own.by_length
    return larger(larger(a * draught.map(np.sqrt) * own.by_draught, by_length), rule.least_mm)


def proven(usual: Bounds, by_calculation: Bounds, rule: Plates) -> Bounds:
    """Returns the thickness that a proof allows. Reading: never below that of any hull."""
    return smaller(usual, larger(by_calculation, rule.least_mm))


def only_towed(usual: Bounds, rule: Plates) -> Bounds:
    """Instruction 13: returns the lower thickness for a barge that is only towed."""
    return larger(usual * rule.towed_share, rule.least_mm)


def small_spot(usual: Bounds, rule: Plates) -> Bounds:
    """Returns the thickness allowed in small spots. Reading: the relief for towing is not added."""
    return usual * rule.spot_share
