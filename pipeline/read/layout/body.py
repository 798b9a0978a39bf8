"""Applies merged cells, struck-out text and pictures to the rows under a header."""

from collections import defaultdict
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.read.grid import BrokenCell, Grid, Value, as_text
from hawse.pipeline.read.layout.layout import Layout
from hawse.pipeline.read.marks import Merge
from hawse.validators.fields import field
from hawse.validators.vocabulary import tokens, words

_PICTURE = BrokenCell("[picture]", "cell_not_text")
_MASS_UNITS = ("kg", "t", "m³")


def as_shown(grid: Grid, layout: Layout, index: int, log: FindingLog) -> tuple[Grid, list[int]]:
    """Return the grid with each field's cells as they are shown, and the struck-out rows."""
    if not grid.marks or not layout.used:
        return grid, []
    body = _Body(grid, layout)
    struck_rows = body.struck_rows()
    for merge in body.merges:
        body.spread(merge)
    body.break_cells_under_pictures()
    body.break_cells_under_struck_headers()
    body.break_cells_under_strike_rules()
    body.report(index, log, set(struck_rows))
    columns = [
        column.with_cells(body.changes[at]) if at in body.changes else column
        for at, column in enumerate(grid.columns)
    ]
    return replace(grid, columns=columns), struck_rows


class _Body:
    """The rows under a header. `changes` collects the new value of each affected cell."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        self.first = layout.header_rows[-1] + 1
        self.fields = {heading.column: name for name, heading in layout.used.items()}
        self.changes: dict[int, dict[int, Value]] = defaultdict(dict)
        # By column and row: the cells whose own text is seen, and not covered by a merge.
        self.seen = np.array([column.filled for column in grid.columns])
        self.seen[:, : self.first] = False
        self.merges: list[Merge] = []
        taken = np.zeros_like(self.seen)
        for merge in grid.marks.merges:
            area = np.s_[merge.left : merge.right + 1, merge.top : merge.bottom + 1]
            if merge.top >= self.first and taken[area].size > 1 and not taken[area].any():
                first = self.seen[merge.left, merge.top]
                taken[area], self.seen[area] = True, False
                self.seen[merge.left, merge.top] = first
                self.merges.append(merge)
        # A row that merges cover wholly is only the lower half of the row above it.
        self.is_row = np.asarray(self.seen[list(self.fields)].any(axis=0))

    def _rows(self, merge: Merge) -> list[int]:
        below = np.flatnonzero(self.is_row[merge.top + 1 : merge.bottom + 1]) + merge.top + 1
        return [merge.top, *(row for row in below.tolist() if not self._is_total(row))]

    def _is_total(self, row: int) -> bool:
        return _names_a_total(self.grid.columns[self.seen[:, row].argmax()][row])

    def struck_rows(self) -> list[int]:
        """Return the rows whose fields are all struck out, ignoring cells merged across rows."""
        if not self.grid.marks.struck:
            return []
        struck, standing = np.zeros_like(self.seen), self.seen.copy()
        rows, columns = zip(*self.grid.marks.struck, strict=True)
        struck[columns, rows], standing[columns, rows] = self.seen[columns, rows], False
        for merge in self.merges:
            if len(self._rows(merge)) > 1:
                struck[merge.left, merge.top] = standing[merge.left, merge.top] = False
        used = list(self.fields)
        return np.flatnonzero(struck[used].any(axis=0) & ~standing[used].any(axis=0)).tolist()

    def spread(self, merge: Merge) -> None:
        """Copy a merged cell's value to each cell that it covers, or mark those cells as broken."""
        value = self.grid.columns[merge.left][merge.top]
        columns = [at for at in self.fields if merge.left <= at <= merge.right]
        for at in columns:
            # LibreOffice keeps what a merge covers.
            covered = self.grid.columns[at].filled[merge.top : merge.bottom + 1]
            for row in (np.flatnonzero(covered) + merge.top).tolist():
                hidden = BrokenCell(as_text(self.grid.columns[at][row]), "cell_format_unclear")
                if not self.seen[at, row]:
                    self.changes[at][row] = "" if as_text(value) else hidden
        if not as_text(value) or (merge.right > merge.left and self._is_label(merge, value)):
            return
        rows, names = self._rows(merge), [self.fields[at] for at in columns]
        alike = len(set(map(_quantity, names))) == 1
        shared = len(names) > 1 or rows[-1] > self._vessels.get(merge.top, merge.top)
        for at, name in zip(columns, names, strict=True):
            is_figure = field(name).unit or field(name).kind == "count"
            holds = alike or (at == merge.left and not is_figure)
            may_be_sum = shared and self._adds_up(name, across=len(names) > 1)
            sure = isinstance(value, BrokenCell) or (holds and not may_be_sum)
            each = value if sure else BrokenCell(as_text(value), "cell_merged")
            self.changes[at] |= dict.fromkeys(rows, each)

    def _is_label(self, merge: Merge, value: Value) -> bool:
        """Return whether a merge is a heading or note: words that open a row and span fields."""
        covered = sum(merge.left <= at <= merge.right for at in self.fields)
        opens = not self.seen[: merge.left, merge.top].any()
        return covered > 1 and opens and not as_text(value).replace(" ", "").isdigit()

    @cached_property
    def _vessels(self) -> dict[int, int]:
        """In a table of vessels, maps the first row of each merged ENI to its last row."""
        if self.layout.kind.name != "vessels":
            return {}
        return {m.top: m.bottom for m in self.merges if self.fields.get(m.left) == "eni"}

    def _adds_up(self, name: str, across: bool) -> bool:
        """Return whether one figure for several anchors, ends or vessels may be their sum."""
        spec = field(name)
        if spec.kind == "count":
            return across or self.layout.kind.name == "anchors"
        return spec.unit in _MASS_UNITS

    def break_cells_under_pictures(self) -> None:
        """Mark an empty cell under a picture as broken: the picture may be its value."""
        for row, at in self.grid.marks.pictures:
            in_table = at in self.fields and row < self.grid.height and self.is_row[row]
            if in_table and not self.seen[at, row]:
                self.changes[at].setdefault(row, _PICTURE)

    def break_cells_under_struck_headers(self) -> None:
        """Mark each filled cell as broken in a column whose header is struck out."""
        for at in self.fields:
            if any((row, at) in self.grid.marks.struck for row in self.layout.header_rows):
                for row in np.flatnonzero(self.is_row).tolist():
                    if text := as_text(self.changes[at].get(row, self.grid.columns[at][row])):
                        self.changes[at][row] = BrokenCell(text, "cell_struck_out")

    def break_cells_under_strike_rules(self) -> None:
        """Mark the cells that a conditional format may strike out as broken.

        The conditions are not evaluated. Names and ids are kept, so that the vessel is still
        listed.
        """
        ruled = np.zeros_like(self.seen)
        for top, left, bottom, right in self.grid.marks.strike_rules:
            ruled[left : right + 1, top : bottom + 1] = True
        for at, name in self.fields.items():
            if field(name).kind in ("eni", "id", "text"):
                continue
            for row in np.flatnonzero(ruled[at] & self.is_row).tolist():
                if text := as_text(self.changes[at].get(row, self.grid.columns[at][row])):
                    self.changes[at][row] = BrokenCell(text, "strike_by_rule")

    def report(self, index: int, log: FindingLog, struck_rows: set[int]) -> None:
        """Add a finding for each cell of which a part was left out."""
        by_code = defaultdict(list)
        for (row, at), (code, typed) in sorted(self.grid.marks.omissions.items()):
            if at in self.fields and self.seen[at, row] and row not in struck_rows:
                read = as_text(self.grid.columns[at][row])
                by_code[code].append(
                    (self.layout.cell(index, row + 1, at + 1), self.fields[at], typed, read)
                )
        for code, found in by_code.items():
            cells, *texts = zip(*found, strict=True)
            names, whole, kept = (np.array(each, dtype=object) for each in texts)
            everywhere = np.ones(len(found), dtype=bool)
            log.add(code, everywhere, cell=np.array(cells), field=names, typed=whole, other=kept)


@cache
def _quantity(name: str) -> str:
    """Return what a field measures, with bow and stern alike. All flags count as one quantity."""
    return "flag" if field(name).kind == "flag" else name.replace("stern_", "bow_")


def _names_a_total(value: Value) -> bool:
    if not isinstance(value, str) or value[:1].isdigit():
        return False
    return not words("totals").isdisjoint(tokens(value[:40])[:1])
