"""Rounding, declared once: half up, at the end, to the certificate's precision."""

import numpy as np

from hawse.rules.bounds import Bounds, Floats


def _scaled(value: Floats, decimals: int) -> Floats:
    """Shifts the decimal point and removes float noise: 55 · 6.6 · 2.5 is 907.5, not 907.4999…."""
    return np.round(value * 10.0**decimals, 6)


def half_up(value: Floats, decimals: int = 0) -> Floats:
    """Rounds to so many decimals, with a half going up."""
    return np.asarray(np.floor(_scaled(value, decimals) + 0.5) / 10.0**decimals)


def least_giving(whole_number: Floats) -> Floats:
    """Returns the least value that rounds to this whole number."""
    return whole_number - 0.5


def most_giving(whole_number: Floats) -> Floats:
    """Returns nearly the greatest value that rounds to this whole number."""
    return whole_number + 0.499


def up(value: Floats) -> Floats:
    """Rounds up to a whole number, for what an owner must buy."""
    return np.ceil(_scaled(value, 0))


def down(value: Floats, decimals: int = 0) -> Floats:
    """Rounds down, for what an owner may load."""
    return np.asarray(np.floor(_scaled(value, decimals)) / 10.0**decimals)


def whole(amount: Bounds) -> Bounds:
    """Rounds a range to whole numbers, as for masses in kg and strengths in kN."""
    return amount.map(half_up)


def hundredths(amount: Bounds) -> Bounds:
    """Rounds a range to two decimals, as for lengths in m and sections in m²."""
    return amount.map(lambda value: half_up(value, 2))


def entry_as_meant(entry: Bounds, required: Bounds) -> Bounds:
    """Raises a certificate's entry to the requirement, if it is that requirement rounded down."""

    def lifted(figure: Floats, exact: Floats) -> Floats:
        return np.where(figure >= down(exact), np.maximum(figure, half_up(exact)), figure)

    low, high = lifted(entry.low, required.high), lifted(entry.high, required.low)
    return Bounds.because(low, np.maximum(low, high), entry.doubt, required.doubt)
