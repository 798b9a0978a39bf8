"""Applies the rules to the facts, which gives requirements, findings, statuses and cures."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import pandas as pd

from hawse.pipeline import facts
from hawse.pipeline.assess import workings
from hawse.pipeline.assess.addresses import log_missing_addresses, log_unused_offices
from hawse.pipeline.assess.anchors import cures
from hawse.pipeline.assess.anchors.purchases import preferred, purchases
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases import amendments
from hawse.pipeline.assess.cases.decisions import apply_decisions, off_list_until
from hawse.pipeline.assess.cases.events import event_table, last_survey
from hawse.pipeline.assess.cases.pages import case_tables
from hawse.pipeline.assess.findings import findings_table, with_vessels
from hawse.pipeline.assess.formations.choice import as_decided
from hawse.pipeline.assess.gear_on_record import gear_on_record
from hawse.pipeline.assess.inputs import input_tables
from hawse.pipeline.assess.items import assess_items
from hawse.pipeline.assess.renewal.profiles import profiles
from hawse.pipeline.assess.status import decide_status
from hawse.pipeline.assess.status.gaps import log_gaps
from hawse.pipeline.assess.status.open_questions import held_while_waiting
from hawse.pipeline.assess.trials.joints import check_couplings, coupling_cures
from hawse.pipeline.assess.trials.records import check_evasion, check_stopping
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet, Part
from hawse.pipeline.facts.gear.anchor_types import AnchorTypes
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.results import Assessment, as_dtype
from hawse.pipeline.model.workings import Rows, stack
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Floats, Texts, Truth
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.schemas import PUBLISHED, dtypes_of
from hawse.validators.schemas.workings import WORKINGS

# These tables of the workings are made for the whole fleet at once, and the others part by part.
_OF_THE_FLEET = ("decisions", "events", "cases")


def assess(fleet: Fleet, rulebook: Rulebook, as_of: date, settings: Settings) -> Assessment:
    """Assess every vessel of the fleet, each under the edition that applies to it.

    `cases.progress.with_cases` completes the result.
    """
    log, register = FindingLog(), fleet.register
    log.extend(fleet.log)
    batches: dict[str, list[Rows]] = {name: [] for name in WORKINGS if name not in _OF_THE_FLEET}
    surveyed_on = last_survey(fleet)
    for part in facts.parts(fleet, rulebook, as_of, settings):
        for name, rows in _assess_part(part, surveyed_on[part.places]):
            batches.setdefault(name, []).append(rows.in_fleet(part.places))
        log.extend(part.log, part.places)

    outcomes = stack(batches.pop("outcomes"))
    tables = input_tables(fleet) | {name: _table(name, batches.pop(name)) for name in list(batches)}
    amended = amendments.held_by_status(tables["amendments"], outcomes["status"])
    tables["amendments"] = held_while_waiting(amended, outcomes["waiting"])
    log_missing_addresses(fleet.vessels, outcomes["status"], log)
    log_unused_offices(fleet.vessels, settings.authority, log)
    findings, tables["decisions"] = apply_decisions(
        fleet.tables["decisions"], with_vessels(log.frame("category"), register), as_of
    )
    outcomes["decided_until"] = off_list_until(findings, outcomes["status"])
    tables["events"] = event_table(fleet)
    tables["findings"] = findings_table(
        findings, register.sheets, outcomes["edition"], rulebook.editions
    )
    tables["cures"]["preferred"] = preferred(tables["cures"])
    outcomes = outcomes.join(
        purchases(outcomes, tables["cures"], tables["findings"], settings.prices)
    )
    return Assessment(
        vessels=_vessels_table(fleet.vessels, outcomes, register.kept),
        rows=register.rows,
        as_of=as_of,
        rulebook=rulebook,
        workings=tables,
        sheets=register.sheets,
        special_anchors=AnchorTypes(rulebook.edition, settings.anchor_types, as_of).by_reduction(),
        rejected=register.rejected,
    )


def _table(name: str, batches: list[Rows]) -> pd.DataFrame:
    """Join the batches of one table of the workings, with the types that its schema declares."""
    return stack(batches, dtypes_of(WORKINGS[name]) if name in WORKINGS else None)


def _assess_part(part: Part, surveyed_on: Floats) -> Iterator[tuple[str, Rows]]:
    """Assess the vessels under one edition. Yield batches of rows, each with its table's name.

    `surveyed_on` is the day of each vessel's latest survey, or NaN. Findings go into `part.log`.
    """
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
    log_gaps(calculation, log)
    status = decide_status(calculation, coupling_fails, log)
    yield "outcomes", workings.outcomes(calculation, status)
    yield from case_tables(calculation, status, couplings, surveyed_on)
    yield from (("gear", rows) for rows in gear_on_record(part))
    yield "renewal", profiles(part.vessels, part.law.edition, part.law.as_of)
    yield from (("checks", rows) for rows in workings.checks(calculation))
    yield from (("cures", rows) for rows in _cures(calculation))
    yield "cures", coupling_cures(given["couplings"], couplings)
    yield from assess_items(part, calculation.required.hull.covered)


def _cures(calculation: Calculation) -> Iterator[Rows]:
    """Yield each end's alternative cures, and then the cures that are needed as well."""
    for name, end in calculation.ends.items():
        options = list(end.remedies.options())
        yield from cures.anchor_cures(end.remedies, options, end.entry)
        if name == "stern" and (restriction := calculation.restriction):
            yield from restriction.cures()
            options.append(restriction.option)
        yield from cures.further_cures(end.judged, end.remedies, options, end.entry)


def _vessels_table(vessels: Facts, outcomes: pd.DataFrame, kept: dict[str, Texts]) -> pd.DataFrame:
    """Return the published vessels. A column that is no outcome repeats the vessel's facts."""
    columns = {
        name: as_dtype(
            outcomes[name] if name in outcomes else pd.Series(vessels.column(name)), dtype
        )
        for name, dtype in dtypes_of(PUBLISHED["vessels"]).items()
        if name != "case"
    }
    return pd.DataFrame(columns | {name: pd.Series(it, dtype="str") for name, it in kept.items()})
