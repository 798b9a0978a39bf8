"""From columns to plain rows, one vessel at a time."""

from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.model.columns import coded

# A row whose columns are fields of the catalogue.
Row = dict[str, Any]


def rows_of(places: Sequence[int], table: pa.Table, owners: NDArray[np.int64]) -> pa.Table:
    """The rows of some vessels. `places` rise, and so do `owners`, the vessel of each row."""
    first, last = owners.searchsorted([places[0], places[-1] + 1])
    return table[first:last].take(np.flatnonzero(np.isin(owners[first:last], places)))


def by_vessel(table: pa.Table, places: Sequence[int]) -> Iterator[list[Row]]:
    """For each of these vessels its rows. The table has no others."""
    rows, owners = _rows(table), table["vessel"].to_numpy()
    counts = owners.searchsorted(places, "right") - owners.searchsorted(places)
    return (list(islice(rows, count)) for count in counts.tolist())


def _rows(table: pa.Table) -> Iterator[Row]:
    """Half of the columns hold one value, and a row is copied faster than it is filled."""
    if not len(table):
        return
    columns = dict(zip(table.column_names, map(_values, table.columns), strict=True))
    usual = {name: values[0] for name, values in columns.items()}
    varying = {name: values for name, values in columns.items() if len(values) > 1}
    for cells in zip(*varying.values(), strict=True) if varying else repeat((), len(table)):
        row = usual.copy()
        row.update(zip(varying, cells, strict=False))
        yield row


def _values(column: pa.ChunkedArray) -> list[Any]:
    """One a row, or one for all. A figure that is null is NaN, and anything else None."""
    if pa.types.is_floating(column.type):
        figures = column.to_numpy()
        bits = figures.view(f"u{figures.itemsize}")
        return list((figures[:1] if (bits == bits[0]).all() else figures).tolist())
    codes, distinct = coded(column)
    values: list[Any] = distinct.to_pylist()
    return values if len(values) == 1 else np.array(values, dtype=object)[codes].tolist()
