"""Ranks the source rows about one vessel, formation or coupling, and settles its fields."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.saved_forms import FIRST_SAVED_AT, SAVED, SAVED_AT
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table, shown
from hawse.rules.bounds import Flags, Floats, RowIndex
from hawse.rules.transition import day
from hawse.validators.fields import DATE_KINDS, PERSONAL, all_fields, table_kinds
from hawse.validators.inputs import DATED_IN_FUTURE, WRITTEN_ON, date_uncertainty
from hawse.validators.plausibility import TONNAGES
from hawse.validators.vocabulary import anchor_key, fold, words

# Stand-in dates before every real day. Any survey is newer than an undated table of anchors, which
# in turn is newer than an undated column of the vessels.
_ANY_SURVEY = day(date.min)
UNDATED_ANCHOR_TABLE, _UNDATED_COLUMN = _ANY_SURVEY - 1, _ANY_SURVEY - 2
# Dividing a time of saving by this gives a fraction of a day, which grows with that time.
_LAST_DAY_OF_SAVING = day(date(2200, 1, 1))
# No verdict depends on these kinds of field, so a readable cell wins over an unreadable one.
_LABELS = ("text", "eni", "id")


@dataclass(frozen=True, eq=False)
class SourceRank:
    """How far each row is trusted. A lower `rank` wins, and then a later date.

    `since` and `until` are the first and the last day on which the row may have been surveyed.
    For a saved form they have a fraction, which puts the forms of one day in the order of saving.
    """

    rank: RowIndex
    since: Floats
    until: Floats

    @classmethod
    def of(cls, table: Table, ranks: Sequence[int]) -> "SourceRank":
        """Rank the rows of a table. `ranks` has the rank of each sheet."""
        undated = UNDATED_ANCHOR_TABLE if table.kind == "anchors" else _UNDATED_COLUMN
        days, written = table.period("surveyed_on"), table.numbers(WRITTEN_ON)
        some_day = table.is_invalid("surveyed_on") | ~np.isnan(written)
        cases = [table.given("surveyed_on"), some_day]
        since = np.select(cases, [days.low, np.nan_to_num(written, nan=_ANY_SURVEY)], undated)
        # A form with no usable date was at least not filled in after it was saved.
        saved = table.numbers(SAVED)
        latest = np.where(np.isnan(saved) | table.given(DATED_IN_FUTURE), np.inf, np.floor(saved))
        until = np.select(cases, [days.high, np.maximum(latest, since)], undated)
        order_in_day = np.nan_to_num(saved) / _LAST_DAY_OF_SAVING
        since, until = since + order_in_day, until + order_in_day
        # A survey that is dated in the future disputes every other source, and outdates none.
        since = np.where(table.given(DATED_IN_FUTURE), _UNDATED_COLUMN, since)
        rank = np.array(ranks, dtype=np.intp)[sheet_of(table.rows)]
        return cls(rank, since, until)._with_tied_certificates(table)

    def _with_tied_certificates(self, table: Table) -> "SourceRank":
        """Rank a vessel's certificates equally if one of their issue dates is unreadable."""
        issued, unreadable = (
            read("certificate_issued") for read in (table.on_record, table.is_invalid)
        )
        if not unreadable.any():
            return self
        by_vessel = Groups(table.vessel, int(table.vessel.max()) + 1)
        competing = (
            issued
            & (by_vessel.any(unreadable) & (by_vessel.size(issued) > 1))[by_vessel.parent_row]
        )

        def shared(values: NDArray[Any], best: Callable[[Floats], Floats], none: float) -> Floats:
            return np.where(
                competing, best(np.where(competing, values, none))[by_vessel.parent_row], values
            )

        return SourceRank(
            shared(self.rank, by_vessel.min, np.inf).astype(np.intp),
            shared(self.since, by_vessel.min, np.inf),
            shared(self.until, by_vessel.max, -np.inf),
        )

    def __getitem__(self, rows: Any) -> "SourceRank":
        return SourceRank(self.rank[rows], self.since[rows], self.until[rows])

    def joined(self, other: "SourceRank") -> "SourceRank":
        """Return the ranks of these rows, followed by those of `other`."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return SourceRank(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class SourceRows:
    """Input rows with their ranks, grouped by the vessel or other subject that they describe."""

    table: Table
    groups: Groups
    ranking: SourceRank

    @cached_property
    def _one_row_per_group(self) -> bool:
        """Whether each group has exactly one row, so that there is nothing to settle."""
        return np.array_equal(self.groups.parent_row, np.arange(self.groups.count))

    @cached_property
    def _first_rows(self) -> RowIndex:
        """The position of each group's first row."""
        return self.groups.first(None)

    def having_value(self, *names: str) -> Flags:
        """Return which rows say anything, even if unreadable, about any of these fields."""
        return np.asarray(np.any([self.table.on_record(name) for name in names], axis=0))

    def best_ranked(self, among: Flags) -> Flags:
        """Keep each group's rows `among` from the best-ranked source; of those, the newest."""
        if self._one_row_per_group:
            return among
        group, it = self.groups.parent_row, self.ranking
        trusted = among & (it.rank == self.groups.min(np.where(among, it.rank, np.inf))[group])
        newest = self.groups.max(np.where(trusted, it.since, -np.inf))
        return np.asarray(trusted & (it.until >= newest[group]))

    def settle(self, name: str, among: Flags | None = None, log: FindingLog | None = None) -> Fact:
        """Return one fact per group for a field, from the best-ranked rows that state it.

        Only the rows `among` are used, if that is given. If the best rows disagree, the fact is
        disputed. Disagreements go to `log`.
        """
        stated = Fact.read(self.table, name)
        stated = stated if among is None else stated.blanked(~among & stated.on_record)
        if self._one_row_per_group:
            return stated
        best_rows = self.best_ranked(stated.on_record)
        best = self._representative_row(name, stated, best_rows)
        fact, group = stated.take(best), self.groups.parent_row
        others = np.flatnonzero(
            stated.known & fact.known[group] & (best[group] != np.arange(len(group)))
        )
        differs = np.zeros(len(group), dtype=bool)
        differs[others] = ~_agree(self.table, name, best[group[others]], others)
        disputed = self.groups.any(best_rows & (differs | stated.is_(State.DISPUTED)))
        disputed &= ~fact.is_(State.UNREADABLE)
        if log is not None and differs.any():
            self._log_conflicts(
                name, best[group], differs & best_rows, differs & ~disputed[group], log
            )
        return self._with_disputes(fact, stated, best_rows, disputed)

    def facts(self, log: FindingLog) -> Facts:
        """Settle every field into a table with one row per group, and log each disagreement."""
        table = self.table
        names = (name for name in table_kinds()[table.kind].columns if name in table)
        # Different survey dates are no conflict, and a finding must never quote an owner.
        unlogged = ("surveyed_on", SAVED_AT, FIRST_SAVED_AT, *PERSONAL)
        listed = {n: self.settle(n, log=None if n in unlogged else log) for n in names}
        nowhere = np.full(self.groups.count, -1, dtype=np.intp)
        return Facts(
            table.kind,
            table.rows[self._first_rows],
            table.vessel[self._first_rows],
            nowhere,
            listed,
        )

    def _representative_row(self, name: str, stated: Fact, best_rows: Flags) -> RowIndex:
        """Pick the row of each group that gives the value: the most exact, then the lowest value.

        An unreadable cell comes first, unless the field is a mere label. Row order never decides.
        """
        unreadable = stated.is_(State.UNREADABLE)
        keys: list[Flags | Floats] = [unreadable if _field_kind(name) in _LABELS else ~unreadable]
        if (
            competing := best_rows & (self.groups.size(best_rows) > 1)[self.groups.parent_row]
        ).any():
            by_value = np.zeros(len(best_rows))
            by_value[competing] = pd.factorize(stated.value[competing], sort=True)[0]
            keys += [np.nan_to_num(_vagueness(self.table, name)), by_value]
        best = self.groups.first(best_rows, *keys)
        return np.where(best < 0, self._first_rows, best)

    def _with_disputes(self, fact: Fact, stated: Fact, best_rows: Flags, disputed: Flags) -> Fact:
        """Give each `disputed` group the range, or the set of texts, that its best rows state."""
        if not disputed.any():
            return fact
        if stated.value.dtype != object:
            span = self.groups.span(stated.bounds, best_rows)
            return fact.made_uncertain(disputed, State.DISPUTED, span.low, span.high)
        rows, texts = best_rows & disputed[self.groups.parent_row] & stated.known, defaultdict(set)
        for subject, text in zip(
            self.groups.parent_row[rows].tolist(), stated.value[rows], strict=True
        ):
            texts[subject].add(text)
        candidates = np.full(len(fact), None)
        for subject, each in texts.items():
            candidates[subject] = tuple(sorted(each))
        return replace(fact.made_uncertain(disputed, State.DISPUTED), candidates=candidates)

    def _log_conflicts(
        self, name: str, best: RowIndex, tied: Flags, outranked: Flags, log: FindingLog
    ) -> None:
        """Log the rows that disagree with the `best` row, whether they tie or rank lower."""
        values, cells = self.table.column(name), self.table.cell(name)
        for code, where in (("conflict", tied), ("conflict_ranked", outranked)):
            log.add(
                code,
                where,
                field=name,
                cell=cells[best],
                other_cell=cells,
                typed=shown(name, values[best], where),
                other=shown(name, values, where),
            )


def _field_kind(name: str) -> str:
    """Return a field's kind in the catalogue. A column that is not listed there is a number."""
    return all_fields()[name].kind if name in all_fields() else "number"


def _is_whole(values: Floats) -> Flags:
    return np.asarray(values == np.floor(values))


def _vagueness(rows: Table, name: str) -> NDArray[Any]:
    """Return a sort key that is lower for a more exact value, such as a day against a year."""
    if _field_kind(name) in DATE_KINDS:
        return rows.numbers(date_uncertainty(name))
    if name in TONNAGES:
        return _is_whole(rows.numbers(name))
    if _field_kind(name) == "anchor_type":
        codes, names = pd.factorize(rows.texts(name))
        return np.array([*(-len(anchor_key(text)) for text in names), 0])[codes]
    return np.zeros(len(rows))


def _agree(rows: Table, name: str, best: RowIndex, others: RowIndex) -> Flags:
    """Return whether the values in the rows `others` agree with those in the rows `best`.

    A vague value agrees with an exact one inside it: 2029 with a day in 2029, 1115 t with 1115.19
    t.
    """
    kind, a, b = _field_kind(name), rows.column(name)[best], rows.column(name)[others]
    if kind in DATE_KINDS:
        period = rows.period(name)
        return (period.low[others] <= a) & (period.low[best] <= b)
    if name in TONNAGES:
        return np.asarray((a == b) | ((_is_whole(a) | _is_whole(b)) & (np.abs(a - b) <= 0.5)))
    same = np.asarray(a == b)
    for at in np.flatnonzero(~same).tolist() if kind in ("text", "anchor_type") else ():
        if kind == "text":
            same[at] = fold(a[at]) == fold(b[at])
        else:
            one, other = anchor_key(a[at]), anchor_key(b[at])
            same[at] = one == other or (other in words("anchor_families") and one.startswith(other))
    return same
