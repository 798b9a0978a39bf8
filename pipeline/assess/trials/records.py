"""Checks the trials of a fleet, logs their findings, and carries their results into item 15."""

from dataclasses import replace
from typing import Any

import numpy as np

from hawse.pipeline.assess.trials.evaluation import Conditions, Evaluation
from hawse.pipeline.assess.trials.evasion import evaluate_evasion, first_of_each
from hawse.pipeline.assess.trials.stopping import evaluate_stopping
from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.rules import rounding
from hawse.rules.editions.instructions import EvasionTest, Instructions

# The published examples round as they go, and differ from the exact result by about this much.
_SAME_SECTION = 0.01


def about_formation(table: Facts, provision: str) -> dict[str, Any]:
    """Returns the vessel, formation and provision for a finding on a trial or a coupling."""
    return {"vessel": table.vessel, "part": table.texts("formation"), "provision": provision}


def log_breaches(
    table: Facts, conditions: Conditions, code: str, provision: str, log: FindingLog
) -> None:
    """Logs a finding for each condition that a row breaks.

    `code` is the finding's code. Its fact `other` names the condition.
    """
    for breach in conditions.breaches:
        log.add(
            code,
            breach.where,
            other=breach.condition,
            field=breach.field,
            found=breach.found,
            required=breach.required,
            cell=table.cell(breach.field) if breach.field else table.rows,
            **about_formation(table, provision),
        )


def check_stopping(
    trials: Facts, formations: Facts, rules: Instructions, log: FindingLog
) -> tuple[Evaluation, Facts]:
    """Evaluates the stopping trials, and logs their findings.

    Also returns the formations, with the section and the load that their trials permit.

    A trial fills in only a section that is not on record. The section becomes disputed if the one
    on record is more than 1 % above the trial's, or if a value of a trial is disputed or
    unreadable.
    """
    result, provision = evaluate_stopping(trials, rules), rules.stopping.provision
    log_breaches(trials, result.conditions, "trial_invalid", provision, log)
    if not len(trials):
        return result, formations

    # Reading: of several valid trials, the one that permits least counts.
    own = Groups(trials.formation, len(formations))
    least = own.first(result["valid"], result["trial_section_m2"], result["permitted_load_t"])
    section, load = (
        np.where(least < 0, np.nan, result[name][least])
        for name in ("trial_section_m2", "permitted_load_t")
    )
    entered, cells = formations["trial_section_m2"], trials.rows[least]
    disagrees = np.abs(entered.value - section) > _SAME_SECTION * section
    log.add(
        "trial_disagrees",
        disagrees,
        required=section,
        found=entered.value,
        field="trial_section_m2",
        cell=entered.cell,
        other_cell=cells,
        **about_formation(formations, provision),
    )
    supplied = ~entered.on_record & (least >= 0)
    fact = replace(entered, cell=np.where(supplied, cells, entered.cell)).set(supplied, section)
    lower = entered.on_record & (entered.bounds.low > section * (1 + _SAME_SECTION))
    fact = fact.made_uncertain(lower, State.DISPUTED, section, entered.bounds.high)
    fact = fact.made_uncertain(
        own.any(result.conditions.contested), State.DISPUTED, 0, fact.bounds.high
    )
    tried_load = formations["trial_load_t"].set(supplied & ~np.isnan(load), load)
    return result, formations.with_facts(trial_section_m2=fact, trial_load_t=tried_load)


def check_evasion(
    manoeuvres: Facts, formations: Facts, rule: EvasionTest, log: FindingLog
) -> tuple[Evaluation, Facts]:
    """Evaluates the evasion trials, and logs their findings.

    Also returns the formations, with whether each failed and the load that its trial admits.
    """
    result = evaluate_evasion(manoeuvres, manoeuvres.formation, rule)
    about = about_formation(manoeuvres, rule.provision)
    log_breaches(manoeuvres, result.conditions, "trial_invalid", rule.provision, log)
    for name, limit, beyond in (
        ("t4_s", "limit_s", np.greater),
        ("turn_rate_deg_min", "required_turn_rate_deg_min", np.less),
    ):
        log.add(
            "evasion_failed",
            beyond(result[name], result[limit]),
            field=name,
            required=result[limit],
            found=result[name],
            cell=manoeuvres.cell(name),
            **about,
        )
    trial, verdict = result["trial"], result["trial_verdict"]
    log.add(
        "evasion_for_expert",
        first_of_each(trial, verdict == "expert"),
        cell=manoeuvres.rows,
        **about,
    )
    log.add(
        "evasion_light_load",
        first_of_each(trial, result["light_load"] & (verdict != "invalid")),
        field="load_pct",
        found=manoeuvres.numbers("load_pct"),
        required=rule.full_test_load_pct,
        cell=manoeuvres.cell("load_pct"),
        **about,
    )
    own, failed = Groups(manoeuvres.formation, len(formations)), formations["evasion_failed"]
    failed = failed.set(own.any(verdict == "failed"), 1.0)
    failed = failed.made_uncertain(own.any(result.conditions.contested), State.DISPUTED)
    light = result["light_load"] & (verdict != "invalid")
    share = own.min(np.where(light, manoeuvres.numbers("load_pct"), np.inf), 100.0) / 100
    admitted = (formations.bounds("deadweight_t") * share).map(rounding.down)
    load = formations["evasion_load_t"].with_range(own.any(light), admitted)
    # Places start again in each part of the fleet, so a trial goes by its formation's row.
    result = replace(result, columns=result.columns | {"trial": formations.rows[trial]})
    return result, formations.with_facts(evasion_failed=failed, evasion_load_t=load)
