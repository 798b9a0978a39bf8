"""Collects findings as columns of facts. They are put into words only when they are shown."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hawse.pipeline.model.workings import Rows, rows_where, stack
from hawse.validators.findings import finding_kinds

# `typed` is a user's own text; `other` is whatever second fact the message needs.
_FACTS: dict[str, Any] = {
    "vessel": np.int64, "cell": np.int64, "other_cell": np.int64, "required": float, "found": float,
    "code": "str", "field": "str", "part": "str", "typed": "str", "other": "str", "evidence": "str",
    "provision": "str", "unit": "str",
}  # fmt: skip


class FindingLog:
    """The findings so far. Each call of `add` can log one finding for many rows."""

    def __init__(self) -> None:
        self._batches: list[Rows] = []

    def add(self, code: str, where: ArrayLike = True, **facts: Any) -> None:
        """Logs the finding `code` for each row where `where` holds.

        Each fact is one value for all rows, or an array with a value for each.
        """
        if code not in finding_kinds() or not facts.keys() <= _FACTS.keys():
            raise KeyError(f"{code} with {', '.join(facts)} is not in the catalogue")
        if np.any(where):
            self._batches.append(rows_where(where, code=code, **facts))

    def extend(self, other: "FindingLog", vessels: NDArray[np.intp] | None = None) -> None:
        """Appends another log. If it covers part of the fleet, `vessels` gives their fleet rows."""
        self._batches += [b if vessels is None else b.in_fleet(vessels) for b in other._batches]

    def withhold_quotations(self, cells: NDArray[np.int64], instead: str) -> None:
        """Replaces what the findings quote from these cells by the text `instead`."""
        for at, batch in enumerate(self._batches):
            hidden = np.isin(batch.columns.get("cell", -1), cells)
            if hidden.any():
                quoted = np.array(batch.columns.get("typed"), dtype=object)
                typed = np.where(hidden, instead, quoted)[()]
                self._batches[at] = Rows(batch.size, batch.columns | {"typed": typed})

    def frame(self, texts: str = "str") -> pd.DataFrame:
        """Returns all findings as a table, whose text columns have the dtype `texts`.

        `vessel` and the cells are -1 where a finding has none.
        """
        return stack(self._batches, {n: texts if it == "str" else it for n, it in _FACTS.items()})
