"""Guards against text lines with too few cells, whose values may stand in the wrong columns."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.read.grid import BrokenCell, Grid
from hawse.pipeline.read.layout.layout import Layout
from hawse.pipeline.read.layout.owners import is_wording, owner_columns
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import field
from hawse.validators.vocabulary import choice_names, fold

SHIFTED = BrokenCell("…", "cell_may_have_shifted")
# A value of another column cannot pass for one of these, or would not change a verdict.
_LABEL_KINDS = ("eni", "id", "text")
# A line that lacks more cells has not lost separators, but ends early.
_MOST_LOST = 2


def without_shifted_cells(grid: Grid, layout: Layout) -> Grid:
    """Return the grid with the cells that may have shifted marked as broken.

    Nothing tells which cell a short line has lost, so each figure may be its neighbour's. The
    owner's name may also have moved into a column that the report shows.
    """
    if grid.widths is None:
        return grid
    is_body = np.arange(grid.height) > layout.header_rows[-1]
    header = max(at for row in layout.header_rows for at, text in enumerate(grid.row(row)) if text)
    missing = np.where(is_body & (grid.widths > 1), header + 1 - grid.widths, 0)
    if not (missing > 0).any():
        return grid
    filled = np.array([column.filled for column in grid.columns])
    damaged = (missing > 0) & (missing <= _MOST_LOST) & filled.any(axis=0)
    if _omits_empty_ends(grid.widths, filled, is_body, damaged):
        damaged = np.zeros_like(damaged)
    columns, personal = list(grid.columns), owner_columns(layout)
    for heading in layout.headings:
        if (meaning := heading.meaning or heading.of_formation) is None:
            continue
        column, spec = columns[heading.column], field(meaning.field)
        distance = min((at - heading.column for at in personal if at > heading.column), default=0)
        may_be_owner = (missing >= distance) & (distance > 0) & column.filled
        texts = column.texts.to_pylist()
        may_be_owner &= column.spread([is_wording(text) for text in texts], bool)
        # A value that a whole line has in this column is in its right place.
        may_be_owner &= ~np.isin(column.codes, column.codes[is_body & (missing <= 0)])
        shifted = may_be_owner | (damaged & (spec.kind not in _LABEL_KINDS))
        if spec.kind == "choice":
            known = choice_names(spec.choices)
            shifted &= ~column.spread([fold(text) in known for text in texts], bool)
        if shifted.any() and heading.column not in personal:
            rows = np.flatnonzero(shifted).tolist()
            columns[heading.column] = column.with_cells(dict.fromkeys(rows, SHIFTED))
    return replace(grid, columns=columns)


def _omits_empty_ends(widths: RowIndex, filled: Flags, is_body: Flags, short: Flags) -> bool:
    """Return whether the file ends each line at its last value, so short lines lost nothing."""
    rows = np.flatnonzero(is_body & filled.any(axis=0))
    last = np.minimum(widths[rows], len(filled)) - 1
    most_are_short = short.sum() * 2 > len(rows)
    return bool(most_are_short or (short.sum() > 1 and filled[last, rows].all()))
