"""A document as HTML, through Jinja, or as PDF, through typst."""

import threading
from functools import cache, lru_cache
from html import escape
from typing import TYPE_CHECKING

import msgspec
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.document import (
    Block,
    Document,
    Grid,
    Heading,
    Line,
    Page,
    Paragraph,
    Style,
)

if TYPE_CHECKING:
    import typst

_own = threading.local()


def as_html(document: Document) -> bytes:
    """One file, with its style in it."""
    before, between, after = _frame(document.kind, document.language)
    banner = document.banner and f'<p class="banner">{_escaped(document.banner)}</p>'
    imprint = f"<footer><p>{_escaped(f'{document.edition} · {document.as_of}')}</p></footer>"
    pages = "".join([_section(page, banner, imprint) for page in document.pages])
    return b"".join([before, _escaped(document.title).encode(), between, pages.encode(), after])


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


def _section(page: Page, banner: str, imprint: str) -> str:
    names = f'<p class="names"><b>{_escaped(page.left)}</b><span>{_escaped(page.right)}</span></p>'
    header = page.left and f"<header>{banner}{names}</header>"
    kind, foot = ("certificate", _foot(page.foot)) if page.foot else ("cover", "")
    body = "\n".join([_block(block) for block in page.blocks])
    return (
        f'<section class="{kind}">\n{header}\n<div class="body">\n{body}\n</div>\n'
        f"{foot}{imprint}\n</section>\n"
    )


@lru_cache(maxsize=100)
def _foot(blocks: tuple[Block, ...]) -> str:
    content = "\n".join(map(_block, blocks))
    return f'<div class="foot">\n{content}\n</div>'


def _block(block: Block) -> str:
    """A plain grid is the vessel's own text. The rest mostly recurs in a fleet, and is kept."""
    if isinstance(block, Grid):
        rows = "".join(map(_row if block.look == "plain" else _recurring_row, block.rows))
        return f'<table class="{block.look}">{_columns(block.widths)}\n{rows}</table>'
    return _text(block)


@lru_cache(maxsize=2000)
def _text(block: Heading | Paragraph) -> str:
    if isinstance(block, Heading):
        return f"<h2>{_escaped(block.text)}</h2>"
    spans = (f'<span class="{part.style}">{_escaped(part.text)}</span>' for part in block.parts)
    return f"<p>{' '.join(spans)}</p>"


@cache
def _columns(widths: tuple[int, ...]) -> str:
    return "".join(f'<col style="width:{width}%">' for width in widths)


def _row(cells: Line) -> str:
    row = ""
    for cell in cells:
        start, end = _tags(cell.style, cell.across, cell.down)
        text = cell.text
        row = f"{row}{start}{_escaped(text) if '<' in text or '&' in text else text}{end}"
    return f"<tr>{row}</tr>\n"


_recurring_row = lru_cache(maxsize=20_000)(_row)


@cache
def _tags(style: Style, across: int, down: int) -> tuple[str, str]:
    tag = "th" if style == "head" else "td"
    attributes = "" if style in ("head", "text", "label") else f' class="{style}"'
    if across > 1 or down > 1:
        attributes += f' colspan="{across}" rowspan="{down}"'
    return f"<{tag}{attributes}>{'<hr>' if style == 'struck' else ''}", f"</{tag}>"


def _escaped(text: str) -> str:
    return escape(text, quote=False) if "<" in text or "&" in text else text
