"""Applies the decision `restrict`, by which the authority chooses smaller sections."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.assess.anchors.check import NEW_ANCHORS
from hawse.pipeline.assess.anchors.verdicts import judge_gear
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases.decisions import RESTRICT, about_decisions
from hawse.pipeline.assess.formations.restriction import propose_restriction
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.model.groups import Groups
from hawse.rules.requirement import requirements
from hawse.rules.transition import day


def as_decided(part: Part) -> Calculation:
    """Returns the calculation, with each chosen restriction that works treated as already entered.

    Once item 15 shows the restriction, the anchors suffice, and the decision gives no finding. A
    restriction lowers the permitted sections in place of buying heavier stern anchors. Each such
    decision is logged as applied, impossible or ended.
    """
    decisions, law, certified = part.tables["decisions"], part.law, part.formations
    restricts = decisions.texts("decision") == RESTRICT
    if not restricts.any():
        return Calculation(part, certified)
    required = requirements(part.vessels, certified, law.edition)
    stern = judge_gear(part.gear["stern"], required.ends["stern"], law.settings)
    running = decisions.numbers("until") >= day(law.as_of)
    chosen = Groups(decisions.vessel, len(part.vessels)).any(restricts & running)
    works, formations = np.zeros_like(chosen), certified
    if offered := propose_restriction(part, required, stern):
        works[offered.option.vessel] = offered.option.works
        formations = offered.carried_out(certified, chosen & works)

    wanted, helps = (
        restricts & stern.needs_remedy(NEW_ANCHORS)[decisions.vessel],
        works[decisions.vessel],
    )
    about = about_decisions(decisions)
    part.log.add("decision_applied", wanted & running & helps, **about)
    part.log.add("restriction_impossible", wanted & running & ~helps, **about)
    part.log.add("decision_ended", wanted & ~running, **about)
    return Calculation(replace(part, tables=part.tables | {"formations": formations}), certified)
