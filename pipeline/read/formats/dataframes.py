"""Tables that come with their column names: Parquet and DataFrames."""

import io
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.arrow_cells import cells_in, column_of
from hawse.pipeline.read.grid import Column, Grid
from hawse.pipeline.read.layout.nested import DEEPEST, RecordGrid, cell_of, grid_of
from hawse.pipeline.read.refusals import UnusableError

if TYPE_CHECKING:
    import pyarrow.parquet as pq

# A column's name with its values: as Arrow has them, or as Python's objects.
Named = tuple[str, pa.ChunkedArray | list[Any]]

_CONTAINERS = {dict, list, tuple, np.ndarray}
# The values of such a column cannot be kept as a dictionary, so their size shows only on reading.
_UNPACKED_ON_READING = {"DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"}
_ROWS_AT_ONCE = 256
_AN_HOUR_MS = 3_600_000


def read_frame(frame: pd.DataFrame) -> Grid:
    """Return a DataFrame as a grid, with the column names in row 1."""
    limits.check_shape(*frame.shape)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    try:
        return _grid((str(name), _values(values)) for name, values in frame.items())
    except RecursionError as error:
        raise UnusableError("records_nested_too_deep", most=DEEPEST) from error


def _values(values: "pd.Series[Any]") -> pa.ChunkedArray | list[Any]:
    if values.dtype == object:
        return values.tolist()
    try:
        converted = pa.array(values)
    except (pa.ArrowException, TypeError, ValueError):
        return values.tolist()
    if isinstance(converted.type, pa.BaseExtensionType):
        return values.tolist()
    return converted if isinstance(converted, pa.ChunkedArray) else pa.chunked_array([converted])


def _grid(named: Iterable[Named]) -> RecordGrid:
    columns: list[Column] = []
    lists: dict[str, RecordGrid] = {}
    for name, values in named:
        if not isinstance(values, list) and not pa.types.is_nested(values.type):
            columns.append(column_of(cell_of(name), values))
            continue
        cells = values if isinstance(values, list) else _cells(values)
        if _CONTAINERS.isdisjoint(map(type, cells)):
            columns.append(Column.of([cell_of(name), *map(cell_of, cells)]))
        else:
            part = grid_of("", [{name: None if _is_missing(it) else it} for it in cells])
            columns += [column for column in part.columns if column[0]]
            lists |= part.lists
    return RecordGrid("", columns, lists=lists if columns else {})


def _cells(values: pa.ChunkedArray) -> list[Any]:
    return [cell for chunk in values.chunks for cell in cells_in(chunk)]


def _is_missing(cell: Any) -> bool:
    return cell is pd.NA or (isinstance(cell, float) and np.isnan(cell))


def read_parquet(content: bytes) -> Grid:
    """Return a Parquet file as a grid.

    Repeated texts stay dictionary-encoded, because a small file can unpack to gigabytes.
    """
    import pyarrow.parquet as pq

    try:
        about = pq.ParquetFile(io.BytesIO(content))
        texts = _dictionary_columns(about.metadata)
        # In nanoseconds, the usual unit, a date after 2262 wraps round to one in the past.
        options = {"read_dictionary": texts, "coerce_int96_timestamp_unit": "ms"}
        grid = _grid(_parquet_columns(pq.ParquetFile(io.BytesIO(content), **options)))
    except MemoryError:
        raise  # Arrow's own is an ArrowException too, and says nothing about the file
    except (pa.ArrowException, OSError, ValueError, LookupError) as error:
        raise UnusableError("parquet_damaged") from error
    limits.check("unpacked_size", _characters(grid))
    return grid


def _dictionary_columns(about: "pq.FileMetaData") -> list[str]:
    """Return the text columns to read as dictionaries. Refuse a file that exceeds a limit."""
    limits.check_shape(about.num_rows, about.num_columns)
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    limits.check("unpacked_size", sum(group.total_byte_size for group in groups))
    texts, in_lists = [], 0
    for at in range(about.num_columns):
        leaf, chunks = about.schema.column(at), [group.column(at) for group in groups]
        values = sum(chunk.num_values for chunk in chunks)
        limits.check("rows", values)
        limits.check("unpacked_size", values * max(leaf.length, 0))
        in_lists += values * (leaf.max_repetition_level > 0)
        if leaf.physical_type == "BYTE_ARRAY" and not _hides_its_size(about, at):
            texts.append(leaf.path)
    limits.check("sheet_cells", in_lists)
    return texts


def _hides_its_size(about: "pq.FileMetaData", leaf: int) -> bool:
    """Return whether a column's encoding hides its size until it has been read."""
    chunks = (about.row_group(at).column(leaf) for at in range(about.num_row_groups))
    return any(_UNPACKED_ON_READING & set(chunk.encodings) for chunk in chunks)


def _parquet_columns(file: "pq.ParquetFile") -> Iterator[Named]:
    about = file.metadata
    leaves = [about.schema.column(at) for at in range(about.num_columns)]
    int96 = {leaf.path for leaf in leaves if leaf.physical_type == "INT96"}
    careful = any(_hides_its_size(about, at) for at in range(about.num_columns))
    batches, size = [], 0
    # Arrow cannot join the dictionaries of two row groups inside a list or a struct.
    for group in range(about.num_row_groups):
        at_once = _ROWS_AT_ONCE if careful else max(about.num_rows, 1)
        for batch in file.iter_batches(at_once, [group], use_threads=False):
            size += batch.nbytes
            limits.check("unpacked_size", size)
            batches.append(batch)
    table = pa.Table.from_batches(batches, file.schema_arrow)
    yield from _range_index(file.schema_arrow, len(table))
    for name, values in zip(table.column_names, table.columns, strict=True):
        if not name.startswith("__index_level_"):
            yield name, _spark_timestamps(values) if name in int96 else values


def _range_index(schema: pa.Schema, rows: int) -> Iterator[Named]:
    """Yield a named pandas RangeIndex as a column. Parquet stores only its start and step."""
    about = schema.pandas_metadata
    for index in about.get("index_columns", ()) if isinstance(about, dict) else ():
        if isinstance(index, dict) and index.get("name"):
            yield str(index["name"]), [index["start"] + at * index["step"] for at in range(rows)]


def _spark_timestamps(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Mark Spark's INT96 timestamps as UTC if they look like local midnights.

    INT96 states no time zone. A column of times such as 22:00 and 23:00 holds dates that were
    converted to UTC.
    """
    ticks = pc.drop_null(values).cast(pa.int64()).to_numpy()
    in_utc = not (ticks % _AN_HOUR_MS).any() and (ticks % (24 * _AN_HOUR_MS)).any()
    return values.cast(pa.timestamp("ms", "UTC")) if in_utc else values


def _characters(grid: RecordGrid) -> int:
    """Return the number of characters in all cells, including those of nested tables."""
    lengths = (column.spread(pc.utf8_length(column.texts), np.int64) for column in grid.columns)
    return sum(int(each.sum()) for each in lengths) + sum(map(_characters, grid.lists.values()))
