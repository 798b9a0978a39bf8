"""Reads input files into sheets: the cells as typed, with their addresses and their headers."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import pandas as pd

from hawse.pipeline.model.cells import cell
from hawse.pipeline.model.errors import InputBusyError, InputError, suggestion
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.formats import dataframes as records
from hawse.pipeline.read.formats.archives import members_of
from hawse.pipeline.read.formats.detection import grids_in
from hawse.pipeline.read.formats.encodings import WESTERN
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.body import as_shown
from hawse.pipeline.read.layout.headers.rows import filled_rows
from hawse.pipeline.read.layout.layout import Layout, column_keys
from hawse.pipeline.read.layout.own_sheets import without_results, written_on
from hawse.pipeline.read.layout.shared_keys import with_shared_keys
from hawse.pipeline.read.layout.tables import find_layouts
from hawse.pipeline.read.layout.unused_settings import refuse_misplaced_mappings, unused_settings
from hawse.pipeline.read.refusals import NotATableError, UnusableError
from hawse.pipeline.setup.settings import ReadOptions, Settings

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".ods", ".parquet")

Source = InputFile | tuple[str, pd.DataFrame]


@dataclass(frozen=True)
class Sheet:
    """One table of the input: its cells, and what its columns mean."""

    index: int
    file: str
    grid: Grid
    layout: Layout
    options: ReadOptions
    # Set for a survey sheet that Hawse wrote.
    written_on: date | None = None
    # The rows that their writer withdrew, counted from 0.
    struck_rows: Sequence[int] = ()


@dataclass
class Reading:
    """All that was read. `places` lists each file and sheet that a cell's address can refer to."""

    sheets: list[Sheet] = field(default_factory=list)
    places: list[tuple[str, str]] = field(default_factory=list)
    log: FindingLog = field(default_factory=FindingLog)
    # The names of the inputs that hold a table. A sheet in an archive has a longer one.
    inputs_used: set[str] = field(default_factory=set)

    def place(self, file: str, sheet: str = "") -> int:
        """Add a file or sheet to `places`, and return the number by which cells refer to it."""
        self.places.append((file, sheet))
        return len(self.places) - 1


class _Tables(NamedTuple):
    """The sheets of one file. A sheet that holds no table has None as its layout."""

    workbook: list[Grid]
    grids: list[Grid]
    layouts: Sequence[Layout | None]
    code_page: str | None


def read(
    sources: Sequence[Source],
    settings: Settings,
    skipped: Iterable[str] = (),
    headerless: bool = False,
) -> Reading:
    """Read each source, and find the tables in it.

    `skipped` names the files that were passed over, so that each gets a finding. With `headerless`,
    a file whose header is not recognised is kept, so that a user can map it.
    """
    reading = Reading()
    for name in skipped:
        reading.log.add("file_skipped", cell=cell(reading.place(name)))
    for source in sources:
        for name, tables in _files_in(source, settings, headerless):
            if tables is None:
                reading.log.add("file_skipped", cell=cell(reading.place(name)))
            else:
                _add_sheets(reading, name, tables, settings.options_for(name))
                reading.inputs_used.add(_name(source))
    refuse_misplaced_mappings(reading.sheets)
    reading.sheets = with_shared_keys(reading.sheets)
    headers: dict[str, set[str]] = {}
    for sheet in reading.sheets:
        headers.setdefault(sheet.file, set()).update(column_keys(sheet.grid, sheet.layout))
    for setting in unused_settings(settings, reading.places, headers):
        reading.log.add("setting_unused", typed=setting)
    return reading


def _name(source: Source) -> str:
    return source.name if isinstance(source, InputFile) else source[0]


@contextmanager
def _naming_the_file(source: Source) -> Iterator[None]:
    """Turn a refusal into an `InputError` that names the file.

    An optional file that turns out not to be a table is skipped instead. So is an unreadable file
    of events, since one inspector's slip must not stop the night.
    """
    try:
        yield
    except UnusableError as error:
        is_skipped = isinstance(source, InputFile) and (
            source.is_saved_events or (not source.required and isinstance(error, NotATableError))
        )
        if not is_skipped:
            error_class = InputBusyError if error.may_be_cut_off else InputError
            raise error_class("problem_in", place=_name(source), problem=error) from error


def _files_in(
    source: Source, settings: Settings, headerless: bool
) -> list[tuple[str, _Tables | None]]:
    """Return the name and tables of the input, or of each of its files if it is an archive."""
    with _naming_the_file(source):
        members = members_of(source) if isinstance(source, InputFile) else None
        files = [source] if members is None else members
        found = [(_name(file), _tables_in(file, settings, headerless)) for file in files]
        if members is not None and not any(tables for _, tables in found):
            raise NotATableError("archive_without_table")
        return found
    return [(_name(source), None)]


def _tables_in(source: Source, settings: Settings, headerless: bool) -> _Tables | None:
    """Return the tables in one file, or None if it is an optional file that holds none."""
    file = _name(source)
    options = settings.options_for(file)
    with _naming_the_file(source):
        if isinstance(source, InputFile):
            workbook, code_page = grids_in(source, options.encoding)
        else:
            workbook, code_page = [records.read_frame(source[1])], None
        grids, layouts = find_layouts(_wanted_sheets(workbook, options), options, file)
        if headerless and not any(layouts):
            layouts = [Layout.unrecognised(grid) for grid in grids]
        if not any(layouts):
            raise _no_header_error(file, grids)
        if file in settings.databases and not headerless:
            _require_every_query(file, grids, layouts)
        return _Tables(workbook, grids, layouts, code_page)
    return None


def _require_every_query(name: str, grids: list[Grid], layouts: Sequence[Layout | None]) -> None:
    """Refuse a database if the result of any query is not a table that Hawse knows."""
    for grid, layout in zip(grids, layouts, strict=True):
        if layout is None:
            raise UnusableError(
                "problem_in", place=grid.name, problem=_no_header_error(name, [grid])
            )


def _wanted_sheets(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    """Return the sheets that the settings name, or else all but Hawse's own result sheets."""
    names = [grid.name for grid in grids]
    if options.sheet is None or not any(names):
        return without_results(grids)
    wanted = [options.sheet] if isinstance(options.sheet, str) else list(options.sheet)
    for name in wanted:
        if name not in names:
            raise UnusableError("no_such_sheet", name=name, advice=suggestion(name, names))
    return [grid for grid in grids if grid.name in wanted]


def _add_sheets(reading: Reading, file: str, tables: _Tables, options: ReadOptions) -> None:
    for grid, layout in zip(tables.grids, tables.layouts, strict=True):
        index = reading.place(file, grid.name)
        if layout is not None:
            shown, struck_rows = as_shown(grid, layout, index, reading.log)
            day = written_on(grid, grid.row(layout.header_rows[-1]), tables.workbook)
            reading.sheets.append(Sheet(index, file, shown, layout, options, day, struck_rows))
        elif _looks_like_table(grid):
            reading.log.add("sheet_skipped", cell=cell(index))
    if tables.code_page == WESTERN:
        reading.log.add("encoding_assumed", cell=cell(reading.place(file)))
    elif tables.code_page:
        reading.log.add("encoding_guessed", cell=cell(reading.place(file)), other=tables.code_page)


def _looks_like_table(grid: Grid) -> bool:
    """Return whether a grid without a known header seems to hold data rather than prose.

    Prose has commas too, but seldom has figures between them on several lines.
    """
    rows = [row for _, row in filled_rows(grid) if sum(map(bool, row)) > 1]
    figures = [sum(text[:1].isdigit() for text in row) for row in rows]
    return sum(map(bool, figures)) > 1 or (grid.widths is None and max(figures, default=0) > 2)


def _no_header_error(file: str, grids: list[Grid]) -> UnusableError:
    """Return the error for a file in which no header was found."""
    rows = [row for grid in grids for _, row in filled_rows(grid)]
    if not rows:
        return NotATableError("file_empty")
    if file.lower().endswith(_WORKBOOK_SUFFIXES) and grids[0].widths is not None:
        return UnusableError("file_damaged")
    # The message quotes no cell: in a file without a header, the first row may name an owner.
    if any(map(_looks_like_table, grids)):
        return UnusableError("no_header_row")
    return NotATableError("no_header_row")
