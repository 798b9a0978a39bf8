"""Draught marks and scales: articles 4.04 and 4.06."""

from hawse.rules.bounds import Bounds, Truth, choose
from hawse.rules.editions.items import Marks


def pairs(length: Bounds, carries_goods: Truth, rule: Marks) -> Bounds:
    """The number of pairs of marks."""
    by_length = choose(length < rule.short_below_m, rule.short_pairs, rule.pairs)
    return choose(carries_goods, by_length, rule.no_goods_pairs)


def from_ends(length: Bounds, rule: Marks) -> Bounds:
    """Where the outer pairs of a vessel for goods stand, in m."""
    return length / choose(length < rule.short_below_m, rule.short_end_divisor, rule.end_divisor)


def needs_scales(draught: Bounds, rule: Marks) -> Truth:
    """Draught scales aft."""
    return draught > rule.scales_above_m
