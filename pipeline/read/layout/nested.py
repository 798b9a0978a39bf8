"""Flattens records into tables. A list of records inside a record becomes its own table."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hawse.pipeline.read import limits
from hawse.pipeline.read.grid import BrokenCell, Column, Grid, encodable
from hawse.pipeline.read.refusals import UnusableError
from hawse.validators.vocabulary import choice_names, fold

Record = dict[Any, Any]

DEEPEST = 40
# The key that marks a record saved by the survey form.
SURVEY = "hawse_survey"
_LISTS = (list, tuple, np.ndarray)
_QUOTED = 40


@dataclass(frozen=True)
class RecordGrid(Grid):
    """A grid made from records. Their keys are row 1, and each record is a row."""

    # The tables within the records, by the key that holds them.
    lists: Mapping[str, "RecordGrid"] = field(default_factory=dict)
    # For such a table: the row of the outer table that holds each record.
    outer_rows: Sequence[int] = ()
    is_survey: bool = False


def grid_of(name: str, records: Sequence[Any], depth: int = 0) -> RecordGrid:
    """Return records as a grid. A null becomes an empty row, so that each row keeps its number."""
    rows: list[Record] = []
    inner: dict[str, list[tuple[int, Any]]] = defaultdict(list)
    for at, record in enumerate(records, 1):
        rows.append({})
        for key, value in _flat(record if type(record) is dict else {"": record}, "", depth):
            if isinstance(value, _LISTS) and any(type(each) is dict for each in value):
                inner[key] += [(at, each) for each in value]
            elif rows[-1].get(key) is None:
                rows[-1][key] = cell_of(value)
            elif value is not None:
                raise UnusableError("record_key_twice", number=at, key=encodable(key))
    keys = list(dict.fromkeys(key for row in rows for key in row))
    limits.check_shape(len(rows), len(keys) + len(inner))
    # Where a key holds a list in some records and null in others, it is no column.
    kept = [k for k in keys if (k and k not in inner) or any(r.get(k) is not None for r in rows)]
    columns = [Column.of([encodable(key), *(row.get(key) for row in rows)]) for key in kept]
    lists = {encodable(key): _inner(key, listed, depth + 1) for key, listed in inner.items()}
    return RecordGrid(encodable(name), columns or [Column.of([""] * (len(rows) + 1))], lists=lists)


def _inner(key: str, listed: list[tuple[int, Any]], depth: int) -> RecordGrid:
    records = [record for _, record in listed]
    # Under "bow_anchors" or "anchors.bow", the key is what gives the position.
    if end := choice_names("position").get(fold(key.rpartition(".")[2])):
        records = [{"position": end} | each if type(each) is dict else each for each in records]
    return replace(grid_of("", records, depth), outer_rows=[row for row, _ in listed])


def _flat(record: Record, path: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Yield each key and value. A nested key keeps its path: `hold.length` is not the length."""
    if depth > DEEPEST:
        raise UnusableError("records_nested_too_deep", most=DEEPEST)
    for key, value in record.items():
        if type(value) is not dict:
            yield f"{path}{key}", value
        elif value.keys() == {"value", "unit"}:
            yield f"{path}{key}", with_unit(cell_of(value["value"]), value["unit"])
        else:
            yield from _flat(value, f"{path}{key}.", depth + 1)


def with_unit(value: Any, unit: Any) -> Any:
    """Return a figure and its unit as one text, such as "700 kg"."""
    if not unit or not isinstance(unit, str):
        return value
    if type(value) in (int, float):
        return f"{_unambiguous(value)} {encodable(unit)}"
    ends_in_figure = isinstance(value, str) and value.rstrip()[-1:].isdigit()
    return f"{value.rstrip()} {encodable(unit)}" if ends_in_figure else value


def _unambiguous(number: float) -> str:
    """Format a number. 1.832 becomes 1.8320, so that it cannot be read as 1832."""
    text = f"{number:.15g}" if isinstance(number, float) else str(number)
    return f"{text}0" if len(text.partition(".")[2]) == 3 else text


def cell_of(value: Any) -> Any:
    """Convert a record's value to a cell. Undecodable or overlong text becomes a broken cell."""
    if isinstance(value, _LISTS):
        value = _joined(value)
    if isinstance(value, bytes | bytearray | memoryview):
        try:
            value = bytes(value).decode().rstrip("\0")
        except UnicodeDecodeError:
            return BrokenCell(bytes(value[:_QUOTED]).decode(errors="replace"), "cell_unreadable")
    if isinstance(value, str) and len(value) > limits.LIMITS["cell_length"]:
        return BrokenCell(encodable(value[:_QUOTED]), "cell_unreadable")
    return encodable(value)


def _joined(values: Any) -> Any:
    """Join a list into one cell: figures as `700 + 700`, and texts on separate lines."""
    listed = [values.item()] if getattr(values, "ndim", 1) == 0 else list(values)
    plain = [each.item() if isinstance(each, np.generic) else each for each in listed]
    if any(isinstance(each, _LISTS) for each in plain):
        return BrokenCell(json.dumps(plain[:1], default=str)[:_QUOTED], "cell_unreadable")
    if len(plain) < 2:
        return plain[0] if plain else None
    if all(each is None or type(each) in (int, float) for each in plain):
        return " + ".join("?" if each is None else _unambiguous(each) for each in plain)
    cells = (cell_of(each) for each in plain if each is not None)
    return "\n".join("?" if isinstance(each, BrokenCell) else str(each) for each in cells)
