"""Each account of how many anchors an end has and what they weigh, that no better one beats."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, NONE, ON_BOARD, Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import UNDATED_TABLE
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.groups import repeated
from hawse.rules import anchors, chains
from hawse.rules.bounds import Flags, RowIndex, Truth, differs
from hawse.rules.editions.model import Edition
from hawse.rules.requirement import EndRequirement
from hawse.validators.fields import table_kinds
from hawse.validators.plausibility import is_heavier_of_total

# Reading: an entry this close to the strength for another number of anchors is meant for that.
_SAME_STRENGTH = 1.02


@dataclass(frozen=True, eq=False)
class GearReports:
    """One row an account. `survey` is the leading row of the survey that lists its anchors, or -1.

    A survey that `weighed` gives each mass; else they follow from `total` and `heavier`. Anchors
    beyond those that it lists are `unlisted`.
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
        """These accounts."""
        parts = {it.name: getattr(self, it.name).take(rows) for it in fields(self)}
        return replace(self, **parts)


def accounts(said: GearSources, vessels: Facts, required: EndRequirement) -> GearReports:
    """In order of vessel, at least one for each, and each with one number of anchors."""
    found = _counted(_completed(_heard(said), said, vessels, required))
    if not said.surveyed.any() and not said.lost.any():
        return found
    return _either_way_round(_with_unlisted(_with_rows(found, said), said))


def _heard(said: GearSources) -> GearReports:
    """An account for each unbeaten survey that weighed, and for the columns."""
    claims, of = said.claims, said.claims.about.parent_row
    weighing = said.in_survey(claims.having_value("mass_kg"))
    heard = claims.best_ranked(weighing | claims.having_value("mass_kg", "heavier_kg"))
    counting = claims.best_ranked(claims.having_value("count"))
    columns, surveys = heard & ~said.surveyed, heard & said.leading
    total, heavier = (claims.settle(name, columns) for name in ("mass_kg", "heavier_kg"))
    other_count = claims.settle("count", counting & ~weighing)
    count = other_count.or_else(claims.settle("count"))

    # Columns that disagree are an account each. Else the vessel's first row stands for them all.
    states = [fact.is_(State.DISPUTED) for fact in (total, heavier, count)]
    totals_differ = total.is_(State.DISPUTED) & (claims.about.size(columns) > 1)
    split = np.any(states, axis=0) & (total.state <= State.DISPUTED)
    disputes_count = counting & ~said.surveyed & count.is_(State.DISPUTED)[of]
    apart = split[of] & ((columns & claims.having_value("mass_kg")) | disputes_count)
    listed = Fact.read(claims.table, "count")
    fewer = surveys & (other_count.bounds.low[of] < listed.value) & other_count.on_record[of]
    wanted = claims.about.any(columns | fewer) | ~claims.about.any(surveys)
    together = np.zeros(len(of), dtype=bool)
    together[claims.about.first(None)[wanted & ~split]] = True
    rows = np.flatnonzero(apart | together | (surveys & ~(fewer & ~counting)))
    rows = rows[np.argsort(of[rows], kind="stable")]

    vessel, weighed = of[rows], surveys[rows]

    def of_each(name: str, settled: Fact, own: Flags) -> Fact:
        read = Fact.read(claims.table, name).take(rows)
        return settled.take(vessel).where(own[rows] & read.on_record, read)

    total = of_each("mass_kg", total, apart | surveys)
    # A heavier anchor that another row gives with its own total is no part of this total.
    without_total = claims.settle("heavier_kg", columns & ~claims.having_value("mass_kg"))
    heavier = heavier.where(totals_differ, without_total)
    heavier = of_each("heavier_kg", heavier, apart | surveys)
    count = of_each("count", count, (apart & counting) | surveys)
    # A mass that may have been given for another number of anchors says nothing of these.
    own_count = of_each("count", claims.settle("count", columns & ~apart), apart)
    outdated = differs(own_count.bounds, count.bounds).maybe
    outdated &= own_count.on_record & (own_count.cell != count.cell)
    outdated |= claims.about.any(weighing)[vessel] & ~total.on_record & ~heavier.on_record
    outdated &= count.value != 0
    total = total.where(count.value == 0, total.blanked(own_count.value > 0)).made_uncertain(
        outdated & ~weighed, State.UNREADABLE
    )
    heavier = heavier.blanked(outdated & (weighed | ~heavier.is_(State.UNREADABLE)))
    nobody = np.zeros(len(rows), dtype=np.intp)
    survey = np.where(weighed, rows, -1)
    return GearReports(vessel, count, total, heavier, survey, weighed, nobody, nobody > 0)


def _completed(
    found: GearReports, said: GearSources, vessels: Facts, required: EndRequirement
) -> GearReports:
    """The number on board, else what the masses show, else item 37's, else an assumed one."""
    end, pair = required.end, (required.pair_counts.maybe | required.pair_tolerated)[found.vessel]
    total, heavier, absent = found.total, found.heavier, found.count.is_(State.ABSENT)
    count = found.count.set(absent & (heavier.value < total.value), 2.0)
    count = count.set(absent & (heavier.value == total.value), 1.0)
    count = count.made_uncertain(count.is_(State.ABSENT) & heavier.on_record, State.DISPUTED, 1, 2)
    count = replace(count, evidence=np.where(count.on_record, ON_BOARD, NONE).astype(np.int8))
    certified = vessels[f"cert_{end}_anchor_count"].take(found.vessel)
    count = count.or_else(certified.blanked(total.on_record & (certified.value == 0)), CERTIFICATE)
    unsaid = count.is_(State.ABSENT)
    count = count.set(unsaid, np.minimum(anchors.ASSUMED_COUNT[end], 1.0 + pair), State.ASSUMED)
    doubted = _certified_for_other_count(end, vessels, required.edition)
    doubted |= _is_lighter_with_bow_gear(said, vessels)
    doubted = unsaid & pair & doubted[found.vessel]
    return replace(found, count=count.made_uncertain(doubted, State.ABSENT, 1, 2))


def _is_lighter_with_bow_gear(said: GearSources, vessels: Facts) -> Flags:
    """One bow anchor is common on a lighter, so its gear is not judged on an assumed two."""
    lighter = vessels.one_of("vessel_type", "lighter", "shipborne_lighter").maybe
    claims = said.claims
    has_gear = claims.about.any(claims.having_value("mass_kg", "chain_kn", "chain_mm"))
    has_gear |= vessels.on_record("cert_bow_anchor_kg") | vessels.on_record("cert_bow_chain_kn")
    return lighter & vessels.on_record("vessel_type") & has_gear & (said.end == "bow")


def _certified_for_other_count(end: str, vessels: Facts, edition: Edition) -> Flags:
    """Item 38's strength may be the one for one bow anchor, or for two stern anchors."""
    mass, entry = (f"cert_{end}_{name}" for name in ("anchor_kg", "chain_kn"))
    speaks = Truth.of(np.zeros(len(vessels), dtype=bool))
    single = edition.single_anchor.share if edition.single_anchor else 1.0
    for share in (1.0, single) if anchors.ASSUMED_COUNT[end] == 2 else (0.5,):
        if rule := edition.chain_strength:
            right, entered = (
                chains.strength(vessels.bounds(mass) * share, rule),
                vessels.bounds(entry),
            )
            speaks |= (entered <= right * _SAME_STRENGTH) & (right <= entered * _SAME_STRENGTH)
    return speaks.maybe & vessels.on_record(mass) & vessels.on_record(entry)


def _counted(found: GearReports) -> GearReports:
    """An account for each number that an open count may be."""
    most = (table_kinds()["anchors"].range("count") or (0, 0))[1]
    heavier, total, stated = found.heavier.value, found.total.value, found.count.value
    # Masses that go together, but not with the count: that may be the wrong one as well as they.
    at_odds = ~found.weighed & (stated > 0) & (heavier <= total)
    at_odds &= ~is_heavier_of_total(heavier, total, stated)
    found = replace(found, count=found.count.made_uncertain(at_odds, State.DISPUTED, 1, most))
    count, weighed = found.count.bounds, found.total.on_record | found.heavier.on_record
    # No anchors, and yet a mass: either may be the wrong one.
    high = np.where(weighed & (count.high == 0), 2, np.minimum(count.high, most))
    high = np.where(found.weighed, count.high, high)
    low = np.where(weighed & found.count.is_(State.UNREADABLE), 1, count.low)
    if (low == high).all() and found.count.known.all():
        return found
    rows, step = repeated(high - low + 1)
    each, number = found.take(rows), (low[rows] + step).astype(float)
    # An unreadable count is one of those that go with the masses, if any does.
    fits = is_heavier_of_total(each.heavier.value, each.total.value, number)
    some_fits = np.bincount(rows[fits], minlength=len(found)) > 0
    kept = fits | ~some_fits[rows] | ~each.count.is_(State.UNREADABLE)
    kept &= fits | (number == stated[rows]) | ~at_odds[rows]
    each = replace(each, count=replace(each.count, value=number))
    return each.take(np.flatnonzero(kept))


def _with_rows(found: GearReports, said: GearSources) -> GearReports:
    """Columns take their anchors' details from the best survey, if that lists as many."""
    claims = said.claims
    best = claims.best_ranked(said.leading)
    row = np.where(claims.about.size(best) == 1, claims.about.first(best), -1)[found.vessel]
    count = found.count.value
    as_many = (row >= 0) & (claims.table.numbers("count")[row] == count)
    as_many &= (count <= 2) | ~found.heavier.on_record
    return replace(found, survey=np.where(~found.weighed & as_many, row, found.survey))


def _with_unlisted(found: GearReports, said: GearSources) -> GearReports:
    """One more account, with unknown anchors, where there may be more than a survey lists."""
    claims, table, survey = said.claims, said.claims.table, found.survey
    counting = claims.best_ranked(claims.having_value("count"))
    # An undated table replaces the columns, but does not outdate a greater number in them.
    undated = counting & (claims.standing.until == UNDATED_TABLE)
    counting |= (
        claims.standing.rank
        <= claims.about.max(np.where(undated, claims.standing.rank, -1))[table.vessel]
    )
    stated = claims.settle("count", counting & ~said.surveyed).take(found.vessel)
    unweighed = claims.best_ranked(said.surveyed) & ~said.in_survey(claims.having_value("mass_kg"))
    rivals = claims.settle("count", counting & unweighed).take(found.vessel)
    most = np.fmax(*(np.where(it.on_record, it.bounds.high, 0) for it in (stated, rivals)))
    # Rival surveys that weighed nothing have no account of their own, and still give its number.
    listing = claims.best_ranked(claims.having_value("count")) & said.surveyed
    listed = (survey >= 0) | claims.about.any(listing)[found.vessel]
    more = np.where(listed, np.clip(most - found.count.value, 0, 2), 0)
    incomplete = table.numbers("incomplete") == 1
    in_number = claims.about.any(incomplete & listing)[found.vessel]
    lost = np.where(survey >= 0, incomplete[survey], in_number)
    lost |= said.lost[found.vessel]
    more = np.where(lost, 2, more)
    rows, again = repeated(1 + (more > 0))
    # A lost row is part of a survey that weighed, or else it may take the place of all the rest.
    outdated = said.lost_survey[found.vessel] | (said.lost[found.vessel] & ~found.weighed)
    found = replace(found.take(rows), unlisted=(more[rows] * again).astype(np.intp))
    return _emptied(found, outdated[rows] & (again > 0))


def _emptied(found: GearReports, where: Flags) -> GearReports:
    """With none but their unlisted anchors."""
    return replace(
        found,
        count=replace(found.count, value=np.where(where, 0.0, found.count.value)),
        total=found.total.blanked(where),
        heavier=found.heavier.blanked(where),
        survey=np.where(where, -1, found.survey),
        weighed=found.weighed & ~where,
    )


def _either_way_round(found: GearReports) -> GearReports:
    """A survey that weighed nothing does not say which of its two is the heavier."""
    unlike = found.heavier.on_record & ~(2 * found.heavier.value == found.total.value)
    unlike &= ~found.weighed & (found.survey >= 0) & (found.count.value == 2)
    rows, again = repeated(1 + unlike)
    return replace(found.take(rows), swapped=again > 0)
