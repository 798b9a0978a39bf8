"""Draught marks and scales: articles 4.04 and 4.06."""

from hawse.rules.bounds import Bounds, Truth, choose
from hawse.rules.editions.items import Marks


def pairs(length: Bounds, carries_goods: Truth, rule: Marks) -> Bounds:
    """Returns the number of pairs of draught marks."""
    by_length = choose(length < rule.short_below_m, rule.short_pairs, rule.pairs)
    return choose(carries_goods, by_length, rule.no_goods_pairs)


def from_ends(length: Bounds, rule: Marks) -> Bounds:
    """Returns the distance in m from each end to the outer marks of a vessel for goods."""
    return length / choose(length < rule.short_below_m, rule.short_end_divisor, rule.end_divisor)


def needs_scales(draught: Bounds, rule: Marks) -> Truth:
    """Returns whether a vessel draws enough to need draught scales aft."""
    return draught > rule.scales_above_m
