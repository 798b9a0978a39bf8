"""Rows that speak of one thing, and the one fact that each of its fields comes to."""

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

# Before every real day: any survey is newer than a table of anchors, and that than a column.
_ANY_SURVEY = day(date.min)
UNDATED_TABLE, _UNDATED_COLUMN = _ANY_SURVEY - 1, _ANY_SURVEY - 2
# No verdict hangs on these, so a good cell stands beside a bad one.
_LABELS = ("text", "eni", "id")


@dataclass(frozen=True, eq=False)
class Standing:
    """How far each row is trusted: its rank, lower first, and the days that it may be of."""

    rank: RowIndex
    since: Floats
    until: Floats

    @classmethod
    def of(cls, table: Table, ranks: Sequence[int]) -> "Standing":
        """`ranks` is by sheet."""
        undated = UNDATED_TABLE if table.kind == "anchors" else _UNDATED_COLUMN
        days, written = table.period("surveyed_on"), table.numbers(WRITTEN_ON)
        some_day = table.is_invalid("surveyed_on") | ~np.isnan(written)
        cases = [table.given("surveyed_on"), some_day]
        since = np.select(cases, [days.low, np.nan_to_num(written, nan=_ANY_SURVEY)], undated)
        until = np.select(cases, [days.high, np.inf], undated)
        # A survey that is dated in the future disputes every other source, and beats none.
        since = np.where(table.given(DATED_IN_FUTURE), _UNDATED_COLUMN, since)
        rank = np.array(ranks, dtype=np.intp)[sheet_of(table.rows)]
        return cls(rank, since, until)._with_rival_certificates(table)

    def _with_rival_certificates(self, table: Table) -> "Standing":
        """Where a date of issue is unreadable, any of a vessel's certificates may be the last."""
        issued, unreadable = (
            read("certificate_issued") for read in (table.on_record, table.is_invalid)
        )
        if not unreadable.any():
            return self
        own = Groups(table.vessel, int(table.vessel.max()) + 1)
        rivals = issued & (own.any(unreadable) & (own.size(issued) > 1))[own.parent_row]

        def shared(values: NDArray[Any], best: Callable[[Floats], Floats], none: float) -> Floats:
            return np.where(rivals, best(np.where(rivals, values, none))[own.parent_row], values)

        return Standing(
            shared(self.rank, own.min, np.inf).astype(np.intp),
            shared(self.since, own.min, np.inf),
            shared(self.until, own.max, -np.inf),
        )

    def __getitem__(self, rows: Any) -> "Standing":
        return Standing(self.rank[rows], self.since[rows], self.until[rows])

    def joined(self, other: "Standing") -> "Standing":
        """These rows, and then the other's."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Standing(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class SourceRows:
    """`about` groups the rows by the thing that they speak of. Each thing has a row."""

    table: Table
    about: Groups
    standing: Standing

    @cached_property
    def _one_each(self) -> bool:
        return np.array_equal(self.about.parent_row, np.arange(self.about.count))

    @cached_property
    def _first(self) -> RowIndex:
        return self.about.first(None)

    def having_value(self, *names: str) -> Flags:
        """The rows that have any of these fields on record."""
        return np.asarray(np.any([self.table.on_record(name) for name in names], axis=0))

    def best_ranked(self, among: Flags) -> Flags:
        """Of these rows, those than which none is ranked higher, or ranked alike and newer."""
        if self._one_each:
            return among
        of, it = self.about.parent_row, self.standing
        trusted = among & (it.rank == self.about.min(np.where(among, it.rank, np.inf))[of])
        newest = self.about.max(np.where(trusted, it.since, -np.inf))
        return np.asarray(trusted & (it.until >= newest[of]))

    def settle(self, name: str, among: Flags | None = None, log: FindingLog | None = None) -> Fact:
        """The fact that the unbeaten rows make, of all rows or of those `among`."""
        said = Fact.read(self.table, name)
        said = said if among is None else said.blanked(~among & said.on_record)
        if self._one_each:
            return said
        heard = self.best_ranked(said.on_record)
        best = self._best(name, said, heard)
        fact, of = said.take(best), self.about.parent_row
        others = np.flatnonzero(said.known & fact.known[of] & (best[of] != np.arange(len(of))))
        differs = np.zeros(len(of), dtype=bool)
        differs[others] = ~_agree(self.table, name, best[of[others]], others)
        disputed = self.about.any(heard & (differs | said.is_(State.DISPUTED)))
        disputed &= ~fact.is_(State.UNREADABLE)
        if log is not None and differs.any():
            self._log(name, best[of], differs & heard, differs & ~disputed[of], log)
        return self._dispute(fact, said, heard, disputed)

    def facts(self, log: FindingLog) -> Facts:
        """One row a thing. What agrees or completes is kept, and each conflict is logged."""
        table = self.table
        names = (name for name in table_kinds()[table.kind].columns if name in table)
        # Surveys have different days without being at odds, and no finding may quote an owner.
        quiet = ("surveyed_on", *PERSONAL)
        listed = {n: self.settle(n, log=None if n in quiet else log) for n in names}
        nowhere = np.full(self.about.count, -1, dtype=np.intp)
        return Facts(
            table.kind, table.rows[self._first], table.vessel[self._first], nowhere, listed
        )

    def _best(self, name: str, said: Fact, heard: Flags) -> RowIndex:
        """The most exact row, then by value: the order of rows never decides."""
        unreadable = said.is_(State.UNREADABLE)
        keys: list[Flags | Floats] = [unreadable if _kind(name) in _LABELS else ~unreadable]
        if (rivals := heard & (self.about.size(heard) > 1)[self.about.parent_row]).any():
            by_value = np.zeros(len(heard))
            by_value[rivals] = pd.factorize(said.value[rivals], sort=True)[0]
            keys += [np.nan_to_num(_vagueness(self.table, name)), by_value]
        best = self.about.first(heard, *keys)
        return np.where(best < 0, self._first, best)

    def _dispute(self, fact: Fact, said: Fact, heard: Flags, disputed: Flags) -> Fact:
        if not disputed.any():
            return fact
        if said.value.dtype != object:
            span = self.about.span(said.bounds, heard)
            return fact.made_uncertain(disputed, State.DISPUTED, span.low, span.high)
        rows, texts = heard & disputed[self.about.parent_row] & said.known, defaultdict(set)
        for thing, text in zip(self.about.parent_row[rows].tolist(), said.value[rows], strict=True):
            texts[thing].add(text)
        candidates = np.full(len(fact), None)
        for thing, each in texts.items():
            candidates[thing] = tuple(sorted(each))
        return replace(fact.made_uncertain(disputed, State.DISPUTED), candidates=candidates)

    def _log(self, name: str, best: RowIndex, tied: Flags, beaten: Flags, log: FindingLog) -> None:
        values, cells = self.table.column(name), self.table.cell(name)
        for code, where in (("conflict", tied), ("conflict_ranked", beaten)):
            log.add(
                code,
                where,
                field=name,
                cell=cells[best],
                other_cell=cells,
                typed=shown(name, values[best], where),
                other=shown(name, values, where),
            )


def _kind(name: str) -> str:
    return all_fields()[name].kind if name in all_fields() else "number"


def _is_whole(values: Floats) -> Flags:
    return np.asarray(values == np.floor(values))


def _vagueness(rows: Table, name: str) -> NDArray[Any]:
    if _kind(name) in DATE_KINDS:
        return rows.numbers(date_uncertainty(name))
    if name in TONNAGES:
        return _is_whole(rows.numbers(name))
    if _kind(name) == "anchor_type":
        codes, names = pd.factorize(rows.texts(name))
        return np.array([*(-len(anchor_key(text)) for text in names), 0])[codes]
    return np.zeros(len(rows))


def _agree(rows: Table, name: str, best: RowIndex, others: RowIndex) -> Flags:
    """A vaguer value agrees with an exact one inside it: 2029 with a day, 1115 t with 1115.19 t."""
    kind, a, b = _kind(name), rows.column(name)[best], rows.column(name)[others]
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
