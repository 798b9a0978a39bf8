"""The equipment number of the UNECE draft, 8-2.2, for basins with little current."""

import numpy as np

from hawse.rules.bounds import Bounds, Floats, Truth, choose
from hawse.rules.editions.model import SlowBasin


def is_slow(current_kmh: Bounds, rule: SlowBasin) -> Truth:
    """Whether the current is so weak that the equipment number gives the mass."""
    return current_kmh <= rule.current_kmh


def superstructure_weight(total_length: Bounds, length: Bounds, rule: SlowBasin) -> Bounds:
    """k, by the share of the vessel's length that its superstructures take."""
    share = total_length / length
    middle = choose(share >= rule.short_superstructure, rule.short_weight, 0.0)
    return choose(share > rule.long_superstructure, rule.long_weight, middle)


def deck_cargo_weight(carries: Truth, bulk_only: Truth, rule: SlowBasin) -> Bounds:
    """k for the side area of deck cargo. Reading: that area adds to the superstructures'."""
    return choose(carries, choose(bulk_only, rule.bulk_weight, rule.other_cargo_weight), 0.0)


def equipment_number(length: Bounds, breadth: Bounds, height: Bounds, windage: Bounds) -> Bounds:
    """N = L·(B + H) + k·Σ(l·h), with the last term given as `windage`."""
    return length * (breadth + height) + windage


def bow_mass(number: Bounds, basin_factor: Bounds, rule: SlowBasin) -> Bounds:
    """P = K·N, and K·N·(1000/N)^0.2 for large N."""

    def tapered(n: Floats) -> Floats:
        large = rule.large_number**rule.exponent * n ** (1 - rule.exponent)
        return np.where(n < rule.large_number, n, large)

    return basin_factor * number.map(tapered)
