"""What counts of the anchors on board: paragraphs 5 to 9."""

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Truth, choose, larger, smaller
from hawse.rules.editions import model

# Reading: the number of anchors where no source gives one.
ASSUMED_COUNT = {"bow": 2, "stern": 1}


def equivalent_mass(mass: Bounds, reduction: Bounds) -> Bounds:
    """Paragraph 5: returns mass/(1 − r), which a special anchor with reduction r counts for."""
    return mass / Bounds(1 - reduction.high, 1 - reduction.low, reduction.doubt)


def single_anchor_share(single: Truth, on_centreline: Truth, rule: model.ShareOf) -> Bounds:
    """Paragraph 6: returns the share of P for one bow anchor whose hawse is on the centreline."""
    return choose(single & on_centreline, rule.share, 1.0)


def stern_pair_counts(pusher: Truth, length: Bounds, rule: model.LengthLimit) -> Truth:
    """Paragraph 6: two stern anchors count on pushers and long vessels."""
    return pusher | (length > rule.length_m)


def lighter_anchor(
    first: Bounds, second: Bounds, required: Bounds, rule: model.ShareOf
) -> tuple[Bounds, Bounds]:
    """Paragraph 6: returns the least mass of the lighter of two anchors, and its actual mass.

    Reading: both are equivalent masses, at bow and stern alike.
    """
    return rounding.whole(required * rule.share), rounding.whole(smaller(first, second))


def equal_pair(first: Bounds, second: Bounds, rule: model.ShareOf) -> tuple[Bounds, Bounds]:
    """UNECE 8-2.3: returns the least real mass of the lighter anchor, and its actual mass.

    Reading: the two may differ by 10 % of the heavier.
    """
    least = rounding.whole(larger(first, second) * rule.share)
    return least, rounding.whole(smaller(first, second))


def needs_windlass(mass: Bounds, rule: model.Windlass) -> Truth:
    """Paragraph 9: returns whether an anchor is so heavy that it needs a windlass."""
    return mass >= rule.mass_kg if rule.inclusive else mass > rule.mass_kg
