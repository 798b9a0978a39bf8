"""Every legal number, as data: the editions that ship with Hawse, and how one inherits."""

from functools import cache
from importlib.resources import files
from typing import Any

import msgspec
import rtoml

from hawse.rules.editions.instructions import Instructions
from hawse.rules.editions.model import Edition

BUILT_IN = ("rosr-1995", "eu-2006-87", "es-trin", "rosr-1976", "unece-2005")

Document = dict[str, Any]


class NothingToOmitError(LookupError):
    """An edition omits `key` from a table that has only the keys `known`."""

    def __init__(self, key: str, known: list[str]) -> None:
        super().__init__(key)
        self.key, self.known = key, known


@cache
def document(name: str) -> Document:
    """Reads a shipped TOML file, without filling in what it inherits."""
    return rtoml.loads((files(__name__) / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def built_in(name: str) -> Edition:
    """Loads a shipped edition."""
    return msgspec.convert(resolve(document(name)), Edition)


@cache
def instructions() -> Instructions:
    """Loads the numbers of the administrative instructions, which hold under every edition."""
    return msgspec.convert(
        document("common/instructions") | document("common/surveys"), Instructions
    )


def resolve(own: Document, parent: Document | None = None) -> Document:
    """Gives an edition in full: its parent, less what it `omits`, overlaid with what it states."""
    if parent is None:
        parent = resolve(document(own["inherits"])) if "inherits" in own else {}
    for path in own.get("omits", ()):
        parent = _without(parent, path.split("."))
    return _overlay(parent, {key: own[key] for key in own if key not in ("inherits", "omits")})


def _without(table: Any, path: list[str]) -> Document:
    """Returns a copy of nested tables without the key at `path`."""
    key, *deeper = path
    known = list(table) if isinstance(table, dict) else []
    if key not in known:
        raise NothingToOmitError(key, known)
    rest = {name: table[name] for name in known if name != key}
    return {**rest, key: _without(table[key], deeper)} if deeper else rest


def _overlay(below: Document, above: Document) -> Document:
    """Merges nested tables. Where both have a value, that of `above` wins."""
    merged = dict(below)
    for key, value in above.items():
        both_tables = isinstance(value, dict) and isinstance(below.get(key), dict)
        merged[key] = _overlay(below[key], value) if both_tables else value
    return merged
