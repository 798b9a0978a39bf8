"""A document as HTML, through Jinja, or as PDF, through typst."""

import threading
from functools import cache
from html import escape
from typing import TYPE_CHECKING

import msgspec
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.certificate.document import (
    Block,
    Document,
    Grid,
    Heading,
    Line,
    Look,
    Page,
    Paragraph,
    Style,
)
from hawse.pipeline.model.remembered import Remembered

if TYPE_CHECKING:
    import typst

_own = threading.local()
_PARTS = msgspec.structs.astuple


def as_html(document: Document) -> bytes:
    """One file, with its style in it."""
    before, between, after = _frame(document.kind, document.language)
    banner = document.banner and f'<p class="banner">{_escaped(document.banner)}</p>'
    imprint = _escaped(f"{document.edition} · {document.as_of}")
    ending = f"<footer><p>{imprint}</p></footer>\n</section>\n".encode()
    pieces = [before, _escaped(document.title).encode(), between]
    for page in document.pages:
        pieces.append(_opening(page, banner))
        pieces += map(_block, page.blocks)
        pieces += b"</div>\n", _FEET[page.foot], ending
    return b"".join([*pieces, after])


def as_pdf(document: Document) -> bytes:
    """One file, which needs none of the reader's fonts."""
    # A compiler forgets a source that it was made with as bytes, so each call brings it.
    source = templates.text("draft.typ").encode()
    inputs = {"document": msgspec.json.encode(document).decode()}
    pdf = _compiler().compile(source, format="pdf", sys_inputs=inputs)
    assert isinstance(pdf, bytes)
    return pdf


def _compiler() -> "typst.Compiler":
    """One a thread. With typst's own fonts alone, a draft is the same on every machine."""
    if not hasattr(_own, "compiler"):
        import typst

        _own.compiler = typst.Compiler(ignore_system_fonts=True)
    compiler: typst.Compiler = _own.compiler
    return compiler


@cache
def _frame(kind: str, language: str) -> list[bytes]:
    """What stands before the title, between that and the pages, and after them."""
    gap, style = Markup("\0"), Markup(templates.text("draft.css"))
    template = templates.template("draft.html.j2")
    page = template.render(kind=kind, language=language, style=style, title=gap, pages=gap)
    return page.encode().split(gap.encode())


def _opening(page: Page, banner: str) -> bytes:
    names = f'<p class="names"><b>{_escaped(page.left)}</b><span>{_escaped(page.right)}</span></p>'
    header = page.left and f"<header>{banner}{names}</header>"
    kind = "certificate" if page.foot else "cover"
    return f'<section class="{kind}">\n{header}\n<div class="body">\n'.encode()


def _foot(blocks: tuple[Block, ...]) -> bytes:
    return b'<div class="foot">\n%b</div>' % b"".join(map(_block, blocks)) if blocks else b""


def _block(block: Block) -> bytes:
    """A plain grid is the vessel's own text. The rest mostly recurs in a fleet, and is kept."""
    if not isinstance(block, Grid):
        return _TEXTS[block]
    rows = [_rows(*block.rows)] if block.look == "plain" else map(_ROWS.__getitem__, block.rows)
    return b"".join([_table(block.look, block.widths), *rows, b"</table>\n"])


def _text(block: Heading | Paragraph) -> bytes:
    if isinstance(block, Heading):
        return f"<h2>{_escaped(block.text)}</h2>\n".encode()
    spans = (f'<span class="{part.style}">{_escaped(part.text)}</span>' for part in block.parts)
    return f"<p>{' '.join(spans)}</p>\n".encode()


@cache
def _table(look: Look, widths: tuple[int, ...]) -> bytes:
    columns = "".join(f'<col style="width:{width}%">' for width in widths)
    return f'<table class="{look}">{columns}\n'.encode()


def _rows(*rows: Line) -> bytes:
    pieces: list[str] = []
    for row in rows:
        pieces.append("<tr>")
        for cell in row:
            text, style, across, down = _PARTS(cell)
            start, end = _TAGS[style] if across == down == 1 else _tags(style, across, down)
            pieces += start, _escaped(text) if "<" in text or "&" in text else text, end
        pieces.append("</tr>\n")
    return "".join(pieces).encode()


@cache
def _tags(style: Style, across: int, down: int) -> tuple[str, str]:
    tag = "th" if style == "head" else "td"
    attributes = "" if style in ("head", "text", "label") else f' class="{style}"'
    if across > 1 or down > 1:
        attributes += f' colspan="{across}" rowspan="{down}"'
    return f"<{tag}{attributes}>{'<hr>' if style == 'struck' else ''}", f"</{tag}>"


def _escaped(text: str) -> str:
    return escape(text, quote=False) if "<" in text or "&" in text else text


_TAGS: Remembered[Style, tuple[str, str]] = Remembered(lambda style: _tags(style, 1, 1))
_FEET: Remembered[tuple[Block, ...], bytes] = Remembered(_foot)
_TEXTS: Remembered[Heading | Paragraph, bytes] = Remembered(_text)
_ROWS: Remembered[Line, bytes] = Remembered(_rows)
