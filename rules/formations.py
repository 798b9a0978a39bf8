"""Stern anchors for formations (paragraph 4) and the section that they allow (item 15)."""

import numpy as np
from numpy.typing import NDArray

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, Truth, choose, larger, smaller
from hawse.rules.editions import model


def current_section(certified: Bounds, tried: Bounds, full: Bounds) -> Bounds:
    """Reading: the section as entered, and never above the trial's or B·T.

    A limit that is not there is infinite.
    """
    return smaller(smaller(certified, tried), full)


def is_short(length: Bounds, rule: model.Shares) -> Truth:
    """Paragraph 4: a formation of up to this length asks the smaller share."""
    return length <= rule.long_above_m


def share(length: Bounds, downstream: Truth, rule: model.Shares) -> Bounds:
    """Paragraph 4. Reading: a long formation that only goes upstream requires nothing."""
    long = choose(downstream, rule.long_share, 0.0)
    return choose(is_short(length, rule), rule.short_share, long)


def governing_section(down: Bounds, up: Bounds, downstream: Truth, both_ways: Truth) -> Bounds:
    """Reading: where the duty holds in both directions, the larger section governs."""
    return choose(downstream, choose(both_ways, larger(down, up), down), up)


def convoy_waived(granted: Truth, length: Bounds, rule: model.LengthLimit) -> Truth:
    """Dutch zones 3 and 4: a short convoy with a push bow needs no stern anchors."""
    return granted & (length <= rule.length_m)


def stern_mass(kg_per_m2: Bounds, section: Bounds, greatest_section: float) -> Bounds:
    """Paragraph 4: share·k·S. In 1976: 29·S, counting no section above the greatest."""
    return kg_per_m2 * smaller(section, greatest_section)


def anchor_section(anchors_kg: Bounds, kg_per_m2: Bounds) -> Bounds:
    """S_anchor = M/(share·k). Reading: c stays that of the fully loaded formation."""
    return choose(kg_per_m2 > 0.0, anchors_kg / kg_per_m2, np.inf)


def anchor_limit(by_anchors: Bounds, current: Bounds, anchors_suffice: Truth) -> Bounds:
    """Anchors that meet the rounded requirement never cut the section below what stands."""
    return choose(anchors_suffice, larger(by_anchors, current), by_anchors)


def permitted_section(
    full: Bounds, trial: Bounds, anchors: Bounds
) -> tuple[Floats, NDArray[np.intp]]:
    """The least of the three limits, and the place of the first that gives it (-1 if unknown)."""
    limits = [rounding.hundredths(limit) for limit in (full, trial, anchors)]
    least = smaller(smaller(limits[0], limits[1]), limits[2]).exact
    least = np.where(trial.known, least, np.nan)
    return least, np.select([limit.exact == least for limit in limits], [0, 1, 2], -1)
