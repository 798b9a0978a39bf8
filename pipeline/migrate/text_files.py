"""A CSV file with some cells changed, and every other byte as it was."""

import codecs
import re
from collections import defaultdict

from hawse.pipeline.migrate.edits import Edit, Edits, LossError
from hawse.pipeline.read.grid import as_text

_SEPARATORS = ",;\t|:~^"
_WIDE = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_QUOTED = r'[ ]?"(?:[^"]|"")*+"'


def rewrite_text(content: bytes, edits: Edits, header: tuple[int, int]) -> bytes:
    """`header` is the number of the header's line, and how many cells it has."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        raise LossError("layout") from error
    by_line: dict[int, dict[int, Edit]] = defaultdict(dict)
    for (line, column), edit in next(iter(edits.values())).items():
        by_line[line][column] = edit
    separator, lines = _split(text, header)
    for line, own in by_line.items():
        if line > len(lines):
            raise LossError("layout")
        lines[line - 1] = _edited(lines[line - 1], own, separator, content, encoding)
    return "".join(lines).encode(encoding)


def _encoding(content: bytes) -> str:
    """Digits and separators are the same bytes in every narrow encoding, so any byte is kept."""
    if wide := next((name for mark, name in _WIDE.items() if content.startswith(mark)), None):
        return wide
    if content[:200].count(0) > len(content[:200]) // 3:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "latin-1"


def _cell(separator: str) -> str:
    return f"(?:{_QUOTED})?[^{re.escape(separator)}\\r\\n]*+"


def _split(text: str, header: tuple[int, int]) -> tuple[str, list[str]]:
    """The separator is the one that gives the header its cells. Quotes may hold a line end."""
    for separator in (it for it in _SEPARATORS if it in text[:100_000]):
        cell = _cell(separator)
        line = re.compile(
            f"(?:\ufeff|ï»¿)?{cell}(?:{re.escape(separator)}{cell})*+(?:\\r\\n|\\r|\\n|\\Z)"
        )
        start = line.findall(text[:100_000])
        if len(start) >= header[0] and len(_cells(start[header[0] - 1], separator)) == header[1]:
            lines = line.findall(text)
            if sum(map(len, lines)) == len(text):
                return separator, lines
    raise LossError("layout")


def _cells(line: str, separator: str) -> list[str]:
    body = line.rstrip("\r\n")
    if '"' not in body:
        return body.split(separator)
    return re.findall(
        f"((?:\ufeff|ï»¿)?{_cell(separator)}){re.escape(separator)}", body + separator
    )


def _edited(
    line: str, edits: dict[int, Edit], separator: str, content: bytes, encoding: str
) -> str:
    cells, end = _cells(line, separator), line[len(line.rstrip("\r\n")) :]
    cells += [""] * (max(edits) - len(cells))
    for column, edit in edits.items():
        old = cells[column - 1]
        if re.sub(r"\D", "", old, flags=re.ASCII) != re.sub(
            r"\D", "", as_text(edit.was), flags=re.ASCII
        ):
            raise LossError("layout")
        new = edit.text if encoding != "latin-1" else _as_bytes(edit.text, content)
        if old.lstrip().startswith('"') or any(it in new for it in (separator, '"', "\n")):
            new = old[: len(old) - len(old.lstrip())] + '"' + new.strip().replace('"', '""') + '"'
        cells[column - 1] = new
    return separator.join(cells) + end


def _as_bytes(text: str, content: bytes) -> str:
    """Text beyond ASCII in the file's own encoding, a character a byte."""
    if text.isascii():
        return text
    try:
        content.decode()
        encoding = "utf-8"
    except UnicodeDecodeError:
        encoding = "cp1252"
    try:
        return text.encode(encoding).decode("latin-1")
    except UnicodeEncodeError as error:
        raise LossError("layout") from error
