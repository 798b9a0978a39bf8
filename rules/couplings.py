"""Coupling forces: administrative instruction 3. Forces are in kN."""

import numpy as np

from hawse.rules.bounds import Flags, Floats
from hawse.rules.editions.instructions import Couplings


def force_factor(at_pusher: Flags, rule: Couplings) -> Floats:
    """Gives kN per kW: that of 2.1 at a pusher, and that of 2.2, 2.3 and 2.4.2 at other joints."""
    return np.where(at_pusher, rule.pusher_kn_per_kw, rule.pushed_kn_per_kw)


def force(factor: Floats, power: Floats, distance: Floats, arm: Floats) -> Floats:
    """2.1 to 2.3: returns the force. The arm is the pusher's breadth in 2.1, and else the lever."""
    return factor * power * distance / arm


def first_pushed(by_formula: Floats, rule: Couplings) -> Floats:
    """2.3: a fixed force is enough between the first pushed craft and the one ahead of it."""
    return np.minimum(by_formula, rule.first_pushed_enough_kn)


def least_points(rigid: Flags, rule: Couplings) -> Floats:
    """2.4.1: returns the least number of coupling points. One is enough only if it is rigid."""
    return np.where(rigid, 1.0, rule.least_points)


def counted_windings(windings: Floats, rule: Couplings) -> Floats:
    """2.4.1: returns the windings that count. Those above the most allowed add nothing."""
    return np.minimum(windings, rule.most_windings)


def wire_strength(joint_force: Floats, windings: Floats | int) -> Floats:
    """2.4.1: returns the wire's least strength. Reading: the windings share the force equally."""
    return joint_force / windings
