"""A Parquet file with some values changed, and its schema as it was."""

import io
from collections import defaultdict

import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.migrate.edits import Edit, Edits, LossError


def rewrite_parquet(content: bytes, edits: Edits, header: list[str]) -> bytes:
    """`header` are the names of the columns as they were read. Their row is the first."""
    file = pq.ParquetFile(io.BytesIO(content))
    # Old timestamps would come back as another type, and a far date as another day.
    if len(edits) > 1 or any(it.physical_type == "INT96" for it in file.schema):
        raise LossError("format")
    table, by_name = file.read(), defaultdict[str, dict[int, Edit]](dict)
    for (row, column), edit in next(iter(edits.values())).items():
        by_name[header[column - 1]][row - 2] = edit
    for name, own in by_name.items():
        if (at := table.schema.get_field_index(name)) < 0:
            raise LossError("layout")
        table = table.set_column(at, table.field(at), _edited(table.column(at), own))
    group = file.metadata.row_group(0).column(0).compression.lower()
    written = io.BytesIO()
    pq.write_table(table, written, compression="none" if group == "uncompressed" else group)
    return written.getvalue()


def _edited(column: pa.ChunkedArray, edits: dict[int, Edit]) -> pa.Array:
    values = column.to_pylist()
    is_text = any(isinstance(it, str) for it in values) or "string" in str(column.type)
    try:
        for row, edit in edits.items():
            if not edit.text or is_text:
                values[row] = edit.text or None
            elif pa.types.is_boolean(column.type):
                values[row] = False
            elif edit.number is None:
                raise LossError("layout")
            else:
                values[row] = pa.scalar(f"{edit.number:.15g}").cast(column.type).as_py()
        return pa.array(values, column.type)
    except (pa.ArrowException, IndexError) as error:
        raise LossError("layout") from error
