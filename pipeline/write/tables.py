"""The results and their workings as Parquet files."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

import msgspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import arrow_table, as_arrow
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import BASIS, PROVISIONS
from hawse.pipeline.model.meanwhile import Work

# Small groups let `hawse explain` read one vessel without reading the fleet.
_ROWS_IN_GROUP = 20_000
# In the order in which they are best packed ahead: validation words the findings meanwhile.
_PUBLIC = ("items", "cures", "vessels", "formations", "left_out", "findings")


class PackedTables:
    """The files of a run's tables, which an idle core may pack ahead of their use."""

    def __init__(self, soon: Callable[[Work], object]) -> None:
        self._soon = soon
        # What is packed early lies in memory until it is written.
        self.works_ahead = False
        self._converted, self._packed = dict[str, pa.Table](), dict[str, pa.Buffer]()

    def begin_working(self, name: str, frame: pd.DataFrame) -> None:
        """For one of the workings, while others are still being made."""
        if self.works_ahead:
            table = self._converted[name] = arrow_table(frame)
            self._soon(partial(self._pack, _working(name), partial(_as_parquet, table)))

    def begin_public(self, results: Results) -> None:
        """For the published tables, while the results are validated."""
        results.in_arrow.update(self._converted)
        for name in _PUBLIC if self.works_ahead else ():
            self._soon(partial(self._pack, f"{name}.parquet", partial(_published, results, name)))

    def files(self, results: Results) -> Iterator[tuple[str, pa.Buffer]]:
        """Each by its name within the run. It is packed now, if it was not before."""
        for name in _PUBLIC:
            file = f"{name}.parquet"
            yield file, self._packed.pop(file, None) or _published(results, name)
        for name in results.workings:
            file = _working(name)
            yield file, self._packed.pop(file, None) or _as_parquet(results.arrow(name))

    def _pack(self, file: str, pack: Callable[[], pa.Buffer]) -> None:
        self._packed[file] = pack()


def _working(name: str) -> str:
    return f"workings/{name}.parquet"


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
    packed: PackedTables,
    changes: pd.DataFrame,
    folder: Path,
    previous: EarlierRun | None,
) -> None:
    """The public tables say their date and edition. The workings do not, so nights share them."""
    for name, content in packed.files(results):
        write_or_share(name, content, folder, previous if name.startswith("workings/") else None)
    (folder / "changes.parquet").write_bytes(_public(iter([as_arrow(changes)]), results))
    write_or_share(PROVISIONS, results.provisions.content, folder, previous)
    (folder / BASIS).write_bytes(msgspec.json.encode(results.basis))


def _published(results: Results, name: str) -> pa.Buffer:
    wholes = results.in_parts() if name in ("findings", "cures", "items") else [results]
    return _public((part.public(name) for part in wholes), results)


def _public(parts: Iterator[pa.Table], results: Results) -> pa.Buffer:
    """Made small, as each night has its own. A text that hardly recurs needs no dictionary."""
    editions = results.basis.editions(Wording.of("en"))
    imprint = {"as_of": results.as_of.isoformat(), "edition": editions}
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
