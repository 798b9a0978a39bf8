"""From files to sheets: cells as they were typed, with their addresses and their headers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from hawse.pipeline.model.cells import cell
from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.read import records
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.formats import grids_in
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.header_rows import filled_rows
from hawse.pipeline.read.layout import Layout, column_keys, find_layout
from hawse.pipeline.read.own_sheets import without_results, written_on
from hawse.pipeline.read.refusals import DamagedError, NotATableError, UnusableError
from hawse.pipeline.read.unused_settings import unused_settings
from hawse.pipeline.setup.settings import ReadOptions, Settings

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".parquet")
# Merged over several rows, these hold for each. A merged mass may be the sum of them all.
_KEYS = ("eni", "vessel_id", "position", "formation")


@dataclass(frozen=True)
class Sheet:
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
    """The sheets that hold a table. `places` names every sheet and file that a cell may be in."""

    sheets: list[Sheet] = field(default_factory=list)
    places: list[tuple[str, str]] = field(default_factory=list)
    log: FindingLog = field(default_factory=FindingLog)

    def place(self, file: str, sheet: str = "") -> int:
        self.places.append((file, sheet))
        return len(self.places) - 1


def read(
    sources: Sequence[InputFile | tuple[str, pd.DataFrame]],
    settings: Settings,
    skipped: Iterable[str] = (),
    headerless: bool = False,
) -> Reading:
    """`headerless` keeps a file whose header is not recognised, for a user who wants to map it."""
    reading = Reading()
    for name in skipped:
        reading.log.add("file_skipped", cell=cell(reading.place(name)))
    for source in sources:
        name = source.name if isinstance(source, InputFile) else source[0]
        options = settings.options_for(name)
        try:
            if isinstance(source, InputFile):
                grids, encoding_assumed = grids_in(source, options.encoding)
            else:
                grids, encoding_assumed = [records.read_frame(source[1])], False
            _add_sheets(reading, name, grids, options, headerless)
            if encoding_assumed:
                reading.log.add("encoding_assumed", cell=cell(reading.place(name)))
        except UnusableError as error:
            optional = isinstance(source, InputFile) and not source.required
            if not (optional and isinstance(error, NotATableError)):
                end = "" if str(error).endswith((".", "?")) else "."
                raise InputError(f"{name}: {error}{end}") from error
            reading.log.add("file_skipped", cell=cell(reading.place(name)))
    headers: dict[str, set[str]] = {}
    for sheet in reading.sheets:
        headers.setdefault(sheet.file, set()).update(column_keys(sheet.grid, sheet.layout))
    for setting in unused_settings(settings, reading.places, headers):
        reading.log.add("setting_unused", typed=setting)
    return reading


def _wanted(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    names = [grid.name for grid in grids]
    if options.sheet is None or not any(names):
        return without_results(grids)
    wanted = [options.sheet] if isinstance(options.sheet, str) else list(options.sheet)
    for name in wanted:
        if name not in names:
            raise UnusableError(f"it has no sheet `{name}`. {suggestion(name, names)}")
    return [grid for grid in grids if grid.name in wanted]


def _add_sheets(
    reading: Reading, file: str, workbook: list[Grid], options: ReadOptions, headerless: bool
) -> None:
    grids = _wanted(workbook, options)
    layouts = [find_layout(grid, options, file) for grid in grids]
    if headerless and not any(layouts):
        layouts = [Layout.unrecognised(grid) for grid in grids]
    if not any(layouts):
        raise _no_header(file, grids)
    for grid, layout in zip(grids, layouts, strict=True):
        index = reading.place(file, grid.name)
        if layout is not None:
            keys = [each.column for name, each in layout.used.items() if name in _KEYS]
            whole = grid.unmerged(keys, from_row=layout.header_rows[-1] + 1)
            day = written_on(grid, grid.row(layout.header_rows[-1]), workbook)
            reading.sheets.append(Sheet(index, file, whole, layout, options, day))
        elif _looks_like_table(grid):
            reading.log.add("sheet_skipped", cell=cell(index))


def _looks_like_table(grid: Grid) -> bool:
    """Prose has commas too, but seldom figures between them on line after line."""
    rows = [row for _, row in filled_rows(grid) if sum(map(bool, row)) > 1]
    return sum(any(text[:1].isdigit() for text in row) for row in rows) > 1


def _no_header(file: str, grids: list[Grid]) -> UnusableError:
    rows = [row for grid in grids for _, row in filled_rows(grid)]
    if not rows:
        return NotATableError("it is empty")
    if file.lower().endswith(_WORKBOOK_SUFFIXES) and grids[0].widths is not None:
        return DamagedError()
    widest = max(rows[:10], key=lambda row: sum(map(bool, row)))
    seen = ", ".join(text[:30] for text in widest[:8] if text)
    problem = UnusableError if any(map(_looks_like_table, grids)) else NotATableError
    return problem(
        f"no row has enough headers that Hawse knows (it starts: {seen}). "
        "`hawse inspect` prints settings that map your own headers"
    )
