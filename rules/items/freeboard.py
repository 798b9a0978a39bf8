"""The least freeboard of a vessel with sheer and superstructures: articles 4.02 and 4.03.

The formula falls with some of its figures and rises with others, so it takes no ranges: where one
of them is NaN, the freeboard is anything up to that of a flush deck.
"""

import numpy as np

from hawse.rules.bounds import NOISE, Bounds, Floats
from hawse.rules.doubt import MissingFacts
from hawse.rules.editions.items import Freeboard

MM_A_M = 1000


def hatch_height(coaming: Floats, clearance_mm: float) -> Floats:
    """Gives the height in m that a hatch counts for: its coaming less half the safety clearance."""
    return np.maximum(coaming - clearance_mm / MM_A_M / 2, 0.0)


def by_zone(start: Floats, length: Floats, hull: Floats, rule: Freeboard) -> list[Floats]:
    """Splits a superstructure's length into the fore quarter, amidships and the aft quarter."""
    end, quarter = start + length, hull * rule.end_share
    zones = ((0.0, quarter), (quarter, hull - quarter), (hull - quarter, hull))
    return [np.maximum(np.minimum(end, b) - np.maximum(start, a), 0.0) for a, b in zones]


def effective_length(
    length: Floats, breadth: Floats, deck_breadth: Floats, height: Floats, rule: Freeboard
) -> Floats:
    """Returns le, the effective length of one superstructure, in m."""
    share = np.minimum(breadth / deck_breadth, 1.0)
    weight = (rule.breadth_factor * share - rule.breadth_offset) / rule.full_height_m
    counted = length * weight * np.minimum(height, rule.full_height_m)
    return np.where((share < rule.least_breadth_share - NOISE) | (length == 0), 0.0, counted)


def effective_sheer(
    sheer: Floats, distance: Floats, hull: Floats, most_mm: float, rule: Freeboard
) -> Floats:
    """Returns Se, the effective sheer of one end, in mm."""
    p = np.minimum(rule.sheer_factor * distance / hull, 1.0)
    return np.where(sheer == 0, 0.0, np.minimum(sheer, most_mm) * p)


def least(
    hull: Floats, lengths: list[Floats], sheers: list[Floats], doubt: MissingFacts, rule: Freeboard
) -> Bounds:
    """Returns the least freeboard in mm, from le fore, amidships and aft, and Se fore and aft."""
    alpha = sum(lengths) / hull
    fore, aft = (
        (1 - rule.end_factor * length / hull) * sheer
        for length, sheer in zip(lengths[::2], sheers, strict=True)
    )
    credit = (fore + np.minimum(aft, fore)) / rule.sheer_divisor
    exact = np.maximum(rule.flush_mm * (1 - alpha) - credit, 0.0)
    return Bounds.because(np.nan_to_num(exact), np.nan_to_num(exact, nan=rule.flush_mm), doubt)


def on_board(side_height: Bounds, draught: Bounds) -> Bounds:
    """Returns a vessel's freeboard in mm. Reading: it is H − T, and may be negative."""
    low, high = side_height.low - draught.high, side_height.high - draught.low
    in_mm = (np.round(each * MM_A_M, 6) for each in (low, high))
    return Bounds.because(next(in_mm), next(in_mm), side_height.doubt, draught.doubt)
