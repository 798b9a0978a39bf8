"""What is to be written into a cell, whatever the file's format."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from hawse.pipeline.read.grid import Grid, Value


@dataclass(frozen=True)
class Edit:
    """A cell's new content, both as text and as a number.

    Each format writes the one that matches what the file stores. A workbook may show "1425 kg"
    and store the number 1425, so what the cell shows does not settle that.
    """

    old_value: Value
    # Empty text clears the cell.
    text: str
    # None if the new content is not a single figure, such as "278 / 228".
    number: float | None
    # The row to take the type and style from: the cell's own or, for an empty cell, that of the
    # first figure in its column.
    model_row: int
    # Whether the model cell shows a bare number.
    shows_number: bool = False

    @property
    def new_value(self) -> Value:
        """What the cell will show."""
        return self.number if self.shows_number and self.number is not None else self.text


# By row and column, which count from 1.
SheetEdits: TypeAlias = Mapping[tuple[int, int], Edit]
# By the name of the sheet. The only sheet of a text file is named "".
FileEdits: TypeAlias = Mapping[str, SheetEdits]
# The keys of the wording's section `migration`.
Obstacle: TypeAlias = Literal["column_type", "database", "format", "formula", "layout", "signed"]


class CannotRewriteError(Exception):
    """The file cannot be rewritten without loss."""

    def __init__(self, obstacle: Obstacle) -> None:
        self.obstacle = obstacle


def edited_grid(grid: Grid, edits: SheetEdits) -> Grid:
    """The grid as it will be read once the edits have been made."""
    by_column: dict[int, dict[int, Value]] = defaultdict(dict)
    for (row, column), edit in edits.items():
        by_column[column - 1][row - 1] = edit.new_value
    columns = list(grid.columns)
    for index, values in by_column.items():
        columns[index] = columns[index].with_cells(values)
    return replace(grid, columns=columns)
