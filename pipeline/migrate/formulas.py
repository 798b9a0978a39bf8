"""What a changed cell does to the formulas in the register's workbooks.

Hawse cannot calculate formulas, so its recheck would not notice that a sister ship's entry
`=T2` changes along with T2. It follows the references instead.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.migrate.formats.references import Area, Formula, formulas_in, link_name
from hawse.pipeline.migrate.formats.workbooks import open_workbook
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.normalise.sheet.rows import data_rows
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.layout.headers.rows import key
from hawse.pipeline.read.layout.nested import RecordGrid


def worksheet_name(sheet: Sheet) -> str:
    """A survey form has several tables on one worksheet, each named `worksheet.table`."""
    is_nested = isinstance(sheet.grid, RecordGrid) and bool(sheet.grid.outer_rows)
    return sheet.grid.name.rpartition(".")[0] if is_nested else sheet.grid.name


def areas_of_cells(sheet: Sheet, places: Iterable[tuple[int, int]]) -> Iterator[Area]:
    """An area for each row and column of the sheet's grid."""
    return (_area(sheet, row, row, column) for row, column in places)


def areas_read(reading: Reading, kept_headers: Sequence[str]) -> Iterator[Area]:
    """The cells that Hawse reads. A row of totals and a column of remarks are not among them."""
    kept = set(map(key, kept_headers))
    for sheet in reading.sheets:
        rows = data_rows(sheet, FindingLog())[0] + 1
        blocks = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else []
        for heading in sheet.layout.headings:
            if heading.meaning or heading.companion or key(heading.text) in kept:
                yield from (_area(sheet, it[0], it[-1], heading.column + 1) for it in blocks)


def _area(sheet: Sheet, first_row: int, last_row: int, column: int) -> Area:
    file, name = link_name(sheet.file), worksheet_name(sheet)
    if sheet.layout.is_turned:
        return Area(file, name, top=column, bottom=column, left=first_row, right=last_row)
    return Area(file, name, top=first_row, bottom=last_row, left=column, right=column)


class Formulas:
    """The formulas of all xlsx workbooks among the input files."""

    def __init__(self, files: Sequence[InputFile]) -> None:
        self._formulas: list[Formula] = []
        for file in files:
            if package := open_workbook(file.content):
                self._formulas += formulas_in(package, file.name)

    def __len__(self) -> int:
        return len(self._formulas)

    def inputs_of(self, areas: Iterable[Area]) -> "AreaIndex":
        """All that the formulas within these areas read, directly or through other formulas."""
        results = AreaIndex((formula.result, at) for at, formula in enumerate(self._formulas))
        queue, inputs = list(areas), set[Area]()
        while queue:
            for at in results.pop_overlapping(queue.pop()):
                queue += set(self._formulas[at].inputs) - inputs
                inputs.update(self._formulas[at].inputs)
        return AreaIndex((area, 0) for area in inputs)

    def depending_on(self, cells: Iterable[Area]) -> set[Area]:
        """The formulas that read these cells, directly or through other formulas."""
        inputs = AreaIndex(
            (area, at) for at, formula in enumerate(self._formulas) for area in formula.inputs
        )
        queue, results = list(cells), set[Area]()
        while queue:
            found = {self._formulas[at].result for at in inputs.pop_overlapping(queue.pop())}
            queue += found - results
            results |= found
        return results


class AreaIndex:
    """Areas, each with a number, that can be searched by overlap."""

    def __init__(self, numbered: Iterable[tuple[Area, int]]) -> None:
        rows = defaultdict(list)
        for area, number in numbered:
            rows[area.file, area.sheet.lower(), area.left, area.right].append(
                (area.top, area.bottom, number)
            )
        # A formula that is filled down a column gives thousands of areas but one group.
        self._groups = {columns: np.array(spans).T.copy() for columns, spans in rows.items()}

    def overlaps(self, area: Area) -> bool:
        """Whether any area shares a cell with this one."""
        return any(hits.any() for _, hits in self._search(area))

    def pop_overlapping(self, area: Area) -> list[int]:
        """Removes the areas that share a cell with this one, and returns their numbers."""
        numbers = []
        for (_, bottoms, group_numbers), hits in self._search(area):
            numbers += group_numbers[hits].tolist()
            bottoms[hits] = 0
        return numbers

    def _search(self, area: Area) -> Iterator[tuple[NDArray[np.int64], NDArray[np.bool_]]]:
        for (file, sheet, left, right), group in self._groups.items():
            # An area without a sheet stands for all sheets of a linked workbook.
            same_sheet = not sheet or not area.sheet or sheet == area.sheet.lower()
            if file == area.file and same_sheet and left <= area.right and area.left <= right:
                tops, bottoms, _ = group
                yield group, (tops <= area.bottom) & (area.top <= bottoms)
