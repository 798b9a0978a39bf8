"""The result of evaluating trials or couplings: their figures, and the conditions they break."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.facts import Facts
from hawse.rules.bounds import NOISE, Flags, Floats
from hawse.rules.doubt import CONTESTED, depends_on


@dataclass(frozen=True, eq=False)
class Breach:
    """One condition, by its key in the wording, and the rows that break it.

    `field` is set where the breach is a missing value.
    """

    condition: str
    where: Flags
    found: Floats
    required: Floats
    field: str | None = None


class Conditions:
    """Collects the conditions that trials break. A missing value breaks no limit."""

    def __init__(self, table: Facts, needed: Sequence[str], optional: Sequence[str] = ()) -> None:
        """Requires the `needed` fields. An `optional` one may be absent, but not unreadable."""
        self._nothing = np.full(len(table), np.nan)
        self.breaches: list[Breach] = []
        # Marks the rows with a disputed or unreadable value, whose result may be anything.
        self.contested = np.zeros(len(table), dtype=bool)
        for name in (*needed, *optional):
            self.contested |= depends_on(table[name].doubt, CONTESTED, len(table))
        for name in needed:
            self.lacks(name, ~table.given(name))
        for name in optional:
            self.lacks(name, table.on_record(name) & ~table.given(name))

    @property
    def valid(self) -> Flags:
        """Marks the rows that break no condition."""
        return np.asarray(~np.any([breach.where for breach in self.breaches], axis=0))

    def lacks(self, name: str, where: Flags) -> None:
        """Records that these rows miss the field `name`."""
        self.breaches.append(Breach("missing", where, self._nothing, self._nothing, name))

    def forbid(self, name: str, where: Flags, found: Floats, limit: Floats | float) -> None:
        """Records the rows that break a condition, with what was found and the limit."""
        self.breaches.append(Breach(name, where, found, np.broadcast_to(limit, found.shape)))

    def at_least(self, name: str, found: Floats, limit: Floats | float) -> None:
        """Records the rows below the limit."""
        self.forbid(name, found < limit - NOISE, found, limit)

    def at_most(self, name: str, found: Floats, limit: Floats | float) -> None:
        """Records the rows above the limit."""
        self.forbid(name, found > limit + NOISE, found, limit)

    def of_row(self, row: int) -> Iterator[Breach]:
        """Yields the conditions that one row breaks."""
        return (breach for breach in self.breaches if breach.where[row])


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The `conditions` that the input rows break, and `columns` with a result for each row."""

    conditions: Conditions
    columns: dict[str, NDArray[Any]]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def frame(self) -> pd.DataFrame:
        """Returns the columns as a table."""
        return pd.DataFrame(self.columns)
