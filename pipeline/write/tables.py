"""The results and their workings as Parquet files."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import msgspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import BASIS, PROVISIONS
from hawse.pipeline.model.results import as_arrow

# Small groups let `hawse explain` read one vessel without reading the fleet.
_ROWS_IN_GROUP = 20_000


def write_tables(
    results: Results, changes: pd.DataFrame, folder: Path, previous: EarlierRun | None
) -> None:
    """The public tables say their date and edition. The workings do not, so nights share them."""
    editions = results.basis.editions(Wording.of("en"))
    imprint = {"as_of": results.as_of.isoformat(), "edition": editions}
    for name in ("vessels", "formations", "findings", "cures", "items", "changes"):
        table = as_arrow(changes) if name == "changes" else results.public(name)
        (folder / f"{name}.parquet").write_bytes(_parquet(table.replace_schema_metadata(imprint)))
    for name in results.workings:
        content = _parquet(results.arrow(name).replace_schema_metadata())
        _write_or_share(f"workings/{name}.parquet", content, folder, previous)
    _write_or_share(PROVISIONS, results.provisions.content, folder, previous)
    (folder / BASIS).write_bytes(msgspec.json.encode(results.basis))


def _parquet(table: pa.Table) -> pa.Buffer:
    """A dictionary of figures takes longer to make than it saves."""
    figures = (pa.types.is_floating, pa.types.is_integer)
    texts = [it.name for it in table.schema if not any(test(it.type) for test in figures)]
    written = pa.BufferOutputStream()
    pq.write_table(
        table,
        written,
        _ROWS_IN_GROUP,
        compression="zstd",
        use_dictionary=texts,
        write_statistics=table.column_names[:1],
    )
    return written.getvalue()


def _write_or_share(name: str, content: bytes, folder: Path, previous: EarlierRun | None) -> None:
    same = previous and previous.manifest.files.get(name) == hashlib.sha256(content).hexdigest()
    if previous and same and previous.intact(name) is not None:
        with suppress(OSError):  # the disk may have no links
            return os.link(previous.path / name, folder / name)
    (folder / name).write_bytes(content)
    return None
