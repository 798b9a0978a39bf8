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
    """Of bottom and sides, and of the bilge strake, which takes f = 1 but is never thinner."""
    f = larger(_spacing_factor(spacing, rule), 1.0)
    c = choose(double_hull, rule.double_hull_factor, 1.0)
    by_draught = spacing * draught.map(np.sqrt) * rule.by_draught
    plain = larger(_by_length(length, f * c, rule), by_draught)
    return plain, larger(_by_length(length, c * rule.bilge_factor, rule), plain)


def passenger_thickness(
    waterline: Bounds, draught: Bounds, spacing: Bounds, rule: Plates
) -> Bounds:
    """Of bottom, bilge and sides alike."""
    own = rule.passenger
    a = larger(spacing, own.least_spacing_mm)
    by_length = _spacing_factor(a, rule) * waterline.map(np.sqrt) * own.by_length
    return larger(larger(a * draught.map(np.sqrt) * own.by_draught, by_length), rule.least_mm)


def proven(usual: Bounds, by_calculation: Bounds, rule: Plates) -> Bounds:
    """What a proof of strength allows. Reading: never below the least thickness of any hull."""
    return smaller(usual, larger(by_calculation, rule.least_mm))


def only_towed(usual: Bounds, rule: Plates) -> Bounds:
    """Instruction 13."""
    return larger(usual * rule.towed_share, rule.least_mm)


def small_spot(usual: Bounds, rule: Plates) -> Bounds:
    """Reading: this does not come on top of the relief for towed vessels."""
    return usual * rule.spot_share
