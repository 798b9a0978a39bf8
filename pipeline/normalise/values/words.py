"""Parses cells that hold a word or a code: yes and no, choices, anchor types and ids."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow.compute as pc

from hawse.pipeline.normalise.values.parsed import (
    EMPTY,
    UNREADABLE,
    Outcome,
    Parsed,
    broken_cells,
    parse_distinct,
    says_unknown,
    without_value,
)
from hawse.pipeline.read.grid import Column, Value, as_text
from hawse.rules.bounds import Texts
from hawse.validators.vocabulary import choice_names, fold, words

_OWN_ID = re.compile(r"no-eni-[a-z0-9-]{1,60}")
_TICKS = ("✓", "✔", "✔️", "☑", "✅", "√")


def own_words(mapping: Mapping[str, str | bool]) -> dict[str, str | bool]:
    """Return the settings' word mapping, with each word also in its normalised spelling.

    A normalised spelling is left out if it is ambiguous, as for "1.1" and "11".
    """
    meant: dict[str, set[str | bool]] = {}
    for typed, value in mapping.items():
        meant.setdefault(fold(typed) or typed, set()).add(value)
    return {word: values.pop() for word, values in meant.items() if len(values) == 1} | {**mapping}


def read_id(cell: Value) -> Outcome:
    """Read an id that Hawse gave out. Any other text is left to `own_keys`."""
    text = as_text(cell)
    return Outcome(text) if _OWN_ID.fullmatch(text) else EMPTY


def own_keys(column: Column) -> Texts:
    """Normalise a register's own keys, so that 17, 17.0 and 017 match, as do V-17 and v-17."""
    keys = pc.replace_substring_regex(pc.utf8_lower(column.texts), r"^0*(\d+)([.,]0+)?$", r"\1")
    usable = column.spread(pc.match_substring_regex(keys, r"[\pL\d]"), bool)
    return np.where(usable & ~broken_cells(column), column.spread(keys, object), np.array(None))


def read_flag(cell: Value, mapped: Mapping[str, str | bool]) -> Outcome | None:
    """Read yes as 1 and no as 0. The user's `mapped` words come first."""
    text = as_text(cell)
    word = fold(re.sub(r"[.,]0+$", "", text))
    if (value := mapped.get(text, mapped.get(word))) is not None:
        return Outcome(float(value))
    if "?" not in text and (word in words("yes") or text in _TICKS):
        return Outcome(1.0)
    if "?" not in text and (word in words("no") or text == "☐"):
        return Outcome(0.0)
    return says_unknown(text)


def read_choice(cell: Value, choice: str, mapped: Mapping[str, str | bool]) -> Outcome | None:
    """Read the value of a choice that a cell names. The user's `mapped` words come first."""
    text = as_text(cell)
    word = fold(re.sub(r"(?<=\d)\.0$", "", text))
    names = {} if "?" in text else choice_names(choice)
    if value := mapped.get(text) or mapped.get(word) or names.get(word):
        return Outcome(value)
    # "8010 Motor freighter" and "Tankschip (TMS)": two names for one thing.
    parts = [fold(part) for part in re.split(r"[()]|(?<=^\d{4})\s", text) if fold(part)]
    named = {names.get(part) for part in parts}
    if len(named) == 1 and None not in named:
        return Outcome(named.pop())
    if without_value(text) is UNREADABLE:
        return Outcome(code="value_unmapped")
    return says_unknown(text)


def read_anchor_type(cell: Value, mapped: Mapping[str, str | bool]) -> Outcome | None:
    """Read an anchor type as typed. Which type that is depends on the edition and the date."""
    text = as_text(cell)
    if value := mapped.get(text) or mapped.get(fold(text)):
        return Outcome(value)
    return Outcome(text) if without_value(text) is UNREADABLE else says_unknown(text)


def parse_texts(column: Column) -> Parsed:
    """Keep each text as typed, unless the workbook marks the cell as an error."""
    broken = broken_cells(column)
    texts = column.spread(column.texts, object)
    texts[broken | ~column.filled] = None
    if not broken.any():
        return Parsed(texts)
    errors = column.blanked(~broken)
    return Parsed(texts, Parsed.of(errors, parse_distinct(errors, Outcome), object).problems)
