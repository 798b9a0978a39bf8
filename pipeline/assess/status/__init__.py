"""Combines the verdicts of all checks into one status and one grade of evidence for each vessel."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.anchors import findings
from hawse.pipeline.assess.anchors.checks.masses import MASS
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases.certificate import compare_certificate
from hawse.pipeline.assess.status.assumptions import assumed_fields
from hawse.pipeline.assess.status.buoyancy import log_draught_in_doubt, log_loads_that_sink
from hawse.pipeline.assess.status.gaps import missing_for_requirement
from hawse.pipeline.assess.status.open_questions import OpenQuestions, check_open_questions
from hawse.pipeline.assess.status.rule_of_1976 import likely_shortfall, log_below_1976
from hawse.pipeline.facts.fact import EVIDENCE, NONE, ON_BOARD
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags, Floats, Texts, Truth
from hawse.rules.doubt import LATER_TABLE, depends_on
from hawse.rules.transition import IN_FORCE, day

_STATUSES = np.array(["exempt", "upgrade", "unknown", "amend", "compliant"], dtype=object)


@dataclass(frozen=True, eq=False)
class VesselStatus:
    """The overall result, with a row for each vessel.

    `assumed_of_gear` marks the vessels with an assumption on their anchors, by the field that would
    settle it.

    `evidence` is the weakest evidence behind a decided check. `due_now` marks the vessels with a
    fault that no transitional period covers any longer. `assumed` names the assumed fields that the
    status rests on. `likely_shortfall` is an estimate in kg for old vessels with unknown gear.
    """

    status: Texts
    evidence: Texts
    due_now: Flags
    assumed: Texts
    likely_shortfall: Floats
    assumed_of_gear: dict[str, Flags]
    questions: OpenQuestions


def decide_status(calculation: Calculation, coupling_fails: Truth, log: FindingLog) -> VesselStatus:
    """Decides each vessel's status, and logs the findings behind it.

    The first that fits is given: `exempt`, `upgrade`, `unknown`, `amend`, `compliant`.

    `coupling_fails` says whether any coupling of each vessel fails. The result also has the
    evidence, whether a fault is due now, the assumptions and the open questions.
    """
    ends, timing = [end.judged for end in calculation.ends.values()], calculation.timing
    gear_fails = np.asarray(np.any([end.fails for end in ends], axis=0))
    fails = gear_fails | coupling_fails.sure
    undecided = np.any([end.undecided for end in ends], axis=0) | coupling_fails.open
    questions = check_open_questions(calculation, log)
    undecided |= questions.bar_a_pass
    # A craft that needs no anchors must still hold its formation together.
    exempt = calculation.required.exempt & coupling_fails.never & ~questions.bar_a_pass
    # Nor is one exempt while item 15 still permits the formation that is to be withdrawn.
    withdrawn = calculation.lines["draft"].withdrawn
    exempt[calculation.formations.vessel[withdrawn]] = False
    of_gear = _log_gear_findings(calculation, log)
    undecided |= log_draught_in_doubt(calculation, ~fails & ~undecided & ~exempt, log)
    log_loads_that_sink(calculation, log)
    amend = compare_certificate(calculation, ~fails & ~undecided & ~exempt, log)
    status = _STATUSES[np.select([exempt, fails, undecided | amend.open, amend.sure], range(4), 4)]

    weakest = np.where(coupling_fails.sure, ON_BOARD, np.inf)
    for end in ends:
        for verdict in end.binding:
            decided = verdict.applies & (~verdict.undecided | end.fails_either_way)
            decided &= verdict.evidence != NONE
            weakest = np.where(decided, np.minimum(weakest, verdict.evidence), weakest)
    evidence = np.where(np.isfinite(weakest) & ~exempt, weakest, NONE).astype(np.intp)

    # The anchors' transition does not cover couplings.
    binds = (timing.stage == IN_FORCE) | (timing.due < day(calculation.part.law.as_of))
    due_now = (gear_fails & binds) | log_below_1976(calculation, log) | coupling_fails.sure
    likely, every = likely_shortfall(calculation), calculation.vessels.vessel
    log.add("likely_shortfall", likely > 0, vessel=every, field="likely_shortfall_kg", found=likely)
    _log_tolerance(calculation, gear_fails, log)
    _log_small_craft(calculation, log)
    named = assumed_fields(calculation, status, of_gear)
    return VesselStatus(status, EVIDENCE[evidence], due_now, named, likely, of_gear, questions)


def _log_gear_findings(calculation: Calculation, log: FindingLog) -> dict[str, Flags]:
    """Logs the findings on anchors and chains, and returns what was assumed of them, by field."""
    vessels, ends = calculation.vessels, calculation.ends
    verdicts = [verdict for end in ends.values() for verdict in end.judged.binding]
    # One finding, not six, for a vessel of which only the dimensions are known.
    bare = ~np.any([it.applies & (it.evidence != NONE) for it in verdicts], axis=0)
    asked = bare & np.any([it.applies for it in verdicts], axis=0)
    log.add(
        "gear_unknown",
        asked & (vessels.texts("vessel_type") != "ferry"),
        vessel=vessels.vessel,
        field=np.where(ends["bow"].required.needed.maybe, "bow_anchor_kg", "stern_anchor_kg"),
        cell=vessels.rows,
        provision=calculation.edition.article,
    )
    of_gear: dict[str, Flags] = {}
    for end in ends.values():
        findings.log_failures(end.judged, log)
        asked_elsewhere = {**missing_for_requirement(calculation.required), LATER_TABLE: end.eased}
        findings.log_undecided(end.judged, vessels, bare, asked_elsewhere, log)
        of_gear |= findings.log_assumptions(end.judged, end.entry.fitted.low, log)
    return of_gear


def _log_tolerance(calculation: Calculation, gear_fails: Flags, log: FindingLog) -> None:
    """Logs the failing vessels whose shortcoming the authority may let stand, off the Rhine."""
    edition, every = calculation.edition, calculation.vessels.vessel
    if edition.transition and (grace := edition.transition.union_tolerance):
        where = gear_fails & calculation.timing.may_let_stand
        log.add("may_stand", where, vessel=every, provision=grace.provision)


def _log_small_craft(calculation: Calculation, log: FindingLog) -> None:
    """Logs where ES-TRIN's lower table for small craft leaves a check open, or may ease a fault.

    ES-TRIN is the European technical standard that replaced the Rhine's and the Union's own rules.
    """
    edition, required, ends = calculation.edition, calculation.required, calculation.ends.values()
    every = calculation.vessels.vessel
    doubts = (verdict.doubt for end in ends for verdict in end.judged.binding)
    undecided = np.any([depends_on(doubt, LATER_TABLE, len(every)) for doubt in doubts], axis=0)
    log.add("small_craft_undecided", undecided, vessel=every)
    eased = np.any([end.eased for end in ends], axis=0) & ~undecided
    if (limit := edition.small_craft_since) and not edition.small_craft:
        by_table = required.crafts.where(
            lambda it: it.bow in ("formula", "flat") and not it.coefficient
        )
        small = (required.hull.formula.tonnage <= limit.tonnage).maybe & by_table.sure
        eased |= small & np.any([end.judged.verdicts[MASS].fails for end in ends], axis=0)
    log.add("small_craft_eased", eased, vessel=every)
