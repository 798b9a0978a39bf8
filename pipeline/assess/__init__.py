"""The rules applied to a register: requirements, checks, findings, statuses and cures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.assess import alternatives, cures, workings
from hawse.pipeline.assess.anchor_types import AnchorTypes
from hawse.pipeline.assess.calculation import Calculation, part_of
from hawse.pipeline.assess.certificate import compare_certificate
from hawse.pipeline.assess.convoys import any_row
from hawse.pipeline.assess.couplings import check_couplings, coupling_cures
from hawse.pipeline.assess.decisions import apply_decisions, off_list_until
from hawse.pipeline.assess.findings import findings_table, with_vessels
from hawse.pipeline.assess.gaps import note_gaps
from hawse.pipeline.assess.inputs import input_tables
from hawse.pipeline.assess.status import standing
from hawse.pipeline.assess.trials.records import check_evasion, check_stopping
from hawse.pipeline.assess.verdicts import note_verdicts
from hawse.pipeline.model import memory
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.frames import Rows, stack
from hawse.pipeline.model.results import Assessment
from hawse.pipeline.model.table import Register, Table, as_series
from hawse.rules.bounds import Flags
from hawse.rules.editions.model import Edition, SpecialAnchor
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.outputs import VESSEL_INPUTS, VESSEL_RESULTS

# Intermediate columns of this many vessels stay in the processor's cache.
_VESSELS_AT_ONCE = 25_000


def assess(
    register: Register, rulebook: Rulebook, as_of: date, own_types: Mapping[str, SpecialAnchor]
) -> Assessment:
    log, given, rules = FindingLog(), register.tables, rulebook.instructions
    log.extend(register.log)
    stopping, formations = check_stopping(given["stopping_trials"], given["formations"], rules, log)
    evaluations = {
        "stopping_trials": stopping,
        "evasion_trials": check_evasion(given["evasion_trials"], formations, rules.evasion, log),
        "couplings": check_couplings(given["couplings"], register.vessels, rules.couplings, log),
    }
    joints, couplings = given["couplings"], evaluations["couplings"]
    coupling_fails = any_row(couplings["fails"], joints.vessel, len(register.vessels)).sure

    tables = {"vessels": register.vessels, "anchors": given["anchors"], "formations": formations}
    batches: dict[str, list[Rows]] = defaultdict(list)
    for edition, chosen in _parts(register.vessels, rulebook):
        types, own_log = AnchorTypes(edition, own_types, as_of), FindingLog()
        calculation = Calculation(
            part_of(tables, chosen), edition, rulebook.former_edition, types, as_of
        )
        for name, rows in _assess_part(calculation, coupling_fails[chosen], own_log):
            batches[name].append(rows.in_fleet(chosen))
        log.extend(own_log, chosen)
    for kind, each in evaluations.items():
        batches[kind].append(Rows(len(given[kind]), {"vessel": given[kind].vessel} | each.columns))
    worked = {
        "cures": cures.cures_table([*batches.pop("cures"), coupling_cures(joints, couplings)]),
        "checks": stack(batches.pop("checks"), workings.CHECK_COLUMNS, texts="category"),
        "ends": stack(batches.pop("ends"), texts="category"),
    }
    worked |= {name: stack(batches.pop(name)) for name in list(batches)}
    memory.give_back()

    outcomes = worked.pop("outcomes")
    noted, worked["decisions"] = apply_decisions(
        given["decisions"], with_vessels(log.frame(), register), as_of
    )
    outcomes["decided_until"] = off_list_until(noted, outcomes["status"])
    worked["findings"] = findings_table(noted, register, outcomes["edition"], rulebook.editions)
    return Assessment(
        vessels=_vessels_table(register.vessels, outcomes),
        rows=register.rows,
        as_of=as_of,
        rulebook=rulebook,
        workings=worked | input_tables(register),
        sheets=register.sheets,
        special_anchors=AnchorTypes(rulebook.edition, own_types, as_of).by_reduction(),
        rejected=register.rejected,
    )


def _parts(vessels: Table, rulebook: Rulebook) -> Iterator[tuple[Edition, NDArray[np.intp]]]:
    union = vessels.equals("regime", "union").sure & (len(rulebook.editions) > 1)
    for edition, where in ((rulebook.edition, ~union), (rulebook.union_edition, union)):
        chosen = np.flatnonzero(where)
        for start in range(0, len(chosen), _VESSELS_AT_ONCE):
            yield edition, chosen[start : start + _VESSELS_AT_ONCE]


def _assess_part(
    calculation: Calculation, coupling_fails: Flags, log: FindingLog
) -> Iterator[tuple[str, Rows]]:
    note_gaps(calculation, log)
    note_verdicts(calculation, log)
    entry_differs = compare_certificate(calculation, log)
    tried = alternatives.as_tried(calculation)
    restriction = alternatives.restricted(calculation, tried)
    yield (
        "outcomes",
        workings.outcomes(calculation, standing(calculation, coupling_fails, entry_differs)),
    )
    yield "hulls", workings.hulls(calculation)
    yield "formations", workings.formations(calculation, tried, restriction)
    yield from (("ends", rows) for rows in workings.ends(calculation, tried, restriction))
    yield from (("checks", rows) for rows in workings.checks(calculation))
    yield from (("cures", rows) for rows in cures.cures(calculation, restriction))


def _vessels_table(vessels: Table, outcomes: pd.DataFrame) -> pd.DataFrame:
    columns = {name: vessels.series(name) for name in ("vessel_id", *VESSEL_INPUTS)}
    columns |= {name: outcomes[name] for name in VESSEL_RESULTS}
    columns |= {
        name: as_series(name, outcomes[name].to_numpy()) for name in ("due_date", "decided_until")
    }
    return pd.DataFrame(columns, copy=False)
