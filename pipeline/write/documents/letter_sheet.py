"""A letter as it stands on paper, laid out for a window envelope, as HTML or as PDF."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from hawse import templates
from hawse.pipeline.write.documents.render import typeset

Style = Literal[
    "text",
    "small",
    "right",  # aligned to the right
    "option",  # in a list, an alternative to the item above
    "sender",  # the letterhead, whose first line is bold
    "details",  # stands beside the address
    "return",  # the sender in one line, above the address
]


class Block(Struct, frozen=True):
    """A heading, a paragraph, an address or an item of a list, named by its HTML tag."""

    tag: str
    style: Style
    lines: tuple[str, ...]


class LetterSheet(Struct, frozen=True, kw_only=True):
    """One letter, divided by where its blocks stand on the first page."""

    language: str
    title: str
    # Why the letter must not be posted, if there is a reason.
    warning: str
    head: tuple[Block, ...]
    # What shows through the envelope's window. It is empty if the template has no address.
    window: tuple[Block, ...]
    window_side: str
    beside_window: tuple[Block, ...]
    body: tuple[Block, ...]
    footer: str


def letter_as_html(sheet: LetterSheet) -> bytes:
    """Return the letter as one HTML file that includes its stylesheet."""
    stylesheet = templates.text("draft/letter_sheet.css")
    template = templates.template("draft/letter_sheet.html.j2")
    return template.render(sheet=sheet, stylesheet=stylesheet).encode()


def letters_as_pdf(sheets: Sequence[LetterSheet], title: str) -> bytes:
    """Return the letters as one PDF, in which each starts on a new page."""
    return typeset("draft/letter_sheet.typ", {"title": title, "letters": sheets})
