"""The result of parsing a cell or a column, and the texts that stand for no value."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.read.grid import BrokenCell, Column, Value, as_text
from hawse.rules.bounds import Flags
from hawse.validators.vocabulary import fold, words

_ERROR_VALUE = re.compile(r"#[^\W\d_][\w/. ]*[!?]?|#{2,}|Err:\d+")
_FILLER = re.compile(r"[-‐‑‒–—―−_./\\?…\s]*")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_KEPT_AS_TEXT = re.compile(r'''="(.*)"|'(\d[^']*)|"([^"]*)"''', re.DOTALL)


class Outcome(NamedTuple):
    """The result for one cell: its value, and any finding's code with a detail for its message."""

    value: Any = None
    code: str | None = None
    other: str | None = None
    # The cell says "unknown", so it must not get the default that an empty cell gets.
    denies_default: bool = False


EMPTY = Outcome()
UNREADABLE = Outcome(code="cell_unreadable")
PLACEHOLDER = Outcome(code="cell_placeholder")
SAID_UNKNOWN = Outcome(code="cell_placeholder", denies_default=True)
BROKEN = Outcome(code="cell_error")


@dataclass
class Parsed:
    """The result for one column. Each problem is a finding's code, its rows and their details."""

    values: NDArray[Any]
    problems: list[tuple[str, Flags, Any]] = field(default_factory=list)
    denies_default: Flags | bool = False

    @classmethod
    def of(cls, column: Column, outcomes: list[Outcome], dtype: type) -> "Parsed":
        """Build the result for a column from the outcome of each of its distinct values."""
        parsed = cls(column.spread([outcome.value for outcome in outcomes], dtype))
        if codes := {outcome.code for outcome in outcomes if outcome.code}:
            others = column.spread([outcome.other for outcome in outcomes], object)
            for code in sorted(codes):
                where = column.spread([outcome.code == code for outcome in outcomes], bool)
                parsed.problems.append((code, where, others))
            parsed.denies_default = column.spread([o.denies_default for o in outcomes], bool)
        return parsed

    def placeholders(self) -> Flags:
        """Return which rows hold a placeholder, such as a dash, `0` or "n/a"."""
        masks = [where for code, where, _ in self.problems if code == PLACEHOLDER.code]
        return np.asarray(np.any([np.zeros(len(self.values), dtype=bool), *masks], axis=0))

    def invalid(self, unknown: Flags) -> Flags:
        """Return which `unknown` rows had something unusable typed.

        A placeholder counts as empty.
        """
        has_problem = np.full(len(self.values), self.denies_default)
        for code, where, _ in self.problems:
            has_problem |= where & (code != PLACEHOLDER.code)
        return np.asarray(has_problem & unknown)


def tidy(text: str) -> str:
    """Strip invisible characters, and wrapping such as `="0123"` that keeps a cell as text."""
    text = (text if text.isascii() else text.translate(_INVISIBLE)).strip()
    if text.startswith(("=", "'", '"')) and (wrapped := _KEPT_AS_TEXT.fullmatch(text)):
        return (wrapped[1] or wrapped[2] or wrapped[3] or "").strip()
    return text


def without_value(text: str) -> Outcome:
    """Classify a text that gave no value: a spreadsheet error, a placeholder, or unreadable."""
    if _ERROR_VALUE.fullmatch(text):
        return BROKEN
    absent = _FILLER.fullmatch(text) or fold(text) in words("not_applicable") | words("unknown")
    return PLACEHOLDER if absent else UNREADABLE


def says_unknown(text: str) -> Outcome | None:
    """Return `SAID_UNKNOWN` if a text is `?` or a word for "unknown", and otherwise None."""
    is_unknown = fold(text) in words("unknown") or not text.strip("? ")
    return SAID_UNKNOWN if is_unknown else None


def is_zero_or_unknown(placeholder: Value) -> bool:
    """Return whether a placeholder is `0`, `?` or "unknown". A dash or NULL only means empty."""
    text = as_text(placeholder)
    return "0" in text or "?" in text or fold(text) in words("unknown")


def broken_cells(column: Column) -> Flags:
    """Return the rows whose cell the reader marked as unusable, such as a formula error."""
    return column.spread([type(value) is BrokenCell for value in column.distinct], bool)


def parse_distinct(column: Column, parse: Callable[[Any], Outcome | None]) -> list[Outcome]:
    """Parse each distinct value of a column once. `parse` returns None for what it cannot read."""

    def outcome(value: Value) -> Outcome:
        if isinstance(value, BrokenCell):
            return Outcome(code=value.code)
        if not isinstance(value, str):
            return parse(value) or UNREADABLE
        text = tidy(value)
        return (parse(text) or without_value(text)) if text else EMPTY

    return [outcome(value) for value in column.distinct]
