"""Format a number, or a range of numbers, the way one language writes it."""

import math
from collections.abc import Mapping

# For each style that a placeholder can name: the fewest decimals, the most decimals, and the unit.
NUMBER_FORMATS = {
    "n": (0, 2, ""),
    "x": (0, 4, ""),
    "dim": (2, 2, ""),
    "tenths": (1, 1, ""),
    "kg": (0, 2, "kg"),
    "kn": (0, 2, "kN"),
    "m": (2, 2, "m"),
    "mm": (0, 2, "mm"),
    "m2": (2, 2, "m²"),
    "m3": (0, 1, "m³"),
    "t": (0, 3, "t"),
    "pct": (0, 2, "%"),
}
# Four digits get no thousands separator: 1.352 and 1,352 each mean two things in Europe.
_GROUPED_FROM = 10_000


def format_range(low: float, high: float, style: str, texts: Mapping[str, str]) -> str:
    """Return `700 kg`, `700–900 kg` or `≥ 700 kg`. A range from 0 to infinity is unknown.

    `texts` is the language's wording, which has its decimal mark and thousands separator.
    """
    unit = NUMBER_FORMATS[style][2]
    suffix = f"\u00a0{unit}" if unit else ""
    if not math.isfinite(low) or math.isnan(high) or (low, high) == (0, math.inf):
        return texts["format.unknown"]
    if low == high:
        return _digits(low, style, texts) + suffix
    if high == math.inf:
        return f"≥\u00a0{_digits(low, style, texts)}{suffix}"
    return f"{_digits(low, style, texts)}–{_digits(high, style, texts)}{suffix}"


def _digits(value: float, style: str, texts: Mapping[str, str]) -> str:
    """Return the number without its unit."""
    fewest, most, _ = NUMBER_FORMATS[style]
    separator = "," if abs(value) >= _GROUPED_FROM else ""
    value += 1e-9  # Round half up: as a float, 2.675 lies just below the half.
    # Two decimals would show 361.497 kg as 361.5, and the next step then rounds it to 361.
    if style in ("kg", "kn") and 0.495 <= value % 1 < 0.5:
        most = 6
    whole, decimals = f"{value:{separator}.{most}f}".split(".")
    whole = whole.replace(",", texts["format.group"])
    decimals = decimals.rstrip("0").ljust(fewest, "0")
    return whole + texts["format.decimal"] + decimals if decimals else whole
