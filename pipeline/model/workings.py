"""Builds the tables of the workings from the arrays of the calculation.

`validators.schemas.workings` defines the tables' columns.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hawse.rules.bounds import Bounds

# One row of a table, by column name.
Row = dict[str, Any]


@dataclass(frozen=True)
class Rows:
    """Some rows of a table. Each column is an array of `size` values, or one value for all."""

    size: int
    columns: dict[str, Any]

    def in_fleet(self, vessels: NDArray[np.intp]) -> "Rows":
        """Renumber `vessel` from a part of the fleet, which has these `vessels`, to the whole."""
        return Rows(self.size, self.columns | {"vessel": vessels[self.columns["vessel"]]})


def rows_where(where: ArrayLike, **columns: Any) -> Rows:
    """Select the rows where `where` is true. `Bounds` become `name` and `name_high`."""
    chosen = np.flatnonzero(where)
    plain: dict[str, Any] = {}
    for name, value in columns.items():
        if isinstance(value, Bounds):
            plain |= {name: value.low, f"{name}_high": value.high}
        else:
            plain[name] = value
    return Rows(len(chosen), {k: v[chosen] if np.ndim(v) else v for k, v in plain.items()})


def stack(batches: Iterable[Rows], dtypes: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Join batches of rows into one table, sorted by `vessel` and otherwise in the order given.

    A batch may leave out a column of `dtypes`, which is then empty, or -1 for plain integers. A
    column that is not in `dtypes` gets the type of its values.
    """
    batches = list(batches)
    dtypes = {"vessel": np.int64, **(dtypes or {})}
    for batch in batches:
        for name in [name for name in batch.columns if name not in dtypes]:
            dtype = np.asarray(batch.columns[name]).dtype
            dtypes[name] = "str" if dtype.kind in "OU" else dtype
    order = np.argsort(_concatenate(batches, "vessel", np.int64, -1), kind="stable")
    columns = {name: _column(batches, name, dtype).take(order) for name, dtype in dtypes.items()}
    return pd.DataFrame(columns, copy=False)


def _column(batches: list[Rows], name: str, dtype: Any) -> Any:
    dtype = pd.api.types.pandas_dtype(dtype)
    if isinstance(dtype, np.dtype):
        return _concatenate(batches, name, dtype, np.nan if dtype.kind == "f" else -1)
    if isinstance(dtype, pd.CategoricalDtype):
        codes, texts = pd.factorize(_concatenate(batches, name, object, None))
        return pd.Categorical.from_codes(codes, pd.Index(texts, dtype="str"))
    if isinstance(dtype, pd.StringDtype):
        return pd.array(_concatenate(batches, name, object, None), dtype="str")
    return pd.array(_concatenate(batches, name, float, np.nan), dtype=dtype)


def _concatenate(batches: list[Rows], name: str, dtype: Any, missing: Any) -> NDArray[Any]:
    column, start = np.empty(sum(batch.size for batch in batches), dtype), 0
    for batch in batches:
        values = batch.columns.get(name)
        column[start : start + batch.size] = missing if values is None else values
        start += batch.size
    return column
