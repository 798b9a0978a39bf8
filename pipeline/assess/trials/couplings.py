"""Couplings: the force at each joint, and whether its points and wires hold it."""

import numpy as np

from hawse.pipeline.assess.trials.evaluation import Conditions, Evaluation
from hawse.pipeline.facts.facts import Facts
from hawse.rules import couplings
from hawse.rules.bounds import Truth
from hawse.rules.editions.instructions import Couplings
from hawse.rules.rounding import half_up

_REPEATED = (
    "formation", "joint", "power_kw", "distance_m", "coupling_type", "points", "windings",
    "wire_count", "wire_length_m", "wire_kn",
)  # fmt: skip


def evaluate_couplings(joints: Facts, rule: Couplings) -> Evaluation:
    """Calculates the force at each joint, and checks its wires, windings and coupling points.

    The column `arm` is the pusher's breadth or the lever, whichever the formula takes.

    `by_formula_kn` is the formula's force. `force_kn` differs from it only at a joint of the kind
    `first_pushed`, which has a rule of its own. `draft_windings` and `draft_points` are the numbers
    to enter in the certificate. `undecided` marks the joints that may fail, but not surely.
    """
    number, kind = joints.numbers, joints.texts("joint")
    at_pusher, named = kind == "pusher", joints.given("joint")
    arm = np.where(at_pusher, number("pusher_breadth_m"), number("lever_m"))
    factor = np.where(named, couplings.force_factor(at_pusher, rule), np.nan)
    by_formula = couplings.force(factor, number("power_kw"), number("distance_m"), arm)
    force = np.where(kind == "first_pushed", couplings.first_pushed(by_formula, rule), by_formula)
    # A wire too weak for the most windings allowed is too weak for any number.
    hopeless = number("wire_kn") < half_up(couplings.wire_strength(force, rule.most_windings))
    wound = np.where(hopeless & ~joints.given("windings"), rule.most_windings, number("windings"))
    windings = couplings.counted_windings(wound, rule)
    wire = half_up(couplings.wire_strength(force, windings))
    least_points = couplings.least_points(joints.truth("rigid").maybe, rule)

    conditions = Conditions(joints, ("joint", "power_kw", "distance_m"))
    conditions.lacks("pusher_breadth_m", at_pusher & np.isnan(arm))
    conditions.lacks("lever_m", named & ~at_pusher & np.isnan(arm))
    conditions.lacks("windings", joints.given("wire_kn") & np.isnan(wound))
    conditions.lacks("rigid", joints.truth("rigid").open & (number("points") < rule.least_points))
    faults = {
        "wire_weak": number("wire_kn") < wire,
        "too_few_points": number("points") < least_points,
        "too_many_windings": number("windings") > windings,
    }
    unsettled = joints.truth("rigid").open & (joints.bounds("points") < rule.least_points).maybe
    answers = {
        "wire_kn": joints.bounds("wire_kn") < wire,
        "points": (joints.bounds("points") < least_points) | Truth.possibly(unsettled),
        "windings": joints.bounds("windings") > rule.most_windings,
    }
    is_open = np.any([it.open & joints.on_record(name) for name, it in answers.items()], axis=0)
    fails = np.any(list(faults.values()), axis=0)
    figures = {
        "factor": factor,
        "arm": arm,
        "by_formula_kn": half_up(by_formula),
        "force_kn": half_up(force),
        "required_wire_kn": wire,
        "draft_windings": windings,
        "draft_points": np.maximum(number("points"), least_points),
        "fails": fails,
        "undecided": is_open & ~fails,
    }
    given = {name: joints.column(name) for name in _REPEATED}
    return Evaluation(conditions, given | figures | faults)
