"""The file of a workbook: what openpyxl made of it, with the rows of the tables put in."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml import constants as names

from hawse.pipeline.model.columns import bytes_of, flat, joined
from hawse.pipeline.write.background import later
from hawse.pipeline.write.workbooks.sheet_rows import Column, SharedTexts, escaped, rows_as_xml
from hawse.pipeline.write.workbooks.zips import Part, write_zip

# Excel refuses a sheet with more.
_MOST_LINKS = 65_530


@dataclass(frozen=True)
class Rows:
    """What stands under a sheet's header, with the style of each column."""

    columns: Sequence[Column]
    styles: Sequence[int]

    @property
    def extent(self) -> str:
        return f"A1:{get_column_letter(len(self.columns))}{len(self.columns[0].values) + 1}"


class _InMemory(ExcelWriter):
    """openpyxl's own takes each sheet through a temporary file, on a disk that may be full."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path[1:], writer.read())  # type: ignore[attr-defined]
        self.manifest.append(ws)


def save(workbook: Workbook, tables: Mapping[Worksheet, Rows], path: Path) -> None:
    """Writes the file, with the long part of the work put off to the background."""
    frame, texts = io.BytesIO(), SharedTexts()
    with zipfile.ZipFile(frame, "w") as archive:
        _InMemory(workbook, archive).write_data()
    with zipfile.ZipFile(frame) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    _declare_shared_texts(parts)
    sheets = {}
    for sheet, rows in tables.items():
        name = sheet.path.lstrip("/")
        _add_links(parts, name, rows)
        sheets[name] = _sheet(parts.pop(name), rows, texts)
    shared = Part(f'<sst xmlns="{names.SHEET_MAIN_NS}">'.encode())
    later(partial(shared.add, [*texts.pieces, b"</sst>"]))
    # Programs tell the kind of file by its first parts.
    first = (names.ARC_CONTENT_TYPES, names.ARC_ROOT_RELS, names.ARC_WORKBOOK)
    whole = {name: parts[name] for name in first} | sheets | parts
    later(partial(write_zip, path, whole | {names.ARC_SHARED_STRINGS: shared}))


def _sheet(frame: bytes, rows: Rows, texts: SharedTexts) -> Part:
    head, closing, tail = frame.partition(b"</sheetData>")
    part = Part(re.sub(b'(?<=<dimension ref=")[^"]*', rows.extent.encode(), head))
    for pieces in rows_as_xml(rows.columns, rows.styles, texts):
        later(partial(part.add, pieces))
    later(partial(part.add, [closing + tail]))
    return part


def _declare_shared_texts(parts: dict[str, bytes]) -> None:
    """openpyxl writes its own texts inline, and has no such part."""
    part = f"/{names.ARC_SHARED_STRINGS}"
    kind = f'<Override PartName="{part}" ContentType="{names.SHARED_STRINGS}"/>'
    relation = f'<Relationship Id="texts" Type="{names.REL_NS}/sharedStrings" Target="{part}"/>'
    _insert(parts, names.ARC_CONTENT_TYPES, kind.encode(), b"</Types>")
    _insert(parts, names.ARC_WORKBOOK_RELS, relation.encode(), b"</Relationships>")


def _add_links(parts: dict[str, bytes], sheet: str, rows: Rows) -> None:
    """Only the first column can have links."""
    if (links := rows.columns[0].links) is None or not len(links):
        return
    targets = escaped(flat(links)[:_MOST_LINKS])
    numbers = pa.array(np.arange(len(targets)) + 2)
    cells = bytes_of(joined('<hyperlink ref="A', numbers, '" r:id="link', numbers, '"/>'))
    listed = f'<hyperlinks xmlns:r="{names.REL_NS}">'.encode() + cells + b"</hyperlinks>"
    _insert(parts, sheet, listed, b"<pageMargins")
    kind = f'" Type="{names.REL_NS}/hyperlink" TargetMode="External" Target="'
    relations = bytes_of(joined('<Relationship Id="link', numbers, kind, targets, '"/>'))
    folder, _, file = sheet.rpartition("/")
    name = f"{folder}/_rels/{file}.rels"
    parts.setdefault(name, f'<Relationships xmlns="{names.PKG_REL_NS}"></Relationships>'.encode())
    _insert(parts, name, bytes(relations), b"</Relationships>")


def _insert(parts: dict[str, bytes], name: str, xml: bytes, before: bytes) -> None:
    at = parts[name].rindex(before)
    parts[name] = parts[name][:at] + xml + parts[name][at:]
