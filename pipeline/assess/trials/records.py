"""Trials as tables of a run: what they feed into item 15, and their findings."""

from typing import Any

import numpy as np

from hawse.pipeline.assess.trials.evaluation import Conditions, Evaluation
from hawse.pipeline.assess.trials.evasion import evaluate_evasion, first_of_each
from hawse.pipeline.assess.trials.stopping import evaluate_stopping
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.rules.editions.instructions import EvasionTest, Instructions

# The published examples round as they go, and differ from the exact result by about this much.
_SAME_SECTION = 0.01


def about_formation(table: Table, provision: str) -> dict[str, Any]:
    return {"vessel": table.vessel, "part": table.texts("formation"), "provision": provision}


def note_breaches(
    table: Table, conditions: Conditions, code: str, provision: str, log: FindingLog
) -> None:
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


def _completed(trials: Table, formations: Table, *names: str) -> Table:
    """What a trial's row leaves empty, its formation supplies."""
    for name in names:
        empty = ~trials.given(name) & ~trials.is_spoiled(name)
        trials = trials.put(name, empty, formations.numbers(name)[_place(trials)])
    return trials


def _place(trials: Table) -> Any:
    """Of each row's formation."""
    return trials.numbers("place").astype(np.intp)


def check_stopping(
    trials: Table, formations: Table, rules: Instructions, log: FindingLog
) -> tuple[Evaluation, Table]:
    """Also gives the formations, with the section of their trials where none was entered."""
    trials = _completed(trials, formations, "length_m", "breadth_m", "deadweight_t")
    result, provision = evaluate_stopping(trials, rules), rules.stopping.provision
    note_breaches(trials, result.conditions, "trial_invalid", provision, log)

    # Reading: of several valid trials, the one that permits least counts.
    order = np.lexsort((result["permitted_load_t"], result["trial_section_m2"]))
    counting = order[first_of_each(_place(trials)[order], result["valid"][order])]
    place = _place(trials)[counting]
    (section, load), cells = np.full((2, len(formations)), np.nan), formations.rows.copy()
    section[place] = result["trial_section_m2"][counting]
    load[place] = result["permitted_load_t"][counting]
    cells[place] = trials.rows[counting]

    entered = formations.numbers("trial_section_m2")
    log.add(
        "trial_disagrees",
        np.abs(entered - section) > _SAME_SECTION * section,
        required=section,
        found=entered,
        field="trial_section_m2",
        cell=formations.cell("trial_section_m2"),
        other_cell=cells,
        **about_formation(formations, provision),
    )
    supplied = np.isnan(entered) & ~formations.is_spoiled("trial_section_m2") & ~np.isnan(section)
    formations = formations.put("trial_section_m2", supplied, section, cells)
    return result, formations.with_values(trial_load_t=np.where(supplied, load, np.nan))


def check_evasion(
    manoeuvres: Table, formations: Table, rule: EvasionTest, log: FindingLog
) -> Evaluation:
    manoeuvres = _completed(manoeuvres, formations, "length_m", "breadth_m")
    result = evaluate_evasion(manoeuvres, _place(manoeuvres), rule)
    about = about_formation(manoeuvres, rule.provision)
    note_breaches(manoeuvres, result.conditions, "trial_invalid", rule.provision, log)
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
    return result
