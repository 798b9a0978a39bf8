"""Excel 2003's XML, which web applications often send as `.xls`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import PLAIN, Look, Run, Shown, ShownSheet
from hawse.pipeline.read.formats.xml import attributes, local, well_formed
from hawse.pipeline.read.grid import BrokenCell, Grid, Value
from hawse.pipeline.read.marks import Merge

_SHIFTS = {"Superscript": 1, "Subscript": -1}
_TAGS = {"S": Look.STRUCK, "Sup": Look.RAISED, "Sub": Look.LOWERED}
_NAMED_FORMATS = {
    "Percent": "0%",
    "Yes/No": '"Yes";"Yes";"No"',
    "True/False": '"True";"True";"False"',
}
_PLAIN_FORMATS = (" Date", " Time", " Number", "Currency", "Fixed", "Scientific", "On/Off")


def read_excel_xml(text: str) -> list[Grid]:
    """Return a grid for each sheet."""
    book = well_formed(text)
    styles = _styles(book)
    return [_Sheet(styles).grid(sheet) for sheet in book.iter("{*}Worksheet")]


def _styles(book: Any) -> dict[str, Shown]:
    known: dict[str, dict[str, str]] = {}
    for style in book.iterfind("{*}Styles/{*}Style"):
        own = attributes(style)
        attrs = dict(known.get(own.get("Parent", "Default"), {}))
        for part in style.iterchildren("{*}Font", "{*}NumberFormat"):
            attrs |= attributes(part)
        known[own.get("ID", "")] = attrs
    return {
        name: Shown(_look(attrs), _code(attrs.get("Format", ""))) for name, attrs in known.items()
    }


def _code(name: str) -> str:
    return "" if name.endswith(_PLAIN_FORMATS) else _NAMED_FORMATS.get(name, name)


def _look(font: dict[str, str]) -> Look:
    return Look.of(
        struck=font.get("StrikeThrough") == "1",
        shift=_SHIFTS.get(font.get("VerticalAlign", ""), 0),
        white=font.get("Color", "").upper() == "#FFFFFF",
        font=font.get("FontName") or font.get("Face", ""),
    )


def _number(attrs: dict[str, str], name: str, default: int = 0) -> int:
    text = attrs.get(name, "")
    return int(text[:9]) if text.isdecimal() else default


class _Sheet:
    def __init__(self, styles: dict[str, Shown]) -> None:
        self.styles, self.shown = styles, ShownSheet()
        self.meaningful = {name for name, style in styles.items() if style.changes_meaning}
        self.column_styles: dict[int, str] = {}
        self.rows: list[list[Value]] = []
        self.width = 0

    def grid(self, sheet: Any) -> Grid:
        at = 0
        for attrs in map(attributes, sheet.iter("{*}Column")):
            start = _number(attrs, "Index", at + 1) - 1
            at = start + 1 + _number(attrs, "Span")
            for column in range(start, min(at, limits.LIMITS["columns"])):
                self.column_styles[column] = attrs.get("StyleID", "")
        at = 0
        for line in sheet.iter("{*}Row"):
            attrs = attributes(line)
            at = max(_number(attrs, "Index") - 1, at)
            if row := self._row(line, at, attrs.get("StyleID")):
                self.width = max(self.width, len(row))
                limits.check_span(at + 1, self.width)
                self.rows += [*([] for _ in range(at - len(self.rows))), row]
            at += 1 + _number(attrs, "Span")
        return self.shown.grid(attributes(sheet).get("Name", ""), self.rows)

    def _row(self, line: Any, at: int, row_style: str | None) -> list[Value]:
        row: list[Value] = []
        column = 0
        for cell in line.iterchildren("{*}Cell"):
            attrs = attributes(cell)
            column = max(_number(attrs, "Index") - 1, column)
            down, across = _number(attrs, "MergeDown"), _number(attrs, "MergeAcross")
            if down or across:
                self.shown.marks.merges.append(Merge(at, column, at + down, column + across))
            data = next(cell.iterchildren("{*}Data"), None)
            if (value := _value(data, attrs.get("Formula"))) != "":
                limits.check("columns", column + 1)
                row += [*[""] * (column - len(row)), value]
                name = (
                    attrs.get("StyleID") or row_style or self.column_styles.get(column) or "Default"
                )
                style = self.styles.get(name, PLAIN)
                if data is not None and len(data) and isinstance(value, str):
                    self.shown.cells[at, column] = style._replace(runs=_rich(data, style.look))
                elif name in self.meaningful:
                    self.shown.cells[at, column] = style
            column += 1 + across
        return row


def _value(data: Any, formula: str | None) -> Value:
    if data is None:
        return BrokenCell(formula) if formula else ""
    kind = attributes(data).get("Type")
    text = "".join(data.itertext()) if len(data) else data.text or ""
    if kind == "Error" or (formula and not text and kind != "String"):
        return BrokenCell(text or formula or "#N/A")
    with suppress(ValueError):
        if kind == "Number" and math.isfinite(number := float(text)):
            return number
        if kind == "DateTime":
            return date.fromisoformat(text[:10])
    return {"1": "TRUE", "0": "FALSE"}.get(text, text) if kind == "Boolean" else text


def _rich(data: Any, look: Look) -> list[Run]:
    """Return a cell's text as runs. The cell's `look` applies only if no run has its own."""
    runs = list(_runs(data, Look.PLAIN))
    return runs if any(run.look for run in runs) else [Run(run.text, look) for run in runs]


def _runs(element: Any, look: Look) -> Iterator[Run]:
    yield Run(element.text or "", look)
    for child in element:
        if isinstance(child.tag, str):
            own = _TAGS.get(local(child)) or _look(attributes(child))
            yield from _runs(child, look | own)
        yield Run(child.tail or "", look)
