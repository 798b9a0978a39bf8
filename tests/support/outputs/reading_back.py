"""Outputs as their readers get them, through other people's parsers."""

import io

from lxml import html
from pypdf import PdfReader


def spaced(text):
    return " ".join(text.split())


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def pdf_pages(content):
    return [spaced(page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]


def html_pages(content):
    return html.fromstring(content).findall(".//section")


def text_of(element):
    return spaced(" ".join(element.itertext()))


def table_rows(element):
    """Each row's cells, with `---` for a struck one."""
    return [
        ["---" if cell.get("class") == "struck" else text_of(cell) for cell in row]
        for row in element.iter("tr")
    ]
