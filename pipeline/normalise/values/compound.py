"""Splits cells that hold several figures: `86 x 9,5 x 3,2`, `2x 1075`, `1000 + 900`."""

import re

import numpy as np

from hawse.pipeline.normalise.values.numbers import read_figure
from hawse.pipeline.normalise.values.parsed import tidy
from hawse.pipeline.read.grid import Column, Value
from hawse.pipeline.read.layout.nested import with_unit
from hawse.validators.vocabulary import fold, unit_factors

_TIMES = re.compile(r"\s*[x×*]\s*|\s+/\s+", re.IGNORECASE)
_COUNT_FIRST = re.compile(
    r"(?P<count>[1-6])\s*(?:[x×*]|(?:[^\W\d_]+\.?\s+)?à)\s*(?:à\s*)?(?P<mass>\d.*)", re.IGNORECASE
)
_COUNT_LAST = re.compile(r"(?P<mass>\d[^x×*]*?)\s*[x×*]\s*(?P<count>[1-6])", re.IGNORECASE)
_ONE = re.compile(r"^1\s*[x×*]\s*", re.IGNORECASE)
_AND = re.compile(r"\s*(?:\+|&|\ben\b|\band\b|\bund\b|\bet\b)\s*", re.IGNORECASE)
_LIGHTEST_OF_TWO_KG = 20
_TRAILING_UNIT = re.compile(r"\d\s*([^\W\d_]+)\.?$")


def split_size(column: Column) -> list[Column]:
    """Split a size into three columns. A cell that is no size stays whole in the first."""

    def figures(cell: Value) -> list[Value]:
        parts = _TIMES.split(tidy(cell)) if isinstance(cell, str) else []
        # An unfilled form leaves its units behind: "109,90 m x m".
        kept = ["" if _is_bare_unit(part) else part for part in parts]
        # The x of "max 86 x 9" would move every figure one place on.
        if len(kept) not in (2, 3) or kept[0].isalpha():
            return [f"{cell} ?" if _is_figure(cell) else cell, "", ""]
        return [*_with_shared_unit(kept), *[""] * (3 - len(kept))]

    return _columns(column, [figures(cell) for cell in column.distinct], 3)


def _is_bare_unit(text: str) -> bool:
    """Return whether a text is a unit of length without a figure."""
    return not text[:1].isdigit() and fold(text) in unit_factors("m")


def _is_figure(cell: Value) -> bool:
    """Return whether a cell is one figure, which does not say which dimension it is."""
    figure = read_figure(tidy(cell) if isinstance(cell, str) else cell, "m")
    return figure is not None and figure.value != 0


def split_masses(column: Column) -> list[Column]:
    """Split masses into three columns: the count, the first mass, and a different second mass.

    `2x 700` gives 2 and 700, `1000 + 900` gives 2, 1000 and 900, and `1400` gives only 1400.
    """

    def figures(cell: Value) -> list[Value]:
        text = tidy(cell) if isinstance(cell, str) else ""
        if not text or text.isdecimal():
            return ["", cell, ""]
        parts = [_ONE.sub("", part) for part in _two_masses_on_two_lines(text) or _AND.split(text)]
        if len(parts) == 2 and all(parts):
            return [2.0, *_with_shared_unit(parts)]
        if alike := _COUNT_FIRST.fullmatch(text) or _COUNT_LAST.fullmatch(text):
            return [float(alike["count"]), alike["mass"], ""]
        return ["", cell, ""]

    return _columns(column, [figures(cell) for cell in column.distinct], 3)


def _two_masses_on_two_lines(text: str) -> list[str] | None:
    """Return the two lines of a cell if both are masses that could be a pair of anchors.

    "2" above "450" is something else.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    read = (read_figure(_ONE.sub("", line), "kg") for line in lines[:2])
    masses = [float(np.fmax(it.value, it.grouped)) for it in read if it]
    if len(lines) != 2 or len(masses) != 2:
        return None
    return lines if _LIGHTEST_OF_TWO_KG <= min(masses) >= max(masses) / 3 else None


def with_units(column: Column, units: Column) -> Column:
    """Append to each figure the unit that the column `units` gives it."""
    width = len(units.distinct)
    pairs = column.codes.astype(np.int64) % len(column.distinct) * width + units.codes % width
    distinct, codes = np.unique(pairs, return_inverse=True)
    names = [text if any(map(str.isalnum, text)) else "" for text in units.texts.to_pylist()]
    cells = [with_unit(column.distinct[at // width], names[at % width]) for at in distinct.tolist()]
    return Column(codes, cells)


def split_pair(column: Column) -> list[Column]:
    """Split item 38's `308 / 247` into two columns. Any other cell stays whole in the first."""

    def figures(cell: Value) -> list[Value]:
        parts = [part.strip() for part in tidy(cell).split("/")] if isinstance(cell, str) else []
        is_pair = len(parts) == 2 and all(part[:1].isdigit() for part in parts)
        return [*_with_shared_unit(parts)] if is_pair else [cell, ""]

    return _columns(column, [figures(cell) for cell in column.distinct], 2)


def _with_shared_unit(parts: list[str]) -> list[str]:
    """Append the last part's unit to the other parts, as is meant in "8600 x 950 cm"."""
    unit = _TRAILING_UNIT.search(parts[-1])
    if unit is None or not all(part[-1:].isdigit() for part in parts[:-1] if part):
        return parts
    return [f"{part} {unit[1]}" if part[-1:].isdigit() else part for part in parts]


def _columns(column: Column, split: list[list[Value]], count: int) -> list[Column]:
    """Build `count` columns from the parts of each distinct cell."""
    return [column.mapped([parts[index] for parts in split]) for index in range(count)]
