"""Evasion trials: each manoeuvre against its limits, and each formation's four together."""

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess.trials.evaluation import Conditions, Evaluation
from hawse.pipeline.facts.facts import Facts
from hawse.rules import evasion
from hawse.rules.bounds import Flags
from hawse.rules.editions.instructions import EvasionTest
from hawse.validators.vocabulary import choice_values

_NEEDED = ("length_m", "breadth_m", "test_draught_m", "water_depth_m", "side", "rudder_deg", "t4_s")
_OPTIONAL = ("turn_rate_deg_min", "single_vessel", "load_pct")
# From best to worst: a trial takes the worst of its manoeuvres.
_VERDICTS = np.array(["passed", "expert", "failed", "invalid"], dtype=object)
_PASSED, _EXPERT, _FAILED, _INVALID = range(4)


def trial_numbers(manoeuvres: Facts) -> NDArray[np.intp]:
    """Gives the manoeuvres of one formation the same number, for a file that is checked by itself.

    A formation is known by its vessel, and by its name or else its size.
    """
    sizes = np.transpose([manoeuvres.numbers(name) for name in ("length_m", "breadth_m")])
    names = map(manoeuvres.texts, ("eni", "vessel_id", "formation"))
    numbers: dict[tuple[str, str], int] = {}
    keys = (
        (eni or vessel_id, formation or str(size))
        for eni, vessel_id, formation, size in zip(*names, sizes, strict=True)
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)


def evaluate_evasion(manoeuvres: Facts, trial: NDArray[np.intp], rule: EvasionTest) -> Evaluation:
    """Judges each manoeuvre, and each trial by its worst. `trial` numbers the rows' formations.

    In an evasion trial, a vessel swerves and turns back, and `t4_s` is the time that this takes.
    `verdict` is for the manoeuvre and `trial_verdict` for its trial: `passed`, `failed`, `invalid`,
    or `expert` where the instruction sets no limit. One invalid manoeuvre makes all of its trial
    invalid.
    """
    number = manoeuvres.numbers
    single = manoeuvres.truth("single_vessel").sure
    line = evasion.size_class(number("length_m"), number("breadth_m"), single, rule)
    depth, draught = number("water_depth_m"), number("test_draught_m")
    rate = evasion.turn_rate(line, number("rudder_deg"), rule)
    limit = evasion.time_limit(line, depth / draught, rule)

    conditions = Conditions(manoeuvres, _NEEDED, _OPTIONAL)
    conditions.at_least("depth", depth, evasion.least_depth(draught, rule))
    sailed, asked = _angles_to_both_sides(manoeuvres, trial), len(rule.rudder_angles_deg)
    conditions.forbid(
        "manoeuvres", first_of_each(trial, sailed < asked), sailed.astype(float), asked
    )

    # Reading: a manoeuvre that was repeated must pass each time.
    failed = (number("t4_s") > limit) | (number("turn_rate_deg_min") < rate)
    grade = np.select(
        [~conditions.valid, failed, np.isnan(limit) | np.isnan(rate)],
        [_INVALID, _FAILED, _EXPERT],
        _PASSED,
    )
    worst = np.zeros(trial.max(initial=0) + 1, dtype=np.intp)
    np.maximum.at(worst, trial, grade)
    invalid = worst[trial] == _INVALID
    columns = {
        "trial": trial,
        "trial_verdict": _VERDICTS[worst[trial]],
        "light_load": number("load_pct") < rule.full_test_load_pct,
        "side": manoeuvres.texts("side"),
        "rudder_deg": number("rudder_deg"),
        "depth_ratio": depth / draught,
        "size_class": np.where(invalid | (line == 0), np.nan, line),
        "turn_rate_deg_min": number("turn_rate_deg_min"),
        "required_turn_rate_deg_min": np.where(invalid, np.nan, rate),
        "t4_s": number("t4_s"),
        "limit_s": np.where(invalid, np.nan, limit),
        "verdict": _VERDICTS[np.where(invalid, _INVALID, grade)],
    }
    return Evaluation(conditions, columns)


def first_of_each(trial: NDArray[np.intp], where: Flags) -> Flags:
    """Marks the first row of each trial among the rows where `where` holds."""
    rows = np.flatnonzero(where)
    return np.isin(np.arange(len(where)), rows[np.unique(trial[rows], return_index=True)[1]])


def _angles_to_both_sides(manoeuvres: Facts, trial: NDArray[np.intp]) -> NDArray[np.intp]:
    """Counts, for each row's trial, the rudder angles that were sailed to port and to starboard."""
    pairs = np.transpose([trial, manoeuvres.numbers("rudder_deg")])
    port, starboard = (
        set(map(tuple, pairs[manoeuvres.texts("side") == side])) for side in choice_values("side")
    )
    both = np.array([of for of, _ in port & starboard], dtype=np.intp)
    return np.bincount(both, minlength=trial.max(initial=0) + 1)[trial]
