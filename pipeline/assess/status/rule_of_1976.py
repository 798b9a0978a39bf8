"""Applies the rule of 1976, as far as it still says something about an old vessel."""

import numpy as np

from hawse.pipeline.assess.anchors.checks.masses import MASS
from hawse.pipeline.assess.anchors.findings import failure_facts
from hawse.pipeline.assess.anchors.ranking import equivalent_mass
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.facts.fact import NONE, ON_BOARD
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags, Floats
from hawse.rules.rounding import half_up, whole


def likely_shortfall(calculation: Calculation) -> Floats:
    """Estimates the kg that an old vessel with unknown gear lacks, if it has what 1976 required.

    This is a hint for planning, and never a verdict. It adds up bow and stern, and is NaN for a
    vessel with no such end.
    """
    gaps = []
    for name, end in calculation.ends.items():
        mass, former = end.judged.verdicts[MASS], whole(calculation.former.ends[name].mass)
        unseen = mass.applies & (mass.evidence == NONE) & calculation.timing.old.sure
        gaps.append(np.where(unseen, np.maximum(end.entry.mass.exact - former.exact, 0), np.nan))
    return np.where(np.isnan(gaps).all(axis=0), np.nan, np.nansum(gaps, axis=0))


def log_below_1976(calculation: Calculation, log: FindingLog) -> Flags:
    """Logs and marks the old Rhine vessels whose anchors miss even the rule of 1976.

    An old vessel must meet that rule until it is adapted, so such a fault is due at once.
    """
    every, found = calculation.vessels.vessel, np.zeros(len(calculation.vessels), dtype=bool)
    for name, end in calculation.ends.items():
        mass, gear = end.judged.verdicts[MASS], end.judged.counted.gear
        former = whole(calculation.former.ends[name].mass).low
        on_board = gear.by_vessel.max(gear.by_variant.sum(equivalent_mass(gear.anchors).high))
        below = mass.fails & (mass.evidence == ON_BOARD) & (half_up(on_board) < former)
        below &= calculation.timing.old_on_rhine
        facts = failure_facts(mass, mass.row) | {"required": former, "provision": None}
        log.add(f"{name}_below_1976", below, vessel=every, **facts)
        found |= below
    return found
