"""Puts edits into the register's files, each in its own format, and checks what comes out."""

import codecs
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.migrate.edits import CannotRewriteError, Edit, FileEdits, Obstacle, SheetEdits
from hawse.pipeline.migrate.formats.json_files import rewrite_json
from hawse.pipeline.migrate.formats.parquet_files import rewrite_parquet
from hawse.pipeline.migrate.formats.references import link_name
from hawse.pipeline.migrate.formats.text_files import rewrite_text
from hawse.pipeline.migrate.formats.workbooks import open_workbook, rewrite_workbook
from hawse.pipeline.migrate.formulas import Formulas, areas_of_cells, worksheet_name
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.formats.sqlite_files import SQLITE
from hawse.pipeline.read.grid import BrokenCell, Grid
from hawse.pipeline.read.layout.nested import RecordGrid

_GZIP, _PARQUET = b"\x1f\x8b", b"PAR1"


@dataclass(frozen=True)
class Rewritten:
    """All files, and the obstacle for each file that has edits but had to stay as it was."""

    files: list[InputFile]
    obstacles: dict[str, Obstacle]


def input_name(sheet: Sheet, files: Sequence[InputFile]) -> str:
    """The name of the input that holds a sheet. For a file in an archive, that is the archive."""
    return next(file.name for file in files if f"{sheet.file}/".startswith(f"{file.name}/"))


def rewrite_files(
    files: Sequence[InputFile],
    reading: Reading,
    edits: Mapping[int, SheetEdits],
    formulas: Formulas,
) -> Rewritten:
    """`edits` are by the index of their sheet."""
    sheets_by_input = defaultdict(list)
    for sheet in reading.sheets:
        sheets_by_input[input_name(sheet, files)].append(sheet)
    new_files, obstacles = [], {}
    for file in files:
        try:
            sheets = sheets_by_input[file.name]
            if any(sheet.index in edits for sheet in sheets):
                file = replace(file, content=_rewrite(file, sheets, edits, formulas))
        except CannotRewriteError as error:
            obstacles[file.name] = error.obstacle
        new_files.append(file)
    return Rewritten(new_files, obstacles)


def _rewrite(
    file: InputFile, sheets: list[Sheet], edits: Mapping[int, SheetEdits], formulas: Formulas
) -> bytes:
    # Tables that were split off a sheet come after it, and only that first grid has every header.
    headers = {sheet.grid.name: sheet.grid.row(0) for sheet in reversed(sheets)}
    sheets = [sheet for sheet in sheets if sheet.index in edits]
    content, first = file.content, sheets[0]
    if content.startswith(SQLITE):
        raise CannotRewriteError("database")
    if first.file != file.name or content.startswith(_GZIP):
        raise CannotRewriteError("format")
    if any(sheet.layout.is_turned for sheet in sheets):
        raise CannotRewriteError("layout")

    if package := open_workbook(content):
        changed = (area for it in sheets for area in areas_of_cells(it, edits[it.index]))
        outdated = [
            (area.sheet, area.top, area.left)
            for area in formulas.depending_on(changed)
            if area.file == link_name(file.name)
        ]
        return rewrite_workbook(package, _by_worksheet(sheets, edits), outdated)

    by_name: dict[str, dict[tuple[int, int], Edit]] = defaultdict(dict)
    for sheet in sheets:
        by_name[sheet.grid.name] |= edits[sheet.index]
    starts_like_json = content.removeprefix(codecs.BOM_UTF8).lstrip()[:1] in (b"{", b"[")
    if starts_like_json and first.grid.widths is None:
        return rewrite_json(content, by_name, headers)
    if list(by_name) != [""]:
        raise CannotRewriteError("format")
    if content.startswith(_PARQUET):
        return rewrite_parquet(content, by_name[""], headers[""])
    if first.grid.widths is None:
        raise CannotRewriteError("format")
    header = first.layout.header_rows[-1]
    return rewrite_text(content, by_name[""], header + 1, int(first.grid.widths[header]))


def _by_worksheet(sheets: list[Sheet], edits: Mapping[int, SheetEdits]) -> FileEdits:
    """Several tables may share a worksheet. Of merged cells, only the first holds the value."""
    by_worksheet: dict[str, dict[tuple[int, int], Edit]] = defaultdict(dict)
    for sheet in sheets:
        covered = {
            (row + 1, merge.left + 1)
            for merge in sheet.grid.marks.merges
            for row in range(merge.top + 1, min(merge.bottom + 1, sheet.grid.height))
        }
        by_worksheet[worksheet_name(sheet)] |= {
            place: edit for place, edit in edits[sheet.index].items() if place not in covered
        }
    return by_worksheet


def altered_elsewhere(
    before: Reading, after: Reading, edits: Mapping[int, SheetEdits]
) -> Iterator[Sheet]:
    """The sheets in which a cell without an edit now reads differently, such as a past row's."""
    new_grids = {sheet.index: sheet.grid for sheet in after.sheets}
    edited_places: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for sheet in before.sheets:
        edited_places[sheet.file, worksheet_name(sheet)] += edits.get(sheet.index, ())
    edited_files = {sheet.file for sheet in before.sheets if sheet.index in edits}
    for sheet in (sheet for sheet in before.sheets if sheet.file in edited_files):
        new_grid = new_grids.get(sheet.index)
        places = edited_places[sheet.file, worksheet_name(sheet)]
        if new_grid is None or not _same_except(sheet.grid, new_grid, places):
            yield sheet


def _same_except(old: Grid, new: Grid, edited: list[tuple[int, int]]) -> bool:
    if (old.height, len(old.columns)) != (new.height, len(new.columns)):
        return False
    old_values, new_values = _values(old), _values(new)
    old_keys, new_keys = old.row(0), new.row(0)
    if isinstance(old, RecordGrid) and old_keys != new_keys and set(old_keys) == set(new_keys):
        # A key that was added to an early record has moved its column to the left.
        new_values = new_values[:, [new_keys.index(key) for key in old_keys]]
    differing = {(row + 1, column + 1) for row, column in np.argwhere(old_values != new_values)}
    values = (new_values[row - 1, column - 1] for row, column in differing.difference(edited))
    # A formula whose outdated result was removed is read as its own text.
    return all(isinstance(value, BrokenCell) and value.shown.startswith("=") for value in values)


def _values(grid: Grid) -> NDArray[np.object_]:
    return np.column_stack([column.spread(column.distinct, object) for column in grid.columns])
