"""Stern anchors for formations (paragraph 4) and the section that they allow (item 15)."""

import numpy as np
from numpy.typing import NDArray

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, Truth, choose, larger, smaller
from hawse.rules.editions import model


def current_section(certified: Bounds, tried: Bounds, full: Bounds) -> Bounds:
    """Returns the section that a formation has now. An absent limit is passed as infinity.

    Reading: it is the section as entered, but never above the trial's or above B·T.
    """
    return smaller(smaller(certified, tried), full)


def is_short(length: Bounds, rule: model.Shares) -> Truth:
    """Paragraph 4: returns whether a formation is short enough for the smaller share."""
    return length <= rule.long_above_m


def share(length: Bounds, downstream: Truth, rule: model.Shares) -> Bounds:
    """Paragraph 4: returns the share of a formation's bow mass that its stern anchors need.

    Reading: a long formation that only goes upstream needs none.
    """
    long = choose(downstream, rule.long_share, 0.0)
    return choose(is_short(length, rule), rule.short_share, long)


def governing_section(down: Bounds, up: Bounds, downstream: Truth, both_ways: Truth) -> Bounds:
    """Returns the section that sets the stern anchors.

    Reading: where the duty holds in both directions, the larger section governs.
    """
    return choose(downstream, choose(both_ways, larger(down, up), down), up)


def convoy_waived(granted: Truth, length: Bounds, rule: model.LengthLimit) -> Truth:
    """Dutch zones 3 and 4: a short convoy with a push bow needs no stern anchors."""
    return granted & (length <= rule.length_m)


def stern_mass(kg_per_m2: Bounds, section: Bounds, greatest_section: float) -> Bounds:
    """Paragraph 4: returns the stern mass share·k·S. In 1976 it was 29·S, with S capped."""
    return kg_per_m2 * smaller(section, greatest_section)


def anchor_section(anchors_kg: Bounds, kg_per_m2: Bounds) -> Bounds:
    """Returns the section M/(share·k) that anchors of mass M hold.

    Reading: c stays that of the fully loaded formation.
    """
    return choose(kg_per_m2 > 0.0, anchors_kg / kg_per_m2, np.inf)


def anchor_limit(by_anchors: Bounds, current: Bounds, anchors_suffice: Truth) -> Bounds:
    """Returns the anchors' limit on the section, never below the current one if they suffice."""
    return choose(anchors_suffice, larger(by_anchors, current), by_anchors)


def permitted_section(
    full: Bounds, trial: Bounds, anchors: Bounds
) -> tuple[Floats, NDArray[np.intp]]:
    """Returns the least of the three limits, and which gives it: 0, 1 or 2, or -1 if unknown."""
    limits = [rounding.hundredths(limit) for limit in (full, trial, anchors)]
    least = smaller(smaller(limits[0], limits[1]), limits[2]).exact
    least = np.where(trial.known, least, np.nan)
    return least, np.select([limit.exact == least for limit in limits], [0, 1, 2], -1)
