"""Recognises a certificate's status, kind and regime in the words of a register."""

import re
from functools import cache

from hawse.validators.vocabulary import (
    alternatives,
    catalogue,
    choice_names,
    fold,
    spellings,
    tokens,
)


@cache
def record_words(section: str, name: str) -> frozenset[str]:
    """Return the normalised words of one list in record_words.toml."""
    listed = alternatives(catalogue("record_words")[section][name])
    return frozenset(fold(form) for word in listed for form in spellings(word))


def certificate_status_of(text: str) -> str | None:
    """Return the status that a cell names. A remark may follow in brackets: "ersetzt (Umbau)"."""
    names = choice_names("certificate_status")
    if "?" in text:
        return None
    first, *remarks = (names.get(fold(part)) for part in re.split(r"[()]", text))
    if first == "valid" and set(remarks) - {"valid", None}:
        return None  # "valid (withdrawn)" contradicts itself
    return names.get(fold(text)) or first


def certificate_kind_of(text: str) -> str | None:
    """Return the kind of certificate that a cell names, by a word for the kind or by its title."""
    if "?" in text:
        return None
    kind = choice_names("certificate_kind").get(fold(text)) or _by_stem("kind_stems", text)
    return kind or ("ordinary" if regime_of(text) else None)


def regime_of(text: str) -> str | None:
    """Return `rhine` or `union` from the title of a certificate, or None if that is unclear."""
    titles = (fold(part) for part in (text, *re.split(r"[()]", text)))
    named = [choice_names("regime")[title] for title in titles if title in choice_names("regime")]
    by_stem = [regime for regime in ("rhine", "union") if _has_stem("regime_stems", regime, text)]
    found = {*named, *by_stem}
    return found.pop() if len(found) == 1 else None


def _by_stem(section: str, text: str) -> str | None:
    """Return the name of the first list in a section that has a stem of the text's words."""
    names = catalogue("record_words")[section]
    return next((name for name in names if _has_stem(section, name, text)), None)


def _has_stem(section: str, name: str, text: str) -> bool:
    """Return whether a word of the text starts with one of a list's stems."""
    stems = tuple(record_words(section, name))
    return any(word.startswith(stems) for word in tokens(text))
