"""The figures of trials, couplings and anchor tests, whether evaluated alone or in a run.

These tables also have a column for each intermediate figure, which no check reads.
"""

import pandas as pd

from hawse.validators.schemas.building import SECTION_ROUNDING, implies, named_checks, one_of
from hawse.validators.schemas.pandera_config import Check, Column, DataFrameSchema

# From best to worst.
_VERDICTS = ("passed", "expert", "failed", "invalid")
_STOPPING_RESULTS = ["standard_m", "limit_m", "limit_displacement_m3", "trial_section_m2"]
_EPSILON = 1e-6


def _finite_amounts(*names: str) -> dict[str, Column]:
    return {name: Column(float, Check.in_range(0, 1e12), nullable=True) for name in names}


def _worst_verdict_of_trial(manoeuvres: pd.DataFrame) -> "pd.Series[str]":
    rank = manoeuvres.verdict.map(_VERDICTS.index)
    return rank.groupby(manoeuvres.trial).transform("max").map(dict(enumerate(_VERDICTS)))


# One row for each stopping trial.
STOPPING_TRIALS = DataFrameSchema(
    _finite_amounts(*_STOPPING_RESULTS, "permitted_load_pct", "permitted_load_t"),
    named_checks(
        only_a_valid_trial_has_results=lambda t: (
            t[_STOPPING_RESULTS].notna().eq(t.valid, axis="index").all(axis="columns")
        ),
        # A stop within the limit permits at least the tested displacement, a longer one at most.
        displacement_follows_stopping_distance=lambda t: (
            ((t.limit_m - t.standard_m) * (t.limit_displacement_m3 - t.test_displacement_m3))
            .fillna(0)
            .ge(-_EPSILON)
        ),
        light_trial_permits_no_more_than_tested=lambda t: implies(
            t.light_load, ~(t.limit_displacement_m3 > t.test_displacement_m3)
        ),
        permitted_load_is_within_full_load=lambda t: (
            ~(t.permitted_displacement_m3 > t.max_displacement_m3) & ~(t.permitted_load_pct > 100)
        ),
        trial_section_is_within_dimensions=lambda t: (
            ~(t.trial_section_m2 > t.breadth_m * t.max_draught_m + SECTION_ROUNDING)
        ),
    ),
    name="workings/stopping_trials",
)

# One row for each manoeuvre of an evasion trial.
EVASION_TRIALS = DataFrameSchema(
    {
        **_finite_amounts("limit_s", "required_turn_rate_deg_min"),
        "verdict": Column(checks=one_of(_VERDICTS)),
    },
    named_checks(
        passed_manoeuvre_is_within_limits=lambda m: implies(
            m.verdict == "passed",
            (m.t4_s <= m.limit_s) & ~(m.turn_rate_deg_min < m.required_turn_rate_deg_min),
        ),
        trial_is_as_good_as_its_worst_manoeuvre=lambda m: (
            m.trial_verdict == _worst_verdict_of_trial(m)
        ),
        invalid_trial_has_no_limit=lambda m: implies(m.verdict == "invalid", m.limit_s.isna()),
    ),
    name="workings/evasion_trials",
)

# One row for each coupling: the force at its joint, and what item 15.2 enters.
COUPLINGS = DataFrameSchema(
    _finite_amounts("by_formula_kn", "force_kn", "required_wire_kn"),
    named_checks(
        force_is_within_formula=lambda c: ~(c.force_kn > c.by_formula_kn),
        windings_together_hold_the_force=lambda c: (
            ~((c.required_wire_kn + 1) * c.draft_windings < c.force_kn)
        ),
        # For a pusher with one lighter it may be uncertain which formula applies.
        weak_wire_fails=lambda c: implies(
            c.wire_kn < c.required_wire_kn,
            c.fails | (c.undecided & (c.joint == "pusher_one_lighter")),
        ),
    ),
    name="workings/couplings",
)

# One row for each run of a comparison between a candidate anchor and the reference anchor.
ANCHOR_TESTS = DataFrameSchema(
    {"reduction_pct": Column(float, Check.lt(100))},
    named_checks(
        reduction_needs_more_holding_for_the_mass=lambda r: implies(
            r.reduction_pct > _EPSILON,
            (r.candidate_holding_kn > r.mass_ratio * r.reference_holding_kn)
            | (r.candidate_area > r.mass_ratio * r.reference_area),
        )
    ),
    name="anchor_tests",
)

TRIALS = {
    "stopping_trials": STOPPING_TRIALS,
    "evasion_trials": EVASION_TRIALS,
    "couplings": COUPLINGS,
    "anchor_tests": ANCHOR_TESTS,
}
