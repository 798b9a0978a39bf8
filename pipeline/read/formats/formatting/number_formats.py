"""Number formats that add meaning: a unit, a count, a word, or only a month and a year.

Rounding, grouping and padding add none, and there the stored value counts.
"""

import operator
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import takewhile

from hawse.pipeline.read.grid import BrokenCell, Value, as_text

UNCLEAR = "cell_format_unclear"
# Of the formats that a workbook names by number alone, those that add meaning.
BUILT_IN = {9: "0%", 10: "0.00%", 16: "d-mmm", 17: "mmm-yy"}

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?|general|standard|am/pm|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=])\s*(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_PLACEHOLDERS = {"0", "#", "?", "@", "general", "standard", "e+", "e-"}
_MEANINGFUL = re.compile(r"[^\W_]|[%×<>≤≥~≈±?✓✔✗✘☐☑☒]")
_LONGEST = 255
# A year typed into a cell with a date format becomes a day before this one.
_FIRST_REAL_DAY = date(1907, 1, 1)


@dataclass(frozen=True)
class _Section:
    """The part of a format for one range of numbers, or for text."""

    condition: re.Match[str] | None
    # The words around the value, and those between its digits.
    before: str
    inside: str
    after: str
    placeholders: str
    scale: float
    # Those of y, m and d that it shows of a date.
    date_parts: frozenset[str]

    @property
    def has_words(self) -> bool:
        return _MEANINGFUL.search(self.before + self.inside + self.after) is not None

    @property
    def hides(self) -> bool:
        return not (self.placeholders or self.has_words or self.date_parts)


@lru_cache(maxsize=1024)
def adds_meaning(code: str) -> bool:
    """Return whether a cell in this format may show something other than its stored value."""
    if not code:
        return False
    first, *_ = sections = _sections(code)
    if first.date_parts:
        return not first.date_parts >= {"y", "d"}
    hides_text = len(sections) > 3 and sections[3].hides
    return first.hides or hides_text or any(s.has_words or s.scale != 1 for s in sections)


def formatted(value: Value, code: str) -> Value:
    """Return the value with the words that its format adds, or a broken cell if that is unclear."""
    if isinstance(value, BrokenCell) or not adds_meaning(code):
        return value
    sections = _sections(code)
    if isinstance(value, date):
        shown = _date(value, sections[0].date_parts)
    elif isinstance(value, str):
        shown = _text(value, sections)
    else:
        shown = _number(value, _section_for(value, sections))
    return BrokenCell(as_text(value), UNCLEAR) if shown is None else shown


def _date(day: date, parts: frozenset[str]) -> Value | None:
    if day < _FIRST_REAL_DAY:
        return day
    # Typed as December 2026, "dec-26" may have been stored as 26 December of the current year.
    if "y" not in parts:
        return None
    return f"{day.year}-{day.month:02}" if "m" in parts else str(day.year)


def _text(text: str, sections: tuple[_Section, ...]) -> Value | None:
    section = sections[min(3, len(sections) - 1)]
    if len(sections) < 4 and "@" not in section.placeholders:
        return text
    if section.hides:
        return None
    shown = section.before + text * bool(section.placeholders) + section.after
    return shown if section.has_words else text


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section | None:
    """Return the section of a format that applies to this number."""
    numeric = [section for section in sections[:3] if "@" not in section.placeholders]
    if not numeric:
        return _sections("General")[0]
    if not any(section.condition for section in numeric):
        at = 0 if number > 0 else 1 if number < 0 else 2
        return numeric[at if at < len(numeric) else 0]
    for section in numeric:
        test = section.condition
        if test is None or _COMPARISONS[test[1]](number, float(test[2])):
            return section
    return None


def _number(number: float, section: _Section | None) -> Value | None:
    if section is None or section.date_parts or _MEANINGFUL.search(section.inside):
        return None
    if not section.has_words:
        # Many formats show nothing, or a dash, for 0.
        return None if number and (section.hides or section.scale != 1) else number
    if not section.placeholders:
        return section.before.strip()
    figure = f"{number * section.scale:.15g}"
    if section.before[-1:].isdigit():
        figure = figure.zfill(section.placeholders.count("0"))
    # Three decimals could be taken for a group of thousands.
    figure += "0" * bool(re.search(r"\.\d{3}$", figure))
    return (section.before.lstrip("-") + figure + section.after).strip()


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    tokens = [token for token in tokens if token[0] not in "[_*"]
    places = [at for at, token in enumerate(tokens) if token.lower() in _PLACEHOLDERS]
    letters = {token.lower() for token in tokens}
    if letters & set("ymdhs") and (not places or letters >= {":", "s"}):
        return _Section(condition, "", "", "", "", 1, _date_parts(letters))
    first, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
    commas = len(list(takewhile(lambda token: token == ",", tokens[end:])))
    return _Section(
        condition,
        before=_words(tokens[:first]),
        inside=_words([token for token in tokens[first:end] if token[0] in '"\\']),
        after=_words(tokens[end + commas :]),
        placeholders="".join(tokens[at] for at in places),
        scale=100 ** min(tokens.count("%"), 2) / 1000 ** min(commas, 4),
        date_parts=frozenset(),
    )


def _date_parts(letters: set[str]) -> frozenset[str]:
    # Some writers leave the year in their own language: jjjj, aaaa.
    parts = {"y" if letter in "jae" else letter for letter in letters & set("yjaemd")}
    only_a_time = letters & set("hs") and parts <= {"m"}
    return frozenset("ymd" if only_a_time else parts)


def _words(tokens: list[str]) -> str:
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in tokens)
