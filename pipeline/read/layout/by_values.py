"""Recognises the columns of ENIs and vessel types by their values, whatever the header."""

import re
from collections.abc import Callable

import numpy as np

from hawse.pipeline.read.grid import Column, Grid, as_text
from hawse.pipeline.read.layout.headers.matching import foreign_words, meanings
from hawse.validators.vocabulary import choice_names, fold

_SAMPLE = 200
_MOST_TYPES, _MOST_ENIS = 0.6, 0.8
# Fewer figures than this may look like codes by chance.
_FEWEST_FIGURES = 3
_ENI = re.compile(r"(?!000)\d{8}|[1-8]\d{6}")
_DAY, _MONTH, _YEAR = r"(?:0[1-9]|[12]\d|3[01])", r"(?:0[1-9]|1[0-2])", r"(?:19|20)\d\d"
_PACKED_DATE = re.compile(f"{_YEAR}{_MONTH}{_DAY}|{_DAY}{_MONTH}{_YEAR}")


def sample(column: Column, first_row: int) -> list[str]:
    """Return the texts of some filled cells, taken evenly from the whole column."""
    rows = np.flatnonzero(column.filled[first_row:]) + first_row
    return [as_text(column[row]) for row in rows[:: len(rows) // _SAMPLE + 1].tolist()]


def found_by_values(
    grid: Grid, first_row: int, unused: dict[int, str], wanted: set[str], row_a_vessel: bool
) -> dict[int, str]:
    """Return the field of each column that is the only one to hold ENIs, or vessel types.

    `unused` maps each column that is not yet read to its header.
    """
    if not wanted & {"eni", "vessel_type"}:
        return {}
    samples = {
        at: sample(grid.columns[at], first_row)
        for at, header in unused.items()
        if not meanings(header) and not foreign_words(header)
    }
    tests: dict[str, Callable[[list[str]], bool]] = {
        "eni": lambda texts: are_enis(texts, row_a_vessel),
        "vessel_type": _are_types,
    }
    holders = {
        name: [at for at, texts in samples.items() if texts and test(texts)]
        for name, test in tests.items()
        if name in wanted
    }
    return {columns[0]: name for name, columns in holders.items() if len(columns) == 1}


def _share(texts: list[str], holds: Callable[[str], object]) -> float:
    return sum(bool(holds(text)) for text in texts) / len(texts)


def _are_types(texts: list[str]) -> bool:
    if len(texts) < _FEWEST_FIGURES and all(text.isdecimal() for text in texts):
        return False
    return _share(texts, lambda text: fold(text) in choice_names("vessel_type")) >= _MOST_TYPES


def are_enis(texts: list[str], row_a_vessel: bool) -> bool:
    """Return whether the texts are ENIs, and not dates, prices, serial numbers or IMO numbers."""
    numbers = [text for text in texts if _ENI.fullmatch(text)]
    if len(numbers) < _MOST_ENIS * len(texts) or _share(numbers, _PACKED_DATE.fullmatch) > 0.5:
        return False
    if row_a_vessel and len(set(numbers)) * 2 <= len(numbers):
        return False
    if _share(numbers, lambda text: text[0] == "0") > 0.5:
        return True
    counts_rows = (np.diff([int(text) for text in numbers]) == 1).all()
    others = max(_share(numbers, _is_imo_number), _share(numbers, lambda it: it.endswith("00")))
    return len(numbers) >= _FEWEST_FIGURES and others <= 0.5 and not counts_rows


def _is_imo_number(text: str) -> bool:
    check = sum(int(digit) * weight for digit, weight in zip(text, range(7, 1, -1), strict=False))
    return len(text) == 7 and check % 10 == int(text[-1])
