"""Changes cells in a CSV file, and keeps every other byte.

The `csv` module cannot do that: it would write all quotes and line ends anew.
"""

import codecs
import re
from collections import defaultdict

from hawse.pipeline.migrate.edits import CannotRewriteError, Edit, SheetEdits
from hawse.pipeline.read.formats.delimited import NULL, uses_backslash_escapes

_SEPARATORS = ",;\t|:~^"
_SAMPLE_CHARACTERS = 100_000
_WIDE_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Latin-1 maps each byte to one character and back. Digits, quotes and separators are the same
# bytes in UTF-8 and in every code page, so the file's real encoding need not be known.
_BYTE_FOR_BYTE = "latin-1"
_BYTE_ORDER_MARK = "(?:\ufeff|ï»¿)?"


def rewrite_text(content: bytes, edits: SheetEdits, header_line: int, header_width: int) -> bytes:
    """Lines count from 1. `header_width` is the number of cells that the reader found there."""
    encoding = _encoding(content)
    by_line: dict[int, dict[int, Edit]] = defaultdict(dict)
    for (line, column), edit in edits.items():
        by_line[line][column] = edit
    try:
        text = content.decode(encoding)
        splitter = _splitter_for(text, header_line, header_width)
        lines = splitter.lines(text)
        for line, line_edits in by_line.items():
            texts = {
                column: _in_file_encoding(edit.text, content, encoding)
                for column, edit in line_edits.items()
            }
            lines[line - 1] = splitter.with_cells(lines[line - 1], texts)
    except (UnicodeError, IndexError) as error:
        raise CannotRewriteError("layout") from error
    return "".join(lines).encode(encoding)


class _Splitter:
    """Splits text into lines and cells, leaving their quotes and line ends in place."""

    def __init__(self, separator: str, backslash_escapes: bool) -> None:
        self._separator = separator
        self._backslash_escapes = backslash_escapes
        between = re.escape(separator)
        escaped = r"\\[\s\S]|" if backslash_escapes else ""
        cell = rf'(?:[ ]?"(?:{escaped}[^"]|"")*+")?(?:{escaped}[^{between}\r\n])*+'
        self._line = re.compile(rf"{_BYTE_ORDER_MARK}{cell}(?:{between}{cell})*+(?:\r\n|\r|\n|\Z)")
        self._cell = re.compile(f"({_BYTE_ORDER_MARK}{cell}){between}")

    def lines(self, text: str) -> list[str]:
        """A line end within quotes does not end the line."""
        return self._line.findall(text)

    def cells(self, line: str) -> list[str]:
        """The cells of a line, each as it stands in the file."""
        return self._cell.findall(line.rstrip("\r\n") + self._separator)

    def with_cells(self, line: str, texts: dict[int, str]) -> str:
        """The line with new texts in some columns. A quoted cell stays quoted."""
        cells, line_end = self.cells(line), line[len(line.rstrip("\r\n")) :]
        cells += [""] * (max(texts) - len(cells))
        for column, text in texts.items():
            indent, quote, _ = cells[column - 1].partition('"')
            was_quoted = bool(quote) and not indent.strip()
            if self._backslash_escapes and not text:
                text = NULL  # a database would load an empty cell as 0
            elif was_quoted or any(special in text for special in (self._separator, '"', "\n")):
                text = (indent if was_quoted else "") + '"' + text.strip().replace('"', '""') + '"'
            cells[column - 1] = text
        return self._separator.join(cells) + line_end


def _splitter_for(text: str, header_line: int, header_width: int) -> _Splitter:
    """The separator is the one that splits the header as the reader did."""
    for separator in _SEPARATORS:
        splitter = _Splitter(separator, uses_backslash_escapes(text, separator))
        header = splitter.lines(text[:_SAMPLE_CHARACTERS])[header_line - 1 : header_line]
        if header and len(splitter.cells(header[0])) == header_width:
            return splitter
    raise CannotRewriteError("layout")


def _encoding(content: bytes) -> str:
    for mark, encoding in _WIDE_ENCODINGS.items():
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start.count(0) > len(start) // 3:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return _BYTE_FOR_BYTE


def _in_file_encoding(text: str, content: bytes, encoding: str) -> str:
    """Text beyond ASCII, such as a no-break space, needs the bytes of the file's real encoding."""
    if text.isascii() or encoding != _BYTE_FOR_BYTE:
        return text
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return text.encode("cp1252").decode(_BYTE_FOR_BYTE)
    return text.encode("utf-8").decode(_BYTE_FOR_BYTE)
