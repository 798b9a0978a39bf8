"""Stopping trials: whether each was valid, and what it permits downstream."""

import numpy as np

from hawse.pipeline.assess.trials.evaluation import Conditions, Evaluation
from hawse.pipeline.facts.facts import Facts
from hawse.rules import evasion, rounding, stopping
from hawse.rules.bounds import Flags, Floats
from hawse.rules.editions.instructions import Instructions, StoppingTest

_NEEDED = (
    "length_m", "breadth_m", "test_draught_m", "max_draught_m", "abreast", "propulsion", "power_kw",
    "test_displacement_m3", "max_displacement_m3", "current_ms", "ground_speed_ms", "reversal_s",
    "measured_m",
)  # fmt: skip
_OPTIONAL = ("resistance", "gradient_m_km", "load_pct", "deadweight_t", "water_depth_m")
_REPEATED = (
    "length_m", "breadth_m", "max_draught_m", "test_displacement_m3", "max_displacement_m3",
    "current_ms", "measured_m",
)  # fmt: skip


def evaluate_stopping(trials: Facts, instructions: Instructions) -> Evaluation:
    """Finds whether each trial is valid and what it permits. An invalid one has NaN figures.

    `standard_m` is the measured stopping distance converted to reference conditions, and `limit_m`
    is its limit. `from_graph` marks the trials whose resistance is read from the instruction's
    graph.
    """
    rule = instructions.stopping
    still = stopping.is_still(trials.numbers("current_ms"), rule)
    figures = _distances(trials, still, rule)
    conditions = _conditions(trials, figures, still, instructions)
    valid = conditions.valid
    figures = {name: np.where(valid, values, np.nan) for name, values in figures.items()}
    loads = ("load_pct", "test_displacement_m3", "max_displacement_m3", "deadweight_t")
    load_pct = stopping.tested_load_pct(*map(trials.numbers, loads))
    light = stopping.is_light_test(load_pct, rule)
    permitted = _permitted(trials, figures, np.where(light, load_pct, np.nan))
    flags = {"still_water": still, "light_load": light, "from_graph": ~trials.given("resistance")}
    given = {name: trials.numbers(name) for name in _REPEATED}
    return Evaluation(conditions, {"valid": valid} | given | flags | figures | permitted)


def _distances(trials: Facts, still: Flags, rule: StoppingTest) -> dict[str, Floats]:
    """Appendix 2: calculates the stopping distance as run, and under reference conditions.

    `still` marks the trials in still water. The result also has the speed, thrust and resistance,
    the measured distance converted to reference conditions (`standard_m`), and its limit.
    """
    number = trials.numbers
    current, ground_speed = number("current_ms"), number("ground_speed_ms")
    tested = number("test_displacement_m3")
    abscissa = stopping.resistance_abscissa(tested, number("breadth_m"), number("test_draught_m"))
    per_kw = [rule.thrust_kn_per_kw.get(kind, np.nan) for kind in trials.texts("propulsion")]
    convoy = stopping.Convoy(
        abreast=number("abreast"),
        thrust_kn=np.array(per_kw) * number("power_kw"),
        displacement_m3=tested,
        resistance=np.where(
            trials.given("resistance"), number("resistance"), stopping.resistance(abscissa, rule)
        ),
        gradient_m_km=np.nan_to_num(number("gradient_m_km"), nan=rule.gradient_m_km),
        reversal_s=number("reversal_s"),
    )
    figures = {
        "speed_kmh": (ground_speed - current) * stopping.KMH_PER_MS,
        "thrust_kn": convoy.thrust_kn,
        "resistance_abscissa": abscissa,
        "resistance": convoy.resistance,
    }
    for case, speeds in (
        ("actual", (ground_speed, current)),
        ("reference", stopping.reference_speeds(still, rule)),
    ):
        reversing, braking = stopping.distances(convoy, *speeds, rule)
        figures |= {f"{case}_reversing_m": reversing, f"{case}_braking_m": braking}
        figures[f"{case}_m"] = reversing + braking
    return figures | {
        "standard_m": stopping.standard_distance(
            number("measured_m"), figures["reference_m"], figures["actual_m"]
        ),
        "limit_m": stopping.distance_limit(number("length_m"), number("breadth_m"), still, rule),
    }


def _conditions(
    trials: Facts, figures: dict[str, Floats], still: Flags, instructions: Instructions
) -> Conditions:
    """Checks each trial's speed, current, load and depth against the instruction's conditions.

    It also checks the time to reverse the engines, that the resistance is within the graph, and
    that the thrust can stop the vessel at all. `still` marks the trials in still water.
    """
    rule, number = instructions.stopping, trials.numbers
    conditions = Conditions(trials, _NEEDED, _OPTIONAL)
    for name, found, (least, most) in (
        ("speed", figures["speed_kmh"], stopping.speed_range(rule)),
        ("current", np.where(still, np.nan, number("current_ms")), rule.current_ms),
    ):
        conditions.at_least(f"{name}_low", found, least)
        conditions.at_most(f"{name}_high", found, most)
    conditions.at_most("reversal", number("reversal_s"), rule.longest_reversal_s)
    for name, figure in (("displacement", "displacement_m3"), ("draught", "draught_m")):
        conditions.at_most(name, number(f"test_{figure}"), number(f"max_{figure}"))
    least_depth = evasion.least_depth(number("test_draught_m"), instructions.evasion)
    conditions.at_least("depth", number("water_depth_m"), least_depth)
    on_graph = np.where(trials.given("resistance"), np.nan, figures["resistance_abscissa"])
    conditions.forbid("graph", on_graph > stopping.graph(rule)[-1], on_graph, np.nan)
    stops = np.all([figures[f"{case}_braking_m"] > 0 for case in ("actual", "reference")], axis=0)
    conditions.forbid("thrust", conditions.valid & ~stops, figures["thrust_kn"], np.nan)
    return conditions


def _permitted(trials: Facts, figures: dict[str, Floats], light_pct: Floats) -> dict[str, Floats]:
    """Paragraph 2.4: calculates the displacement, load and section that each trial permits.

    `light_pct` is the load of a trial with a light load, and NaN for any other.

    `distance_displacement_m3` is what the stopping distance allows. `limit_displacement_m3` caps
    that at the tested displacement after a light trial, and `permitted_displacement_m3` caps it
    further at the greatest displacement.
    """
    number = trials.numbers
    tested, full = number("test_displacement_m3"), number("max_displacement_m3")
    allowed = figures["limit_m"] * figures["actual_m"] / number("measured_m")
    by_distance = stopping.limit_displacement(
        tested, allowed, figures["reference_reversing_m"], figures["reference_braking_m"]
    )
    greatest = np.minimum(by_distance, np.where(np.isnan(light_pct), np.inf, tested))
    permitted = np.minimum(greatest, full)
    share = stopping.permitted_share(permitted, full)
    load_pct = np.minimum(100 * share, np.nan_to_num(light_pct, nan=np.inf))
    section = stopping.trial_section(number("breadth_m"), number("max_draught_m"), share)
    return {
        "distance_displacement_m3": by_distance,
        "limit_displacement_m3": greatest,
        "permitted_displacement_m3": permitted,
        "permitted_load_pct": load_pct,
        "permitted_load_t": rounding.down(number("deadweight_t") * load_pct / 100),
        "trial_section_m2": rounding.half_up(section, 2),
    }
