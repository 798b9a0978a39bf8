"""What comes of a table of measurements: the conditions that rows break, and their figures."""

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
    """`condition` is a key in the wording. `field` is set where a value is missing."""

    condition: str
    where: Flags
    found: Floats
    required: Floats
    field: str | None = None


class Conditions:
    """A limit on a value that is unknown is not broken: the value is reported as missing."""

    def __init__(self, table: Facts, needed: Sequence[str], optional: Sequence[str] = ()) -> None:
        """An optional value need not be on record, but must be known if it is."""
        self._nothing = np.full(len(table), np.nan)
        self.breaches: list[Breach] = []
        # Rows whose result is open, and not merely wanting: a value is there, and may be anything.
        self.contested = np.zeros(len(table), dtype=bool)
        for name in (*needed, *optional):
            self.contested |= depends_on(table[name].doubt, CONTESTED, len(table))
        for name in needed:
            self.lacks(name, ~table.given(name))
        for name in optional:
            self.lacks(name, table.on_record(name) & ~table.given(name))

    @property
    def valid(self) -> Flags:
        return np.asarray(~np.any([breach.where for breach in self.breaches], axis=0))

    def lacks(self, name: str, where: Flags) -> None:
        """Notes the rows that want this figure."""
        self.breaches.append(Breach("missing", where, self._nothing, self._nothing, name))

    def forbid(self, name: str, where: Flags, found: Floats, limit: Floats | float) -> None:
        """Notes the rows that break a condition, with what was found and the limit."""
        self.breaches.append(Breach(name, where, found, np.broadcast_to(limit, found.shape)))

    def at_least(self, name: str, found: Floats, limit: Floats | float) -> None:
        """Notes the rows below the limit."""
        self.forbid(name, found < limit - NOISE, found, limit)

    def at_most(self, name: str, found: Floats, limit: Floats | float) -> None:
        """Notes the rows above the limit."""
        self.forbid(name, found > limit + NOISE, found, limit)

    def of_row(self, row: int) -> Iterator[Breach]:
        """The conditions that one row breaks."""
        return (breach for breach in self.breaches if breach.where[row])


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`columns` has one value for each row measured."""

    conditions: Conditions
    columns: dict[str, NDArray[Any]]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def frame(self) -> pd.DataFrame:
        """A row for each trial."""
        return pd.DataFrame(self.columns)
