"""The steps and sections in which a calculation is explained."""

from typing import Any, NamedTuple

from msgspec import Struct

from hawse.pipeline.describe.wording.sentences import Wording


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

    def worded(self, say: Wording) -> Step:
        """Fill the sentence with the facts."""
        return Step(say.fill(say(self.key), self.facts), self.reference, self.readings)
