"""Parses numbers as people type them: with either decimal mark, any grouping, and a unit."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from hawse.pipeline.normalise.values.conventions import (
    OTHER_MARK,
    PlausibleRange,
    resolve_decimal_mark,
    resolve_unit,
)
from hawse.pipeline.normalise.values.parsed import PLACEHOLDER, Outcome, Parsed, parse_distinct
from hawse.pipeline.read.grid import Column, Value
from hawse.rules.bounds import Flags
from hawse.validators.vocabulary import fold, unit_factors

# Most cells have one reading, and at most the field's own unit.
_PLAIN = re.compile(r"(\d{1,12})(?:([.,])(\d{1,2}))? ?([A-Za-z]*)")
_FIGURE = re.compile(
    r"([-+]?)\s*([.,]?\d[\d.,' ]*?)(?:[.,]-?)?(?:[eE]([-+]?\d{1,2}))?\s*([^\W\d_][\w/. ]*)?"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*")
_LOOKALIKES = str.maketrans({"’": "'", "`": "'", "´": "'", "−": "-", "%": "pct", "°": "deg"})
_LONGEST = 60


class Figure(NamedTuple):
    """A parsed number. For the ambiguous `1.832`, `value` is 1.832 and `grouped` is 1832."""

    value: float
    # The decimal mark that this cell must have. If `grouped` is set, the mark that is ambiguous.
    mark: str = ""
    grouped: float = math.nan
    # The factor that converts from the unit in the cell, if the cell names one.
    own_factor: float = math.nan


def read_figure(cell: Value, unit: str, factor: float = 1.0) -> Figure | None:
    """Read a cell as a number in `unit`. A unit in the cell wins over the header's `factor`."""
    if isinstance(cell, float):
        return Figure(cell * factor) if math.isfinite(cell) else None
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    if (plain := _PLAIN.fullmatch(cell)) and plain[4] in ("", unit):
        whole, mark, decimals, own_unit = plain.groups("")
        value = float(f"{whole}.{decimals}")
        return Figure(value, mark, own_factor=1.0) if own_unit else Figure(value * factor, mark)
    # NFKC would turn a footnote's ² into a digit.
    text = re.sub("(?<=[\\d.,])[¹²³⁴½¼¾]", "?", cell.translate(_LOOKALIKES))
    match = _FIGURE.fullmatch(unicodedata.normalize("NFKC", text))
    if match is None:
        return None
    sign, digits, exponent, suffix = match.groups()
    if suffix:
        if fold(suffix) not in unit_factors(unit):
            return None
        factor = unit_factors(unit)[fold(suffix)]
    figure = _read_digits(digits.strip())
    if figure is None:
        return None
    own_factor = factor if suffix else math.nan
    factor *= (-1 if sign == "-" else 1) * 10.0 ** int(exponent or 0)
    grouped = math.nan if exponent else figure.grouped
    return Figure(figure.value * factor, figure.mark, grouped * factor, own_factor)


def _read_digits(text: str) -> Figure | None:
    """Read digits with their decimal and grouping marks, without a sign or a unit."""
    if text.isdecimal():
        return Figure(float(text))
    if groups := _GROUPED.fullmatch(text):
        mark, number = groups[1], float(text.replace(groups[1], ""))
        if mark in OTHER_MARK and text.count(mark) == 1:
            return Figure(number / 1000, mark, number)
        return Figure(number, OTHER_MARK.get(mark, ""))
    split = re.fullmatch(r"(.*)([.,])(\d+)", text)
    if split is None:
        return None
    whole, mark, decimals = split.groups()
    if mark in whole or not (not whole or whole.isdecimal() or _GROUPED.fullmatch(whole)):
        return None
    return Figure(float(f"{re.sub('[^0-9]', '', whole) or 0}.{decimals}"), mark)


def parse_numbers(
    column: Column, unit: str, factor: float, decimal_mark: str | None, credible: PlausibleRange
) -> tuple[Parsed, Flags]:
    """Parse a column into `unit`. Also return the rows whose cell names no unit of its own."""

    def parse(cell: Value) -> Outcome | None:
        figure = read_figure(cell, unit, factor)
        if figure is not None and figure.value == 0 and credible.least > 0:
            return PLACEHOLDER
        return None if figure is None else Outcome(figure)

    # A cell that the file stores as a number is never ambiguous, so all such cells are converted at
    # once.
    stored = column.spread([it if type(it) is float else math.nan for it in column.distinct], float)
    with np.errstate(over="ignore", invalid="ignore"):
        stored = stored * factor
    is_plain = np.isfinite(stored) & (stored != 0)
    column = column.blanked(is_plain) if is_plain.any() else column
    outcomes = parse_distinct(column, parse)
    figures = [outcome.value or Figure(math.nan) for outcome in outcomes]
    plain = [Outcome(f.value, o.code) for f, o in zip(figures, outcomes, strict=True)]
    parsed = Parsed.of(column, plain, float)
    parsed.values[is_plain] = stored[is_plain]
    own_factors = column.spread([figure.own_factor for figure in figures], float)
    if not all(math.isnan(figure.grouped) for figure in figures):
        grouped = column.spread([figure.grouped for figure in figures], float)
        marks = column.spread([figure.mark for figure in figures], "U1")
        resolve_decimal_mark(parsed, grouped, marks, decimal_mark, credible)
    with np.errstate(over="ignore", invalid="ignore"):
        resolve_unit(parsed, own_factors, factor, credible)
        # 318 cm is 3.18 m exactly, and a spreadsheet's 11.449999999999998 is 11.45.
        parsed.values = np.where(abs(parsed.values) < 1e9, parsed.values.round(9), parsed.values)
    return parsed, np.isnan(own_factors)
