"""Reads the workbook of `hawse survey` as the records that the report's form would save.

The hidden column A says what each row is. Each value keeps its row and column, and so its address.
"""

import io
import zipfile
from dataclasses import replace

from hawse.pipeline.read.formats.survey_gear import Values, completed_anchors
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.xml import parsed
from hawse.pipeline.read.grid import Grid, Value, as_text
from hawse.pipeline.read.layout.nested import SURVEY, RecordGrid
from hawse.pipeline.read.refusals import UnusableError
from hawse.validators.fields import table_kinds

# Row 1 is SURVEY, the field that identifies the vessel, and its value. A row that starts with
# TABLE and a table's name holds field names. FOUND is followed by the fields that were filled in
# beforehand. A SHOWN row is never input, and a row without a mark is one that somebody inserted.
# A hidden RECORDED row has the values on record for the anchor in the next FOUND row.
TABLE, FOUND, SHOWN, RECORDED = "table", "found", "shown", "recorded"
_VESSELS, _ANCHORS = "vessels", "anchors"
_DAY, _SURVEYOR = "surveyed_on", "surveyor"

_Rows = dict[int, list[Value]]


def is_form(grid: Grid) -> bool:
    """Return whether a sheet is a survey form, even one that has lost its first row."""
    marks = set(grid.columns[0].distinct) if 0 < grid.height < 1000 else set()
    return f"{TABLE} anchors" in marks and SHOWN in marks


def with_time_of_saving(grids: list[Grid], workbook: bytes) -> list[Grid]:
    """Give each survey form among a workbook's sheets the time at which the workbook was saved."""
    if not any(map(is_form, grids)):
        return grids
    package = Package(zipfile.ZipFile(io.BytesIO(workbook)))
    saved_at = parsed(package.read("docProps/core.xml")).findtext("{*}modified") or ""
    return [replace(grid, saved_at=saved_at) if is_form(grid) else grid for grid in grids]


def form_records(form: Grid) -> list[Grid]:
    """Return a record for each part about the vessel. The first also holds the other tables."""
    mark, id_field, vessel = [*form.row(0), "", ""][:3]
    parts, implied = _parts(form)
    if mark != SURVEY or not vessel or parts[0][0] != _VESSELS:
        raise UnusableError("survey_form_without_top")
    _, names, visit = parts[0]
    first = dict(zip(names, next(iter(visit.values()), ()), strict=False))
    for row in visit.values():
        row[:] = [
            cell if as_text(cell) else implied.get(name, cell)
            for name, cell in zip(names, row, strict=True)
        ]
    shared = {id_field: vessel, _DAY: first.get(_DAY, ""), "form_saved_at": form.saved_at}
    # Only the table of anchors has a column for the surveyor.
    handed_on = {_ANCHORS: {_SURVEYOR: first.get(_SURVEYOR, "")}}
    for row in visit.values():
        row[:] = ["" if name == _SURVEYOR else it for name, it in zip(names, row, strict=True)]
    lists = {
        table: replace(
            _grid(form, "", names, rows, handed_on.get(table, {})),
            outer_rows=[max(visit)] * max(rows),
        )
        for table, names, rows in parts
        if table != _VESSELS and rows
    }
    records = [
        replace(_grid(form, form.name, names, rows, shared), is_survey=True)
        for table, names, rows in parts
        if table == _VESSELS and rows
    ]
    return [replace(records[0], lists=lists), *records[1:]]


def _parts(form: Grid) -> tuple[list[tuple[str, list[str], _Rows]], Values]:
    """Return each table of the form: its name, its field names and the rows that were filled in.

    Also return what the answers about the anchors imply for the vessel's own fields.
    """
    parts: list[tuple[str, list[str], _Rows]] = []
    anchor_lines: dict[int, tuple[Values, Values]] = {}
    recorded: Values = {}
    for at in range(1, form.height):
        cells = [column[at] for column in form.columns]
        mark, *details = as_text(cells[0]).split() or [FOUND]
        if mark == TABLE and details and details[0] in table_kinds():
            # The first part is there even if it is empty, as the others hang on it.
            rows: _Rows = {} if parts else {at + 1: [""] * len(cells)}
            parts.append((details[0], ["", *form.row(at)[1:]], rows))
        elif mark in (FOUND, RECORDED) and parts:
            table, names, rows = parts[-1]
            filled = {
                name: it for name, it in zip(names, cells, strict=True) if name and as_text(it)
            }
            if mark == RECORDED:
                recorded = filled
            elif table == _ANCHORS:
                anchor_lines[at], recorded = (filled, recorded), {}
            elif filled.keys() - details:
                if len(parts) == 1:
                    rows.clear()
                rows[at] = [filled.get(name, "") for name in names]
    anchors, implied = completed_anchors(list(anchor_lines.values()))
    for table, names, rows in parts:
        if table == _ANCHORS:
            listed = zip(anchor_lines, anchors, strict=True)
            rows |= {at: [it.get(name, "") for name in names] for at, it in listed if it}
    return parts, implied


def _grid(
    form: Grid, name: str, names: list[str], rows: _Rows, shared: dict[str, Value]
) -> RecordGrid:
    more = {key: value for key, value in shared.items() if key not in names}
    lines = [[*rows[at], *more.values()] if at in rows else [] for at in range(1, max(rows) + 1)]
    grid = Grid.of_rows(name, [[*names, *more], *lines])
    return RecordGrid(name, grid.columns, dates_from_1904=form.dates_from_1904)
