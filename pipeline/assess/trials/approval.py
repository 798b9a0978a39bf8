"""Evaluates an anchor test: from the measured curves to the reduction that a new type earns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import Cells
from hawse.rules import approval, rounding
from hawse.rules.approval import Curve
from hawse.rules.editions.instructions import AnchorTest
from hawse.validators.fields import table_kinds
from hawse.validators.vocabulary import choice_values


@dataclass(frozen=True)
class Run:
    """One run of the test. `candidate` is the `measured` curve, scaled by mass if need be."""

    bed: str
    name: str
    reference: Curve
    measured: Curve
    candidate: Curve
    reduction_pct: float

    @property
    def scaled(self) -> bool:
        return self.candidate is not self.measured


@dataclass(frozen=True, eq=False)
class Approval:
    """The result of an anchor test.

    Each problem is the key of a sentence, with its facts. The figures mean nothing while there is a
    problem, or a field with `missing` cells.
    """

    rule: AnchorTest
    missing: dict[str, Cells]
    problems: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)

    @property
    def reduction_pct(self) -> float:
        """Paragraph 2.7: the mean reduction of all runs."""
        return float(np.mean([run.reduction_pct for run in self.runs]))

    @property
    def approved(self) -> bool:
        return approval.is_approved(self.reduction_pct, self.rule)

    @property
    def granted_pct(self) -> float:
        """The reduction rounded down to a tenth."""
        return float(rounding.down(np.asarray(self.reduction_pct), 1))

    def frame(self) -> pd.DataFrame:
        """Returns a table with a row for each run."""
        return pd.DataFrame(
            {
                "bed": run.bed,
                "run": run.name,
                "candidate_kg": run.measured.mass_kg,
                "scaled": run.scaled,
                "mass_ratio": run.candidate.mass_kg / run.reference.mass_kg,
                "reference_holding_kn": approval.holding_force(run.reference, self.rule),
                "candidate_holding_kn": approval.holding_force(run.candidate, self.rule),
                "reference_area": approval.area(run.reference, self.rule),
                "candidate_area": approval.area(run.candidate, self.rule),
                "reduction_pct": run.reduction_pct,
            }
            for run in self.runs
        )


def evaluate_anchor_test(points: Facts, rule: AnchorTest) -> Approval:
    """Finds the reduction that each run earns, and lists the conditions that the test breaks.

    The reduction is the percentage by which the new type may be lighter than an ordinary anchor.
    `points` has a row for each measured force. If a cell is missing, no run is evaluated.
    """
    names = table_kinds()["anchor_tests"].columns
    lacking = {name: points.cell(name)[~points.given(name)] for name in names}
    result = Approval(rule, {name: cells for name, cells in lacking.items() if len(cells)})
    if result.missing:
        return result
    frame = pd.DataFrame({name: points.column(name) for name in names})
    for bed in choice_values("bed"):
        runs = frame[frame["bed"] == bed].groupby("run", sort=False)
        if len(runs) != rule.runs_per_bed:
            facts = {"bed": bed, "found": len(runs), "required": rule.runs_per_bed}
            result.problems.append(("runs", facts))
        for name, rows in runs:
            _add_run(rows, bed, str(name), result)
    return result


def _add_run(rows: pd.DataFrame, bed: str, name: str, result: Approval) -> None:
    """Adds one run to `result`, or the problem that makes it unusable."""
    rule, about = result.rule, {"bed": bed, "run": name}
    reference, measured = (
        _check_curve(rows[rows["anchor"] == anchor], about | {"anchor": anchor}, result)
        for anchor in ("reference", "candidate")
    )
    if reference and reference.mass_kg < rule.least_reference_kg:
        facts = {"found": reference.mass_kg, "required": rule.least_reference_kg}
        result.problems.append(("reference_mass", {**about, **facts}))
    elif reference and measured:
        candidate = approval.comparable(measured, reference, rule)
        percent = approval.reduction_pct(candidate, reference, rule)
        result.runs.append(Run(bed, name, reference, measured, candidate, percent))


def _check_curve(rows: pd.DataFrame, about: dict[str, Any], result: Approval) -> Curve | None:
    """Gives one anchor's curve. If it is unusable, adds the problem to `result` and gives None.

    The curve is the measured force by towing speed. `about` has the bed, run and anchor that a
    problem names.
    """
    rule, rows = result.rule, rows.sort_values("speed_kmh")
    if rows["mass_kg"].nunique() != 1 or rows["speed_kmh"].duplicated().any():
        result.problems.append(("one_curve", about))
        return None
    curve = Curve(rows["mass_kg"].max(), rows["speed_kmh"].to_numpy(), rows["force_kn"].to_numpy())
    if not approval.covers_speeds(curve, rule):
        result.problems.append(("speeds", about | {"required": rule.top_speed_kmh}))
    elif approval.holding_force(curve, rule) == 0:
        result.problems.append(("no_force", about | {"required": rule.holding_speed_kmh}))
    else:
        return curve
    return None
