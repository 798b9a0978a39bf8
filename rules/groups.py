"""From many rows to their owners: anchors to their vessel, or formations to theirs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Truth
from hawse.rules.doubt import MissingFacts, gathered


@dataclass(frozen=True, eq=False)
class Groups:
    """`owner` gives each row's place among `count` owners. Methods give one value an owner."""

    owner: RowIndex
    count: int

    @cached_property
    def _a_row_each(self) -> bool:
        """As most vessels have one account of their gear, and one rig."""
        return len(self.owner) == self.count and bool((np.diff(self.owner) == 1).all())

    def size(self, where: Flags | None = None) -> RowIndex:
        """The number of rows, or of those where `where` holds."""
        owners = self.owner if where is None else self.owner[where]
        return np.bincount(owners, minlength=self.count)

    def any(self, holds: Flags) -> Flags:
        """Whether it holds for some row."""
        if self._a_row_each:
            return np.full(self.count, holds)
        found = np.zeros(self.count, dtype=bool)
        found[self.owner.compress(holds)] = True
        return found

    def all(self, holds: Flags) -> Flags:
        """Whether it holds for every row."""
        return ~self.any(~holds)

    def max(self, values: NDArray[Any], empty: float = -np.inf) -> Floats:
        """The greatest value, and at least `empty`."""
        found = np.full(self.count, empty)
        if self._a_row_each:
            return np.asarray(np.fmax(found, values))
        np.fmax.at(found, self.owner, values.astype(float, copy=False))
        return found

    def min(self, values: NDArray[Any], empty: float = np.inf) -> Floats:
        """The least value, and at most `empty`."""
        return -self.max(-values.astype(float, copy=False), -empty)

    def sum(self, values: Floats) -> Floats:
        """The total."""
        return np.bincount(self.owner, values, minlength=self.count).astype(float)

    def doubt(self, doubt: MissingFacts) -> MissingFacts:
        """Each doubt that some row has."""
        return {name: self.any(rows) for name, rows in doubt.items()}

    def some(self, holds: Truth) -> Truth:
        """As `any`, for a statement that may be open."""
        return Truth.because(self.any(holds.sure), self.any(holds.maybe), self.doubt(holds.doubt))

    def highest(self, values: Bounds) -> Bounds:
        """The highest of the rows' quantities, or 0 without a row."""
        low, high = self.max(values.low, 0.0), self.max(values.high, 0.0)
        deciding = gathered(values.high > low[self.owner], values.doubt)
        return Bounds.because(low, high, self.doubt(deciding))

    def span(self, values: Bounds, where: Flags | bool = True, *doubts: MissingFacts) -> Bounds:
        """What a quantity may be if any one of these rows is the right one; 0 without a row."""
        if self._a_row_each and np.all(where) and values.low.shape == self.owner.shape:
            return Bounds.because(values.low, values.high, values.doubt, *doubts)
        low = self.min(np.where(where, values.low, np.inf))
        high = self.max(np.where(where, values.high, -np.inf))
        low, high = (np.where(low > high, 0.0, each) for each in (low, high))
        return Bounds.because(low, high, self.doubt(gathered(where, values.doubt)), *doubts)

    def first(self, where: Flags | None, *keys: NDArray[Any]) -> RowIndex:
        """The row that is least by the first key, then by the next; -1 without a row."""
        rows = np.arange(len(self.owner)) if where is None else np.flatnonzero(where)
        for key in keys:
            among = Groups(self.owner[rows], self.count)
            if among.size().max(initial=0) < 2:
                break
            values = np.broadcast_to(key, self.owner.shape)[rows]
            rows = rows[~(values > among.min(values)[among.owner])]
        found = np.full(self.count, -1, dtype=np.intp)
        found[self.owner[rows[::-1]]] = rows[::-1]
        return found


def repeated(times: NDArray[Any]) -> tuple[RowIndex, RowIndex]:
    """Each place as many `times` as it says, and the number of each repetition, from 0."""
    times = times.astype(np.intp)
    places = np.repeat(np.arange(len(times)), times)
    return places, np.arange(len(places)) - (np.cumsum(times) - times)[places]
