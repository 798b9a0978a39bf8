"""Pictures and tick boxes, which in xlsx and xlsb float over a cell and leave it empty."""

import re
from collections.abc import Iterator

from hawse.pipeline.read.marks import Place
from hawse.pipeline.read.shown.package import Package
from hawse.pipeline.read.shown.xml import parsed

_CONTROL = re.compile(
    rb"""ObjectType=["'](?:Checkbox|Radio|Drop|List)["'][^>]*>(?:(?!ClientData).){0,2000}?"""
    rb"Anchor>([\d\s,]{15,200})<",
    re.DOTALL,
)
# A shape with more rows than this is a logo or a chart, and not a cell's content.
_MOST_ROWS = 3


def pictures_on(sheet: str, package: Package) -> set[Place]:
    """The cells that a small picture or a control touches."""
    return {
        (row, column)
        for top, left, bottom, right in _areas(sheet, package)
        if min(top, left) >= 0 and bottom - top < _MOST_ROWS and right - left < _MOST_ROWS
        for row in range(top, bottom + 1)
        for column in range(left, right + 1)
    }


def _areas(sheet: str, package: Package) -> Iterator[tuple[int, int, int, int]]:
    for kind, part in set(package.relations(sheet).values()):
        if kind == "vmlDrawing":
            for anchor in _CONTROL.findall(package.read(part)):
                left, _, top, _, right, beyond, bottom, below = _numbers(anchor)
                yield top, left, max(top, bottom - (not below)), max(left, right - (not beyond))
        elif kind == "drawing":
            for picture in parsed(package.read(part)).iter("{*}pic"):
                anchor = picture.getparent()
                row, column = (anchor.findtext(f"{{*}}from/{{*}}{n}", "") for n in ("row", "col"))
                if row.isdecimal() and column.isdecimal():
                    yield int(row), int(column), int(row), int(column)


def _numbers(anchor: bytes) -> list[int]:
    return [*map(int, re.findall(rb"\d+", anchor)), *[0] * 8][:8]
