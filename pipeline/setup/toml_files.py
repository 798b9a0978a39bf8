"""Users' TOML files, read into typed records with errors that say what to change."""

import operator
import re
import tomllib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.model.messages import Message
from hawse.rules.editions.model import InvalidEditionError

T = TypeVar("T")
Keys = tuple[str, ...]

# The types that TOML may give for each kind of value, and what a user calls it.
_KINDS: dict[type, tuple[tuple[type, ...], Message]] = {
    inspect.StrType: ((str,), Message("a_text")),
    inspect.LiteralType: ((str, int), Message("a_text")),
    inspect.BoolType: ((bool,), Message("a_flag")),
    inspect.IntType: ((int,), Message("a_whole_number")),
    inspect.FloatType: ((int, float), Message("a_number")),
    inspect.DateType: ((date, str), Message("a_date")),
    inspect.VarTupleType: ((list, tuple), Message("a_list")),
    inspect.TupleType: ((list, tuple), Message("a_list")),
    inspect.StructType: ((dict,), Message("a_table")),
    inspect.DictType: ((dict,), Message("a_table")),
}
_BOUNDS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}


def read_toml(path: Path) -> dict[str, Any]:
    """Parse a user's TOML file, or raise an error that names the file and the cause."""
    try:
        raw = path.read_bytes()
        utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
        return tomllib.loads(raw.decode("utf-16" if utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError("toml_unopened", path=path, reason=error) from error
    except UnicodeDecodeError as error:
        raise InputError("toml_not_utf8", path=path) from error
    except tomllib.TOMLDecodeError as error:
        raise InputError("toml_invalid", path=path, cause=error) from error


def convert(document: dict[str, Any], shape: type[T], origin: str) -> T:
    """Convert a document to the type `shape`, or raise an error that names the key at fault."""
    try:
        return msgspec.convert(document, shape)
    except msgspec.ValidationError as error:
        whole = inspect.type_info(shape)
        problem = next(_mistakes(document, whole, (), whole), None) or _other_mistake(error)
        raise InputError("problem_in", place=origin, problem=problem) from error


def _other_mistake(error: msgspec.ValidationError) -> Message:
    """Return the message for a record that failed its own check, or else msgspec's words."""
    detail = re.sub(r" - at `\$\.?", " at `", str(error))
    if not isinstance(error.__cause__, InvalidEditionError):
        return Message("library_says", detail=detail.rstrip("."))
    problem, place = Message(error.__cause__.key), detail.partition(" at ")[2]
    return Message("problem_in", place=place, problem=problem) if place else problem


def _mistakes(
    value: Any, shape: inspect.Type, path: Keys, whole: inspect.Type
) -> Iterator[Message]:
    """Yield each mistake at or below `value`. msgspec's own errors omit the keys of mappings."""
    if value is None:
        return
    options = shape.types if isinstance(shape, inspect.UnionType) else (shape,)
    kinds = [(each, *_KINDS[type(each)]) for each in options if type(each) in _KINDS]
    fitting = [each for each, held_by, _ in kinds if type(value) in held_by]
    name = ".".join(path)
    if kinds and not fitting:
        wanted = [words for _, _, words in kinds]
        if isinstance(value, dict):
            yield Message("setting_split_at_dot", name=name, wanted=wanted)
        else:
            yield Message("setting_wrong_type", name=name, wanted=wanted)
    match fitting[0] if fitting else None:
        case inspect.LiteralType(values=words) if value not in words:
            choices = [f'"{word}"' for word in words]
            yield Message("setting_not_a_choice", name=name, value=value, choices=choices)
        case inspect.IntType() | inspect.FloatType() as number:
            for bound, sign in _BOUNDS.items():
                limit = getattr(number, bound)
                if limit is not None and not getattr(operator, bound)(value, limit):
                    yield Message("setting_beyond_limit", name=name, limit=f"{sign} {limit:g}")
        case inspect.StructType(fields=fields):
            known = {each.encode_name: each.type for each in fields}
            for key in sorted(value.keys() - known.keys()):
                advice = _proper_place(key, whole) or suggestion(key, known)
                yield Message("setting_unknown_key", name=".".join((*path, key)), advice=advice)
            for key in filter(known.__contains__, value):
                yield from _mistakes(value[key], known[key], (*path, key), whole)
            for each in fields:
                if name and each.required and each.encode_name not in value:
                    yield Message("setting_needs_key", name=name, key=each.encode_name)
        case inspect.DictType(value_type=inner):
            for key, item in value.items():
                yield from _mistakes(item, inner, (*path, key), whole)
        case inspect.VarTupleType(item_type=inner):
            for item in value:
                yield from _mistakes(item, inner, path, whole)


def _proper_place(key: str, whole: inspect.Type) -> Message | None:
    """Return advice for a known key that stands in the wrong table, or None for an unknown key."""
    for table in _tables_with(key, whole, ()):
        return (
            Message("key_belongs_under", table=".".join(table))
            if table
            else Message("key_belongs_above")
        )
    return None


def _tables_with(key: str, shape: inspect.Type, path: Keys) -> Iterator[Keys]:
    for option in shape.types if isinstance(shape, inspect.UnionType) else ():
        yield from _tables_with(key, option, path)
    for each in shape.fields if isinstance(shape, inspect.StructType) else ():
        if each.encode_name == key:
            yield path
        yield from _tables_with(key, each.type, (*path, each.encode_name))
