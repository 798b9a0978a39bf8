"""Changes values in a JSON file, and keeps every other byte.

Loading and dumping the document would respell its numbers and round the long ones. So the new
values are spliced into the text. To find where a cell's value stands, each value is replaced by
its own position, and that numbered document goes through the reader: the cell then holds the
position. This works for every shape of JSON that the reader knows.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hawse.pipeline.migrate.edits import CannotRewriteError, Edit, FileEdits
from hawse.pipeline.read.formats.json.tables import read_json
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.nested import RecordGrid
from hawse.pipeline.read.refusals import UnusableError

# A string, which is a key if a colon follows it, or a number, `true`, `false` or `null`.
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"(?P<colon>\s*:)?|[-+.\w]+')
_POSITION = re.compile(r"@(\d+)")


def rewrite_json(content: bytes, edits: FileEdits, headers: Mapping[str, list[str]]) -> bytes:
    """`headers` has the keys of each table as they were read."""
    try:
        text = content.decode()
        numbered = _TOKEN.sub(lambda token: token[0] if token["colon"] else _mark(token), text)
        positions = {grid.name: grid for grid in _with_inner(read_json(numbered.lstrip("\ufeff")))}
    except (UnicodeError, UnusableError) as error:
        raise CannotRewriteError("format") from error

    splices = []
    for name, table_edits in edits.items():
        if name not in positions:
            raise CannotRewriteError("layout")
        table = _Table(text, headers[name], positions[name])
        splices += [table.splice(*place, edit) for place, edit in table_edits.items()]

    pieces, copied_to = [], 0
    for start, end, new_text in sorted(splices):
        pieces += [text[copied_to:start], new_text]
        copied_to = end
    return "".join([*pieces, text[copied_to:]]).encode()


def _mark(token: re.Match[str]) -> str:
    return f'"@{token.start()}"'


def _with_inner(grids: Iterable[Grid]) -> Iterator[Grid]:
    """The tables, and those nested in their records, named as the reader names them."""
    for grid in grids:
        yield grid
        for key, inner in grid.lists.items() if isinstance(grid, RecordGrid) else ():
            yield from _with_inner([replace(inner, name=f"{grid.name}.{key}".lstrip("."))])


class _Table:
    """One table of the document. Rows and columns count from 1."""

    def __init__(self, text: str, keys: list[str], positions: Grid) -> None:
        self._text = text
        self._positions = positions
        self._is_records = isinstance(positions, RecordGrid)
        self._keys = keys
        # A numbered `null` can add a column, so the columns of records are matched by key.
        self._columns_by_key = dict(zip(positions.row(0), positions.columns, strict=True))

    def splice(self, row: int, column: int, edit: Edit) -> tuple[int, int, str]:
        """The span of the text to replace, and what replaces it."""
        model = self._token(edit.model_row, column)
        literal = _literal(edit, model[0] if model else "null")
        if token := self._token(row, column):
            if " + " in str(edit.old_value) and not token[0].startswith('"'):
                raise CannotRewriteError("layout")  # a list of figures, such as [700, 700]
            return *token.span(), literal
        # The record lacks the key. Add it after one of the record's own values.
        key = self._keys[column - 1]
        plain_columns = (at for at, other in enumerate(self._keys, 1) if "." not in other)
        neighbour = next(filter(None, (self._token(row, at) for at in plain_columns)), None)
        if not self._is_records or "." in key or neighbour is None:
            raise CannotRewriteError("layout")
        return neighbour.end(), neighbour.end(), f", {json.dumps(key)}: {literal}"

    def _token(self, row: int, column: int) -> re.Match[str] | None:
        """The JSON value that a cell was read from."""
        if self._is_records:
            cells = self._columns_by_key.get(self._keys[column - 1])
        else:
            cells = self._positions.columns[column - 1]
        if cells is None or row > self._positions.height:
            raise CannotRewriteError("layout")
        position = _POSITION.match(str(cells[row - 1]))
        return _TOKEN.match(self._text, int(position[1])) if position else None


def _literal(edit: Edit, model: str) -> str:
    """The new value, of the same JSON type as the `model` value."""
    if not edit.text:
        return '""' if model.startswith('"') else "null"
    if model in ("true", "false"):
        return "false"
    if model.startswith('"') or edit.number is None:
        return json.dumps(edit.text)
    return repr(edit.number) if "." in model else f"{edit.number:.15g}"
