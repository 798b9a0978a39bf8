"""Finds what xlrd skips in an xls file: tick boxes, pictures and conditional formats."""

import io
import re
import struct
from collections.abc import Iterator

from xlrd.compdoc import CompDoc

from hawse.pipeline.read.formats.workbooks.drawings import cells_under
from hawse.pipeline.read.marks import Marks, Merge

_START, _END, _SHEET, _OBJECT, _DRAWING, _RANGE, _RULE = 0x809, 0xA, 0x85, 0x5D, 0xEC, 0x1B0, 0x1B1
_PICTURE, _TICK_BOX, _OPTION_BUTTON = 8, 11, 12
_ANCHOR = b"\x10\xf0\x12\0\0\0"
_LIKE_A_RULE = re.compile(rb"\xb1\x01..[\x01\x02][\0-\x08]", re.DOTALL)
_HAS_NUMBER_FORMAT, _HAS_FONT, _STRIKE = 1 << 25, 1 << 26, 0x80


def marks_by_sheet(content: bytes) -> dict[int, Marks]:
    """Return the marks of each worksheet, by its index. Sheets without marks may be absent."""
    if _ANCHOR not in content and not _LIKE_A_RULE.search(content):
        return {}
    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    sheets = (body for kind, body in _records(stream, 0) if kind == _SHEET and body[5] == 0)
    starts = (int.from_bytes(body[:4], "little") for body in sheets)
    return {number: _marks(stream, start) for number, start in enumerate(starts)}


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and body of each record in the substream that starts at `at`."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + length]
        at, depth = at + 4 + length, depth + (kind == _START) - (kind == _END)
        if depth <= 0:
            return


def _marks(stream: bytes, start: int) -> Marks:
    marks, anchor, ruled = Marks(), b"", Merge(0, 0, 0, 0)
    for kind, body in _records(stream, start):
        if kind == _DRAWING and _ANCHOR in body:
            anchor = body.rpartition(_ANCHOR)[2][:18]
        elif kind == _OBJECT and len(anchor) == 18:
            if body[4] in (_PICTURE, _TICK_BOX, _OPTION_BUTTON):
                marks.pictures |= cells_under(struct.unpack("<2x8H", anchor))
            anchor = b""
        elif kind == _RANGE:
            top, bottom, left, right = struct.unpack_from("<4x4H", body)
            ruled = Merge(top, left, bottom, right)
        elif kind == _RULE and _strikes(body):
            marks.strike_rules.add(ruled)
    return marks


def _strikes(rule: bytes) -> bool:
    """Return whether a conditional format's record strikes text out."""
    parts, own_format = struct.unpack_from("<6xIH", rule)
    font = 12
    if parts & _HAS_NUMBER_FORMAT:
        font += int.from_bytes(rule[12:14], "little") if own_format & 1 else 2
    if not parts & _HAS_FONT:
        return False
    style, unchanged = rule[font + 68], rule[font + 88]
    return bool(style & ~unchanged & _STRIKE)
