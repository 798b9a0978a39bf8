"""Settles the table of measurements, and looks measurements up by check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import SourceRank, SourceRows
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Bounds, RowIndex, Texts
from hawse.rules.doubt import CONTESTED, merge_doubts
from hawse.validators.vocabulary import fold


def settle_measurements(table: Table, ranks: Sequence[int], log: FindingLog) -> Facts:
    """Return one measurement per vessel, part and check.

    The best-ranked source wins, and then the newest. Equally good values that differ are disputed.
    `ranks` has the rank of each input sheet. Disagreements are logged.
    """
    if not len(table):
        return Facts.of(table)
    checks = pd.factorize(table.texts("check"))[0]
    # A row with an unknown check is never merged with another row.
    checks = np.where(checks < 0, -1 - np.arange(len(table)), checks)
    groups = _groups(table.vessel, _part_codes(table.texts("part")), checks)
    value = SourceRows(table, groups, SourceRank.of(table, ranks)).settle("value", log=log)
    return Facts.of(table.take(groups.first(None))).with_facts(value=value)


def _part_codes(parts: Texts) -> RowIndex:
    """Number the parts by name, so that "Tank 1" equals "tank 1". No part is number 0."""
    codes, names = pd.factorize(parts)
    folded = np.array([fold(name) or name for name in names], dtype=object)
    return np.append(pd.factorize(folded)[0] + 1, 0)[codes]


def _groups(*keys: RowIndex) -> Groups:
    """Group the rows that agree in all `keys`."""
    group, distinct = pd.factorize(pd.MultiIndex.from_arrays(keys))
    return Groups(group, len(distinct))


@dataclass(frozen=True, eq=False)
class Readings:
    """The measurements by check, with one row per place.

    A place is a whole vessel, or one part of it such as a tank or a room.
    """

    table: Facts

    @cached_property
    def _places(self) -> Groups:
        """The measurements, grouped by vessel and part."""
        if not len(self.table):
            return Groups(np.zeros(0, dtype=np.intp), 0)
        return _groups(self.table.vessel, _part_codes(self.table.texts("part")))

    @cached_property
    def _first(self) -> Facts:
        """The first measurement at each place."""
        return self.table.take(self._places.first(None))

    @cached_property
    def _rows(self) -> dict[str, RowIndex]:
        """The positions of the measurements of each check."""
        recorded = np.flatnonzero(self.table.on_record("value"))
        checks = pd.Series(recorded).groupby(self.table.texts("check")[recorded]).indices
        return {str(name): recorded[rows] for name, rows in checks.items()}

    @property
    def vessel(self) -> RowIndex:
        """The position of each place's vessel."""
        return self._first.vessel

    @property
    def part(self) -> Texts:
        """The name of each place, or None for a whole vessel."""
        return self._first.texts("part")

    def __len__(self) -> int:
        return self._places.count

    def __contains__(self, check: str) -> bool:
        return check in self._rows

    def __getitem__(self, check: str) -> Fact:
        """Return the measurement of one check at each place."""
        row = np.full(len(self), -1)
        if check in self:
            row[self._places.parent_row[self._rows[check]]] = self._rows[check]
        read = self.table["value"].take(np.maximum(row, 0))
        span, has_row = read.bounds, row >= 0
        # A temperature may be negative, so an unknown measurement has no lower bound.
        low = np.where(has_row & ~read.is_(State.UNREADABLE), span.low, -np.inf)
        high = np.where(has_row, span.high, np.inf)
        doubt = merge_doubts(low != high, {check: np.array(True), CONTESTED: has_row})
        fact = Fact.absent(check, self._first.rows).where(has_row, replace(read, name=check))
        return replace(fact, span=Bounds(low, high, doubt))

    def given(self, check: str) -> Fact:
        """Return a check's measurement at each place, as an input to another check's formula.

        A part without a measurement takes that of the whole vessel. The range is never negative.
        """
        own = self[check]
        whole = np.flatnonzero(own.on_record & pd.isna(self.part))
        if len(whole):
            at = np.full(self.vessel.max() + 1, -1)
            at[self.vessel[whole]] = whole
            own = own.where(~own.on_record & (at[self.vessel] >= 0), own.take(at[self.vessel]))
        return replace(own, span=own.bounds.map(lambda value: np.maximum(value, 0.0)))
