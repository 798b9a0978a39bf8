"""The results and their workings as Parquet files."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import msgspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model.columns import as_arrow
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import BASIS, PROVISIONS

# Small groups let `hawse explain` read one vessel without reading the fleet.
_ROWS_IN_GROUP = 20_000


class PackedWorkings:
    """Tables as they are stored, which an idle core may pack ahead of their use."""

    def __init__(self) -> None:
        self._packed = dict[str, pa.Buffer]()

    def pack(self, results: Results, name: str) -> None:
        """Does the work of `take` ahead of it."""
        self._packed[name] = _as_parquet(results.arrow(name))

    def take(self, results: Results, name: str) -> pa.Buffer:
        """A table as Parquet, which is then let go."""
        if name not in self._packed:
            self.pack(results, name)
        return self._packed.pop(name)


def _as_parquet(table: pa.Table) -> pa.Buffer:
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


def write_tables(
    results: Results,
    workings: PackedWorkings,
    changes: pd.DataFrame,
    folder: Path,
    previous: EarlierRun | None,
) -> None:
    """The public tables say their date and edition. The workings do not, so nights share them."""
    editions = results.basis.editions(Wording.of("en"))
    imprint = {"as_of": results.as_of.isoformat(), "edition": editions}
    for name in ("vessels", "formations", "findings", "cures", "items"):
        wholes = results.in_parts() if name in ("findings", "cures", "items") else [results]
        parts = (part.public(name) for part in wholes)
        (folder / f"{name}.parquet").write_bytes(_public(parts, imprint))
    (folder / "changes.parquet").write_bytes(_public(iter([as_arrow(changes)]), imprint))
    for name in results.workings:
        write_or_share(f"workings/{name}.parquet", workings.take(results, name), folder, previous)
    write_or_share(PROVISIONS, results.provisions.content, folder, previous)
    (folder / BASIS).write_bytes(msgspec.json.encode(results.basis))


def _public(parts: Iterator[pa.Table], imprint: dict[str, str]) -> pa.Buffer:
    """Made small, as each night has its own. A text that hardly recurs needs no dictionary."""
    first, written = next(parts), pa.BufferOutputStream()
    coded = pa.dictionary(pa.int32(), pa.large_string())
    fields = (it.with_type(coded) if pa.types.is_dictionary(it.type) else it for it in first.schema)
    schema = pa.schema(fields, imprint)
    with pq.ParquetWriter(
        written,
        schema,
        compression="zstd",
        use_dictionary=[name for name in schema.names if name not in ("message", "source")],
        write_statistics=schema.names[:1],
    ) as writer:
        for part in chain([first], parts):
            writer.write_table(part.cast(schema))
    return written.getvalue()


def write_or_share(name: str, content: bytes, folder: Path, previous: EarlierRun | None) -> None:
    """Writes a file of the run, or links the last run's if that is the same."""
    same = previous and previous.manifest.files.get(name) == hashlib.sha256(content).hexdigest()
    if previous and same and previous.intact(name) is not None:
        with suppress(OSError):  # the disk may have no links
            return os.link(previous.path / name, folder / name)
    (folder / name).write_bytes(content)
    return None
