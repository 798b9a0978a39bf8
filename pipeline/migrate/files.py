"""The register's files with the entries put in, each by the rewriter of its format."""

import codecs
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.migrate.edits import Edit, Edits, LossError
from hawse.pipeline.migrate.json_files import rewrite_json
from hawse.pipeline.migrate.parquet_files import rewrite_parquet
from hawse.pipeline.migrate.styles import Writer
from hawse.pipeline.migrate.text_files import rewrite_text
from hawse.pipeline.migrate.workbooks import rewrite_workbook
from hawse.pipeline.model.cells import column_number, is_turned, row_number, sheet_of
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.nested import RecordGrid

_ZIP, _GZIP, _PARQUET = b"PK\x03\x04", b"\x1f\x8b", b"PAR1"

# For each cell that holds several entries, all of them as they stand.
Partners = dict[int, dict[str, float | str]]


@dataclass(frozen=True)
class Rewritten:
    """`refused` has the reason for each file that is as it was, though it has changes."""

    files: list[InputFile]
    refused: dict[str, str]


def file_of(
    cells: "pd.Series[int]", reading: Reading, files: Sequence[InputFile]
) -> "pd.Series[Any]":
    """The name of the input file that each cell is in. A table in an archive is in that archive."""
    names = [
        next((it.name for it in files if f"{file}/".startswith(f"{it.name}/")), file)
        for file, _ in reading.places
    ]
    sheets = sheet_of(np.asarray(cells, dtype=np.int64))
    return pd.Series([names[at] for at in sheets], cells.index, dtype=object)


def rewritten(
    files: Sequence[InputFile], reading: Reading, entries: pd.DataFrame, partners: Partners
) -> Rewritten:
    """`entries` has a row for each `cell` and `field`, with its `file` and the value `after`."""
    sheets, done, refused = {sheet.index: sheet for sheet in reading.sheets}, [], {}
    by_file = dict(iter(entries.groupby("file")))
    for file in files:
        try:
            if (own := by_file.get(file.name)) is not None:
                edited = [sheets[it] for it in set(sheet_of(own["cell"].to_numpy()).tolist())]
                file = replace(file, content=_rewrite(file, edited, _edits(own, sheets, partners)))
        except LossError as loss:
            refused[file.name] = loss.args[0]
        done.append(file)
    return Rewritten(done, refused)


def _edits(entries: pd.DataFrame, sheets: dict[int, Sheet], partners: Partners) -> Edits:
    by_cell: Partners = {}
    for at, name, value in zip(
        *(entries[it].tolist() for it in ("cell", "field", "after")), strict=True
    ):
        by_cell.setdefault(at, dict(partners.get(at, {})))[name] = value
    writers = {index: Writer(sheet) for index, sheet in sheets.items()}
    edits: dict[str, dict[tuple[int, int], Edit]] = defaultdict(dict)
    cells = pd.Index(by_cell).to_numpy()
    if is_turned(cells).any():
        raise LossError("layout")
    places = (it(cells).tolist() for it in (sheet_of, row_number, column_number))
    for sheet, row, column, held in zip(*places, by_cell.values(), strict=True):
        edits[sheets[sheet].grid.name][row, column] = writers[sheet].edit(row, column, held)
    return edits


def _rewrite(file: InputFile, sheets: list[Sheet], edits: Edits) -> bytes:
    sheet = sheets[0]
    content, grid, header = file.content, sheet.grid, sheet.layout.header_rows[-1]
    if sheet.file != file.name or content.startswith(_GZIP):
        raise LossError("format")
    if content.startswith(_ZIP):
        return rewrite_workbook(content, _by_worksheet(sheets, edits))
    if content.startswith(_PARQUET):
        return rewrite_parquet(content, edits, grid.row(0))
    if content.removeprefix(codecs.BOM_UTF8).lstrip()[:1] in (b"{", b"[") and grid.widths is None:
        return rewrite_json(content, edits, {it.grid.name: it.grid.row(0) for it in sheets})
    if grid.widths is None or grid.name:
        raise LossError("format")
    return rewrite_text(content, edits, (header + 1, int(grid.widths[header])))


def _by_worksheet(sheets: list[Sheet], edits: Edits) -> Edits:
    """A survey form has several tables on one worksheet, each named `worksheet.table`."""
    merged: dict[str, dict[tuple[int, int], Edit]] = defaultdict(dict)
    for grid in (sheet.grid for sheet in sheets):
        is_inner = isinstance(grid, RecordGrid) and bool(grid.outer_rows)
        merged[grid.name.rpartition(".")[0] if is_inner else grid.name] |= edits[grid.name]
    return merged
