"""The table of measurements: one fact for each vessel, check and part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import SourceRows, Standing
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Bounds, RowIndex, Texts
from hawse.rules.doubt import CONTESTED, merge_doubts
from hawse.validators.vocabulary import fold


def settled(table: Table, ranks: Sequence[int], log: FindingLog) -> Facts:
    """The best ranked reading counts, and then the newest. Equal ones that differ are disputed."""
    if not len(table):
        return Facts.of(table)
    checks = pd.factorize(table.texts("check"))[0]
    # A row whose check is not known speaks of nothing that another does.
    checks = np.where(checks < 0, -1 - np.arange(len(table)), checks)
    about = _groups(table.vessel, _part_codes(table.texts("part")), checks)
    value = SourceRows(table, about, Standing.of(table, ranks)).settle("value", log=log)
    return Facts.of(table.take(about.first(None))).with_facts(value=value)


def _part_codes(parts: Texts) -> RowIndex:
    """ "Tank 1" is "tank 1". No part is 0."""
    codes, names = pd.factorize(parts)
    folded = np.array([fold(name) or name for name in names], dtype=object)
    return np.append(pd.factorize(folded)[0] + 1, 0)[codes]


def _groups(*keys: RowIndex) -> Groups:
    owner, distinct = pd.factorize(pd.MultiIndex.from_arrays(keys))
    return Groups(owner, len(distinct))


@dataclass(frozen=True, eq=False)
class Readings:
    """By place: a vessel as a whole, or one part of it, such as a tank or a room."""

    table: Facts

    @cached_property
    def _places(self) -> Groups:
        if not len(self.table):
            return Groups(np.zeros(0, dtype=np.intp), 0)
        return _groups(self.table.vessel, _part_codes(self.table.texts("part")))

    @cached_property
    def _first(self) -> Facts:
        return self.table.take(self._places.first(None))

    @cached_property
    def _rows(self) -> dict[str, RowIndex]:
        spoken = np.flatnonzero(self.table.on_record("value"))
        checks = pd.Series(spoken).groupby(self.table.texts("check")[spoken]).indices
        return {str(name): spoken[rows] for name, rows in checks.items()}

    @property
    def vessel(self) -> RowIndex:
        """Each place's vessel."""
        return self._first.vessel

    @property
    def part(self) -> Texts:
        """Each place's name, or None for a whole vessel."""
        return self._first.texts("part")

    def __len__(self) -> int:
        return self._places.count

    def __contains__(self, check: str) -> bool:
        return check in self._rows

    def __getitem__(self, check: str) -> Fact:
        """What was read at each place."""
        row = np.full(len(self), -1)
        if check in self:
            row[self._places.parent_row[self._rows[check]]] = self._rows[check]
        read = self.table["value"].take(np.maximum(row, 0))
        span, asked = read.bounds, row >= 0
        # A temperature may be below nothing, so a reading that is not known may be too.
        low = np.where(asked & ~read.is_(State.UNREADABLE), span.low, -np.inf)
        high = np.where(asked, span.high, np.inf)
        doubt = merge_doubts(low != high, {check: np.array(True), CONTESTED: asked})
        fact = Fact.absent(check, self._first.rows).where(asked, replace(read, name=check))
        return replace(fact, span=Bounds(low, high, doubt))

    def given(self, check: str) -> Fact:
        """As above, but what is said of a whole vessel holds for each part that is silent."""
        own = self[check]
        whole = np.flatnonzero(own.on_record & pd.isna(self.part))
        if len(whole):
            at = np.full(self.vessel.max() + 1, -1)
            at[self.vessel[whole]] = whole
            own = own.where(~own.on_record & (at[self.vessel] >= 0), own.take(at[self.vessel]))
        return replace(own, span=own.bounds.map(lambda value: np.maximum(value, 0.0)))
