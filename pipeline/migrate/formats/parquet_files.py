"""Changes values in a Parquet file, and keeps its schema and compression."""

import io
from collections import defaultdict

import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.migrate.edits import CannotRewriteError, Edit, SheetEdits

_FIRST_DATA_ROW = 2


def rewrite_parquet(content: bytes, edits: SheetEdits, header: list[str]) -> bytes:
    """`header` has the names of the columns as they were read."""
    file = pq.ParquetFile(io.BytesIO(content))
    # Arrow would write the old INT96 timestamps as another type, and a far date as another day.
    if any(column.physical_type == "INT96" for column in file.schema):
        raise CannotRewriteError("format")
    by_column: dict[str, dict[int, Edit]] = defaultdict(dict)
    for (row, column), edit in edits.items():
        by_column[header[column - 1]][row - _FIRST_DATA_ROW] = edit

    table = file.read()
    for name, column_edits in by_column.items():
        index = table.schema.get_field_index(name)
        if index < 0:
            raise CannotRewriteError("layout")
        table = table.set_column(index, table.field(index), _edited(table[index], column_edits))
    compression = file.metadata.row_group(0).column(0).compression.replace("UNCOMPRESSED", "NONE")
    pq.write_table(table, written := io.BytesIO(), compression=compression)
    return written.getvalue()


def _edited(column: pa.ChunkedArray, edits: dict[int, Edit]) -> pa.Array:
    values = column.to_pylist()
    holds_text = "string" in str(column.type)
    try:
        for index, edit in edits.items():
            if not edit.text or holds_text:
                values[index] = edit.text or None
            elif edit.number is None:
                raise CannotRewriteError("column_type")
            else:
                # A cast from text refuses to round, so 60.5 never becomes 60 in whole numbers.
                values[index] = pa.scalar(f"{edit.number:.15g}").cast(column.type).as_py()
        return pa.array(values, column.type)
    except pa.ArrowException as error:
        raise CannotRewriteError("column_type") from error
