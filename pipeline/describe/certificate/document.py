"""A printed document as data, which is rendered either as HTML or as PDF."""

from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

Style = Literal[
    "text",
    "head",  # a heading of a column or a row
    "label",  # words that are preprinted on the form
    "entry",  # a value that is filled in
    "changed",  # an entry that differs from the old one
    "blank",  # an unknown value, which somebody must still enter
    "struck",  # an empty field with a line through it
    "deleted",  # preprinted words that do not apply
    "small",
    "option",  # an alternative to the line above
]
Look = Literal[
    "form",  # boxes, as on the certificate
    "list",  # a rule under each row
    "plain",  # no borders
]
Kind = Literal["draft", "final"]


class Cell(Struct, frozen=True):
    """A piece of styled text. In a grid it spans `across` columns and `down` rows."""

    text: str = ""
    style: Style = "text"
    across: int = 1
    down: int = 1


Line = tuple[Cell, ...]


class Heading(Struct, frozen=True, tag="heading"):
    text: str


class Paragraph(Struct, frozen=True, tag="paragraph"):
    parts: Line


class Grid(Struct, frozen=True, tag="grid"):
    """A table. The `widths` of its columns are in per cent.

    The first `heading_rows` rows are repeated where the table runs on to another sheet.
    """

    look: Look
    widths: tuple[int, ...]
    rows: tuple[Line, ...]
    heading_rows: int = 0


Block = Heading | Paragraph | Grid


class Page(Struct, frozen=True):
    """A page, with the texts `left` and `right` in its header.

    A page of the certificate has a `foot` with the signature. A cover has no foot, and may run on
    to further sheets of paper.
    """

    left: str
    right: str
    blocks: tuple[Block, ...]
    foot: tuple[Block, ...] = ()

    @property
    def has_blank(self) -> bool:
        """Whether the page has a field that somebody must still fill in."""
        lines = [row for it in self.blocks if isinstance(it, Grid) for row in it.rows]
        lines += [it.parts for it in self.blocks if isinstance(it, Paragraph)]
        return any(cell.style == "blank" for line in lines for cell in line)


class Document(Struct, frozen=True):
    """A whole document. Each page shows `banner` on top, and `edition` and `as_of` below."""

    kind: Kind
    language: str
    title: str
    banner: str
    edition: str
    as_of: str
    pages: tuple[Page, ...]


def paragraph(text: str, style: Style = "text") -> Paragraph:
    """Return a paragraph that has one style throughout."""
    return Paragraph((Cell(text, style),))


def grid(look: Look, widths: tuple[int, ...], rows: Iterable[Line]) -> Grid:
    """Return a table of these rows."""
    return Grid(look, widths, tuple(rows))
