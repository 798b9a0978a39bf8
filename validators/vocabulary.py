"""The words that headers and cells use, and the one way in which words are compared."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import rtoml

LANGUAGES = ("en", "nl", "de", "fr")
ENDS = ("bow", "stern")
# The catalogue files that describe fields and findings, in the order in which those are listed.
SUBJECTS = (
    "vessels", "gear", "trials", "results", "cases", "gaps", "checks", "items", "outfit", "records",
    "letters", "reading",
)  # fmt: skip

_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")


class CatalogueError(LookupError):
    """A field, a finding or a check lacks a piece, which the message names."""


@cache
def catalogue(name: str) -> dict[str, Any]:
    """Reads one file in `catalogue/`."""
    path = files("hawse.validators") / "catalogue" / f"{name}.toml"
    return rtoml.loads(path.read_text(encoding="utf-8"))


def alternatives(names: str) -> list[str]:
    """Splits a list of names such as `Owner | owner name`."""
    return [name.strip() for name in names.split("|") if name.strip()]


def tokens(text: str) -> list[str]:
    """Splits a text into words, without case, accents or punctuation."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text.replace("º", "°")))
    return _WORD.findall(text.casefold())


def fold(text: str) -> str:
    """Reduces a text to its lower-case letters and digits, the form in which words are compared."""
    return "".join(tokens(text))


def spellings(name: str) -> set[str]:
    """Returns a name as it stands, and as typed on a keyboard without umlauts."""
    return {name, name.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"}))}


@cache
def words(kind: str) -> frozenset[str]:
    """Returns the folded words of one kind, such as `yes`, in all languages."""
    listed = alternatives(catalogue("vocabulary")["words"][kind])
    return frozenset(fold(form) for word in listed for form in spellings(word))


@cache
def _anchor_fillers() -> re.Pattern[str]:
    return re.compile("|".join(sorted(words("anchor_fillers"), key=len, reverse=True)))


@lru_cache(maxsize=4096)
def anchor_key(name: str) -> str:
    """The name of an anchor type without the words that any may have: "Pool-anker" is "pool"."""
    return _anchor_fillers().sub("", fold(name))


@cache
def months() -> dict[str, int]:
    """Each month's number, by every folded name for it."""
    listed = catalogue("vocabulary")["months"].items()
    return {fold(name): int(number) for number, names in listed for name in alternatives(names)}


@cache
def unit_factors(unit: str) -> dict[str, float]:
    """What each spelling of a related unit is worth in `unit`."""
    listed = catalogue("vocabulary")["units"].get(unit, {}).items()
    return {fold(name): float(factor) for names, factor in listed for name in alternatives(names)}


def choice_values(choice: str) -> tuple[str, ...]:
    """The canonical values of a choice."""
    return tuple(catalogue("vocabulary")["choices"][choice])


def choice_label(choice: str, value: str, language: str) -> str:
    """Returns what a value of a choice is called in a language."""
    return alternatives(catalogue("vocabulary")["choices"][choice][value][language])[0]


@cache
def choice_names(choice: str) -> dict[str, str]:
    """Each value of a choice, by every folded name for it."""
    return {
        fold(form): value
        for value, names in catalogue("vocabulary")["choices"][choice].items()
        for name in (value, *alternatives("|".join(names.values())))
        for form in spellings(name)
    }
