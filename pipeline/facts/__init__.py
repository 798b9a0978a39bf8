"""Combines what all sources say into one fact per field, each with its state and its range.

Only this stage knows about source ranks, survey dates, invalid cells and defaults. It has three
steps: `settle` merges the rows, `validate` cross-checks them, and `parts` adds what depends on the
edition of the law.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet, Law, Part, of_vessels
from hawse.pipeline.facts.gear.anchors import gear_at
from hawse.pipeline.facts.sources import readings
from hawse.pipeline.facts.sources.couplings import settle_couplings
from hawse.pipeline.facts.sources.implied_unknowns import (
    with_implied_fields,
    with_placeholders_unreadable,
    without_implied_strengths,
)
from hawse.pipeline.facts.sources.saved_forms import with_all_save_times, with_latest_saves
from hawse.pipeline.facts.sources.source_rows import SourceRank, SourceRows
from hawse.pipeline.facts.sources.surveys import GearSources, Surveys
from hawse.pipeline.facts.vessel import assumptions, contradictions, stand_ins, unsettled
from hawse.pipeline.facts.vessel.ambiguities import with_item_21, with_markers
from hawse.pipeline.facts.vessel.tonnage import check_tonnages
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Register, Table
from hawse.pipeline.normalise.screen import screen
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import RowIndex
from hawse.rules.editions.rulebook import Rulebook
from hawse.rules.requirement import requirements
from hawse.rules.requirement.timing import timing
from hawse.validators import plausibility
from hawse.validators.fields import DIMENSIONS, table_kinds
from hawse.validators.vocabulary import ENDS

# Every requirement depends on these. While they are unknown, no gear passes or fails for certain.
_HULL_FIELDS = ("vessel_type", *DIMENSIONS, "deadweight_t", "displacement_m3")

# The fleet is assessed in parts of this size, which limits the memory for intermediate columns.
_VESSELS_AT_ONCE = 15_000


def settle(register: Register, settings: Settings) -> Fleet:
    """Merge the rows about each vessel, formation, coupling and measurement into one row of facts.

    The best-ranked source wins, and then the newest. The rows about anchors are only collected
    here, because `parts` needs the law to settle them. Absent facts get the defaults of the
    settings or the catalogue, marked as assumed.
    """
    log, count = FindingLog(), register.vessel_count
    inputs = with_latest_saves(register.tables, register.sheets)
    log.extend(register.log)
    ranks = [settings.rank_of(*sheet) for sheet in register.sheets]
    inputs = inputs | {"vessels": with_item_21(inputs["vessels"], count, settings.defaults, log)}
    vessel_rows = with_implied_fields(inputs["vessels"], count)
    vessels = _grouped(vessel_rows, vessel_rows.vessel, ranks)
    formations = _grouped(inputs["formations"], inputs["formations"].formation_index, ranks)

    settled = with_markers(with_all_save_times(vessels.facts(log), vessel_rows), inputs)
    settled = without_implied_strengths(settled, inputs["vessels"]).assuming(settings.defaults)
    tables = {
        "vessels": unsettled.mark_unsettled(settled, register, settings.defaults),
        "formations": formations.facts(log).assuming({}),
        "couplings": settle_couplings(inputs["couplings"], ranks, log),
        "measurements": readings.settle_measurements(inputs["measurements"], ranks, log),
    }
    tables |= {k: Facts.of(table) for k, table in inputs.items() if k not in (*tables, "anchors")}
    surveys = Surveys.of(inputs["anchors"], ranks, count, log)
    gear = {end: GearSources.of(end, vessels, surveys, register.lost) for end in ENDS}
    gear = with_placeholders_unreadable(gear)
    anchors = inputs["anchors"].take(surveys.in_use)
    used = len(anchors) + sum(map(len, tables.values()))
    rows = replace(register.rows, used=used, merged=register.rows.used - used)
    return Fleet(tables, gear, anchors, replace(register, tables={}, rows=rows), log)


def _grouped(table: Table, group: RowIndex, ranks: list[int]) -> SourceRows:
    """Rank the rows of a table, and group them by the vessel or formation that `group` numbers.

    `ranks` has the rank of each input sheet.
    """
    groups = Groups(group, int(group.max(initial=-1)) + 1)
    return SourceRows(table, groups, SourceRank.of(table, ranks))


def validate(fleet: Fleet) -> Fleet:
    """Check that the values within each vessel, formation and trial fit together.

    A value that cannot be right, such as a tonnage that is too large for the hull, is logged and
    becomes unreadable. The dimensions that may be to blame are widened in `doubted`. So is the
    whole hull of a vessel whose row may no longer be valid.
    """
    log, tables, doubted = FindingLog(), {}, {}
    log.extend(fleet.log)
    for kind, facts in fleet.tables.items():
        screened = screen(facts.as_table(), plausibility.cross_limits(table_kinds()[kind]), log)
        refused = {
            name: facts[name].made_uncertain(invalid & facts.given(name), State.UNREADABLE)
            for name, invalid in screened.invalid.items()
        }
        tables[kind], doubted[kind] = check_tonnages(facts, facts.with_facts(**refused), log)
    return _with_uncertain_rows(replace(fleet, tables=tables, log=log, doubted=doubted))


def parts(fleet: Fleet, rulebook: Rulebook, as_of: date, settings: Settings) -> Iterator[Part]:
    """Split the fleet by the edition that applies, and yield each part ready to be assessed.

    A vessel with a Union certificate gets the rulebook's Union edition. A large fleet is split
    further to save memory. Each part has its contradictions disputed, its absent facts narrowed and
    its table of anchors built.
    """
    union = fleet.vessels.one_of("regime", "union").sure & (len(rulebook.editions) > 1)
    for edition, where in ((rulebook.edition, ~union), (rulebook.union_edition, union)):
        chosen, law = np.flatnonzero(where), Law(edition, rulebook, as_of, settings)
        for start in range(0, len(chosen), _VESSELS_AT_ONCE):
            yield _part(fleet, chosen[start : start + _VESSELS_AT_ONCE], law)


def _part(fleet: Fleet, chosen: RowIndex, law: Law) -> Part:
    """Complete the `chosen` vessels' facts: contradictions, stand-ins, assumptions and gear."""
    log, lost = FindingLog(), fleet.register.lost["formations"][chosen]
    tables = contradictions.dispute_contradictions(of_vessels(fleet.to_judge, chosen), log)
    tables = stand_ins.fill_absent_facts(tables, lost, law)
    tables["vessels"] = vessels = assumptions.withdraw_doubtful(tables, lost, law, log)
    required = requirements(vessels, tables["formations"], law.edition)
    old = timing(vessels, law.edition, law.as_of).old
    gear = {
        end: gear_at(sources.of_vessels(chosen), vessels, required, old, law, log)
        for end, sources in fleet.gear.items()
    }
    return Part(law, chosen, tables, gear, log)


def _with_uncertain_rows(fleet: Fleet) -> Fleet:
    """Treat the hull as unknown where it is unclear whether the vessel's row counts.

    That happens when a status or a validity date is unreadable. The results still show the stated
    values.
    """
    register = fleet.register
    where = np.isin(fleet.vessels.vessel, register.vessels_of(register.history.uncertain))
    if not where.any():
        return fleet
    stated = fleet.to_judge["vessels"]
    uncertain = {
        name: stated[name].made_uncertain(where, State.UNREADABLE) for name in _HULL_FIELDS
    }
    vessels = fleet.doubted.get("vessels", {}) | uncertain
    return replace(fleet, doubted=fleet.doubted | {"vessels": vessels})
