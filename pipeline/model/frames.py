"""Long tables put together from batches of rows, each batch a choice from whole columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from hawse.rules.bounds import Bounds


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
    for name, value in columns.items():
        parts = {name: value}
        if isinstance(value, Bounds):
            parts = {name: value.low, f"{name}_high": value.high}
        for part, values in parts.items():
            picked[part] = values[chosen] if np.ndim(values) and not every else values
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
            columns[name] = _numbers(filled, name, kind)[order]
    return pd.DataFrame(columns, copy=False)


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
    parts = [pa.array(values, pa.large_string(), from_pandas=True) for values in given]
    coded = pa.concat_arrays([pa.array([], pa.large_string()), *parts]).dictionary_encode()
    codes = np.split(coded.indices.fill_null(-1).to_numpy(), np.cumsum([*map(len, parts)]))
    spread = [np.broadcast_to(own, batch.size) for own, batch in zip(codes, batches, strict=False)]
    words = pd.Index(pd.array(coded.dictionary, dtype="str"))
    return np.concatenate([np.zeros(0, dtype=np.int32), *spread]), words
