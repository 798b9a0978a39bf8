"""The styles and the rich texts of an xlsx file."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from hawse.pipeline.read.formats.formatting.cell import Look, Shown
from hawse.pipeline.read.formats.formatting.number_formats import BUILT_IN
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.xml import parsed

# A text in parts. One without a look of its own has that of its cell.
RichText = Sequence[tuple[str, Look | None]]

_SHIFTS = {"superscript": 1, "subscript": -1}
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f])_")


class Styles:
    def __init__(self, package: Package) -> None:
        self.package = package
        root = parsed(package.read(package.of_book("styles")))
        fonts = {str(at): _look(font) for at, font in enumerate(root.iterfind("{*}fonts//{*}font"))}
        formats = {str(number): code for number, code in BUILT_IN.items()} | {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
        }
        self.cells = {
            str(at): Shown(
                fonts.get(style.get("fontId", "0"), Look.PLAIN),
                formats.get(style.get("numFmtId"), ""),
            )
            for at, style in enumerate(root.iterfind("{*}cellXfs//{*}xf"))
        }
        self.meaningful = {number for number, style in self.cells.items() if style.changes_meaning}
        self.striking_rules = {
            str(at)
            for at, rule in enumerate(root.iterfind("{*}dxfs/{*}dxf"))
            if any(Look.STRUCK in _look(font) for font in rule.iterfind("{*}font"))
        }

    @cached_property
    def rich_texts(self) -> dict[str, RichText]:
        """The shared texts that have parts, by their number."""
        xml = self.package.read(self.package.of_book("sharedStrings"))
        if b"rPr" not in xml:
            return {}
        texts = enumerate(parsed(xml).iterfind("{*}si"))
        return {str(at): parts for at, text in texts if (parts := rich_text(text))}


def rich_text(text: Any) -> RichText:
    """Return the parts of a text with their own fonts, or none if it is all in the cell's font."""
    if len(text) == 1 and not len(text[0]):
        return ()
    parts: list[tuple[str, Look | None]] = []
    for part in text.iterchildren("{*}t", "{*}r"):
        font = part.find("{*}rPr")
        words = "".join(each.text or "" for each in part.iter("{*}t"))
        words = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), words)
        parts.append((words, None if font is None else _look(font)))
    return parts


def _look(font: Any) -> Look:
    attrs = {each.tag.rpartition("}")[2]: each for each in font.iterchildren("{*}*")}
    values = {name: each.get("val", "true") for name, each in attrs.items()}
    colour = dict(attrs["color"].attrib) if "color" in attrs else {}
    return Look.of(
        struck=values.get("strike", "0") not in ("0", "false"),
        shift=_SHIFTS.get(values.get("vertAlign", ""), 0),
        white=colour.get("rgb", "").upper().endswith("FFFFFF")
        or colour in ({"theme": "0"}, {"indexed": "1"}, {"indexed": "9"}),
        font=values.get("name") or values.get("rFont", ""),
    )
