"""What the writers may ask of the run before this one."""

from pathlib import Path
from typing import Protocol

import pyarrow as pa

from hawse.pipeline.model.manifest import Manifest


class EarlierRun(Protocol):
    @property
    def manifest(self) -> Manifest: ...

    @property
    def path(self) -> Path: ...

    def table(self, name: str, columns: list[str] | None = None) -> pa.Table:
        """One of its Parquet files."""

    def page_index(self) -> dict[str, str]:
        """For each vessel's pages, what they were made from."""

    def intact(self, name: str) -> bytes | None:
        """A file's content, if it is still what the run wrote."""
