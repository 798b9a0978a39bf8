"""Renders a `Document` as HTML with Jinja, or as PDF with typst."""

import hashlib
from functools import cache

import msgspec
import typst

from hawse import templates
from hawse.pipeline.describe.certificate.document import Document

_HTML, _CSS, _TYPST = "draft/document.html.j2", "draft/document.css", "draft/document.typ"


def as_html(document: Document) -> bytes:
    """Return the document as one HTML file that includes its stylesheet."""
    page = templates.template(_HTML).render(document=document, stylesheet=templates.text(_CSS))
    return page.encode()


def as_pdf(document: Document) -> bytes:
    """Return the document as a PDF that embeds its fonts."""
    return typeset(_TYPST, document)


def typeset(template: str, document: object) -> bytes:
    """Return the PDF that a typst template makes of a document, which it gets as JSON."""
    inputs = {"document": msgspec.json.encode(document).decode()}
    pdf = _compiler().compile(templates.text(template).encode(), format="pdf", sys_inputs=inputs)
    assert isinstance(pdf, bytes)
    return pdf


def undated_hash(document: Document) -> str:
    """Hash everything that a rendered document shows, except the date in its footer.

    The templates count too, so that a new layout replaces the pages of earlier runs.
    """
    undated = msgspec.structs.replace(document, as_of="")
    return hashlib.sha256(_templates_hash() + msgspec.json.encode(undated)).hexdigest()


@cache
def _templates_hash() -> bytes:
    return hashlib.sha256("".join(map(templates.text, (_HTML, _CSS, _TYPST))).encode()).digest()


@cache
def _compiler() -> typst.Compiler:
    """Return a compiler that uses only typst's own fonts, so every machine makes the same PDF."""
    return typst.Compiler(ignore_system_fonts=True)
