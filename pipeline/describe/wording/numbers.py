"""A figure or a range of figures, as one language writes it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from hawse.pipeline.model.columns import joined

# A placeholder's format: the least and the most decimals, and the unit.
NUMBER_FORMATS = {
    "n": (0, 2, ""),
    "x": (0, 4, ""),
    "dim": (2, 2, ""),
    "kg": (0, 2, "kg"),
    "kn": (0, 2, "kN"),
    "m": (2, 2, "m"),
    "mm": (0, 2, "mm"),
    "m2": (2, 2, "m²"),
    "m3": (0, 1, "m³"),
    "t": (0, 3, "t"),
    "pct": (0, 2, "%"),
}
# No separator in four digits: 1.352 and 1,352 each mean two things in Europe.
_GROUPED_FROM = 10_000


class Numbers:
    """In one of the `NUMBER_FORMATS`, with the marks of a language's `texts`."""

    def __init__(self, style: str, texts: Mapping[str, str]) -> None:
        least, most, unit = NUMBER_FORMATS[style]
        self._digits, self._trims, self._unit = f".{most}f", most > least, unit and f"\u00a0{unit}"
        self._is_rounded_to_whole = style in ("kg", "kn")
        self._point, self._unknown = texts["format.decimal"], texts["format.unknown"]
        self._marks = str.maketrans({".": self._point, ",": texts["format.group"]})

    def said(self, value: Any) -> str:
        """A figure, or a range as its least and its greatest."""
        low, high = value if type(value) is tuple else (value, value)
        if low is None or high is None or high != high or not math.isfinite(low):
            return self._unknown
        if low == high:
            return self._bare(low) + self._unit
        if high == math.inf:
            return f"≥\u00a0{self._bare(low)}{self._unit}" if low else self._unknown
        return f"{self._bare(low)}–{self._bare(high)}{self._unit}"

    def all_at_once(self, values: pa.Array) -> pa.Array | None:
        """If they are small and whole, as most masses are. Those have no mark in any language."""
        if not self._trims or values.null_count or not pa.types.is_floating(values.type):
            return None
        numbers = np.asarray(values)
        if not ((numbers == np.floor(numbers)) & (np.abs(numbers) < _GROUPED_FROM)).all():
            return None
        return joined(values.cast(pa.int64()), self._unit)

    def _bare(self, value: float) -> str:
        digits, nudged = self._digits, value + 1e-9
        if self._is_rounded_to_whole and 0.495 <= nudged % 1 < 0.5:
            digits = ".6f"  # else a reader would see 361.5 rounded half up to 361
        grouped = not -_GROUPED_FROM < value < _GROUPED_FROM
        text = f"{nudged:,{digits}}" if grouped else f"{nudged:{digits}}"
        if self._trims:
            text = text.rstrip("0").rstrip(".")
        return text.translate(self._marks) if grouped else text.replace(".", self._point)
