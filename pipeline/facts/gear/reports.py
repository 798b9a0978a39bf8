"""Collects the reports of how many anchors an end has and what they weigh.

A report comes from one survey or from the vessel's own columns. Where equally ranked sources
disagree, or the count is uncertain, the vessel gets one report for each possibility.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, NONE, ON_BOARD, Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import UNDATED_ANCHOR_TABLE
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.groups import repeated
from hawse.rules import anchors, chains
from hawse.rules.bounds import Flags, RowIndex, Truth, differs
from hawse.rules.editions.model import Edition
from hawse.rules.requirement import EndRequirement
from hawse.validators.fields import table_kinds
from hawse.validators.plausibility import is_heavier_of_total

# Interpretation: an entry within this factor of the strength for another number of anchors was
# meant for that number.
_SAME_STRENGTH = 1.02


@dataclass(frozen=True, eq=False)
class GearReports:
    """One row per report, with its vessel, its number of anchors and their masses.

    `survey` is the first row of the survey that lists the anchors, or -1. If that survey `weighed`
    them, it gives each mass. Otherwise the masses follow from `total` and `heavier`. `unlisted` is
    the number of further anchors that may exist without a row.
    """

    vessel: RowIndex
    count: Fact
    total: Fact
    heavier: Fact
    survey: RowIndex
    weighed: Flags
    unlisted: RowIndex
    # The survey's second row, and not its first, is the heavier anchor.
    swapped: Flags

    def __len__(self) -> int:
        return len(self.vessel)

    def take(self, rows: Any) -> "GearReports":
        """Return the reports at these positions."""
        parts = {it.name: getattr(self, it.name).take(rows) for it in fields(self)}
        return replace(self, **parts)


def gear_reports(sources: GearSources, vessels: Facts, required: EndRequirement) -> GearReports:
    """Return at least one report per vessel, sorted by vessel, each with a definite count.

    A report is one possible account of how many anchors an end has and what they weigh. `required`
    says whether two anchors may count, which matters where the number must be assumed.
    """
    reports = _one_report_per_count(
        _with_missing_counts(_reports_from_sources(sources), sources, vessels, required)
    )
    if not sources.surveyed.any() and not sources.lost.any():
        return reports
    return _with_both_orders(_with_unlisted_anchors(_linked_to_surveys(reports, sources), sources))


def _reports_from_sources(sources: GearSources) -> GearReports:
    """Make a report from each best-ranked survey that has masses, and from the vessel's columns."""
    source_rows, vessel_of_row = sources.source_rows, sources.source_rows.groups.parent_row
    weighing = sources.in_survey(source_rows.having_value("mass_kg"))
    best_with_mass = source_rows.best_ranked(
        weighing | source_rows.having_value("mass_kg", "heavier_kg")
    )
    counting = source_rows.best_ranked(source_rows.having_value("count"))
    columns, surveys = best_with_mass & ~sources.surveyed, best_with_mass & sources.leading
    total, heavier = (source_rows.settle(name, columns) for name in ("mass_kg", "heavier_kg"))
    other_count = source_rows.settle("count", counting & ~weighing)
    count = other_count.or_else(source_rows.settle("count"))

    # Rows whose columns disagree each give a report. Otherwise the vessel's first row stands for
    # them all.
    states = [fact.is_(State.DISPUTED) for fact in (total, heavier, count)]
    totals_differ = total.is_(State.DISPUTED) & (source_rows.groups.size(columns) > 1)
    split = np.any(states, axis=0) & (total.state <= State.DISPUTED)
    disputes_count = counting & ~sources.surveyed & count.is_(State.DISPUTED)[vessel_of_row]
    own_report = split[vessel_of_row] & (
        (columns & source_rows.having_value("mass_kg")) | disputes_count
    )
    listed = Fact.read(source_rows.table, "count")
    fewer = (
        surveys
        & (other_count.bounds.low[vessel_of_row] < listed.value)
        & other_count.on_record[vessel_of_row]
    )
    wanted = source_rows.groups.any(columns | fewer) | ~source_rows.groups.any(surveys)
    shared_report = np.zeros(len(vessel_of_row), dtype=bool)
    shared_report[source_rows.groups.first(None)[wanted & ~split]] = True
    rows = np.flatnonzero(own_report | shared_report | (surveys & ~(fewer & ~counting)))
    rows = rows[np.argsort(vessel_of_row[rows], kind="stable")]

    vessel, weighed = vessel_of_row[rows], surveys[rows]

    def of_each(name: str, settled: Fact, own: Flags) -> Fact:
        read = Fact.read(source_rows.table, name).take(rows)
        return settled.take(vessel).where(own[rows] & read.on_record, read)

    total = of_each("mass_kg", total, own_report | surveys)
    # A heavier anchor that another row gives with its own total is no part of this total.
    without_total = source_rows.settle("heavier_kg", columns & ~source_rows.having_value("mass_kg"))
    heavier = heavier.where(totals_differ, without_total)
    heavier = of_each("heavier_kg", heavier, own_report | surveys)
    count = of_each("count", count, (own_report & counting) | surveys)
    # A mass that may have been given for another number of anchors says nothing of these.
    own_count = of_each("count", source_rows.settle("count", columns & ~own_report), own_report)
    outdated = differs(own_count.bounds, count.bounds).maybe
    outdated &= own_count.on_record & (own_count.cell != count.cell)
    outdated |= source_rows.groups.any(weighing)[vessel] & ~total.on_record & ~heavier.on_record
    outdated &= count.value != 0
    total = total.where(count.value == 0, total.blanked(own_count.value > 0)).made_uncertain(
        outdated & ~weighed, State.UNREADABLE
    )
    heavier = heavier.blanked(outdated & (weighed | ~heavier.is_(State.UNREADABLE)))
    zeros = np.zeros(len(rows), dtype=np.intp)
    survey = np.where(weighed, rows, -1)
    return GearReports(vessel, count, total, heavier, survey, weighed, zeros, zeros > 0)


def _with_missing_counts(
    reports: GearReports, sources: GearSources, vessels: Facts, required: EndRequirement
) -> GearReports:
    """Fill a missing count from the masses, else from item 37, else with the assumed number.

    Where item 38, or the vessel's being a lighter, speaks against that number, the count is left
    open as one or two.
    """
    end, pair = required.end, (required.pair_counts.maybe | required.pair_tolerated)[reports.vessel]
    total, heavier, absent = reports.total, reports.heavier, reports.count.is_(State.ABSENT)
    count = reports.count.set(absent & (heavier.value < total.value), 2.0)
    count = count.set(absent & (heavier.value == total.value), 1.0)
    count = count.made_uncertain(count.is_(State.ABSENT) & heavier.on_record, State.DISPUTED, 1, 2)
    count = replace(count, evidence=np.where(count.on_record, ON_BOARD, NONE).astype(np.int8))
    certified = vessels[f"cert_{end}_anchor_count"].take(reports.vessel)
    count = count.or_else(certified.blanked(total.on_record & (certified.value == 0)), CERTIFICATE)
    uncounted = count.is_(State.ABSENT)
    count = count.set(uncounted, np.minimum(anchors.ASSUMED_COUNT[end], 1.0 + pair), State.ASSUMED)
    doubted = _certified_for_other_count(end, vessels, required.edition)
    doubted |= _is_lighter_with_bow_gear(sources, vessels)
    doubted = uncounted & pair & doubted[reports.vessel]
    return replace(reports, count=count.made_uncertain(doubted, State.ABSENT, 1, 2))


def _is_lighter_with_bow_gear(sources: GearSources, vessels: Facts) -> Flags:
    """Return which vessels may be lighters (pushed barges) and have bow gear on record.

    One bow anchor is common on a lighter, so its gear is not judged on an assumed two. At the
    stern, no vessel is marked.
    """
    lighter = vessels.one_of("vessel_type", "lighter", "shipborne_lighter").maybe
    source_rows = sources.source_rows
    has_gear = source_rows.groups.any(source_rows.having_value("mass_kg", "chain_kn", "chain_mm"))
    has_gear |= vessels.on_record("cert_bow_anchor_kg") | vessels.on_record("cert_bow_chain_kn")
    return lighter & vessels.on_record("vessel_type") & has_gear & (sources.end == "bow")


def _certified_for_other_count(end: str, vessels: Facts, edition: Edition) -> Flags:
    """Return where item 38's strength suggests another number of anchors than the assumed one.

    The entry may be the strength for a single bow anchor, or for two stern anchors.
    """
    mass, entry = (f"cert_{end}_{name}" for name in ("anchor_kg", "chain_kn"))
    suggests = Truth.of(np.zeros(len(vessels), dtype=bool))
    single = edition.single_anchor.share if edition.single_anchor else 1.0
    for share in (1.0, single) if anchors.ASSUMED_COUNT[end] == 2 else (0.5,):
        if rule := edition.chain_strength:
            right, entered = (
                chains.strength(vessels.bounds(mass) * share, rule),
                vessels.bounds(entry),
            )
            suggests |= (entered <= right * _SAME_STRENGTH) & (right <= entered * _SAME_STRENGTH)
    return suggests.maybe & vessels.on_record(mass) & vessels.on_record(entry)


def _one_report_per_count(reports: GearReports) -> GearReports:
    """Split each report with an uncertain count into one report for each possible count."""
    most = (table_kinds()["anchors"].range("count") or (0, 0))[1]
    heavier, total, stated = reports.heavier.value, reports.total.value, reports.count.value
    # If the masses fit each other but not the count, either the count or the masses may be wrong.
    inconsistent = ~reports.weighed & (stated > 0) & (heavier <= total)
    inconsistent &= ~is_heavier_of_total(heavier, total, stated)
    reports = replace(
        reports, count=reports.count.made_uncertain(inconsistent, State.DISPUTED, 1, most)
    )
    count, weighed = reports.count.bounds, reports.total.on_record | reports.heavier.on_record
    # If the count is 0 and there is a mass, either may be wrong.
    high = np.where(weighed & (count.high == 0), 2, np.minimum(count.high, most))
    high = np.where(reports.weighed, count.high, high)
    low = np.where(weighed & reports.count.is_(State.UNREADABLE), 1, count.low)
    if (low == high).all() and reports.count.known.all():
        return reports
    rows, step = repeated(high - low + 1)
    each, number = reports.take(rows), (low[rows] + step).astype(float)
    # An unreadable count is one of those that go with the masses, if any does.
    fits = is_heavier_of_total(each.heavier.value, each.total.value, number)
    some_fits = np.bincount(rows[fits], minlength=len(reports)) > 0
    kept = fits | ~some_fits[rows] | ~each.count.is_(State.UNREADABLE)
    kept &= fits | (number == stated[rows]) | ~inconsistent[rows]
    each = replace(each, count=replace(each.count, value=number))
    return each.take(np.flatnonzero(kept))


def _linked_to_surveys(reports: GearReports, sources: GearSources) -> GearReports:
    """Link a report from the columns to the best survey, if that lists as many anchors.

    The anchors then take their details, such as their chains, from the survey's rows.
    """
    source_rows = sources.source_rows
    best = source_rows.best_ranked(sources.leading)
    row = np.where(source_rows.groups.size(best) == 1, source_rows.groups.first(best), -1)[
        reports.vessel
    ]
    count = reports.count.value
    as_many = (row >= 0) & (source_rows.table.numbers("count")[row] == count)
    as_many &= (count <= 2) | ~reports.heavier.on_record
    return replace(reports, survey=np.where(~reports.weighed & as_many, row, reports.survey))


def _with_unlisted_anchors(reports: GearReports, sources: GearSources) -> GearReports:
    """Add a report with extra, unknown anchors where there may be more than the rows list."""
    source_rows, table, survey = sources.source_rows, sources.source_rows.table, reports.survey
    counting = source_rows.best_ranked(source_rows.having_value("count"))
    # An undated table replaces the columns, but does not outdate a greater number in them.
    undated = counting & (source_rows.ranking.until == UNDATED_ANCHOR_TABLE)
    counting |= (
        source_rows.ranking.rank
        <= source_rows.groups.max(np.where(undated, source_rows.ranking.rank, -1))[table.vessel]
    )
    stated = source_rows.settle("count", counting & ~sources.surveyed).take(reports.vessel)
    unweighed = source_rows.best_ranked(sources.surveyed) & ~sources.in_survey(
        source_rows.having_value("mass_kg")
    )
    other_surveys = source_rows.settle("count", counting & unweighed).take(reports.vessel)
    most = np.fmax(*(np.where(it.on_record, it.bounds.high, 0) for it in (stated, other_surveys)))
    # A competing survey without masses has no report of its own, but its count still matters.
    listing = source_rows.best_ranked(source_rows.having_value("count")) & sources.surveyed
    listed = (survey >= 0) | source_rows.groups.any(listing)[reports.vessel]
    more = np.where(listed, np.clip(most - reports.count.value, 0, 2), 0)
    incomplete = table.numbers("incomplete") == 1
    in_number = source_rows.groups.any(incomplete & listing)[reports.vessel]
    lost = np.where(survey >= 0, incomplete[survey], in_number)
    lost |= sources.lost[reports.vessel]
    more = np.where(lost, 2, more)
    rows, again = repeated(1 + (more > 0))
    # A rejected row either belongs to a survey with masses, or may outdate all the other rows.
    outdated = sources.lost_survey[reports.vessel] | (
        sources.lost[reports.vessel] & ~reports.weighed
    )
    reports = replace(reports.take(rows), unlisted=(more[rows] * again).astype(np.intp))
    return _without_listed_anchors(reports, outdated[rows] & (again > 0))


def _without_listed_anchors(reports: GearReports, where: Flags) -> GearReports:
    """Remove the listed anchors from the reports `where`, so that only unlisted ones remain."""
    return replace(
        reports,
        count=replace(reports.count, value=np.where(where, 0.0, reports.count.value)),
        total=reports.total.blanked(where),
        heavier=reports.heavier.blanked(where),
        survey=np.where(where, -1, reports.survey),
        weighed=reports.weighed & ~where,
    )


def _with_both_orders(reports: GearReports) -> GearReports:
    """Add a report with the two anchors swapped, where it is unknown which is the heavier.

    That happens if the columns give two different masses and the survey's rows give none.
    """
    unlike = reports.heavier.on_record & ~(2 * reports.heavier.value == reports.total.value)
    unlike &= ~reports.weighed & (reports.survey >= 0) & (reports.count.value == 2)
    rows, again = repeated(1 + unlike)
    return replace(reports.take(rows), swapped=again > 0)
