"""The table of transitional provisions: the one that ships, or an authority's own CSV file."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.model.messages import Message
from hawse.rules.renewal.provision import Provision
from hawse.validators.vocabulary import LANGUAGES

_TEXTS = ("subject", "condition", "remark")
_LISTS = ("craft", "not_for", "model_worded")
_DAY_FIRST = re.compile(r"(\d\d?)[.-](\d\d?)[.-](\d{4})")
_FORMS = {"article": Message("article_form"), "size": Message("size_limit_form")}


@dataclass(frozen=True)
class ProvisionTable:
    """A parsed table of provisions. `content` is the original file, which a run stores."""

    content: bytes
    rows: tuple[Provision, ...]


@cache
def built_in_table() -> ProvisionTable:
    """Return the table of chapters 24 and 24a that ships with Hawse."""
    content = (files("hawse.rules.renewal") / "provisions.csv").read_bytes()
    return parse_table(content, "provisions.csv")


def load_table(path: Path) -> ProvisionTable:
    """Read an authority's own table."""
    try:
        return parse_table(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError("provisions_unopened", path=path, reason=error) from error


def parse_table(content: bytes, origin: str) -> ProvisionTable:
    """Parse a table. Any fault refuses all of it, since a skipped row would hide a provision."""
    lines = _lines(content, origin)
    header = [name.strip() for name in next(lines, (0, []))[1]]
    _check_header(header, origin)
    rows = []
    for number, cells in lines:
        try:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise InputError("provision_has_extra_cells")
            rows.append(_provision(dict(zip(header, map(str.strip, cells), strict=False))))
        except InputError as error:
            raise InputError("problem_in_line", place=origin, line=number, problem=error) from error
    if not rows:
        raise InputError("provisions_empty", path=origin)
    return ProvisionTable(content, tuple(rows))


def _lines(content: bytes, origin: str) -> Iterator[tuple[int, list[str]]]:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError("provisions_not_utf8", path=origin) from error
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        yield from ((reader.line_num, cells) for cells in reader if any(cells))
    except csv.Error as error:
        raise InputError(
            "provisions_invalid_csv", path=origin, line=reader.line_num, cause=error
        ) from error


@cache
def _fields() -> dict[str, inspect.Field]:
    shape = inspect.type_info(Provision)
    assert isinstance(shape, inspect.StructType)
    return {each.name: each for each in shape.fields if each.name not in _TEXTS}


def _check_header(header: list[str], origin: str) -> None:
    known = [*_fields(), *(f"{text}_{language}" for text in _TEXTS for language in LANGUAGES)]
    for name in header:
        if name not in known:
            raise InputError(
                "provisions_unknown_column", path=origin, name=name, advice=suggestion(name, known)
            )
        if header.count(name) > 1:
            raise InputError("provisions_column_twice", path=origin, name=name)
    for name, field in _fields().items():
        if field.required and name not in header:
            raise InputError("provisions_column_missing", path=origin, name=name)


def _provision(cells: dict[str, str]) -> Provision:
    values: dict[str, Any] = {text: {} for text in _TEXTS}
    for name, cell in cells.items():
        if not cell:
            continue
        if name not in _fields():
            values[name[:-3]][name[-2:]] = cell
        elif name in _LISTS:
            values[name] = cell.split()
        elif written := _DAY_FIRST.fullmatch(cell):
            values[name] = f"{written[3]}-{written[2]:0>2}-{written[1]:0>2}"
        else:
            values[name] = cell
    try:
        row = msgspec.convert(values, Provision)
    except msgspec.ValidationError as error:
        raise next(_mistakes(values), InputError("library_says", detail=error)) from error
    if not row.subject:
        raise InputError("provision_without_subject")
    if row.trigger in ("renewal_after", "fixed_date") and not row.deadline:
        raise InputError("setting_needs_key", name=row.trigger, key="deadline")
    if row.trigger in ("never", "anchors") and row.deadline:
        raise InputError("provision_takes_no_deadline", name=row.trigger)
    return row


def _mistakes(values: dict[str, Any]) -> Iterator[InputError]:
    """Yield an error for each cell of a row that is missing or has the wrong form."""
    for field in msgspec.structs.fields(Provision):
        name, value = field.name, values.get(field.name)
        if value is None:
            if field.required:
                yield InputError("provision_cell_empty", name=name)
            continue
        try:
            msgspec.convert(value, field.type)
        except msgspec.ValidationError:
            choices = _choices(_fields()[name].type)
            wrong = next(it for it in (value if name in _LISTS else [value]) if it not in choices)
            form = _FORMS.get(name, Message("deadline_form"))
            advice = suggestion(wrong, choices) if choices else form
            yield InputError("provision_cell_invalid", name=name, value=wrong, advice=advice)


def _choices(shape: inspect.Type) -> list[str]:
    """Return the words that a column allows, or none if it is not a choice."""
    match shape:
        case inspect.LiteralType(values=values):
            return list(map(str, values))
        case inspect.UnionType(types=(inner, *_)) | inspect.VarTupleType(item_type=inner):
            return _choices(inner)
    return []
