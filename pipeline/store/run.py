"""Reading one stored run: its manifest, its tables and its vessels' dossiers."""

import hashlib
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.vessel.dossier import (
    CASE_TABLES,
    FORMAT_3_TABLES,
    TABLES,
    Batch,
    Dossier,
    RunMetadata,
)
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import DamagedRunError, InputError
from hawse.pipeline.model.history import History
from hawse.pipeline.model.manifest import BASIS, FORMAT_VERSION, MANIFEST, PAGE_INDEX, Manifest
from hawse.pipeline.model.messages import Message
from hawse.pipeline.model.results import to_arrow
from hawse.pipeline.setup.rulebook import AUTO, load_rulebook
from hawse.pipeline.setup.settings import Settings
from hawse.pipeline.store import format_1
from hawse.pipeline.store.versions import restored
from hawse.rules.editions import BUILT_IN
from hawse.rules.editions.rulebook import Rulebook

# What office programs and file managers leave beside a file that was only looked at.
_LITTER = ("~$", ".", "Thumbs.db", "desktop.ini")


def sha256_of(path: Path) -> str:
    """Return the hash of a file's content, as manifests hold it."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def file_names(folder: Path) -> list[str]:
    """List every file of a run, by the name that its manifest gives it."""
    found = []
    for parent, _, names in os.walk(folder):
        within = Path(parent).relative_to(folder).as_posix()
        found += names if within == "." else [f"{within}/{name}" for name in names]
    return sorted(found)


def cast_categories(table: pa.Table, to: pa.DataType) -> pa.Table:
    """Give every categorical column one type. pandas varies it with the number of categories."""
    fields = [it.with_type(to) if pa.types.is_dictionary(it.type) else it for it in table.schema]
    return table.cast(pa.schema(fields))


@dataclass(frozen=True)
class StoredRun:
    """The folder of one run. Reading a damaged file raises `DamagedRunError`."""

    path: Path

    @cached_property
    def manifest(self) -> Manifest:
        content = self._read(MANIFEST)
        try:
            version = msgspec.json.decode(content, type=dict[str, Any]).get("format_version")
            if isinstance(version, int) and version > FORMAT_VERSION:
                raise InputError(
                    "run_format_newer", path=self.path, found=version, newest=FORMAT_VERSION
                )
            return msgspec.json.decode(content, type=Manifest)
        except msgspec.DecodeError as error:
            raise self._damaged(MANIFEST, error) from error

    @cached_property
    def basis(self) -> RunMetadata:
        try:
            stored = msgspec.json.decode(self._read(BASIS))
            return restored(stored, RunMetadata, lambda: {"rulebook": self._rules_today()})
        except msgspec.DecodeError as error:
            raise self._damaged(BASIS, error) from error

    @cached_property
    def settings(self) -> Settings:
        try:
            return restored(self.manifest.settings, Settings)
        except msgspec.ValidationError as error:
            raise self._damaged(MANIFEST, error) from error

    def table(
        self, name: str, columns: list[str] | None = None, vessel: int | None = None
    ) -> pa.Table:
        """Read a table. For a table of the workings, `vessel` selects one vessel's rows."""
        _ = self.manifest  # a newer format is refused before any table is trusted
        try:
            with pq.ParquetFile(self.path / f"{name}.parquet") as file:
                if vessel is None:
                    return file.read(columns)
                groups = [at for at in range(file.num_row_groups) if _may_hold(file, at, vessel)]
                table = file.read_row_groups(groups, columns)
        except FileNotFoundError as error:
            raise self._damaged(f"{name}.parquet", Message("run_file_missing")) from error
        except (OSError, pa.ArrowInvalid) as error:
            raise self._damaged(f"{name}.parquet", error) from error
        return table.filter(table["vessel"].to_numpy() == vessel)

    def dossier(self, place: int, wording: Wording) -> Dossier:
        """Return the rows of the vessel at this position, from a run of any format."""
        names = list(TABLES)
        if self.manifest.format_version >= 2:
            names += CASE_TABLES
        if self.manifest.format_version >= 3:
            names += ("other_certificates", *FORMAT_3_TABLES)
        tables = {name: self.table(f"workings/{name}", vessel=place) for name in names}
        tables["vessels"] = self.table("vessels")[place : place + 1].append_column(
            "vessel", [[place]]
        )
        if self.manifest.format_version == 2:
            tables |= {name: format_1.widened(tables[name], name) for name in ("vessels", "cures")}
        if self.manifest.format_version == 1:
            tables = format_1.upgraded(tables, self.basis.rulebook)
        return next(Batch(tables, [place], self.basis).dossiers(wording))

    def left_out(self) -> pa.Table:
        """Return the vessels that were left out. A run of format 1 or 2 left none out."""
        if self.manifest.format_version < 3:
            return to_arrow(History.empty().left_out)
        return self.table("left_out")

    def page_index(self) -> dict[str, str]:
        """Return a hash of what each page was made from, by the page's file name."""
        content = self.intact(PAGE_INDEX)
        return msgspec.json.decode(content, type=dict[str, str]) if content else {}

    def intact(self, name: str) -> bytes | None:
        """Return a file's content, or None if it is no longer what the run wrote."""
        try:
            content = (self.path / name).read_bytes()
        except OSError:
            return None
        return (
            content
            if hashlib.sha256(content).hexdigest() == self.manifest.files.get(name)
            else None
        )

    def added_files(self) -> list[str]:
        """List the files that somebody has put into the run's folder."""
        own = {*self.manifest.files, MANIFEST}
        foreign = (name for name in file_names(self.path) if name not in own)
        return [name for name in foreign if not Path(name).name.startswith(_LITTER)]

    def altered_files(self) -> list[str]:
        """List the run's own files that are no longer what it wrote."""
        return [
            name
            for name, hashed in self.manifest.files.items()
            if (path := self.path / name).is_file() and sha256_of(path) != hashed
        ]

    def users_files(self) -> list[str]:
        """List the altered and added files. They may hold somebody's work, so they are kept."""
        return [*self.altered_files(), *self.added_files()]

    def _rules_today(self) -> Rulebook:
        asked = self.manifest.edition
        return load_rulebook(asked if asked in BUILT_IN else AUTO)

    def _read(self, name: str) -> bytes:
        try:
            return (self.path / name).read_bytes()
        except OSError as error:
            raise self._damaged(name, error) from error

    def _damaged(self, name: str, cause: object) -> DamagedRunError:
        reason = cause if isinstance(cause, Message | OSError) else str(cause).rstrip(".")
        return DamagedRunError("run_file_unreadable", path=self.path, file=name, reason=reason)


def _may_hold(file: pq.ParquetFile, group: int, vessel: int) -> bool:
    """Say whether a row group may hold rows of the vessel, going by its statistics."""
    statistics = file.metadata.row_group(group).column(0).statistics
    return (
        statistics is None
        or not statistics.has_min_max
        or bool(statistics.min <= vessel <= statistics.max)
    )
