"""Pictures and tick boxes, which in Excel's formats float over a cell and leave it empty."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.xml import parsed
from hawse.pipeline.read.marks import Place

_CONTROL = re.compile(
    rb"""ObjectType=["'](?:Checkbox|Radio|Drop|List)["'][^<>]*>(?:(?!ClientData).){0,2000}?"""
    rb"Anchor>([-\d\s,]{15,200})<",
    re.DOTALL,
)
_CORNERS = [
    f"{{*}}{end}/{{*}}{name}"
    for end in ("from", "to")
    for name in ("col", "colOff", "row", "rowOff")
]
# A shape that is wider or higher than this is a logo, and not a cell's content.
_MOST_CELLS = 3


def cells_under(anchor: Sequence[int]) -> set[Place]:
    """Return the cells under a small shape, or none if the shape is large.

    `anchor` holds the column, column offset, row and row offset of the top left corner, and then
    the same for the bottom right corner.
    """
    left, _, top, _, right, beyond, bottom, below = [*anchor, *[0] * 8][:8]
    rows = range(top, max(top + 1, bottom + (below > 0)))
    columns = range(left, max(left + 1, right + (beyond > 0)))
    is_small = max(rows.stop - top, columns.stop - left) <= _MOST_CELLS
    return set(product(rows, columns)) if is_small and min(top, left) >= 0 else set()


def pictures_on(sheet: str, package: Package) -> set[Place]:
    """Return the cells of an xlsx or xlsb sheet that a small picture or a control touches."""
    anchors = (re.findall(r"-?\d{1,12}", anchor) for anchor in _anchors(sheet, package))
    return {place for anchor in anchors for place in cells_under(list(map(int, anchor)))}


def _anchors(sheet: str, package: Package) -> Iterator[str]:
    for kind, part in set(package.relations(sheet).values()):
        if kind == "vmlDrawing":
            yield from map(bytes.decode, _CONTROL.findall(package.read(part)))
        elif kind == "drawing":
            for anchor in parsed(package.read(part)).iterfind("*[{*}pic][{*}from]"):
                yield " ".join(anchor.findtext(path, "") for path in _CORNERS)
