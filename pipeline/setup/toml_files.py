"""Users' TOML files, read into typed records with errors that say what to change."""

import re
import tomllib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from hawse.pipeline.model.errors import InputError, suggestion

T = TypeVar("T")
Keys = tuple[str, ...]

# The types that TOML may give for each kind of value, and what a user calls it.
_KINDS: dict[type, tuple[tuple[type, ...], str]] = {
    inspect.StrType: ((str,), "a text in quotes"),
    inspect.LiteralType: ((str, int), "a text in quotes"),
    inspect.BoolType: ((bool,), "true or false"),
    inspect.IntType: ((int,), "a whole number"),
    inspect.FloatType: ((int, float), "a number"),
    inspect.DateType: ((date, str), "a date such as 2026-12-31"),
    inspect.VarTupleType: ((list, tuple), "a list in [brackets]"),
    inspect.TupleType: ((list, tuple), "a list in [brackets]"),
    inspect.StructType: ((dict,), "a table"),
    inspect.DictType: ((dict,), "a table"),
}


def read_toml(path: Path) -> dict[str, Any]:
    """A user's file, or an error that names it and the cause."""
    try:
        raw = path.read_bytes()
        utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
        return tomllib.loads(raw.decode("utf-16" if utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: cannot be opened: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: is not UTF-8. Save it in that encoding.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: is not valid TOML: {error}.") from error


def convert(document: dict[str, Any], shape: type[T], origin: str) -> T:
    """The document as a `shape`, or an error that names the key at fault."""
    try:
        return msgspec.convert(document, shape)
    except msgspec.ValidationError as error:
        whole = inspect.type_info(shape)
        cause = next(_mistakes(document, whole, (), whole), str(error))
        cause = re.sub(r" - at `\$\.?", " at `", cause).rstrip(".")
        raise InputError(f"{origin}: {cause}{'' if cause.endswith('?') else '.'}") from error


def _mistakes(value: Any, shape: inspect.Type, path: Keys, whole: inspect.Type) -> Iterator[str]:
    """What is wrong at or below `value`, in a user's words. msgspec names no key of a mapping."""
    if value is None:
        return
    options = shape.types if isinstance(shape, inspect.UnionType) else (shape,)
    kinds = [(each, *_KINDS[type(each)]) for each in options if type(each) in _KINDS]
    fitting = [each for each, held_by, _ in kinds if type(value) in held_by]
    if kinds and not fitting:
        wanted = " or ".join(words for _, _, words in kinds)
        quotes = ". Put a key with a dot in quotes" if isinstance(value, dict) else ""
        yield f"`{'.'.join(path)}` must be {wanted}{quotes}"
    match fitting[0] if fitting else None:
        case inspect.LiteralType(values=words) if value not in words:
            listed = " or ".join(f'"{word}"' for word in words)
            yield f"`{'.'.join(path)}` cannot be `{value}`. It is {listed}"
        case inspect.StructType(fields=fields):
            known = {each.encode_name: each.type for each in fields}
            for key in sorted(value.keys() - known.keys()):
                advice = _proper_place(key, whole) or suggestion(key, known)
                yield f"unknown key `{'.'.join((*path, key))}`. {advice}"
            for key in filter(known.__contains__, value):
                yield from _mistakes(value[key], known[key], (*path, key), whole)
        case inspect.DictType(value_type=inner):
            for key, item in value.items():
                yield from _mistakes(item, inner, (*path, key), whole)
        case inspect.VarTupleType(item_type=inner):
            for item in value:
                yield from _mistakes(item, inner, path, whole)


def _proper_place(key: str, whole: inspect.Type) -> str | None:
    """For a key that is right, but stands in the wrong table."""
    for table in _tables_with(key, whole, ()):
        return f"It belongs under [{'.'.join(table)}]" if table else "It belongs above all tables"
    return None


def _tables_with(key: str, shape: inspect.Type, path: Keys) -> Iterator[Keys]:
    for each in shape.fields if isinstance(shape, inspect.StructType) else ():
        if each.encode_name == key:
            yield path
        yield from _tables_with(key, each.type, (*path, each.encode_name))
