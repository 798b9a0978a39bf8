"""What the law may ask about a table of vessels or formations."""

from typing import Protocol

from hawse.rules.bounds import Bounds, Flags, RowIndex, Texts, Truth


class FactTable(Protocol):
    """Each answer has one value a row, and is open wherever the facts are."""

    @property
    def vessel(self) -> RowIndex:
        """The place of each row's vessel."""

    def __len__(self) -> int: ...

    def bounds(self, name: str) -> Bounds:
        """A figure, or the days that a date may be."""

    def truth(self, name: str) -> Truth:
        """A yes or no."""

    def one_of(self, name: str, *values: str) -> Truth:
        """Whether a choice is among these values."""

    def options(self, name: str) -> Texts:
        """For a choice, the sorted tuple of what it may be, or None if it may be anything."""

    def on_record(self, name: str) -> Flags:
        """Where some source speaks of it, so that nothing may stand in."""
