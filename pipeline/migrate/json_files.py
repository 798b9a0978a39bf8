"""A JSON file of records with some values changed, such as a saved survey."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from hawse.pipeline.migrate.edits import Edit, Edits, LossError


def rewrite_json(content: bytes, edits: Edits, headers: Mapping[str, list[str]]) -> bytes:
    """`headers` has each sheet's keys as they were read. Their row is the first."""
    try:
        text = content.decode("utf-8-sig")
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_exactly)
    except ValueError as error:
        raise LossError("format") from error
    for sheet, own in edits.items():
        records = [*_listed_under(sheet.rpartition(".")[2], document)] if sheet else []
        records = records or (document if isinstance(document, list) else [document])
        records = [it for it in records if isinstance(it, dict)]
        for (row, column), edit in own.items():
            if row - 2 >= len(records):
                raise LossError("layout")
            _put(records[row - 2], headers[sheet][column - 1], edit)
    indent = re.search(r"\n([ \t]+)", text)
    written = json.dumps(document, ensure_ascii=text.isascii(), indent=indent and indent[1])
    mark = content[: len(content) - len(text.encode())]
    return mark + (written + text[len(text.rstrip()) :]).encode()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise LossError("format")
    return record


def _exactly(digits: str) -> float:
    """A number that has more digits than a float keeps would not be written back as it was."""
    if len(digits.strip("-0.")) > 17 and repr(float(digits)) != digits:
        raise LossError("format")
    return float(digits)


def _listed_under(key: str, value: Any) -> Iterator[Any]:
    inner = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    for name, each in inner:
        yield from each if name == key and isinstance(each, list) else _listed_under(key, each)


def _put(record: dict[str, Any], key: str, edit: Edit) -> None:
    old = record.get(key)
    if isinstance(old, bool):
        record[key] = False
        return
    if ("" if old is None else old) != edit.was or (key not in record and "." in key):
        raise LossError("layout")
    number = None if isinstance(old, str) else edit.number
    whole = number is not None and not isinstance(old, float) and number == int(number)
    record[key] = int(number or 0) if whole else (edit.text or None) if number is None else number
