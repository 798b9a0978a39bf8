"""Mooring lines and tow lines: article 10.02(2)."""

from hawse.rules.bounds import Bounds, Truth, choose, larger, smaller
from hawse.rules.editions.items import Mooring, Towing


def mooring_lengths(length: Bounds, rule: Mooring) -> tuple[Bounds, Bounds, Bounds]:
    """Returns the lengths of the three mooring lines in m. A short vessel needs no third."""
    first = smaller(length + rule.beyond_length_m, rule.most_m)
    second, third = (first * a / b for a, b in (rule.second_fraction, rule.third_fraction))
    return first, second, choose(length < rule.third_from_m, 0.0, third)


def mooring_strength(volume: Bounds, rule: Mooring) -> Bounds:
    """Returns the least strength of the mooring lines in kN, from L·B·T."""
    small = smaller(volume, rule.small_up_to_m3) / rule.small_m3_per_kn + rule.small_kn
    large = larger(volume, rule.small_up_to_m3) / rule.large_m3_per_kn + rule.large_kn
    return choose(volume > rule.small_up_to_m3, large, small)


def tow_strength(power: Bounds, tug: Truth, rule: Towing) -> Bounds:
    """Returns the least strength of the main tow line in kN."""
    return power / choose(tug, rule.tug_kw_per_kn, rule.other_kw_per_kn)


def tows_upstream_only(length: Bounds, rule: Towing) -> Truth:
    """Article 16.05(2): returns whether a vessel is too long to tow downstream."""
    return length > rule.downstream_up_to_m
