"""The details of each anchor and its chain. A replaced piece takes its details with it.

An anchor is known by its mass, and a chain by its length, strength and diameter. A row with other
figures describes another piece, so its type, material, rode or swivel is not used for this one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hawse.pipeline.facts.fact import ON_BOARD, Fact, State
from hawse.pipeline.facts.gear.anchor_types import or_ordinary
from hawse.pipeline.facts.gear.reports import GearReports
from hawse.pipeline.facts.sources.source_rows import UNDATED_TABLE, SourceRows
from hawse.pipeline.facts.sources.surveys import GearSources, details
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Truth, choose, differs
from hawse.rules.rounding import whole
from hawse.validators.fields import field

_STRENGTH = ("chain_kn", "chain_mm")
# A newer claim on any of these outdates the field: a new chain has neither the old one's
# strength nor its wear.
_OUTDATED_BY = {
    "chain_kn": _STRENGTH,
    "chain_mm": _STRENGTH,
    "chain_worn_mm": ("chain_worn_mm", "chain_mm"),
}
# These are checked for every anchor, even a spare, so a fault in any one of them is enough.
_OF_ANY_ANCHOR = ("cast_iron", "mass_marked")
# These are checked only where they were seen, and more is better.
_WHERE_SEEN = ("swivel_kn", "chain_worn_mm", "windlass", "mass_marked")


@dataclass(frozen=True, eq=False)
class Pieces:
    """Each anchor paired with each row that speaks of its end of its vessel.

    `pairs` has a row for each pair, grouped by anchor, and `source` is that row in `gear`.
    """

    gear: GearSources
    pairs: GearSources
    source: RowIndex
    reports: GearReports
    # For each anchor: its place in `reports`, its own row of a survey or else -1, and its mass.
    report: RowIndex
    own_row: RowIndex
    mass: Fact

    @classmethod
    def of(
        cls,
        gear: GearSources,
        reports: GearReports,
        report: RowIndex,
        own_row: RowIndex,
        mass: Fact,
    ) -> "Pieces":
        """Pairs these anchors with the rows of their vessels."""
        claims, vessel = gear.claims, reports.vessel[report]
        size = claims.about.size()
        anchor, step = repeated(size[vessel])
        by_vessel = np.argsort(claims.about.parent_row, kind="stable")
        source = by_vessel[(np.cumsum(size) - size)[vessel[anchor]] + step]
        paired = SourceRows(
            claims.table.take(source), Groups(anchor, len(report)), claims.standing[source]
        )
        pairs = GearSources(gear.end, paired, gear.lost[vessel], gear.lost_survey[vessel])
        return cls(gear, pairs, source, reports, report, own_row, mass)

    def details(self, log: FindingLog) -> dict[str, Fact]:
        """Each field that some source has, with a row an anchor."""
        found = {}
        for name in details():
            if name in self.gear.claims.table:
                found[name] = self._detail(name, log)
        return found

    def _detail(self, name: str, log: FindingLog) -> Fact:
        if field(name).piece is None or self._has_one_source:
            return self._settled(name)
        replaced = self._replaced(name)
        fact = self._settled(name, ~replaced.sure)
        if replaced.open.any():
            fact = _either(name, fact, self._settled(name, replaced.never))
        self._note_left_behind(name, fact, replaced.sure, log)
        return fact

    def _settled(self, name: str, among: Flags | bool = True) -> Fact:
        """A field from the rows `among` those that are paired with each anchor.

        An anchor of a survey takes the value in its own row, unless a source that is as good speaks
        of the anchors without a version of the gear of its own.
        """
        pairs, claims = self.pairs, self.pairs.claims
        current = claims.best_ranked(claims.having_value(*_OUTDATED_BY.get(name, (name,))) & among)
        of_all = claims.settle(name, current)
        if not pairs.surveyed.any():
            return of_all
        of_some = self._said_of_some(name, current, among) & of_all.on_record
        if name in _OF_ANY_ANCHOR:
            of_some &= self._lost_a_twin
        of_all = _opened(name, of_all, of_some)
        # A row that the anchor's survey has lost may have outdated the others.
        of_all = of_all.made_uncertain(
            pairs.lost & (self.own_row >= 0) & of_all.on_record, State.UNREADABLE
        )
        alone = claims.about.all(~current | np.isin(self.source, self.own_row))
        own = Fact.read(self.gear.claims.table, name).take(self.own_row)
        speaks = claims.about.any(current & self._in_own_survey)
        return of_all.where(speaks & alone & claims.about.any(self._is_own_row & among), own)

    def _said_of_some(self, name: str, current: Flags, among: Flags | bool) -> Flags:
        """Where only surveys state a field, and not for each anchor that this one may be."""
        pairs, about = self.pairs, self.pairs.claims.about
        stated = pairs.claims.having_value(name)
        incomplete = pairs.claims.table.numbers("incomplete") == 1
        silent = pairs.surveyed & pairs.in_survey(current) & ((~stated & among) | incomplete)
        return about.any(silent) & ~about.any(current & stated & ~pairs.surveyed)

    def _replaced(self, name: str) -> Truth:
        """For each pair, whether the row's field is about a piece that is no longer there."""
        if field(name).piece == "anchor":
            return self._other_anchor
        # A grade goes with the diameter, which a new length alone leaves in place.
        figures = _STRENGTH if name == "chain_grade" else ("chain_m", *_STRENGTH)
        return self._other_chain(name, figures)

    @cached_property
    def _other_anchor(self) -> Truth:
        claims, anchor = self.pairs.claims, self._anchor
        weighed = claims.having_value("mass_kg", "heavier_kg")
        cells = claims.table.cell("mass_kg"), claims.table.cell("heavier_kg")
        gives_mass = weighed & np.any([it == self.mass.cell[anchor] for it in cells], axis=0)
        other: Truth = self._other_mass() & weighed & ~gives_mass
        # A dated mass is another anchor, unless a row of the same time or before has that mass too.
        dated = claims.about.any(gives_mass & (claims.standing.until > UNDATED_TABLE))
        other |= self._outdated(weighed, gives_mass, other, dated)
        other |= self._contradicted(weighed, gives_mass, other)
        weighed_together = self._in_own_survey & self.reports.weighed[self.report[anchor]]
        compared: Flags = (self.mass.evidence[anchor] == ON_BOARD) & ~weighed_together
        return other & compared

    def _other_mass(self) -> Truth:
        """For each pair, whether none of the row's anchors has the mass of this anchor."""
        table, surveyed = self.pairs.claims.table, self.pairs.surveyed
        report = self.report[self._anchor]
        stated = Fact.read(table, "mass_kg").bounds
        stated = Bounds(self._survey_sum(stated.low), self._survey_sum(stated.high))
        count = self.reports.count.value[report]
        # The same number and total mean the same anchors, unless both sources weighed each.
        other_total = differs(whole(stated), whole(self._total)[report])
        other_count = differs(Fact.read(table, "count").bounds, count) & table.on_record("count")
        all_same = ~(other_total | other_count) & ~(surveyed & self.reports.weighed[report])
        # Of two anchors of 500 kg where there was only one, either may be the new one.
        matches = self._matches
        unweighed = Groups(self.report, len(self.reports)).size(~self.mass.bounds.known)
        enough = self._match_count >= self._twins[self._anchor] + unweighed[report]
        one_same = Truth((matches.low > 0) & enough, matches.high > 0)
        return ~(all_same | one_same)

    @cached_property
    def _matches(self) -> Bounds:
        """For each pair, how many of the row's anchors have the mass of this anchor."""
        table, surveyed = self.pairs.claims.table, self.pairs.surveyed
        stated, heavier = (Fact.read(table, name) for name in ("mass_kg", "heavier_kg"))
        count = np.where(surveyed, 1, table.numbers("count"))
        count = np.where(
            np.isnan(count), self.reports.count.value[self.report[self._anchor]], count
        )
        others: Floats = np.maximum(count - 1, 0)
        each = stated.bounds / np.maximum(count, 1)
        rest = (stated.value - heavier.value) / np.maximum(others, 1)
        mass = whole(self.mass.bounds)[self._anchor]

        def same(unequal: Bounds) -> Bounds:
            truth = ~differs(whole(choose(heavier.on_record, unequal, each)), mass)
            return Bounds(truth.sure.astype(float), truth.maybe.astype(float))

        return same(heavier.bounds) + same(Bounds.of(rest)) * others

    @cached_property
    def _match_count(self) -> Floats:
        """For each pair, how many anchors of this mass the row's whole survey surely has."""
        return self._survey_sum(self._matches.low)

    def _survey_sum(self, figures: Floats) -> Floats:
        """For each pair, the sum over the row's survey. Other rows stand alone."""
        survey = np.cumsum(self.pairs.leading | ~self.pairs.surveyed)
        return np.bincount(survey, figures).astype(float)[survey]

    @cached_property
    def _twins(self) -> RowIndex:
        """For each anchor, how many in its version of the gear have its mass, itself included."""
        keys = np.column_stack([self.report, whole(self.mass.bounds).low])
        _, which, times = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
        return times[which.ravel()]

    @cached_property
    def _lost_a_twin(self) -> Flags:
        """Where another survey had more anchors of this mass than are left."""
        more = self.pairs.surveyed & (self._match_count > self._twins[self._anchor])
        return self.pairs.claims.about.any(more)

    def _other_chain(self, name: str, figures: tuple[str, ...]) -> Truth:
        claims, anchor = self.pairs.claims, self._anchor
        none = np.zeros(len(anchor), dtype=bool)
        other, gives_figures, compared = Truth.of(none), none, none
        for figure in figures:
            now, stated = self._chain[figure].take(anchor), Fact.read(claims.table, figure)
            both = stated.on_record & now.on_record
            other |= differs(stated.bounds, now.bounds) & (both & (stated.cell != now.cell))
            best = claims.best_ranked(claims.having_value(*_OUTDATED_BY.get(figure, (figure,))))
            gives_figures = gives_figures | best
            compared = compared | (both & (figure in _STRENGTH))
        # A strength that a newer diameter has outdated, or the reverse.
        other |= claims.having_value(*_STRENGTH) & ~compared
        other |= self._outdated(claims.having_value(*figures), gives_figures, other, False)
        other |= self._contradicted(claims.having_value(*figures), gives_figures, other)
        # Sources in dispute on the figures may still all give this field, and then each is heard.
        all_heard = claims.about.all(~gives_figures | claims.having_value(name))[anchor]
        other = Truth(other.sure, other.sure | (other.maybe & ~(all_heard & gives_figures)))
        # The rows of an anchor's own survey stand or fall with its own row.
        own = self._in_own_survey
        return (claims.about.some(other & self._is_own_row)[anchor] & own) | (other & ~own)

    def _outdated(
        self, has_figures: Flags, newest: Flags, other: Truth, new: Flags | bool
    ) -> Truth:
        """For rows with no figures of their own, whether the piece was replaced since their day.

        The `newest` rows give its present figures. It is `new` even if no row has `other` figures.
        """
        about, it, anchor = self.pairs.claims.about, self.pairs.claims.standing, self._anchor
        since, until = (about.max(np.where(newest, day, -np.inf)) for day in (it.since, it.until))
        same_day = (it.since == since[anchor]) & (it.until == until[anchor])
        older = Truth(it.until < since[anchor], (it.since < until[anchor]) & ~same_day)

        def first_seen(same: Flags, day: Floats) -> Floats:
            return about.min(np.where(has_figures & same, day, np.inf))[anchor]

        # Where the row's own survey has figures, those are of the row's neighbours.
        was_there = Truth(
            (first_seen(other.never, it.until) <= it.since) & ~self.pairs.in_survey(has_figures),
            first_seen(~other.sure, it.since) <= it.until,
        )
        return older & ~was_there & (about.some(other) | new)[anchor] & ~has_figures

    def _contradicted(self, has_figures: Flags, newest: Flags, other: Truth) -> Truth:
        """An older row may be of another piece if a source of its day or later lacks this one."""
        about, standing = self.pairs.claims.about, self.pairs.claims.standing
        lacking = has_figures & (self._survey_sum((has_figures & other.never).astype(float)) == 0)
        lacking &= ~newest
        last_lacking = about.max(np.where(lacking, standing.until, -np.inf))[self._anchor]
        return Truth.possibly(has_figures & ~newest & (standing.since <= last_lacking))

    def _note_left_behind(self, name: str, fact: Fact, replaced: Flags, log: FindingLog) -> None:
        """One finding for each vessel where a new piece lacks what was on record of the old one."""
        claims, anchor = self.pairs.claims, self._anchor
        left = replaced & claims.table.given(name) & ~fact.on_record[anchor]
        by_vessel = Groups(claims.table.vessel, self.gear.claims.about.count)
        row = by_vessel.first(left, -claims.standing.since)
        log.add(
            "detail_of_old_gear",
            row >= 0,
            vessel=np.arange(len(row)),
            part=self.gear.end,
            field=name,
            cell=claims.table.cell(name)[row],
        )

    @cached_property
    def _chain(self) -> dict[str, Fact]:
        return {name: self._settled(name) for name in ("chain_m", *_STRENGTH)}

    @cached_property
    def _total(self) -> Bounds:
        """The mass of all anchors in each report."""
        by_report, each = Groups(self.report, len(self.reports)), self.mass.bounds
        summed = Bounds(by_report.sum(each.low), by_report.sum(each.high))
        return choose(self.reports.weighed, summed, self.reports.total.bounds)

    @cached_property
    def _in_own_survey(self) -> Flags:
        return self.pairs.in_survey(self._is_own_row)

    @cached_property
    def _is_own_row(self) -> Flags:
        return np.asarray(self.source == self.own_row[self._anchor])

    @property
    def _anchor(self) -> RowIndex:
        return self.pairs.claims.about.parent_row

    @property
    def _has_one_source(self) -> bool:
        return len(self.source) == len(self.report)


def _either(name: str, if_kept: Fact, if_replaced: Fact) -> Fact:
    """A field of a piece that may or may not have been replaced."""
    same = (if_kept.state == if_replaced.state) & (
        (if_kept.cell == if_replaced.cell) | (if_kept.value == if_replaced.value)
    )
    unsure = if_kept.on_record & ~same
    # Without the old row nothing is on record, and an empty cell means a chain as well.
    empty_if_replaced = unsure & ~if_replaced.on_record
    if name == "rode":
        empty_if_replaced = empty_if_replaced & (if_kept.value == "chain")
        fact = if_kept
    elif name == "anchor_type":
        fact = or_ordinary(if_kept, empty_if_replaced)
    else:
        fact = _opened(name, if_kept, empty_if_replaced)
    return fact.made_uncertain(unsure & ~empty_if_replaced, State.UNREADABLE)


def _opened(name: str, fact: Fact, where: Flags) -> Fact:
    """For a piece of which this may have been said, or nothing at all."""
    if name in _WHERE_SEEN:
        return fact.made_uncertain(where, State.DISPUTED, fact.bounds.low)
    if name == "cast_iron":
        return fact.made_uncertain(where, State.DISPUTED, 0.0, fact.bounds.high)
    return fact.made_uncertain(where, State.UNREADABLE)
