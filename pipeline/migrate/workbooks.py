"""An xlsx or xlsm workbook with some cells changed.

Only those cells' XML is touched. A library that loads and saves a workbook drops what it does not
know, such as charts, slicers and comments' sizes.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from xml.sax.saxutils import escape

from lxml import etree

from hawse.pipeline.migrate.edits import Edit, Edits, LossError
from hawse.pipeline.model.cells import column_letters

_ROW = re.compile(rb'(<(\w+:|)row\b[^>]*?\br="(\d+)"[^>]*?(?<!/)>)(.*?)(?=</\2row>)', re.DOTALL)
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_LETTERS = re.compile(rb'\br="([A-Z]+)\d')
_STYLE = re.compile(rb'\ss="\d+"')
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_NUMBER = re.compile(rb"<(?:\w+:)?v>([^<]*)<")


def rewrite_workbook(content: bytes, edits: Edits) -> bytes:
    """Every other part keeps its bytes, its name and its place."""
    written = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(written, "w") as new:
        if any(name.startswith("_xmlsignatures/") for name in old.namelist()):
            raise LossError("signed")
        parts = _sheet_parts(old)
        if not edits.keys() <= parts.keys():
            raise LossError("format")
        edited = {parts[sheet]: own for sheet, own in edits.items()}
        for entry in old.infolist():
            part = old.read(entry)
            if entry.filename in edited:
                part = _edited_sheet(part, dict(edited[entry.filename]))
            new.writestr(entry, part, compresslevel=1)
    return written.getvalue()


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's part by the sheet's name, found as the package's relationships say."""

    def parsed(name: str) -> "etree._Element":
        return etree.fromstring(archive.read(name), etree.XMLParser(resolve_entities=False))

    def related(part: str) -> list[tuple[str, str, str]]:
        folder, name = posixpath.split(part)
        listed = parsed(posixpath.join(folder, "_rels", f"{name}.rels"))
        targets = (
            posixpath.normpath(posixpath.join(folder, it.get("Target", ""))) for it in listed
        )
        pairs = zip(listed, targets, strict=True)
        return [(it.get("Id", ""), it.get("Type", ""), target.lstrip("/")) for it, target in pairs]

    try:
        book = next(target for _, kind, target in related("") if kind.endswith("/officeDocument"))
        targets = {key: target for key, _, target in related(book)}
        return {
            str(sheet.get("name")): targets[str(value)]
            for sheet in parsed(book).iter("{*}sheet")
            for key, value in sheet.items()
            if str(key).endswith("}id")
        }
    except (KeyError, StopIteration, etree.XMLSyntaxError) as error:
        raise LossError("format") from error


def _edited_sheet(xml: bytes, edits: dict[tuple[int, int], Edit]) -> bytes:
    by_row: dict[int, dict[bytes, Edit]] = defaultdict(dict)
    for (row, column), edit in edits.items():
        by_row[row][column_letters(column).encode()] = edit

    def edited(row: re.Match[bytes]) -> bytes:
        own = by_row.pop(int(row[3]), None)
        return row[0] if own is None else row[1] + _edited_row(row[4], row[2], row[3], own)

    changed = _ROW.sub(edited, xml)
    if by_row:
        raise LossError("layout")
    return changed


def _edited_row(xml: bytes, prefix: bytes, number: bytes, edits: dict[bytes, Edit]) -> bytes:
    for letters, edit in edits.items():
        at = xml.find(b'r="' + letters + number + b'"')
        old = _CELL.match(xml, xml.rfind(b"<", 0, at)) if at >= 0 else None
        start, end = old.span() if old else (_place_for(letters, xml),) * 2
        _check(old, edit)
        style = _STYLE.search(old[1]) if old else None
        cell = _cell(
            edit, prefix.decode(), (letters + number).decode(), style[0].decode() if style else ""
        )
        xml = xml[:start] + cell.encode() + xml[end:]
    return xml


def _place_for(letters: bytes, row: bytes) -> int:
    """Where a cell that the file leaves out belongs."""
    for cell in _CELL.finditer(row):
        if (own := _LETTERS.search(cell[1])) is None:
            raise LossError("layout")
        if (len(own[1]), own[1]) > (len(letters), letters):
            return cell.start()
    return len(row)


def _check(old: re.Match[bytes] | None, edit: Edit) -> None:
    """The cell must be the one that was read, and no formula."""
    content = (old[2] if old else None) or b""
    if _FORMULA.search(content):
        raise LossError("formula")
    stored = _NUMBER.search(content)
    is_plain = old is not None and (b' t="' not in old[1] or b't="n"' in old[1])
    if isinstance(edit.was, float) and is_plain and not (stored and float(stored[1]) == edit.was):
        raise LossError("layout")
    if edit.was != "" and not content:
        raise LossError("layout")


def _cell(edit: Edit, x: str, address: str, style: str) -> str:
    start = f'<{x}c r="{address}"{style}'
    if not edit.text:
        return f"{start}/>"
    if edit.number is not None:
        return f"{start}><{x}v>{edit.number:.15g}</{x}v></{x}c>"
    text = f'<{x}t xml:space="preserve">{escape(edit.text)}</{x}t>'
    return f'{start} t="inlineStr"><{x}is>{text}</{x}is></{x}c>'
