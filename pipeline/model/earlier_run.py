"""What the writers may ask of the run before this one."""

from typing import Protocol

from hawse.pipeline.model.manifest import Manifest


class EarlierRun(Protocol):
    @property
    def manifest(self) -> Manifest: ...

    def draft_index(self) -> dict[str, str]:
        """For each PDF, a hash of what it says."""

    def intact(self, name: str) -> bytes | None:
        """A file's content, if it is still what the run wrote."""
