"""Bilge pumps and their pipes: article 8.08."""

import numpy as np

from hawse.rules.bounds import Bounds, Truth, choose, smaller
from hawse.rules.editions.items import Pumps


def one_suffices(
    power: Bounds, carries_goods: Truth, deadweight: Bounds, displacement: Bounds, rule: Pumps
) -> Truth:
    """Whether a vessel is small or weak enough for a single pump."""
    light, small = deadweight < rule.single_below_t, displacement < rule.single_below_m3
    by_size = (carries_goods & light) | (~carries_goods & small) | (light & small)
    return (power < rule.single_below_kw) | by_size


def diameters(
    length: Bounds, breadth: Bounds, side_height: Bounds, compartment: Bounds, rule: Pumps
) -> tuple[Bounds, Bounds]:
    """Returns the diameters in mm of the main pipe (d1) and of a compartment's branch (d2)."""
    girth = breadth + side_height
    main = (length * girth).map(np.sqrt) * rule.main_factor + rule.base_mm
    branch = (compartment * girth).map(np.sqrt) * rule.branch_factor + rule.base_mm
    return main, smaller(main, branch)


def capacity(diameter: Bounds, rule: Pumps) -> Bounds:
    """Returns a pump's least capacity in l/min.

    Reading: it follows from the unrounded diameter, before the relief for short vessels.
    """
    return diameter * diameter * rule.lmin_per_mm2


def pipe(diameter: Bounds, length: Bounds, rule: Pumps) -> Bounds:
    """Returns the least inner diameter to fit, in mm. A short vessel may have thinner pipes."""
    return choose(length < rule.short_below_m, smaller(diameter, rule.short_pipe_mm), diameter)
