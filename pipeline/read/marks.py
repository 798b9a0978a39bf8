"""What a sheet shows besides its values: merged cells, struck-out text and pictures."""

from dataclasses import dataclass, field
from typing import NamedTuple

# A row and a column, counted from 0.
Place = tuple[int, int]


class Merge(NamedTuple):
    """Cells that are shown as one, with both corners included. The first holds the value."""

    top: int
    left: int
    bottom: int
    right: int


class Omission(NamedTuple):
    """A cell of which a part was left out: the finding's code, and the whole text."""

    code: str
    typed: str


@dataclass
class Marks:
    """The marks of one sheet. `layout.body` interprets them once the header is known."""

    merges: list[Merge] = field(default_factory=list)
    struck: set[Place] = field(default_factory=set)
    omissions: dict[Place, Omission] = field(default_factory=dict)
    # The cells over which a picture or a tick box floats.
    pictures: set[Place] = field(default_factory=set)
    # The ranges that a conditional format may strike out, each by its corners.
    strike_rules: set[Merge] = field(default_factory=set)

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def transposed(self) -> "Marks":
        """Return the marks with rows and columns swapped."""
        return Marks(
            [Merge(left, top, right, bottom) for top, left, bottom, right in self.merges],
            {(column, row) for row, column in self.struck},
            {(column, row): each for (row, column), each in self.omissions.items()},
            {(column, row) for row, column in self.pictures},
            {Merge(left, top, right, bottom) for top, left, bottom, right in self.strike_rules},
        )
