"""From columns to plain rows, one vessel at a time."""

import sys
from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.model.columns import categories, flat

# A row whose columns are fields of the catalogue.
Row = dict[str, Any]


def rows_of(places: Sequence[int], table: pa.Table, owners: NDArray[np.int64]) -> pa.Table:
    """The rows of some vessels. `places` rise, and so do `owners`, the vessel of each row."""
    first, last = owners.searchsorted([places[0], places[-1] + 1])
    wanted = np.zeros(places[-1] + 1 - places[0], dtype=bool)
    wanted[np.subtract(places, places[0])] = True
    return table[first:last].take(np.flatnonzero(wanted[owners[first:last] - places[0]]))


def by_vessel(table: pa.Table, places: Sequence[int]) -> Iterator[list[Row]]:
    """For each of these vessels its rows. The table has no others."""
    rows, owners = _rows(table), table["vessel"].to_numpy()
    counts = owners.searchsorted(places, "right") - owners.searchsorted(places)
    return (list(islice(rows, count)) for count in counts.tolist())


def _rows(table: pa.Table) -> Iterator[Row]:
    """Half of the columns hold one value, and a row is copied faster than it is filled."""
    if not len(table):
        return
    names = map(sys.intern, table.column_names)  # such a key is found without reading it
    columns = dict(zip(names, map(_values, table.columns), strict=True))
    usual = {name: values[0] for name, values in columns.items()}
    varying = {name: values for name, values in columns.items() if len(values) > 1}
    for cells in zip(*varying.values(), strict=True) if varying else repeat((), len(table)):
        row = usual.copy()
        row.update(zip(varying, cells, strict=False))
        yield row


def _values(column: pa.ChunkedArray) -> list[Any]:
    """One a row, or one for all. A figure that is null is NaN, and anything else None."""
    array, kind = flat(column), column.type
    is_whole = pa.types.is_integer(kind) or pa.types.is_boolean(kind)
    if pa.types.is_floating(kind) or (is_whole and not array.null_count):
        return _listed(array.to_numpy(zero_copy_only=False))
    codes, distinct = categories(array)
    return list(map(distinct.to_pylist().__getitem__, _listed(codes)))


def _listed(values: NDArray[Any]) -> list[Any]:
    content = values.tobytes()
    is_one = content == content[: values.itemsize] * len(values)
    listed: list[Any] = (values[:1] if is_one else values).tolist()
    return listed
