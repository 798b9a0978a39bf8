"""The tables in a JSON document, in the shapes that web services and pandas give them."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from hawse.pipeline.read.formats.delimited import has_header
from hawse.pipeline.read.formats.json.envelopes import query_results, unwrapped
from hawse.pipeline.read.formats.survey_gear import completed_anchors
from hawse.pipeline.read.grid import BrokenCell, Grid, encodable
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.read.layout.nested import DEEPEST, SURVEY, Record, cell_of, grid_of
from hawse.pipeline.read.refusals import NotATableError, UnusableError
from hawse.validators.fields import field

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{\]]|null\s*,))')
_SUFFIXES = (".json", ".jsonl", ".ndjson", ".geojson")
_ENI = re.compile(r"\d{7,8}")
_IDS = {"eni", "vessel_id"}
_SAMPLE = 50


def is_json(text: str, name: str) -> bool:
    """Return whether to read a text as JSON.

    A file with a JSON suffix that is neither markup nor CSV counts too: it may be a damaged survey,
    which must not be skipped.
    """
    if _START.match(text[:1000]):
        return True
    is_markup = text[:1000].lstrip().startswith("<")
    return name.lower().endswith(_SUFFIXES) and not is_markup and not has_header(text)


def read_json(text: str) -> list[Grid]:
    """Return each table in the document, named by the keys that lead to it."""
    try:
        document = _document(text)
        grids = list(_tables(document, "", 0))
        if not grids and type(document) is dict:
            grids = [_records("", [document])]
    except RecursionError as error:
        raise UnusableError("records_nested_too_deep", most=DEEPEST) from error
    if not grids:
        raise NotATableError("json_without_records")
    return grids


def _document(text: str) -> Any:
    """Parse one JSON value, or a sequence of them as in JSON Lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_int=_parse_integer)
    gap, values = re.compile(r"[\s\x1e]*"), []
    at = len(text) - len(text.lstrip())
    try:
        while at < len(text):
            value, end = decoder.raw_decode(text, at)
            values.append(value)
            at = between.end() if (between := gap.match(text, end)) else end
    except json.JSONDecodeError as error:
        raise _syntax_error(error, text) from error
    if not values:
        raise UnusableError("file_empty")
    if len(values) > 1 and any(type(each) is str for each in values):
        raise UnusableError("json_start_missing")
    return values[0] if len(values) == 1 else values


def _syntax_error(error: json.JSONDecodeError, text: str) -> UnusableError:
    last_word = re.fullmatch(r"[\w.+\\-]*\s*", text[error.pos : error.pos + 100])
    if error.msg.startswith("Unterminated string") or (last_word and len(text) - error.pos < 100):
        return UnusableError("json_cut_off", line=error.lineno)
    cause = error.msg.removesuffix(" at")
    return UnusableError("json_invalid", line=error.lineno, column=error.colno, cause=cause)


def _parse_integer(digits: str) -> int | str:
    """Parse an integer. A very long one stays text, since a float would lose digits."""
    return int(digits) if len(digits) < 16 else digits


def _object(pairs: list[tuple[str, Any]]) -> Record:
    """Build an object without silently dropping the first value of a repeated key.

    Two different plain values become a broken cell. Two lists or objects refuse the file, since
    whole rows would be lost.
    """
    record = dict(pairs)
    for key, value in pairs if len(record) < len(pairs) else ():
        if record[key] == value:
            continue
        if isinstance(value, dict | list) or isinstance(record[key], dict | list):
            raise UnusableError("json_key_twice", key=encodable(key[:40]))
        typed = " / ".join(str(each) for name, each in pairs if name == key)
        record[key] = BrokenCell(encodable(typed[:80]), "cell_unreadable")
    return record


def _tables(value: Any, path: str, depth: int) -> Iterator[Grid]:
    if depth > DEEPEST:
        raise UnusableError("records_nested_too_deep", most=DEEPEST)
    if type(value) is list:
        if any(type(each) is dict for each in value):
            yield _records(path, value)
        elif any(type(each) is list for each in value):
            yield _rows(path, value)
    elif type(value) is dict:
        if (records := _records_in(value)) is not None:
            yield _records(path, records)
        elif (rows := _rows_in(value)) is not None:
            yield _rows(path, rows)
        else:
            for key, inner in value.items():
                yield from _tables(inner, f"{path}.{key}" if path else key, depth + 1)


def _records(path: str, listed: list[Any]) -> Grid:
    records = [unwrapped(each) for each in listed]
    is_survey = any(type(each) is dict and SURVEY in each for each in records)
    if is_survey:
        records = [_survey(each) if type(each) is dict else each for each in records]
    return replace(grid_of(path, records), is_survey=is_survey)


def _survey(record: Record) -> Record:
    """Return a survey without its marker key, and with each anchor completed."""
    rest = {key: value for key, value in record.items() if key not in (SURVEY, "surveyor")}
    anchors = rest.get("anchors")
    if type(anchors) is not list or not all(type(each) is dict for each in anchors):
        return rest
    if record.get(SURVEY) != 1:
        completed, implied = completed_anchors([_typed_and_recorded(each) for each in anchors])
        anchors, rest = [each for each in completed if each], implied | rest
    surveyor = {"surveyor": record["surveyor"]} if "surveyor" in record else {}
    rest["anchors"] = [surveyor | each for each in anchors]
    return {key: value for key, value in rest.items() if value != []}


def _typed_and_recorded(anchor: Record) -> tuple[Record, Record]:
    """Split an anchor of a saved form into what was typed and what the form showed as on record."""
    if type(anchor.get("recorded")) is not dict:
        return anchor, {}
    return {key: value for key, value in anchor.items() if key != "recorded"}, anchor["recorded"]


def _rows(path: str, rows: list[Any]) -> Grid:
    lines = (row if type(row) is list else [row] for row in rows)
    return Grid.of_rows(encodable(path), ([cell_of(cell) for cell in line] for line in lines))


def _rows_in(value: Record) -> list[Any] | None:
    """Return the header and rows of an object such as {"columns": […], "data": […]}, or None."""
    names, rows = value.get("columns"), value.get("data", value.get("rows"))
    if type(names) is not list or type(rows) is not list or dict in map(type, rows):
        return None
    return [[each.get("name") if type(each) is dict else each for each in names], *rows]


def _records_in(value: Record) -> list[Any] | None:
    """Return the records that an object stands for, or None if it only wraps other objects."""
    if SURVEY in value:
        return [value]
    if (found := query_results(value)) is not None:
        return found
    members = {key: each for key, each in value.items() if each is not None}
    if members and all(type(each) in (dict, list) for each in members.values()):
        return _by_vessel(members) or _by_column(members)
    record = unwrapped(value)
    named = _named(key for key, each in record.items() if type(each) not in (dict, list))
    is_record = named & _IDS or (len(named) > 2 and any(field(name).unit for name in named))
    return [record] if is_record else None


def _named(keys: Iterable[str]) -> set[str]:
    """Return the fields that these keys mean."""
    return {found[0].field for key in islice(keys, _SAMPLE * 10) if (found := meanings(key))}


def _by_vessel(members: Record) -> list[Any] | None:
    """Return the records of an object that is keyed by ENI, name or number, or else None."""
    sample = [each for each in islice(members.values(), _SAMPLE) if type(each) is dict]
    inner = Counter(key for record in sample for key in record)
    named, are_enis = _named(inner), all(map(_ENI.fullmatch, members))
    if not are_enis:
        shared = [key for key, count in inner.items() if count * 2 > len(sample)]
        alike = len(shared) * 2 > len(inner) and not all(key.isdecimal() for key in shared)
        all_records = len(members) > 1 and list not in map(type, members.values())
        if not all_records or len(_named(members)) > 1 or not (alike or len(_named(shared)) > 1):
            return None
    are_names = "name" not in named and not any(key[:1].isdigit() for key in members)
    header = "eni" if are_enis and "eni" not in named else "name" if are_names else "key"
    return [
        {header: key} | unwrapped(each) if type(each) is dict else each
        for key, held in members.items()
        for each in (held if type(held) is list else [held])
    ]


def _by_column(members: Record) -> list[Any] | None:
    """Return the records of an object that maps each column to its cells, or else None."""
    columns = [each if type(each) is dict else dict(enumerate(each)) for each in members.values()]
    holds_records = any(type(cell) in (dict, list) for each in columns for cell in each.values())
    if holds_records and not _named(members) & {*_IDS, "name"}:
        return None
    if any(len(_named(map(str, each))) > 1 for each in columns):
        return None
    rows: dict[Any, Record] = {}
    for name, column in zip(members, columns, strict=True):
        for index, cell in column.items():
            rows.setdefault(index, {})[name] = cell
    if "eni" not in _named(members) and all(_ENI.fullmatch(str(index)) for index in rows):
        return [{"eni": index} | row for index, row in rows.items()] or None
    return list(rows.values()) or None
