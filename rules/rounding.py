"""Rounding, declared once: half up, at the end, to the certificate's precision."""

import numpy as np

from hawse.rules.bounds import Bounds, Floats


def _scaled(value: Floats, decimals: int) -> Floats:
    """55 · 6.6 · 2.5 is 907.5 in law and 907.4999… in binary: the noise goes first."""
    return np.round(value * 10.0**decimals, 6)


def half_up(value: Floats, decimals: int = 0) -> Floats:
    """To so many decimals, with a half going up."""
    return np.asarray(np.floor(_scaled(value, decimals) + 0.5) / 10.0**decimals)


def least_giving(whole_number: Floats) -> Floats:
    """The least value that rounds to this one."""
    return whole_number - 0.5


def most_giving(whole_number: Floats) -> Floats:
    """The greatest value that rounds to this one, near enough."""
    return whole_number + 0.499


def up(value: Floats) -> Floats:
    """For what an owner must buy, which may not fall short."""
    return np.ceil(_scaled(value, 0))


def down(value: Floats, decimals: int = 0) -> Floats:
    """For what an owner may load, which may not go over."""
    return np.asarray(np.floor(_scaled(value, decimals)) / 10.0**decimals)


def whole(amount: Bounds) -> Bounds:
    """Masses to 1 kg, strengths to 1 kN."""
    return amount.map(half_up)


def hundredths(amount: Bounds) -> Bounds:
    """Lengths to 0.01 m, sections to 0.01 m²."""
    return amount.map(lambda value: half_up(value, 2))


def entry_as_meant(entry: Bounds, required: Bounds) -> Bounds:
    """A certificate's entry that is the requirement rounded down counts as the requirement."""

    def lifted(figure: Floats, exact: Floats) -> Floats:
        return np.where(figure >= down(exact), np.maximum(figure, half_up(exact)), figure)

    low, high = lifted(entry.low, required.high), lifted(entry.high, required.low)
    return Bounds.because(low, np.maximum(low, high), entry.doubt, required.doubt)
