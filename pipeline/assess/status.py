"""From the verdicts of all checks to one status and one grade of evidence a vessel."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.convoys import any_row
from hawse.pipeline.assess.gear import EVIDENCE, NONE, ON_BOARD
from hawse.pipeline.assess.verdicts import below_1976
from hawse.pipeline.model.table import Texts
from hawse.rules.bounds import Flags
from hawse.rules.transition import IN_FORCE

_STATUSES = np.array(["exempt", "upgrade", "unknown", "amend", "compliant"], dtype=object)


@dataclass(frozen=True)
class Standing:
    status: Texts
    evidence: Texts
    due_now: Flags


def standing(calculation: Calculation, coupling_fails: Flags, entry_differs: Flags) -> Standing:
    # A craft that needs no anchors must still hold its formation together.
    count, exempt = len(calculation.vessels), calculation.demand.exempt & ~coupling_fails
    fails, undecided = coupling_fails.copy(), np.zeros(count, dtype=bool)
    surveyed, weakest = coupling_fails.copy(), np.full(count, np.inf)
    for end, result in calculation.ends.items():
        for check in result.checks:
            fails |= check.fails
            undecided |= check.undecided
            decided = check.applies & ~check.undecided & (check.evidence != NONE)
            weakest = np.where(decided, np.minimum(weakest, check.evidence), weakest)
        for fitting in calculation.fittings[end]:
            of = fitting.survey.vessel
            fails |= any_row(fitting.fails, of, count).sure
            undecided |= any_row(fitting.undecided, of, count).sure
            surveyed |= any_row(fitting.applies & ~fitting.undecided, of, count).sure

    status = np.select([exempt, fails, undecided, entry_differs], [0, 1, 2, 3], 4)
    evidence = np.select([exempt, np.isfinite(weakest), surveyed], [NONE, weakest, ON_BOARD], NONE)
    below_former = np.any(
        [below_1976(end, calculation) for end in calculation.ends.values()], axis=0
    )
    due_now = fails & ((calculation.timing.stage == IN_FORCE) | below_former)
    return Standing(_STATUSES[status], EVIDENCE[evidence.astype(np.intp)], due_now)
