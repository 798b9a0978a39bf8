"""From all sources to one fact each. Only this stage knows what a spoiled cell means."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet, Law, Part, of_vessels
from hawse.pipeline.facts.gear.anchors import gear_at
from hawse.pipeline.facts.sources import readings
from hawse.pipeline.facts.sources.couplings import couplings
from hawse.pipeline.facts.sources.implied_unknowns import (
    as_typed,
    with_hidden,
    with_placeholders_unreadable,
)
from hawse.pipeline.facts.sources.source_rows import SourceRows, Standing
from hawse.pipeline.facts.sources.surveys import GearSources, Surveys
from hawse.pipeline.facts.vessel import assumptions, contradictions, stand_ins, unsettled
from hawse.pipeline.facts.vessel.ambiguities import with_item_21, with_marks
from hawse.pipeline.facts.vessel.tonnage import misfits
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Register
from hawse.pipeline.normalise.screen import screen
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import RowIndex
from hawse.rules.editions.rulebook import Rulebook
from hawse.rules.requirement import requirements
from hawse.rules.requirement.timing import timing
from hawse.validators import plausibility
from hawse.validators.fields import DIMENSIONS, table_kinds
from hawse.validators.vocabulary import ENDS

# Every requirement hangs on these. While they are open, no gear passes or fails for certain.
_OF_THE_HULL = ("vessel_type", *DIMENSIONS, "deadweight_t", "displacement_m3")

# Intermediate columns of this many vessels stay in the processor's cache.
_VESSELS_AT_ONCE = 15_000


def settle(register: Register, settings: Settings) -> Fleet:
    """Makes one row of all that speak of a vessel or formation, by rank and then by date."""
    log, given, count = FindingLog(), register.tables, register.vessel_count
    log.extend(register.log)
    ranks = [settings.rank_of(*sheet) for sheet in register.sheets]
    given = given | {"vessels": with_item_21(given["vessels"], count, settings.defaults, log)}
    vessels, formations = (
        SourceRows(table, Groups(place, int(place.max(initial=-1)) + 1), Standing.of(table, ranks))
        for table, place in (
            (with_hidden(given["vessels"], count), given["vessels"].vessel),
            (given["formations"], given["formations"].formation_index),
        )
    )
    tables = {
        "vessels": as_typed(with_marks(vessels.facts(log), given), given["vessels"]).assuming(
            settings.defaults
        ),
        "formations": formations.facts(log).assuming({}),
        "couplings": couplings(given["couplings"], ranks, log),
    }
    tables["vessels"] = unsettled.marked(tables["vessels"], register, settings.defaults)
    tables["measurements"] = readings.settled(given["measurements"], ranks, log)
    tables |= {k: Facts.of(table) for k, table in given.items() if k not in (*tables, "anchors")}
    surveys = Surveys.of(given["anchors"], ranks, count, log)
    gear = {end: GearSources.of(end, vessels, surveys, register.lost) for end in ENDS}
    gear = with_placeholders_unreadable(gear)
    anchors = given["anchors"].take(surveys.in_use)
    used = len(anchors) + sum(map(len, tables.values()))
    rows = replace(register.rows, used=used, merged=register.rows.used - used)
    return Fleet(tables, gear, anchors, replace(register, tables={}, rows=rows), log)


def validate(fleet: Fleet) -> Fleet:
    """Holds each vessel, formation and trial against itself. What cannot be right is not used."""
    log, tables, doubted = FindingLog(), {}, {}
    log.extend(fleet.log)
    for kind, facts in fleet.tables.items():
        screened = screen(facts.as_table(), plausibility.cross_limits(table_kinds()[kind]), log)
        refused = {
            name: facts[name].made_uncertain(invalid & facts.given(name), State.UNREADABLE)
            for name, invalid in screened.invalid.items()
        }
        tables[kind], doubted[kind] = misfits(facts, facts.with_facts(**refused), log)
    return with_uncertain_rows(replace(fleet, tables=tables, log=log, doubted=doubted))


def parts(fleet: Fleet, rulebook: Rulebook, as_of: date, settings: Settings) -> Iterator[Part]:
    """The fleet by edition, as some doubts take the law to settle."""
    union = fleet.vessels.one_of("regime", "union").sure & (len(rulebook.editions) > 1)
    for edition, where in ((rulebook.edition, ~union), (rulebook.union_edition, union)):
        chosen, law = np.flatnonzero(where), Law(edition, rulebook, as_of, settings)
        for start in range(0, len(chosen), _VESSELS_AT_ONCE):
            yield _part(fleet, chosen[start : start + _VESSELS_AT_ONCE], law)


def _part(fleet: Fleet, chosen: RowIndex, law: Law) -> Part:
    log, lost = FindingLog(), fleet.register.lost["formations"][chosen]
    tables = contradictions.disputed(of_vessels(fleet.to_judge, chosen), log)
    tables = stand_ins.completed(tables, lost, law)
    tables["vessels"] = vessels = assumptions.yielded(tables, lost, law, log)
    required = requirements(vessels, tables["formations"], law.edition)
    old = timing(vessels, law.edition, law.as_of).old
    gear = {
        end: gear_at(claims.of_vessels(chosen), vessels, required, old, law, log)
        for end, claims in fleet.gear.items()
    }
    return Part(law, chosen, tables, gear, log)


def with_uncertain_rows(fleet: Fleet) -> Fleet:
    """Open the hull of each vessel with an unreadable status. The results still show its values."""
    register = fleet.register
    where = np.isin(fleet.vessels.vessel, register.vessels_of(register.history.uncertain))
    if not where.any():
        return fleet
    stated = fleet.to_judge["vessels"]
    opened = {name: stated[name].made_uncertain(where, State.UNREADABLE) for name in _OF_THE_HULL}
    vessels = fleet.doubted.get("vessels", {}) | opened
    return replace(fleet, doubted=fleet.doubted | {"vessels": vessels})
