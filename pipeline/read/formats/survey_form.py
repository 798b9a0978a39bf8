"""Reads the workbook of `hawse survey` as the records that the report's form would save.

The hidden column A says what each row is. Each value keeps its row and column, and so its address.
"""

from dataclasses import replace

from hawse.pipeline.read.grid import Grid, Value, as_text
from hawse.pipeline.read.layout.nested import SURVEY, RecordGrid
from hawse.pipeline.read.refusals import UnusableError
from hawse.validators.fields import table_kinds

# Row 1 is SURVEY, the field that identifies the vessel, and its value. A row that starts with
# TABLE and a table's name holds field names. FOUND is followed by the fields that were filled in
# beforehand. A SHOWN row is never input, and a row without a mark is one that somebody inserted.
TABLE, FOUND, SHOWN = "table", "found", "shown"
_VESSELS = "vessels"
_DAY, _SURVEYOR = "surveyed_on", "surveyor"

_Rows = dict[int, list[Value]]


def is_form(grid: Grid) -> bool:
    """Return whether a sheet is a survey form, even one that has lost its first row."""
    marks = set(grid.columns[0].distinct) if 0 < grid.height < 1000 else set()
    return f"{TABLE} anchors" in marks and SHOWN in marks


def form_records(form: Grid) -> list[Grid]:
    """Return a record for each part about the vessel. The first also holds the other tables."""
    mark, id_field, vessel = [*form.row(0), "", ""][:3]
    parts = _parts(form)
    if mark != SURVEY or not vessel or parts[0][0] != _VESSELS:
        raise UnusableError("survey_form_without_top")
    _, names, visit = parts[0]
    first = dict(zip(names, next(iter(visit.values()), ()), strict=False))
    shared = {id_field: vessel, _DAY: first.get(_DAY, "")}
    # Only the table of anchors has a column for the surveyor.
    handed_on = {"anchors": {_SURVEYOR: first.get(_SURVEYOR, "")}}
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


def _parts(form: Grid) -> list[tuple[str, list[str], _Rows]]:
    """Return each table of the form: its name, its field names and the rows that were filled in."""
    parts: list[tuple[str, list[str], _Rows]] = []
    for at in range(1, form.height):
        cells = [column[at] for column in form.columns]
        mark, *details = as_text(cells[0]).split() or [FOUND]
        if mark == TABLE and details and details[0] in table_kinds():
            # The first part is there even if it is empty, as the others hang on it.
            rows: _Rows = {} if parts else {at + 1: [""] * len(cells)}
            parts.append((details[0], ["", *form.row(at)[1:]], rows))
        elif mark == FOUND and parts:
            _, names, rows = parts[-1]
            kept = [cell if name else "" for name, cell in zip(names, cells, strict=True)]
            typed = (cell for name, cell in zip(names, kept, strict=True) if name not in details)
            if any(map(as_text, typed)):
                if len(parts) == 1:
                    rows.clear()
                rows[at] = kept
    return parts


def _grid(
    form: Grid, name: str, names: list[str], rows: _Rows, shared: dict[str, Value]
) -> RecordGrid:
    more = {key: value for key, value in shared.items() if key not in names}
    lines = [[*rows[at], *more.values()] if at in rows else [] for at in range(1, max(rows) + 1)]
    grid = Grid.of_rows(name, [[*names, *more], *lines])
    return RecordGrid(name, grid.columns, dates_from_1904=form.dates_from_1904)
