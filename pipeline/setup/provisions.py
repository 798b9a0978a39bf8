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
from hawse.rules.renewal.provision import Provision
from hawse.validators.vocabulary import LANGUAGES

_TEXTS = ("subject", "condition", "remark")
_LISTS = ("craft", "not_for", "model_worded")
_DAY_FIRST = re.compile(r"(\d\d?)[.-](\d\d?)[.-](\d{4})")
_FORMS = {
    "article": "a number such as 8.05, 10.03a or 9. In a spreadsheet, keep this column as text",
    "size": "a limit such as B > 7.30 or L <= 55",
}


@dataclass(frozen=True)
class ProvisionTable:
    """`content` is the file, which a run keeps as it is."""

    content: bytes
    rows: tuple[Provision, ...]


@cache
def built_in_table() -> ProvisionTable:
    """Chapters 24 and 24a, as they ship with Hawse."""
    content = (files("hawse.rules.renewal") / "provisions.csv").read_bytes()
    return parse_table(content, "provisions.csv")


def load_table(path: Path) -> ProvisionTable:
    """An authority's own table."""
    try:
        return parse_table(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(
            f"{path}: the `renewal_table` cannot be opened: {error.strerror}."
        ) from error


def parse_table(content: bytes, origin: str) -> ProvisionTable:
    """Any fault refuses the whole table: a row left out would be a provision overlooked."""
    lines = _lines(content, origin)
    header = [name.strip() for name in next(lines, (0, []))[1]]
    _check_header(header, origin)
    rows = []
    for number, cells in lines:
        try:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise InputError(
                    "has more cells than the header. Put a text with a comma in quotes."
                )
            rows.append(_provision(dict(zip(header, map(str.strip, cells), strict=False))))
        except InputError as error:
            raise InputError(f"{origin}, line {number}: {error}") from error
    if not rows:
        raise InputError(f"{origin}: has no provision under its header.")
    return ProvisionTable(content, tuple(rows))


def _lines(content: bytes, origin: str) -> Iterator[tuple[int, list[str]]]:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{origin}: is not a CSV file in UTF-8. Save it as one.") from error
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        yield from ((reader.line_num, cells) for cells in reader if any(cells))
    except csv.Error as error:
        raise InputError(f"{origin}, line {reader.line_num}: is not valid CSV: {error}.") from error


@cache
def _fields() -> dict[str, inspect.Field]:
    shape = inspect.type_info(Provision)
    assert isinstance(shape, inspect.StructType)
    return {each.name: each for each in shape.fields if each.name not in _TEXTS}


def _check_header(header: list[str], origin: str) -> None:
    known = [*_fields(), *(f"{text}_{language}" for text in _TEXTS for language in LANGUAGES)]
    for name in header:
        if name not in known:
            raise InputError(f"{origin}: there is no column `{name}`. {suggestion(name, known)}")
        if header.count(name) > 1:
            raise InputError(f"{origin}: has the column `{name}` twice.")
    for name, field in _fields().items():
        if field.required and name not in header:
            raise InputError(f"{origin}: lacks the column `{name}`.")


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
        raise InputError(next(_mistakes(values), str(error))) from error
    if not row.subject:
        raise InputError("has no subject. Give `subject_en`, or that of another language.")
    if row.trigger in ("renewal_after", "fixed_date") and not row.deadline:
        raise InputError(f"`{row.trigger}` needs a `deadline`.")
    if row.trigger in ("never", "anchors") and row.deadline:
        raise InputError(f"`{row.trigger}` takes no `deadline`.")
    return row


def _mistakes(values: dict[str, Any]) -> Iterator[str]:
    for field in msgspec.structs.fields(Provision):
        name, value = field.name, values.get(field.name)
        if value is None:
            yield from [f"`{name}` is empty."] * field.required
            continue
        try:
            msgspec.convert(value, field.type)
        except msgspec.ValidationError:
            choices = _choices(_fields()[name].type)
            wrong = next(it for it in (value if name in _LISTS else [value]) if it not in choices)
            form = _FORMS.get(name, "a date such as 2029-12-30")
            advice = suggestion(wrong, choices) if choices else f"It is {form}."
            yield f"`{name}` cannot be `{wrong}`. {advice}"


def _choices(shape: inspect.Type) -> list[str]:
    match shape:
        case inspect.LiteralType(values=values):
            return list(map(str, values))
        case inspect.UnionType(types=(inner, *_)) | inspect.VarTupleType(item_type=inner):
            return _choices(inner)
    return []
