"""The anchors at one end held against its need: their total mass, and the split of a pair."""

import numpy as np

from hawse.pipeline.assess.demand import Need
from hawse.pipeline.assess.gear import CERTIFICATE, ON_BOARD, Gear
from hawse.pipeline.assess.question import STERN_PAIR, Check, first_hinge
from hawse.pipeline.model.table import Texts
from hawse.rules import anchors
from hawse.rules.bounds import Bounds, Truth, choose, larger
from hawse.rules.editions.model import Edition
from hawse.rules.rounding import whole


def pair_in_use(need: Need, gear: Gear) -> Truth:
    """Where a pair need not count and the heavier does the work alone, the other is a spare."""
    spare = need.pair_counts.open & (_heavier(gear) >= whole(need.mass)).sure
    return need.pair_counts & (gear.count >= 2) & ~spare


def mass_check(need: Need, gear: Gear, single_share: Bounds) -> Check:
    """Item 37 shows the mass without the single-anchor reduction, so a certificate gets none."""
    required = whole(need.mass * choose(gear.mass_evidence == CERTIFICATE, 1.0, single_share))
    counted = anchors.counted_mass(gear.equivalent[0], gear.equivalent[1], need.pair_counts)
    found = _or_more(whole(counted), gear)
    return Check(
        failure="mass_short",
        field=f"{need.end}_anchor_kg",
        applies=need.needed.maybe,
        # No anchor at all fails a need of any size.
        holds=(found >= required) & ~(need.needed & (found.high == 0)),
        evidence=gear.mass_evidence,
        required=required,
        found=found,
        hinge=_hinge(need, gear, required, found),
        slot=np.zeros(len(gear.count), dtype=np.intp),
    )


def split_check(need: Need, gear: Gear, edition: Edition, paired: Truth) -> Check:
    required = found = Bounds.of(np.zeros(len(gear.count)))
    if rule := edition.lighter_anchor:
        first, second = gear.equivalent[0], gear.equivalent[1]
        required, found = anchors.lighter_anchor(first, second, need.mass, rule)
    elif edition.equal_pair and need.end == "bow":
        # Another anchor than those known may count, and be heavier or lighter than either.
        real = Bounds.of(np.where(gear.maybe_more, np.nan, gear.mass))
        required, found = anchors.equal_pair(real[0], real[1], edition.equal_pair)
    found = _or_more(found, gear)
    each_weighed = (gear.mass_evidence == ON_BOARD) & ~gear.assumed_equal
    # A pair that need not count cannot fail as a pair while the heavier alone might do.
    might_do = need.pair_counts.open & (_heavier(gear) >= whole(need.mass)).maybe
    return Check(
        failure="pair_uneven",
        field=f"{need.end}_anchor_kg",
        applies=paired.maybe & need.needed.maybe & each_weighed & (required.high > 0),
        holds=(found >= required) | Truth.possibly(might_do | need.needed.open),
        evidence=gear.mass_evidence,
        required=required,
        found=found,
        hinge=_hinge(need, gear, required, found),
        slot=np.ones(len(gear.count), dtype=np.intp),
    )


def _heavier(gear: Gear) -> Bounds:
    return whole(larger(gear.equivalent[0], gear.equivalent[1]))


def _or_more(found: Bounds, gear: Gear) -> Bounds:
    return Bounds(found.low, np.where(gear.maybe_more, np.inf, found.high))


def _hinge(need: Need, gear: Gear, required: Bounds, found: Bounds) -> Texts:
    unweighed = gear.maybe_more | (gear.unweighed & (gear.mass_evidence != CERTIFICATE))
    ambiguous = (~gear.reduction.known & gear.present).any(axis=0)
    pair_open = need.pair_counts.open & (gear.count >= 2)
    return first_hinge(
        (unweighed, f"{need.end}_anchor_kg"),
        (~whole(need.mass).known, None),
        (pair_open & (_heavier(gear) < required).sure, STERN_PAIR),
        (ambiguous & ~found.known & (gear.mass_evidence == ON_BOARD), f"{need.end}_anchor_type"),
        (gear.on_centreline.open & (gear.count == 1), "hawse_centreline"),
        (pair_open, STERN_PAIR),
    )
