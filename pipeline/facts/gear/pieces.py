"""Settles the details of each anchor and its chain, such as type, material, rode and swivel.

An anchor is recognised by its mass, and a chain by its length, strength and diameter. A row with
other figures describes a piece that has been replaced, so its details are not used. For example, if
the register says "600 kg, HA-DU" and a later survey says "800 kg", the new anchor is not a HA-DU.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hawse.pipeline.facts.fact import ON_BOARD, Fact, State
from hawse.pipeline.facts.gear.anchor_types import or_ordinary
from hawse.pipeline.facts.gear.reports import GearReports
from hawse.pipeline.facts.sources.source_rows import UNDATED_ANCHOR_TABLE, SourceRows
from hawse.pipeline.facts.sources.surveys import GearSources, detail_fields
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Truth, choose, differs
from hawse.rules.rounding import whole
from hawse.validators.fields import field

_STRENGTH = ("chain_kn", "chain_mm")
# A newer value for any of the listed fields outdates the field: a new chain has neither the old
# one's strength nor its wear.
_OUTDATED_BY = {
    "chain_kn": _STRENGTH,
    "chain_mm": _STRENGTH,
    "chain_worn_mm": ("chain_worn_mm", "chain_mm"),
}
# These are checked for every anchor, even a spare, so a fault in any one of them is enough.
_CHECKED_ON_SPARES_TOO = ("cast_iron", "mass_marked")
# These are checked only where somebody recorded them, and a higher value is better.
_CHECKED_IF_RECORDED = ("swivel_kn", "chain_worn_mm", "windlass", "mass_marked")


@dataclass(frozen=True, eq=False)
class Pieces:
    """Every anchor, paired with every source row about the same end of the same vessel.

    `pairs` has one row per pair, grouped by anchor. `source` is the position of that row in `gear`.
    """

    gear: GearSources
    pairs: GearSources
    source: RowIndex
    reports: GearReports
    # For each anchor: the position of its report, its own row in a survey or else -1, and its mass.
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
        """Pair each anchor with the source rows of its vessel."""
        source_rows, vessel = gear.source_rows, reports.vessel[report]
        size = source_rows.groups.size()
        anchor, step = repeated(size[vessel])
        by_vessel = np.argsort(source_rows.groups.parent_row, kind="stable")
        source = by_vessel[(np.cumsum(size) - size)[vessel[anchor]] + step]
        paired = SourceRows(
            source_rows.table.take(source), Groups(anchor, len(report)), source_rows.ranking[source]
        )
        pairs = GearSources(gear.end, paired, gear.lost[vessel], gear.lost_survey[vessel])
        return cls(gear, pairs, source, reports, report, own_row, mass)

    def details(self, log: FindingLog) -> dict[str, Fact]:
        """Return each detail that some source has, as a fact with one row per anchor.

        A detail that is known only of a replaced piece is left out and logged.
        """
        found = {}
        for name in detail_fields():
            if name in self.gear.source_rows.table:
                found[name] = self._detail(name, log)
        return found

    def _detail(self, name: str, log: FindingLog) -> Fact:
        """Settle one detail, leaving out the rows that describe a replaced piece."""
        if field(name).piece is None or self._has_one_source:
            return self._settle(name)
        replaced = self._is_replaced(name)
        fact = self._settle(name, ~replaced.sure)
        if replaced.open.any():
            fact = _kept_or_replaced(name, fact, self._settle(name, replaced.never))
        self._log_dropped_detail(name, fact, replaced.sure, log)
        return fact

    def _settle(self, name: str, among: Flags | bool = True) -> Fact:
        """Settle one field for each anchor, from the pairs `among`.

        A surveyed anchor takes the value in its own row, unless an equally ranked source gives a
        value for all anchors at that end.
        """
        pairs, source_rows = self.pairs, self.pairs.source_rows
        current = source_rows.best_ranked(
            source_rows.having_value(*_OUTDATED_BY.get(name, (name,))) & among
        )
        for_all_anchors = source_rows.settle(name, current)
        if not pairs.surveyed.any():
            return for_all_anchors
        only_for_some = self._stated_for_some_only(name, current, among) & for_all_anchors.on_record
        if name in _CHECKED_ON_SPARES_TOO:
            only_for_some &= self._equal_anchor_removed
        for_all_anchors = _maybe_unstated(name, for_all_anchors, only_for_some)
        # A rejected row of the anchor's survey may have outdated the other rows.
        for_all_anchors = for_all_anchors.made_uncertain(
            pairs.lost & (self.own_row >= 0) & for_all_anchors.on_record, State.UNREADABLE
        )
        alone = source_rows.groups.all(~current | np.isin(self.source, self.own_row))
        own = Fact.read(self.gear.source_rows.table, name).take(self.own_row)
        speaks = source_rows.groups.any(current & self._in_own_survey)
        return for_all_anchors.where(
            speaks & alone & source_rows.groups.any(self._is_own_row & among), own
        )

    def _stated_for_some_only(self, name: str, current: Flags, among: Flags | bool) -> Flags:
        """Return which anchors get a field only from a survey that omits it for some anchors."""
        pairs, groups = self.pairs, self.pairs.source_rows.groups
        stated = pairs.source_rows.having_value(name)
        incomplete = pairs.source_rows.table.numbers("incomplete") == 1
        silent = pairs.surveyed & pairs.in_survey(current) & ((~stated & among) | incomplete)
        return groups.any(silent) & ~groups.any(current & stated & ~pairs.surveyed)

    def _is_replaced(self, name: str) -> Truth:
        """Return for each pair whether the row's field describes a piece that has been replaced."""
        if field(name).piece == "anchor":
            return self._or_declared_replaced(self._is_other_anchor, "anchor_change")
        # A grade goes with the diameter, which a new length alone leaves in place.
        figures = _STRENGTH if name == "chain_grade" else ("chain_m", *_STRENGTH)
        return self._or_declared_replaced(self._is_other_chain(name, figures), "chain_change")

    def _or_declared_replaced(self, other: Truth, answer_field: str) -> Truth:
        """Add to `other` the rows from before a survey that calls this piece a replacement.

        Such a piece is new even if it has the figures of the old one.
        """
        source_rows = self.pairs.source_rows
        is_this_piece = self._is_own_row | (other.never & ~self._in_own_survey)
        declared = is_this_piece & (source_rows.table.texts(answer_field) == "replaced")
        fitted = source_rows.groups.max(np.where(declared, source_rows.ranking.since, -np.inf))
        is_older: Flags = source_rows.ranking.until < fitted[self._anchor]
        return other | is_older

    @cached_property
    def _is_other_anchor(self) -> Truth:
        """For each pair, whether the row describes another anchor than the present one."""
        source_rows, anchor = self.pairs.source_rows, self._anchor
        weighed = source_rows.having_value("mass_kg", "heavier_kg")
        cells = source_rows.table.cell("mass_kg"), source_rows.table.cell("heavier_kg")
        gives_mass = weighed & np.any([it == self.mass.cell[anchor] for it in cells], axis=0)
        other: Truth = self._mass_differs() & weighed & ~gives_mass
        # A dated mass is another anchor, unless a row of the same time or before has that mass too.
        dated = source_rows.groups.any(
            gives_mass & (source_rows.ranking.until > UNDATED_ANCHOR_TABLE)
        )
        other |= self._replaced_since(weighed, gives_mass, other, dated)
        other |= self._missing_later(weighed, gives_mass, other)
        weighed_together = self._in_own_survey & self.reports.weighed[self.report[anchor]]
        compared: Flags = (self.mass.evidence[anchor] == ON_BOARD) & ~weighed_together
        return other & compared

    def _mass_differs(self) -> Truth:
        """Return for each pair whether none of the row's anchors has the mass of this anchor."""
        table, surveyed = self.pairs.source_rows.table, self.pairs.surveyed
        report = self.report[self._anchor]
        stated = Fact.read(table, "mass_kg").bounds
        stated = Bounds(self._survey_sum(stated.low), self._survey_sum(stated.high))
        count = self.reports.count.value[report]
        # The same number and total mean the same anchors, unless both sources weighed each.
        other_total = differs(whole(stated), whole(self._total)[report])
        other_count = differs(Fact.read(table, "count").bounds, count) & table.on_record("count")
        all_same = ~(other_total | other_count) & ~(surveyed & self.reports.weighed[report])
        # Of two anchors of 500 kg where there was only one, either may be the new one.
        matches = self._same_mass_in_row
        unweighed = Groups(self.report, len(self.reports)).size(~self.mass.bounds.known)
        enough = (
            self._same_mass_in_survey >= self._same_mass_on_board[self._anchor] + unweighed[report]
        )
        one_same = Truth((matches.low > 0) & enough, matches.high > 0)
        return ~(all_same | one_same)

    @cached_property
    def _same_mass_in_row(self) -> Bounds:
        """For each pair, how many of the row's anchors have the mass of this anchor."""
        table, surveyed = self.pairs.source_rows.table, self.pairs.surveyed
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
    def _same_mass_in_survey(self) -> Floats:
        """For each pair, how many anchors in the row's whole survey surely have this mass."""
        return self._survey_sum(self._same_mass_in_row.low)

    def _survey_sum(self, figures: Floats) -> Floats:
        """Sum a figure over the survey of each pair's row. A row of no survey keeps its figure."""
        survey = np.cumsum(self.pairs.leading | ~self.pairs.surveyed)
        return np.bincount(survey, figures).astype(float)[survey]

    @cached_property
    def _same_mass_on_board(self) -> RowIndex:
        """For each anchor, how many anchors in its report have its mass, itself included."""
        keys = np.column_stack([self.report, whole(self.mass.bounds).low])
        _, which, times = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
        return times[which.ravel()]

    @cached_property
    def _equal_anchor_removed(self) -> Flags:
        """For each anchor, whether another survey had more anchors of its mass than remain."""
        more = self.pairs.surveyed & (
            self._same_mass_in_survey > self._same_mass_on_board[self._anchor]
        )
        return self.pairs.source_rows.groups.any(more)

    def _is_other_chain(self, name: str, figures: tuple[str, ...]) -> Truth:
        """Return for each pair whether the row describes another chain, judging by `figures`."""
        source_rows, anchor = self.pairs.source_rows, self._anchor
        none = np.zeros(len(anchor), dtype=bool)
        other, gives_figures, compared = Truth.of(none), none, none
        for figure in figures:
            now, stated = self._chain[figure].take(anchor), Fact.read(source_rows.table, figure)
            both = stated.on_record & now.on_record
            other |= differs(stated.bounds, now.bounds) & (both & (stated.cell != now.cell))
            best = source_rows.best_ranked(
                source_rows.having_value(*_OUTDATED_BY.get(figure, (figure,)))
            )
            gives_figures = gives_figures | best
            compared = compared | (both & (figure in _STRENGTH))
        # This covers a strength that a newer diameter has outdated, and the reverse.
        other |= source_rows.having_value(*_STRENGTH) & ~compared
        other |= self._replaced_since(
            source_rows.having_value(*figures), gives_figures, other, False
        )
        other |= self._missing_later(source_rows.having_value(*figures), gives_figures, other)
        # If all sources that dispute the figures also give this field, each of their values counts.
        all_state_field = source_rows.groups.all(~gives_figures | source_rows.having_value(name))[
            anchor
        ]
        other = Truth(other.sure, other.sure | (other.maybe & ~(all_state_field & gives_figures)))
        # The rows of an anchor's own survey stand or fall with its own row.
        own = self._in_own_survey
        return (source_rows.groups.some(other & self._is_own_row)[anchor] & own) | (other & ~own)

    def _replaced_since(
        self, has_figures: Flags, newest: Flags, other: Truth, new: Flags | bool
    ) -> Truth:
        """Return for rows without figures whether the piece was replaced after the row's date.

        The `newest` rows give the present figures, and `other` marks the rows with different
        figures. A piece that is `new` counts as a replacement even if no row has different figures.
        """
        groups, it, anchor = (
            self.pairs.source_rows.groups,
            self.pairs.source_rows.ranking,
            self._anchor,
        )
        since, until = (groups.max(np.where(newest, day, -np.inf)) for day in (it.since, it.until))
        same_day = (it.since == since[anchor]) & (it.until == until[anchor])
        older = Truth(it.until < since[anchor], (it.since < until[anchor]) & ~same_day)

        def first_seen(same: Flags, day: Floats) -> Floats:
            return groups.min(np.where(has_figures & same, day, np.inf))[anchor]

        # Where the row's own survey has figures, those are of the row's neighbours.
        was_there = Truth(
            (first_seen(other.never, it.until) <= it.since) & ~self.pairs.in_survey(has_figures),
            first_seen(~other.sure, it.since) <= it.until,
        )
        return older & ~was_there & (groups.some(other) | new)[anchor] & ~has_figures

    def _missing_later(self, has_figures: Flags, newest: Flags, other: Truth) -> Truth:
        """Return which older rows may describe another piece, since a later source lacks this one.

        A source of the same day counts as later.
        """
        groups, ranking = self.pairs.source_rows.groups, self.pairs.source_rows.ranking
        lacking = has_figures & (self._survey_sum((has_figures & other.never).astype(float)) == 0)
        lacking &= ~newest
        last_lacking = groups.max(np.where(lacking, ranking.until, -np.inf))[self._anchor]
        return Truth.possibly(has_figures & ~newest & (ranking.since <= last_lacking))

    def _log_dropped_detail(self, name: str, fact: Fact, replaced: Flags, log: FindingLog) -> None:
        """Log once per vessel where a detail is known of the old piece, but not of the new one."""
        source_rows, anchor = self.pairs.source_rows, self._anchor
        left = replaced & source_rows.table.given(name) & ~fact.on_record[anchor]
        by_vessel = Groups(source_rows.table.vessel, self.gear.source_rows.groups.count)
        row = by_vessel.first(left, -source_rows.ranking.since)
        log.add(
            "detail_of_old_gear",
            row >= 0,
            vessel=np.arange(len(row)),
            part=self.gear.end,
            field=name,
            cell=source_rows.table.cell(name)[row],
        )

    @cached_property
    def _chain(self) -> dict[str, Fact]:
        """The settled length, strength and diameter of each anchor's chain."""
        return {name: self._settle(name) for name in ("chain_m", *_STRENGTH)}

    @cached_property
    def _total(self) -> Bounds:
        """The mass of all anchors in each report."""
        by_report, each = Groups(self.report, len(self.reports)), self.mass.bounds
        summed = Bounds(by_report.sum(each.low), by_report.sum(each.high))
        return choose(self.reports.weighed, summed, self.reports.total.bounds)

    @cached_property
    def _in_own_survey(self) -> Flags:
        """For each pair, whether the row belongs to the survey that lists the anchor."""
        return self.pairs.in_survey(self._is_own_row)

    @cached_property
    def _is_own_row(self) -> Flags:
        """For each pair, whether the row is the anchor's own row in its survey."""
        return np.asarray(self.source == self.own_row[self._anchor])

    @property
    def _anchor(self) -> RowIndex:
        """The position of each pair's anchor."""
        return self.pairs.source_rows.groups.parent_row

    @property
    def _has_one_source(self) -> bool:
        """Whether every anchor has just one source row, so that nothing can be outdated."""
        return len(self.source) == len(self.report)


def _kept_or_replaced(name: str, if_kept: Fact, if_replaced: Fact) -> Fact:
    """Combine a detail's two possible values, where the piece may or may not have been replaced."""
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
        fact = _maybe_unstated(name, if_kept, empty_if_replaced)
    return fact.made_uncertain(unsure & ~empty_if_replaced, State.UNREADABLE)


def _maybe_unstated(name: str, fact: Fact, where: Flags) -> Fact:
    """Widen a detail in the rows `where`, since its value may be about another piece."""
    if name in _CHECKED_IF_RECORDED:
        return fact.made_uncertain(where, State.DISPUTED, fact.bounds.low)
    if name == "cast_iron":
        return fact.made_uncertain(where, State.DISPUTED, 0.0, fact.bounds.high)
    return fact.made_uncertain(where, State.UNREADABLE)
