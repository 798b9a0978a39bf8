"""A derivation as data, for a terminal or a draft."""

from typing import NamedTuple

from msgspec import Struct


class Step(Struct, frozen=True, gc=False):
    text: str
    # The provision behind it or, for an input, its cell.
    reference: str = ""
    # Keys of the readings that it rests on.
    readings: tuple[str, ...] = ()


class Section(NamedTuple):
    title: str
    steps: list[Step]
