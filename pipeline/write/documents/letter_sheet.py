"""A letter as it stands on paper, laid out for a window envelope, as HTML or as PDF."""

import io
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct
from pypdf import PdfWriter
from pypdf.generic import NameObject

from hawse import templates
from hawse.pipeline.write.documents.render import typeset

# typst needs over a megabyte of memory for each letter, so a large post is typeset in parts.
_LETTERS_PER_PART = 50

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
    whole = PdfWriter()
    for start in range(0, len(sheets), _LETTERS_PER_PART):
        part = typeset("draft/letter_sheet.typ", sheets[start : start + _LETTERS_PER_PART])
        whole.append(io.BytesIO(part))
    whole.add_metadata({"/Title": title})
    # Scaling would move the address out of the window, and printing on both sides would put one
    # owner's letter on the back of another's. These are the defaults of the reader's print dialog.
    preferences = whole.create_viewer_preferences()
    preferences[NameObject("/PrintScaling")] = NameObject("/None")
    preferences[NameObject("/Duplex")] = NameObject("/Simplex")
    whole.write(content := io.BytesIO())
    return content.getvalue()
