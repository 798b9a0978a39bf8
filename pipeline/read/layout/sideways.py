"""A sheet with its headers down the first column, and a column for each vessel."""

from dataclasses import replace

from hawse.pipeline.read import limits
from hawse.pipeline.read.grid import Column, Grid, as_text
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.read.layout.nested import RecordGrid
from hawse.validators.fields import NUMERIC_KINDS, field

_FEWEST_FIELDS, _FEWEST_FIGURES, _SEARCHED_COLUMNS = 3, 2, 3


def turned_grid(grid: Grid) -> Grid | None:
    """Return the grid transposed if one of its first columns holds headers, or else None."""
    if isinstance(grid, RecordGrid) or grid.height > limits.LIMITS["columns"]:
        return None
    if not any(
        _has_headers_and_figures(grid, at)
        for at in range(min(len(grid.columns), _SEARCHED_COLUMNS))
    ):
        return None
    columns = [Column.of([column[row] for column in grid.columns]) for row in range(grid.height)]
    return replace(grid, columns=columns, widths=None, marks=grid.marks.transposed())


def _has_headers_and_figures(grid: Grid, at: int) -> bool:
    """Return whether a column holds headers with figures beside them. A legend has words there."""
    labels = [as_text(grid.columns[at][row]) for row in range(grid.height)]
    named = {row: found[0].field for row, text in enumerate(labels) if (found := meanings(text))}
    figures = [row for row, name in named.items() if field(name).kind in {*NUMERIC_KINDS, "eni"}]
    # A column of units may stand between the headers and the first vessel.
    counts = [
        sum(as_text(column[row])[:1].isdigit() for row in figures)
        for column in grid.columns[at + 1 : at + 3]
    ]
    enough = max(_FEWEST_FIGURES, len(figures) // 2)
    return len(set(named.values())) >= _FEWEST_FIELDS and max(counts, default=0) >= enough
