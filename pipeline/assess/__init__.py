"""The rules applied to the facts: requirements, checks, findings, statuses and cures."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial

import pandas as pd

from hawse.pipeline import facts
from hawse.pipeline.assess import workings
from hawse.pipeline.assess.anchors import cures
from hawse.pipeline.assess.assumptions.unsettled import held_while_waiting
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases import amendments, blanks
from hawse.pipeline.assess.cases.decisions import apply_decisions, off_list_until
from hawse.pipeline.assess.cases.pages import case_tables
from hawse.pipeline.assess.findings import findings_table, with_vessels
from hawse.pipeline.assess.formations.choice import as_decided
from hawse.pipeline.assess.gaps import note_gaps
from hawse.pipeline.assess.inputs import input_tables
from hawse.pipeline.assess.items import assess_items
from hawse.pipeline.assess.items.table import items_table
from hawse.pipeline.assess.renewal.profiles import profiles
from hawse.pipeline.assess.status import standing
from hawse.pipeline.assess.trials.joints import check_couplings, coupling_cures
from hawse.pipeline.assess.trials.records import check_evasion, check_stopping
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet, Part
from hawse.pipeline.facts.gear.anchor_types import AnchorTypes
from hawse.pipeline.model import memory
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.frames import Rows, stack
from hawse.pipeline.model.results import Assessment
from hawse.pipeline.model.table import as_series
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Texts, Truth
from hawse.rules.editions.rulebook import Rulebook
from hawse.rules.groups import Groups
from hawse.validators.outputs import VESSEL_INPUTS, VESSEL_RESULTS

# How the batches of each long table become one, where that is not simply `stack`.
_STACKERS: dict[str, Callable[[list[Rows]], pd.DataFrame]] = {
    "ends": partial(stack, texts="category"),
    "checks": partial(stack, types=workings.CHECK_COLUMNS, texts="category"),
    "blanks": partial(stack, types=blanks.COLUMNS, texts="category"),
    "items": items_table,
    "cures": cures.cures_table,
}

OnTable = Callable[[str, pd.DataFrame], None]


def ignore(name: str, table: pd.DataFrame) -> None:
    """For a caller that waits for the whole assessment."""


def assess(
    fleet: Fleet, rulebook: Rulebook, as_of: date, settings: Settings, on_table: OnTable = ignore
) -> Assessment:
    """Judges every vessel under its own edition. `on_table` gets each of the workings once done."""
    log, register, worked = FindingLog(), fleet.register, dict[str, pd.DataFrame]()
    log.extend(fleet.log)

    def finish(name: str, table: pd.DataFrame) -> None:
        worked[name] = table
        on_table(name, table)
        memory.give_back()

    for name, table in input_tables(fleet).items():
        finish(name, table)
    batches: dict[str, list[Rows]] = defaultdict(list)
    for part in facts.parts(fleet, rulebook, as_of, settings):
        for name, rows in _assess_part(part):
            batches[name].append(rows.in_fleet(part.places))
        log.extend(part.log, part.places)
    outcomes = stack(batches.pop("outcomes"))
    changes = stack(batches.pop("amendments", []), amendments.COLUMNS)
    for name in dict.fromkeys([*_STACKERS, *batches]):
        finish(name, _STACKERS.get(name, stack)(batches.pop(name, [])))
    changes = amendments.held_by_status(changes, outcomes["status"])
    finish("amendments", held_while_waiting(changes, outcomes["waiting"]))
    noted, decisions = apply_decisions(
        fleet.tables["decisions"], with_vessels(log.frame("category"), register), as_of
    )
    finish("decisions", decisions)
    outcomes["decided_until"] = off_list_until(noted, outcomes["status"])
    finish("findings", findings_table(noted, register, outcomes["edition"], rulebook.editions))
    return Assessment(
        vessels=_vessels_table(fleet.vessels, outcomes, register.kept),
        rows=register.rows,
        as_of=as_of,
        rulebook=rulebook,
        workings=worked,
        sheets=register.sheets,
        special_anchors=AnchorTypes(rulebook.edition, settings.anchor_types, as_of).by_reduction(),
        rejected=register.rejected,
    )


def _assess_part(part: Part) -> Iterator[tuple[str, Rows]]:
    given, log, rules = part.tables, part.log, part.law.rulebook.instructions
    stopping, formations = check_stopping(given["stopping_trials"], part.formations, rules, log)
    evasion, formations = check_evasion(given["evasion_trials"], formations, rules.evasion, log)
    couplings = check_couplings(given["couplings"], formations, rules.couplings, log)
    evaluations = {"stopping_trials": stopping, "evasion_trials": evasion, "couplings": couplings}
    for kind, each in evaluations.items():
        yield kind, Rows(len(given[kind]), {"vessel": given[kind].vessel} | each.columns)
    weak = Truth(couplings["fails"], couplings["fails"] | couplings["undecided"])
    coupling_fails = Groups(given["couplings"].vessel, len(part.vessels)).some(weak)

    calculation = as_decided(replace(part, tables=given | {"formations": formations}))
    note_gaps(calculation, log)
    verdict = standing(calculation, coupling_fails, log)
    yield "outcomes", workings.outcomes(calculation, verdict)
    yield from case_tables(calculation, verdict, couplings)
    yield "renewal", profiles(part.vessels, part.law.edition, part.law.as_of)
    yield from (("checks", rows) for rows in workings.checks(calculation))
    yield from (("cures", rows) for rows in _cures(calculation))
    yield "cures", coupling_cures(given["couplings"], couplings)
    yield from assess_items(part, calculation.required.hull.covered)


def _cures(calculation: Calculation) -> Iterator[Rows]:
    """For each end, the options of which one is enough, and then what is needed as well."""
    for name, end in calculation.ends.items():
        options = list(end.remedies.options())
        yield from cures.anchor_cures(end.remedies, options, end.entry)
        if name == "stern" and (restriction := calculation.restriction):
            yield from restriction.cures()
            options.append(restriction.option)
        yield from cures.further_cures(end.judged, end.remedies, options, end.entry)


def _vessels_table(vessels: Facts, outcomes: pd.DataFrame, kept: dict[str, Texts]) -> pd.DataFrame:
    columns = {n: as_series(n, vessels.column(n).copy()) for n in ("vessel_id", *VESSEL_INPUTS)}
    columns |= {name: outcomes[name] for name in VESSEL_RESULTS}
    columns |= {
        name: as_series(name, outcomes[name].to_numpy()) for name in ("due_date", "decided_until")
    }
    columns["office"] = as_series("office", vessels.column("office").copy())
    columns |= {name: pd.Series(texts, dtype="str") for name, texts in kept.items()}
    return pd.DataFrame(columns, copy=False)
