"""Writing the results and their workings as Parquet files."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import msgspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.manifest import BASIS, PROVISIONS
from hawse.pipeline.model.results import to_arrow
from hawse.pipeline.store.run import StoredRun, cast_categories

_PUBLISHED = ("vessels", "formations", "findings", "cures", "items", "left_out")
# Small row groups let `hawse explain` read one vessel without reading the whole fleet.
_ROWS_IN_GROUP = 20_000


def write_tables(
    results: Results, changes: pd.DataFrame, folder: Path, previous: StoredRun | None
) -> None:
    """Write the published tables and the workings.

    A published table holds its date and edition as metadata. The workings do not, so that a
    night with the same results can share their files with the night before.
    """
    metadata = results.table_metadata
    categories = pa.dictionary(pa.int32(), pa.large_string())
    published = {name: getattr(results, name) for name in _PUBLISHED} | {"changes": changes}
    for name, frame in published.items():
        table = cast_categories(to_arrow(frame), categories).replace_schema_metadata(metadata)
        (folder / f"{name}.parquet").write_bytes(_as_parquet(table))

    (folder / "workings").mkdir()
    for name, frame in results.workings.items():
        write_or_share(f"workings/{name}.parquet", _as_parquet(to_arrow(frame)), folder, previous)
    write_or_share(PROVISIONS, results.provisions.content, folder, previous)
    (folder / BASIS).write_bytes(msgspec.json.encode(results.basis))


def _as_parquet(table: pa.Table) -> pa.Buffer:
    stream = pa.BufferOutputStream()
    vessel_column = table.column_names[:1]
    pq.write_table(
        table, stream, _ROWS_IN_GROUP, compression="zstd", write_statistics=vessel_column
    )
    return stream.getvalue()


def write_or_share(name: str, content: bytes, folder: Path, previous: StoredRun | None) -> None:
    """Write a file of the run, or make a hard link to the last run's file if that is the same."""
    sha256 = hashlib.sha256(content).hexdigest()
    if previous and previous.manifest.files.get(name) == sha256 and previous.intact(name):
        with suppress(OSError):  # Not every file system has hard links.
            os.link(previous.path / name, folder / name)
            return
    (folder / name).write_bytes(content)
