"""The steps and sections in which a calculation is explained."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec import Struct

from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.cells import NO_CELL, column_number
from hawse.pipeline.model.workings import Row


class Step(Struct, frozen=True):
    """One line of an explanation, in words."""

    text: str
    # The provision behind the step or, for an input, its cell.
    reference: str = ""
    # Where the law can be read in several ways: the keys of the readings that the step rests on.
    readings: tuple[str, ...] = ()


class Section(NamedTuple):
    title: str
    steps: list[Step]


class CalculationStep(Struct, frozen=True, array_like=True):
    """A `Step` whose sentence is chosen and not yet filled in.

    The report stores each one as a JSON array, and its script fills in the sentence.
    """

    key: str
    facts: dict[str, Any]
    reference: str = ""
    readings: tuple[str, ...] = ()
    # The input cells from which the step takes its figures.
    cells: tuple[int, ...] = ()

    def worded(self, say: Wording, addresses: Sequence[str] = ()) -> Step:
        """Fill the sentence with the facts. The cells' `addresses` follow the provision."""
        reference = " · ".join(filter(None, (self.reference, *addresses)))
        return Step(say.fill(say(self.key), self.facts), reference, self.readings)


def cells_of(row: Row, *names: str) -> tuple[int, ...]:
    """Return the cells that gave a row's fields. A field with no value has none."""
    cells = (row.get(f"{name}@", NO_CELL) for name in names if not is_unknown(row.get(name)))
    # A value from the settings has the address of a whole row, which does not hold it.
    return tuple(cell for cell in cells if cell != NO_CELL and column_number(cell))
