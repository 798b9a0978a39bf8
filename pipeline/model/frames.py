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
    rows, distinct = _InOrder([batch for batch in batches if batch.size]), _Distinct()
    columns: dict[str, Any] = {"vessel": rows.numbers("vessel", np.int64)}
    for name, kind in types.items():
        if name == "vessel":
            continue
        low = name.removesuffix("_high")
        if low in columns and types[low] == kind and rows.are_one(low, name):
            columns[name] = columns[low]
        elif kind == "str":
            codes, words = rows.texts(name)
            columns[name] = (
                pd.Categorical.from_codes(codes, words, validate=False)
                if texts == "category"
                else words.array.take(codes, allow_fill=True)
            )
        elif kind == "boolean":
            flags = rows.numbers(name, float)
            columns[name] = pd.arrays.BooleanArray(flags == 1, np.isnan(flags))
        else:
            columns[name] = distinct.column(rows.numbers(name, kind))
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


class _InOrder:
    """The columns of some batches, with their rows in order of `vessel`."""

    def __init__(self, batches: list[Rows]) -> None:
        self._batches = batches
        owners = [np.broadcast_to(it.columns.get("vessel", -1), it.size) for it in batches]
        order = np.argsort(np.concatenate([np.zeros(0, dtype=np.int64), *owners]), kind="stable")
        places, self._size = np.empty_like(order), len(order)
        places[order] = np.arange(len(order))
        self._places = _split(places, [it.size for it in batches])

    def are_one(self, name: str, other: str) -> bool:
        """Whether each batch has one and the same array under both names."""
        return all(it.columns.get(name) is it.columns.get(other) for it in self._batches)

    def numbers(self, name: str, kind: Any) -> NDArray[Any]:
        """What a batch leaves out is NaN, or -1 where the numbers are places."""
        return self._placed([it.columns.get(name) for it in self._batches], kind)

    def texts(self, name: str) -> tuple[NDArray[np.int32], "pd.Index[str]"]:
        """Each row's place among the distinct texts or -1, and those."""
        given = [np.atleast_1d(np.asarray(it.columns.get(name), object)) for it in self._batches]
        codes, distinct = numbered(np.concatenate([np.zeros(0, dtype=object), *given]))
        words = pd.Index(pd.array(pa.array(distinct, pa.large_string()), dtype="str"))
        return self._placed(_split(codes.astype(np.int32), [*map(len, given)]), np.int32), words

    def _placed(self, given: list[Any], kind: Any) -> NDArray[Any]:
        column = np.full(self._size, np.nan if np.dtype(kind).kind == "f" else -1, dtype=kind)
        for places, values in zip(self._places, given, strict=True):
            if values is not None:
                column[places] = values
        return column


def _split(values: NDArray[Any], sizes: list[int]) -> list[NDArray[Any]]:
    return np.split(values, np.cumsum(sizes, dtype=np.intp))[:-1]
