"""Checks the couplings of a fleet, and gives their findings and cures."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess.trials.couplings import evaluate_couplings
from hawse.pipeline.assess.trials.evaluation import Evaluation
from hawse.pipeline.assess.trials.records import about_formation, log_breaches
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules.bounds import Truth, choose
from hawse.rules.editions.instructions import Couplings

TO_FIRST_PUSHED = ("pusher", "pusher_one_lighter", "motor_vessel")


def check_couplings(
    joints: Facts, formations: Facts, rule: Couplings, log: FindingLog
) -> Evaluation:
    """Evaluates each coupling by the formula that it may use, and logs the findings."""
    result = _by_lawful_formula(joints, formations, rule)
    log.add(
        "coupling_undecided",
        result["undecided"],
        cell=joints.rows,
        **about_formation(joints, rule.provision),
    )
    log_breaches(joints, result.conditions, "coupling_incomplete", rule.provision, log)
    for code, name, fault, required in (
        ("coupling_weak", "wire_kn", "wire_weak", "required_wire_kn"),
        ("coupling_points", "points", "too_few_points", "draft_points"),
        ("coupling_windings", "windings", "too_many_windings", "draft_windings"),
    ):
        log.add(
            code,
            result[fault] & result["fails"],
            field=name,
            required=result[required],
            found=result[name],
            other=result["joint"],
            cell=joints.cell(name),
            evidence="on_board",
            **about_formation(joints, rule.provision),
        )
    return replace(result, columns=result.columns | _for_item_15(joints, result))


def _for_item_15(joints: Facts, result: Evaluation) -> dict[str, NDArray[Any]]:
    """Returns the columns for item 15.2, which shows one coupling to the first pushed craft.

    Of several, the most loaded one is shown.

    `in_item_15` marks that coupling. `draft_per_side` is the number of coupling points on each
    side: as stated, or else half of an even total.
    """
    own = np.isin(result["joint"].astype(str), TO_FIRST_PUSHED)
    vessels = Groups(joints.vessel, int(joints.vessel.max(initial=-1)) + 1)
    chosen = vessels.first(own, -np.nan_to_num(result["force_kn"]))
    half = np.where(result["draft_points"] % 2 == 0, result["draft_points"] / 2, np.nan)
    stated = joints.numbers("points_per_side")
    return {
        "in_item_15": np.isin(np.arange(len(joints)), chosen),
        "draft_per_side": np.where(np.isnan(stated), half, stated),
        "cell": joints.rows,
        **{name: joints.numbers(name) for name in ("lever_m", "points_per_side")},
    }


def _by_lawful_formula(joints: Facts, formations: Facts, rule: Couplings) -> Evaluation:
    """Evaluates the couplings, and allows the formula for one lighter only where 2.4.2 does.

    That formula is only for a pusher that is approved for several lighters. Otherwise the usual
    formula for pushers applies. If the approval is unknown, a coupling fails only if it fails by
    both formulas, and is undecided if it fails by one.
    """
    kind, one_lighter = joints["joint"], joints.texts("joint") == "pusher_one_lighter"
    if not one_lighter.any():
        return evaluate_couplings(joints, rule)
    allowed = _has_larger_formation(joints, formations) | ~one_lighter
    as_filed, as_pusher = (
        evaluate_couplings(
            joints.with_facts(joint=kind.set(where, np.array("pusher", object))), rule
        )
        for where in (allowed.never, ~allowed.sure)
    )
    fails = as_filed["fails"] & as_pusher["fails"]
    doubtful = np.any(
        [it[name] for it in (as_filed, as_pusher) for name in ("fails", "undecided")], axis=0
    )
    settled = {"fails": fails, "undecided": doubtful & ~fails}
    settled["wire_weak"] = as_filed["wire_weak"] & fails
    return replace(as_filed, columns=as_filed.columns | settled)


def _has_larger_formation(joints: Facts, formations: Facts) -> Truth:
    """Returns whether each coupling's vessel has a larger formation than the coupling's own.

    A coupling that names no formation may belong to the largest.
    """
    count = int(max(joints.vessel.max(), formations.vessel.max(initial=0))) + 1
    own, area = (
        Groups(formations.vessel, count),
        formations.bounds("length_m") * formations.bounds("breadth_m"),
    )
    several, told = (own.size() > 1)[joints.vessel], joints.formation >= 0
    if not len(formations):
        return Truth.possibly(~told)
    its_own = choose(told, area[joints.formation], own.span(area)[joints.vessel])
    larger = own.highest(area)[joints.vessel] > its_own
    return (larger & several) | Truth.possibly(~told & ~several)


def coupling_cures(joints: Facts, result: Evaluation) -> Rows:
    """Returns a cure for each coupling that fails."""
    return rows_where(
        result["fails"],
        vessel=joints.vessel,
        option="coupling",
        formation=result["formation"],
        joint=result["joint"],
        wire_kn=result["required_wire_kn"],
        windings=result["draft_windings"],
    )
