"""Converts Arrow values to cells. A value that Python cannot hold becomes a broken cell."""

from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.read.grid import BrokenCell, Column
from hawse.pipeline.read.layout.nested import cell_of

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_IN_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_A_DAY = 86_400


def column_of(name: str, values: pa.ChunkedArray) -> Column:
    """Return a column with `name` in row 1 and the values below it."""
    cells: list[Any] = [name, None]
    codes = [np.zeros(1, dtype=np.int32)]
    for chunk in values.chunks:
        encoded = _encoded(chunk)
        places = pc.fill_null(encoded.indices.cast(pa.int32()), -1).to_numpy()
        codes.append(np.where(places < 0, 1, places + len(cells)))
        cells += cells_in(encoded.dictionary)
    column = Column.of(cells)
    return Column(column.codes.astype(np.int32)[np.concatenate(codes)], column.distinct)


def _encoded(values: pa.Array) -> pa.DictionaryArray:
    if pa.types.is_dictionary(values.type):
        return values
    try:
        return values.dictionary_encode()
    except pa.ArrowNotImplementedError:
        return pa.DictionaryArray.from_arrays(np.arange(len(values)), values)


def cells_in(values: pa.Array) -> list[Any]:
    """Return a Python object for each value. A struct becomes a dict, and a list becomes a list."""
    kind, types = values.type, pa.types
    if isinstance(kind, pa.BaseExtensionType):
        is_text = kind.extension_name == "arrow.json"
        return cells_in(values.storage) if is_text else [_text(each) for each in values.to_pylist()]
    if types.is_dictionary(kind):
        distinct = cells_in(values.dictionary)
        return [None if at is None else distinct[at] for at in values.indices.to_pylist()]
    if types.is_nested(kind):
        return _containers(values)
    if types.is_timestamp(kind) or types.is_date(kind):
        return _dates(values)
    if types.is_time(kind) or types.is_duration(kind):
        return [_text(each) for each in values.cast(pa.string()).to_pylist()]
    if types.is_float32(kind):
        return list(values.to_numpy(zero_copy_only=False))
    try:
        return [cell_of(each) for each in values.to_pylist()]
    except UnicodeDecodeError:
        return cells_in(values.cast(pa.large_binary()))


def _text(value: Any) -> Any:
    return None if value is None else cell_of(str(value))


def _containers(values: pa.Array) -> list[Any]:
    kind = values.type
    if pa.types.is_struct(kind):
        members = dict(zip(kind.names, map(cells_in, values.flatten()), strict=True))
        return [
            {name: cells[at] for name, cells in members.items()} if valid else None
            for at, valid in enumerate(values.is_valid().to_pylist())
        ]
    if pa.types.is_map(kind):
        pairs = pa.list_(pa.struct([kind.key_field, kind.item_field]))
        return [
            {str(key): value for key, value in map(dict.values, listed)}
            for listed in _containers(values.cast(pairs))
        ]
    members_in_turn = cells_in(values.flatten())
    ends = np.cumsum(pc.fill_null(pc.list_value_length(values), 0).to_numpy()).tolist()
    return [members_in_turn[start:end] for start, end in pairwise([0, *ends])]


def _dates(values: pa.Array) -> list[Any]:
    """Convert dates and timestamps, including those beyond Python's range of years."""
    kind = values.type
    if pa.types.is_date32(kind):
        seconds = [n and n * _A_DAY for n in values.cast(pa.int32()).to_pylist()]
    else:
        ticks = _IN_A_SECOND[getattr(kind, "unit", "ms")]
        seconds = [n and n // ticks for n in values.cast(pa.int64()).to_pylist()]
    zoned = getattr(kind, "tz", None) is not None
    return [None if each is None else _moment(each, zoned) for each in seconds]


def _moment(seconds: int, zoned: bool) -> date | BrokenCell:
    try:
        moment = _EPOCH + timedelta(seconds=seconds)
    except OverflowError:
        return BrokenCell(str(np.datetime64(seconds // _A_DAY, "D")), "cell_unreadable")
    return moment if zoned else moment.date()
