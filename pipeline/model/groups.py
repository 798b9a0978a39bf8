"""Group-by for NumPy columns and for `Bounds`, such as from anchors to their vessel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.rules.bounds import (
    Bounds,
    Flags,
    Floats,
    RowIndex,
    Texts,
    Truth,
    any_in_group,
    highest_in_group,
    true_in_group,
)
from hawse.rules.doubt import MissingFacts, merge_doubts


@dataclass(frozen=True, eq=False)
class Groups:
    """Rows that each belong to one of `count` parent rows. Each method gives one value a parent.

    With `parent_row = [0, 0, 2]` and `count = 3`, `size()` is `[2, 0, 1]`.
    """

    parent_row: RowIndex
    count: int

    def size(self, where: Flags | None = None) -> RowIndex:
        """Counts the rows of each group, or only those where `where` holds."""
        parents = self.parent_row if where is None else self.parent_row[where]
        return np.bincount(parents, minlength=self.count)

    def any(self, holds: Flags) -> Flags:
        """Returns whether the flag is set in some row of each group."""
        return any_in_group(holds, self.parent_row, self.count)

    def all(self, holds: Flags) -> Flags:
        """Returns whether the flag is set in every row of each group. An empty group gives True."""
        return ~self.any(~holds)

    def max(self, values: NDArray[Any], empty: float = -np.inf) -> Floats:
        """Returns each group's greatest value, and at least `empty`. NaN is skipped."""
        found = np.full(self.count, empty, dtype=float)
        np.fmax.at(found, self.parent_row, values.astype(float, copy=False))
        return found

    def min(self, values: NDArray[Any], empty: float = np.inf) -> Floats:
        """Returns each group's least value, and at most `empty`. NaN is skipped."""
        return -self.max(-values.astype(float, copy=False), -empty)

    def sum(self, values: Floats) -> Floats:
        """Adds up the values of each group."""
        return np.bincount(self.parent_row, values, minlength=self.count).astype(float)

    def doubt(self, doubt: MissingFacts) -> MissingFacts:
        """Marks a fact as missing for a group if it is missing for any of the group's rows."""
        return {name: self.any(rows) for name, rows in doubt.items()}

    def some(self, holds: Truth) -> Truth:
        """Works like `any`, for a statement that may be undecided."""
        return true_in_group(holds, self.parent_row, self.count)

    def highest(self, values: Bounds) -> Bounds:
        """Works like `max`, for ranges. An empty group gives 0."""
        return highest_in_group(values, self.parent_row, self.count)

    def span(self, values: Bounds, where: Flags | bool = True, *doubts: MissingFacts) -> Bounds:
        """Returns the range that covers all rows of a group, for when any of them may be right.

        Only the rows where `where` holds count. A group without such a row gives 0.
        """
        low = self.min(np.where(where, values.low, np.inf))
        high = self.max(np.where(where, values.high, -np.inf))
        low, high = (np.where(low > high, 0.0, each) for each in (low, high))
        return Bounds.because(low, high, self.doubt(merge_doubts(where, values.doubt)), *doubts)

    def first(self, where: Flags | None, *keys: NDArray[Any]) -> RowIndex:
        """Returns the row of each group that sorts first by `keys`, or -1 for an empty group.

        Only the rows where `where` holds count. Of equal rows, the earliest is returned.
        """
        rows = np.arange(len(self.parent_row)) if where is None else np.flatnonzero(where)
        for key in keys:
            among = Groups(self.parent_row[rows], self.count)
            if among.size().max(initial=0) < 2:
                break
            values = np.broadcast_to(key, self.parent_row.shape)[rows]
            rows = rows[~(values > among.min(values)[among.parent_row])]
        found = np.full(self.count, -1, dtype=np.intp)
        found[self.parent_row[rows[::-1]]] = rows[::-1]
        return found


def repeated(times: NDArray[Any]) -> tuple[RowIndex, RowIndex]:
    """Repeats each row number as often as `times` says, and numbers the repetitions.

    `[2, 0, 1]` gives the rows `[0, 0, 2]` and the repetitions `[0, 1, 0]`.
    """
    times = times.astype(np.intp)
    rows = np.repeat(np.arange(len(times)), times)
    return rows, np.arange(len(rows)) - (np.cumsum(times) - times)[rows]


def flagged_names(flags: Mapping[str, Flags], count: int, separator: str = ", ") -> Texts:
    """Returns for each of `count` rows the names whose flag is set, or None if no flag is.

    `{"a": [True, True, False], "b": [True, False, False]}` gives `["a, b", "a", None]`.
    """
    texts, codes = [""], np.zeros(count, dtype=np.intp)
    for name, where in flags.items():
        if np.any(where):
            codes, kept = pd.factorize(2 * codes + where)
            both = [
                it for text in texts for it in (text, text + separator + name if text else name)
            ]
            texts = [both[code] for code in kept]
    return np.asarray(np.array([text or None for text in texts], dtype=object)[codes])
