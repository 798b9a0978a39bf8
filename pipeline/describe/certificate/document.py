"""A printed document as data. The HTML and the PDF of a draft are two renderings of it.

Every part is immutable, so one that recurs in a fleet's drafts is built and rendered once.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from msgspec import Struct

# head: a column or row heading. label: the form's own print. entry: what is filled in.
# changed: an entry that differs from the old one. blank: unknown, to be entered.
# struck: a field with a line through it. deleted: printed words that do not apply.
# option: an alternative to the line above it.
Style = Literal[
    "text", "head", "label", "entry", "changed", "blank", "struck", "deleted", "small", "option",
    "right",
]  # fmt: skip
# A `form` has the certificate's boxes, a `list` has lines, and a `plain` grid has neither.
# `lines` are those of one paragraph.
Look = Literal["form", "list", "plain", "lines"]
Kind = Literal["draft", "final", "letter"]


class Cell(Struct, frozen=True, gc=False):
    text: str = ""
    style: Style = "text"
    across: int = 1
    down: int = 1


Line = tuple[Cell, ...]


class Heading(Struct, frozen=True, gc=False, tag="heading"):
    text: str


class Paragraph(Struct, frozen=True, gc=False, tag="paragraph"):
    parts: Line


class Grid(Struct, frozen=True, gc=False, cache_hash=True, tag="grid"):
    """`widths` are in per cent."""

    look: Look
    widths: tuple[int, ...]
    rows: tuple[Line, ...]


Block = Heading | Paragraph | Grid


class Page(Struct, frozen=True):
    """`foot` stands at the bottom of a certificate page. A cover has none, and may run on."""

    left: str
    right: str
    blocks: tuple[Block, ...]
    foot: tuple[Block, ...] = ()

    @property
    def has_blank(self) -> bool:
        """Whether a field on it is still to be entered."""
        lines = [row for it in self.blocks if isinstance(it, Grid) for row in it.rows]
        lines += [it.parts for it in self.blocks if isinstance(it, Paragraph)]
        return any(cell.style == "blank" for line in lines for cell in line)


class Document(Struct, frozen=True):
    kind: Kind
    language: str
    title: str
    banner: str
    edition: str
    as_of: str
    pages: tuple[Page, ...]


@lru_cache(maxsize=2000)
def paragraph(text: str, style: Style = "text") -> Paragraph:
    """A paragraph in one style."""
    return Paragraph((Cell(text, style),))


def grid(look: Look, widths: tuple[int, ...], rows: Iterable[Line]) -> Grid:
    """A table of these rows."""
    return Grid(look, widths, tuple(rows))
