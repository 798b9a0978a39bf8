"""pandera schemas for what trials, couplings and anchor tests give, alone or in a run."""

from typing import Any

import numpy as np
import pandas as pd

from hawse.validators.evidence import Invariant
from hawse.validators.pandera_config import pa
from hawse.validators.results import HALF_A_STEP, named_checks

_VERDICTS = ("passed", "expert", "failed", "invalid")
_PERMITS = ("standard_m", "limit_m", "limit_displacement_m3", "trial_section_m2")
_TOLERANCE = 1e-6


def _figures(*names: str) -> dict[str, pa.Column]:
    return {name: pa.Column(float, pa.Check.in_range(0, 1e12), nullable=True) for name in names}


def _worst_of_trial(manoeuvres: pd.DataFrame) -> Any:
    rank = manoeuvres["verdict"].map(_VERDICTS.index)
    return np.array(_VERDICTS)[rank.groupby(manoeuvres["trial"]).transform("max")]


_STOPPING: dict[str, Invariant] = {
    "a valid trial has each figure, and an invalid one none": lambda t: (
        t[list(_PERMITS)].notna().eq(t["valid"], axis="index").all(axis="columns")
    ),
    "a trial beyond its limit permits less than was tested, and no other does": lambda t: (
        (
            (t["limit_m"] - t["standard_m"])
            * (t["limit_displacement_m3"] - t["test_displacement_m3"])
        ).fillna(0)
        >= -_TOLERANCE
    ),
    "a light trial permits no more than was tested": lambda t: (
        ~(t["light_load"] & (t["limit_displacement_m3"] > t["test_displacement_m3"]))
    ),
    "no more is permitted than the full load": lambda t: (
        ~(t["permitted_displacement_m3"] > t["max_displacement_m3"])
        & ~(t["permitted_load_pct"] > 100)
    ),
    "the trial's section is never above B·T": lambda t: (
        ~(t["trial_section_m2"] > t["breadth_m"] * t["max_draught_m"] + HALF_A_STEP)
    ),
}
_EVASION: dict[str, Invariant] = {
    "a manoeuvre that passes is within its limits": lambda m: (
        (m["verdict"] != "passed")
        | (
            (m["t4_s"] <= m["limit_s"])
            & ~(m["turn_rate_deg_min"] < m["required_turn_rate_deg_min"])
        )
    ),
    "a trial is as good as its worst manoeuvre": lambda m: m["trial_verdict"] == _worst_of_trial(m),
    "an invalid trial has no limit": lambda m: (m["verdict"] != "invalid") | m["limit_s"].isna(),
}
_COUPLINGS: dict[str, Invariant] = {
    "a force is never above its formula's": lambda c: ~(c["force_kn"] > c["by_formula_kn"]),
    "the windings together hold the force": lambda c: (
        ~((c["required_wire_kn"] + 1) * c["draft_windings"] < c["force_kn"])
    ),
    "a weak wire fails, unless its formula is open": lambda c: (
        c["fails"]
        | ~(c["wire_kn"] < c["required_wire_kn"])
        | (c["undecided"] & (c["joint"] == "pusher_one_lighter"))
    ),
}
_ANCHOR_TEST: dict[str, Invariant] = {
    "a candidate that holds less for its mass earns no reduction": lambda r: (
        (r["reduction_pct"] <= _TOLERANCE)
        | (r["candidate_holding_kn"] > r["mass_ratio"] * r["reference_holding_kn"])
        | (r["candidate_area"] > r["mass_ratio"] * r["reference_area"])
    )
}
INVARIANTS = {
    "stopping_trials": _STOPPING,
    "evasion_trials": _EVASION,
    "couplings": _COUPLINGS,
    "anchor_tests": _ANCHOR_TEST,
}


def trial_schema(kind: str) -> pa.DataFrameSchema:
    """For the figures of one kind of trial."""
    verdict = pa.Column(checks=pa.Check.isin(_VERDICTS))
    columns = {
        "stopping_trials": _figures(*_PERMITS, "permitted_load_pct", "permitted_load_t"),
        "evasion_trials": _figures("limit_s", "required_turn_rate_deg_min") | {"verdict": verdict},
        "couplings": _figures("by_formula_kn", "force_kn", "required_wire_kn"),
        "anchor_tests": {"reduction_pct": pa.Column(float, pa.Check.lt(100))},
    }
    return pa.DataFrameSchema(columns[kind], named_checks(INVARIANTS[kind]), name=kind)
