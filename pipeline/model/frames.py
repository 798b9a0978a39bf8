"""Long tables put together from batches of rows, each batch a choice from whole columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from hawse.rules.bounds import Bounds
from hawse.rules.texts import numbered


@dataclass(frozen=True)
class Rows:
    """Each column is an array of `size` values, or one value for all."""

    size: int
    columns: dict[str, Any]

    def in_fleet(self, vessels: NDArray[np.intp]) -> "Rows":
        """With `vessel` turned from a place in a part of the fleet into one in the whole."""
        return Rows(self.size, self.columns | {"vessel": vessels[self.columns["vessel"]]})


def rows_where(where: ArrayLike, **columns: Any) -> Rows:
    """The rows where `where` holds. A span becomes two columns: `name` and `name_high`."""
    chosen, picked = np.flatnonzero(where), {}
    every = len(chosen) == np.size(where) and np.ndim(where) > 0

    def pick(values: Any) -> Any:
        return values[chosen] if np.ndim(values) and not every else values

    for name, value in columns.items():
        if isinstance(value, Bounds):
            picked[name] = pick(value.low)
            picked[f"{name}_high"] = picked[name] if value.low is value.high else pick(value.high)
        else:
            picked[name] = pick(value)
    return Rows(len(chosen), picked)


def stack(
    batches: Iterable[Rows], types: Mapping[str, Any] | None = None, texts: str = "str"
) -> pd.DataFrame:
    """One frame, in order of `vessel`. `types` names columns that a batch may leave out.

    With `texts="category"`, a long table of few words takes a fraction of the memory.
    """
    batches = list(batches)
    if types is None:
        kinds = {name: np.asarray(value).dtype for name, value in batches[0].columns.items()}
        types = {name: "str" if kind.kind in "OU" else kind for name, kind in kinds.items()}
    filled = [batch for batch in batches if batch.size]
    vessel = _numbers(filled, "vessel", np.int64)
    order = np.argsort(vessel, kind="stable")
    columns: dict[str, Any] = {"vessel": vessel[order]}
    distinct = _Distinct()
    for name, kind in types.items():
        if kind == "str":
            codes, words = _texts(filled, name)
            coded = pd.Categorical.from_codes(codes[order], words, validate=False)
            columns[name] = (
                coded if texts == "category" else words.array.take(coded.codes, allow_fill=True)
            )
        elif kind == "boolean":
            columns[name] = pd.array(_numbers(filled, name, float)[order], dtype="boolean")
        elif name != "vessel":
            columns[name] = distinct.column(_numbers(filled, name, kind)[order])
    return pd.DataFrame(columns, copy=False)


def appended(table: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    """The rows of both. Unlike `concat` alone, this keeps categories that differ as categories."""
    if not len(more):
        return table
    kinds = {
        name: pd.CategoricalDtype(column.cat.categories.union(more[name].cat.categories))
        for name, column in table.select_dtypes("category").items()
    }
    return pd.concat([table.astype(kinds), more.astype(kinds)], ignore_index=True)


class _Distinct:
    """Many columns equal another, such as both ends of a range. They then share their memory.

    pandas copies such a column before it changes it.
    """

    def __init__(self) -> None:
        self._by_sample: dict[tuple[str, bytes], pd.Series[Any]] = {}

    def column(self, values: NDArray[Any]) -> "pd.Series[Any]":
        own, bits = pd.Series(values, copy=False), f"u{values.itemsize}"
        twin = self._by_sample.setdefault((values.dtype.str, values[::97].tobytes()), own)
        return twin if np.array_equal(twin.to_numpy().view(bits), values.view(bits)) else own


def _numbers(batches: list[Rows], name: str, kind: Any) -> NDArray[Any]:
    """What a batch leaves out is NaN, or -1 where the numbers are places."""
    blank = np.nan if np.dtype(kind).kind == "f" else -1
    column, start = np.empty(sum(batch.size for batch in batches), dtype=kind), 0
    for batch in batches:
        column[start : start + batch.size] = batch.columns.get(name, blank)
        start += batch.size
    return column


def _texts(batches: list[Rows], name: str) -> tuple[NDArray[np.int32], "pd.Index[str]"]:
    """The distinct texts, and each row's place among them or -1."""
    given = [np.atleast_1d(np.asarray(batch.columns.get(name), object)) for batch in batches]
    codes, distinct = numbered(np.concatenate([np.zeros(0, dtype=object), *given]))
    parts = np.split(codes.astype(np.int32), np.cumsum([*map(len, given)]))
    spread = [np.broadcast_to(own, batch.size) for own, batch in zip(parts, batches, strict=False)]
    words = pd.Index(pd.array(pa.array(distinct, pa.large_string()), dtype="str"))
    return np.concatenate([np.zeros(0, dtype=np.int32), *spread]), words
