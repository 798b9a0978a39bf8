"""Whole columns in Arrow. What recurs in one is worked on once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray


def arrow_table(frame: pd.DataFrame) -> pa.Table:
    """Quicker than `Table.from_pandas`, which describes each column for pandas as well."""
    return pa.table({name: _converted(column) for name, column in frame.items()})


def _converted(column: "pd.Series[Any]") -> pa.Array:
    """Arrow would look at each figure by itself to tell whether it is NaN."""
    if column.dtype != np.float64:
        return pa.array(column)
    figures = np.ascontiguousarray(column.to_numpy())
    known = np.packbits(figures == figures, bitorder="little")
    return pa.Array.from_buffers(pa.float64(), len(figures), [*map(pa.py_buffer, (known, figures))])


def as_arrow(frame: pd.DataFrame) -> pa.Table:
    """With dates as dates: pandas can only hold them as moments."""
    table = arrow_table(frame)
    dated = [f.with_type(pa.date32()) if pa.types.is_timestamp(f.type) else f for f in table.schema]
    return table.cast(pa.schema(dated))


def decoded(table: pa.Table) -> pa.Table:
    """With plain texts in place of categories, which few of Arrow's functions take."""
    plain = (
        it.with_type(pa.large_string()) if pa.types.is_dictionary(it.type) else it
        for it in table.schema
    )
    return table.cast(pa.schema(plain))


def flat(values: pa.Array | pa.ChunkedArray) -> pa.Array:
    """In one piece, without a copy where it is so already."""
    if not isinstance(values, pa.ChunkedArray):
        return values
    return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()


def coded(values: pa.Array | pa.ChunkedArray) -> tuple[NDArray[np.int32], pa.Array]:
    """Each row's place among the values that occur, and those in order of use. Null is one."""
    values = flat(values)
    if values.null_count == len(values) > 0:
        kind = getattr(values.type, "value_type", values.type)
        return np.zeros(len(values), dtype=np.int32), pa.nulls(1, kind)
    if not pa.types.is_dictionary(values.type):
        # Many columns hold one value, and a comparison ends at the first that differs.
        if len(values) > 1 and values[1:].equals(values[:-1]):
            return np.zeros(len(values), dtype=np.int32), values[:1]
        encoded = values.dictionary_encode("encode")
        return encoded.indices.to_numpy(), encoded.dictionary
    codes, used = coded(values.indices)
    merged, distinct = coded(values.dictionary.take(used))
    return (codes if len(distinct) == len(used) else merged[codes]), distinct


def categories(values: pa.Array | pa.ChunkedArray) -> tuple[NDArray[Any], pa.Array]:
    """As `coded`, and quicker where the order does not matter and unused values do no harm."""
    values = flat(values)
    if not pa.types.is_dictionary(values.type):
        return coded(values)
    listed = values.dictionary
    if not values.null_count:
        return values.indices.to_numpy(), listed
    with_null = pa.concat_arrays([listed, pa.nulls(1, listed.type)])
    return values.indices.fill_null(-1).to_numpy(), with_null


def places_among(values: "pa.Array | pd.Series[str]", names: Sequence[str]) -> NDArray[np.intp]:
    """Each row's place among `names`, or -1."""
    codes, distinct = categories(pa.array(values) if isinstance(values, pd.Series) else values)
    places = [names.index(it) if it in names else -1 for it in distinct.to_pylist()]
    return np.array(places, dtype=np.intp).take(codes)


def picked(values: pa.Array | pa.ChunkedArray, places: ArrayLike) -> pa.DictionaryArray:
    """As `take`, but nothing is copied. Place -1 gives null."""
    places = np.asarray(places)
    return pa.DictionaryArray.from_arrays(places, flat(values), mask=places < 0, safe=False)


def kinds_of(columns: Sequence[pa.Array | pa.ChunkedArray]) -> NDArray[np.intp]:
    """A number a row, from 0 in order of use, which those rows share that agree in all columns."""
    numbers, count = np.zeros(len(columns[0]), dtype=np.int64), 1
    for codes, distinct in map(coded, columns):
        if count * len(distinct) >= 2**63:
            numbers, count = pd.factorize(numbers)[0], len(numbers)
        if len(distinct) > 1:
            numbers, count = numbers * len(distinct) + codes, count * len(distinct)
    return pd.factorize(numbers)[0]


def first_rows(kinds: NDArray[np.intp]) -> NDArray[np.intp]:
    """Where each of the numbers that `kinds_of` gave first occurs."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(kinds), prepend=-1))


def worded(values: pa.Array, word: Callable[[Any], str | None]) -> pa.DictionaryArray:
    """Puts each distinct value into words once."""
    codes, distinct = coded(values)
    return picked(pa.array(map(word, distinct.to_pylist()), pa.large_string()), codes)


def each_distinct(values: pa.Array, word: Callable[[Any], str | None]) -> pa.Array:
    """As `worded`, in plain texts."""
    return worded(values, word).dictionary_decode()


def joined(*parts: pa.Array | str, separator: str = "") -> pa.Array:
    """Row by row. A null part is an empty one."""
    texts = [
        pa.scalar(part, pa.large_string())
        if isinstance(part, str)
        else part.cast(pa.large_string())
        for part in (*parts, separator)
    ]
    return flat(pc.binary_join_element_wise(*texts, null_handling="replace"))


def joined_by_owner(
    texts: pa.Array, owner: NDArray[np.int64], count: int, separator: str
) -> pa.Array:
    """For each of `count` owners, its texts as one, or null. `owner` must be sorted."""
    offsets = np.searchsorted(owner, np.arange(count + 1))
    lists = pa.LargeListArray.from_arrays(offsets, texts, mask=pa.array(np.diff(offsets) == 0))
    return pc.binary_join(lists, pa.scalar(separator, pa.large_string()))


def bytes_of(texts: pa.Array) -> memoryview:
    """Plain texts one after the other, without a copy. A null may leave what it replaced."""
    if not len(texts):
        return memoryview(b"")
    texts = flat(texts).cast(pa.large_string())
    _, offsets, content = texts.buffers()
    start, end = np.frombuffer(offsets, np.int64)[[texts.offset, texts.offset + len(texts)]]
    return memoryview(content or b"")[start:end]
