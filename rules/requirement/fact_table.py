"""The interface through which the rules read a table of vessels or formations."""

from typing import Protocol

from hawse.rules.bounds import Bounds, Flags, RowIndex, Texts, Truth


class FactTable(Protocol):
    """A table of facts. Each answer has a value for each row, and is a range where unknown."""

    @property
    def vessel(self) -> RowIndex:
        """The row of each row's vessel in the table of vessels."""

    def __len__(self) -> int: ...

    def bounds(self, name: str) -> Bounds:
        """Returns the range of a figure, or of a date in days since 1970."""

    def truth(self, name: str) -> Truth:
        """Returns a yes-or-no column."""

    def one_of(self, name: str, *values: str) -> Truth:
        """Returns whether a choice is among these values."""

    def options(self, name: str) -> Texts:
        """Returns the sorted tuple of a choice's possible values, or None if it may be anything."""

    def on_record(self, name: str) -> Flags:
        """Marks the rows for which some source gives the field, even unreadably."""
