"""Reads CSV and similar text: finds the separator, checks the quotes and keeps uneven lines."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from hawse.pipeline.read import limits
from hawse.pipeline.read.grid import Column, Grid
from hawse.pipeline.read.layout.headers.matching import recognised
from hawse.pipeline.read.refusals import UnusableError
from hawse.validators.vocabulary import tokens, words

SEPARATORS = ",;\t|"
# How MySQL and PostgreSQL write NULL in a text file.
NULL = "\\N"
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_LINES = 200
_ENCODED = pa.dictionary(pa.int32(), pa.string())
_END = "\x04end\x04"


def read_delimited(text: str) -> Grid:
    """Return the cells of a text, whichever separator it uses."""
    lines = max(text.count("\n"), text.count("\r"))
    limits.check("rows", lines)
    separator, sample = _separator(text[:_SAMPLE_CHARACTERS])
    if '"' in text and (plain := _with_ditto_marks(text)):
        text = plain
        separator, sample = _separator(text[:_SAMPLE_CHARACTERS])
    if any(cell.startswith(' "') for line in sample for cell in line):
        text = text.replace(f'{separator} "', f'{separator}"')
        separator, sample = _separator(text[:_SAMPLE_CHARACTERS])
    if "\0" in text:  # the padding of a fixed-width field
        text = re.sub(f'(?<!\0)\0++(?=[{re.escape(separator)}"\r\n])', "", text)
    escape = "\\" if uses_backslash_escapes(text, separator) else None
    if escape:
        text = re.sub(_null_cell(separator), "", text)  # or it would be read as an escaped N
    widths = Counter(len(line) for line in sample if any(line))
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    limits.check_shape(lines, max(widths, default=1))
    ends_cleanly = text.endswith(("\n", "\r"))
    # A last line of our own shows whether the parser reached the end outside any quotes.
    ending = ("" if ends_cleanly else "\n") + _END + separator * (usual - 1) + "\n"
    table, uneven_lines = _parse((text + ending).encode(), separator, usual, escape)
    if not len(table) or table.column(0)[-1].as_py() != _END:
        row = len(table) + len(uneven_lines)
        raise UnusableError("csv_quote_never_closed", row=row)
    grid = _with_uneven_lines(table.slice(0, len(table) - 1), uneven_lines)
    if '"' in text:
        _check_quotes(grid, separator, usual)
    if not ends_cleanly:
        _check_last_line(grid)
    return grid


def uses_backslash_escapes(text: str, separator: str) -> bool:
    r"""Whether the text has \" for a quotation mark and \\ for a backslash, as MySQL writes them.

    A backslash before an ordinary character, as in C:\Scans, shows that it is no escape.
    """
    escaped = set(re.findall(r"\\(.)", text, re.DOTALL))
    if not escaped or not escaped <= set(f'\\"N0\r\n{separator}'):
        return False
    # In standard CSV, a quotation mark after a backslash either ends the cell or is doubled.
    ends = re.escape(separator) + r"\r\n"
    return bool(re.search(rf'\\"(?:[^"{ends}]|"[{ends}])|{_null_cell(separator)}', text))


def _null_cell(separator: str) -> str:
    """Return a regular expression for a cell that holds only the NULL marker."""
    within_a_cell = rf"[^{re.escape(separator)}\r\n]"
    return f"(?<!{within_a_cell}){re.escape(NULL)}(?!{within_a_cell})"


def _with_ditto_marks(text: str) -> str | None:
    """Return the text with its ditto marks quoted, or None if it has other quotation marks.

    A ditto mark is a lone quotation mark that fills a cell and means "same as above".
    """
    first = text.index('"')
    if not first or text[first + 1 : first + 2] not in SEPARATORS + "\r\n":
        return None
    separator = _separator(text[:first][:_SAMPLE_CHARACTERS])[0]
    alone = re.compile(f'(?<=[{re.escape(separator)}\n])"(?=[{re.escape(separator)}\r\n])')
    if not alone.match(text, first) or len(alone.findall(text)) != text.count('"'):
        return None
    widths = [(line.count(separator), '"' in line) for line in text.splitlines() if line]
    [(usual, _)] = Counter(width for width, _ in widths).most_common(1)
    fit = all(width == usual for width, has_mark in widths if has_mark)
    return text.replace('"', '""""') if fit else None


def split_single_column(grid: Grid) -> Grid:
    """Split a one-column sheet whose cells are whole lines of CSV. Return others unchanged.

    A spreadsheet that expects another separator puts each line into its first column.
    """
    if len(grid.columns) != 1:
        return grid
    [column] = grid.columns
    lines = column.spread(column.texts, object)
    if not has_header("\n".join(lines[:_SAMPLE_LINES])):
        return grid
    return replace(read_delimited("\n".join([*lines, ""])), name=grid.name)


def has_header(text: str) -> bool:
    """Return whether one of the first lines names more than one known field."""
    return any(recognised(line) > 1 for line in _separator(text[:_SAMPLE_CHARACTERS])[1])


def _separator(start: str) -> tuple[str, list[list[str]]]:
    """Return the separator that reveals the most headers, and the first lines split by it."""
    declared = re.match(r'"?sep=(.)', start, re.IGNORECASE)
    options = declared[1] if declared and declared[1] in SEPARATORS + ":~^" else SEPARATORS
    samples = {
        option: list(islice(csv.reader(io.StringIO(start, None), delimiter=option), _SAMPLE_LINES))
        for option in options
    }

    def score(option: str) -> tuple[int, int]:
        lines = samples[option]
        split = [line for line in lines[:30] if 1 < len(line) <= limits.LIMITS["columns"]]
        return max(map(recognised, split), default=0), sum(map(len, lines))

    best = max(samples, key=score)
    return best, samples[best]


def _parse(
    content: bytes, separator: str, width: int, escape: str | None
) -> tuple[pa.Table, dict[int, list[str]]]:
    """Return a table of the lines that have `width` cells, and the other lines by their index."""
    odd: dict[int, str] = {}

    def keep_aside(line: arrow_csv.InvalidRow) -> str:
        odd[line.number - 1] = line.text
        return "skip"

    names = [str(index) for index in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=8 << 20),
            arrow_csv.ParseOptions(
                delimiter=separator,
                escape_char=escape or False,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=keep_aside,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, _ENCODED)),
        )
        split = {
            at: next(csv.reader([line], delimiter=separator, escapechar=escape), [])
            for at, line in odd.items()
        }
    except (pa.ArrowInvalid, csv.Error) as error:
        most = limits.LIMITS["cell_length"]
        raise UnusableError("csv_cell_too_long", most=most) from error
    return table, split


def _with_uneven_lines(table: pa.Table, odd: dict[int, list[str]]) -> Grid:
    """Return a grid of all lines, with the shorter and longer ones back in their places."""
    height, usual = len(table) + len(odd), table.num_columns
    widths = np.full(height, usual)
    widths[list(odd)] = [len(line) for line in odd.values()]
    limits.check_shape(height, int(widths.max(initial=0)))
    is_odd = np.zeros(height, dtype=bool)
    is_odd[list(odd)] = True
    order = np.where(is_odd, len(table) + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
    columns, blank = [], pa.repeat("", len(table)).dictionary_encode()
    for index in range(widths.max(initial=usual)):
        even = table.column(index).chunks if index < usual else [blank]
        rest = [line[index] if index < len(line) else "" for line in odd.values()]
        column = Column.of_arrow(pa.chunked_array([*even, pa.array(rest, _ENCODED)]))
        columns.append(Column(column.codes[order], column.distinct) if odd else column)
    return Grid("", columns, widths)


def _check_quotes(grid: Grid, separator: str, width: int) -> None:
    """Refuse a file in which two stray quotation marks have swallowed the lines between them."""
    # In prose a space follows each comma.
    splits = re.compile(f"{re.escape(separator)}(?! )")
    for column in grid.columns if width > 2 else ():
        for value in [text for text in column.distinct if type(text) is str and "\n" in text]:
            if len(splits.findall(value)) >= width - 1:
                line = int(np.argmax(column.codes == column.distinct.index(value))) + 1
                raise UnusableError("csv_quote_open_in_row", row=line)


def _check_last_line(grid: Grid) -> None:
    """Refuse a file that seems cut off: only its last line is short, and it is not a footer."""
    assert grid.widths is not None
    before = grid.widths[-11:-1]
    if not len(before) or grid.widths[-1] >= before[-1] or (before[1:] > before[-1]).any():
        return
    cells = [text for text in grid.row(grid.height - 1) if text]
    first = tokens(cells[0])[:1] if cells else []
    is_footer = not first or first[0] in words("totals") or (len(cells) < 2 and " " in cells[0])
    if not is_footer:
        raise UnusableError("csv_last_line_short", found=grid.widths[-1], wanted=before[-1])
