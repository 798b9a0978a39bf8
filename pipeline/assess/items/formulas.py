"""The limits of the instructions that follow from other readings, or from the vessel."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.sources.readings import Readings
from hawse.rules.bounds import Bounds, Flags, choose
from hawse.rules.editions.instructions import Survey
from hawse.rules.items import surveys

Numbers = Mapping[str, float]


@dataclass(frozen=True)
class Formula:
    """A limit that is calculated. `figure` fills it in, from the measurements named in `bases`.

    `figure` is given a blank `Figure` that has the field and the provision, the vessels, the
    instruction, and the numbers that the instruction sets for this formula.
    """

    figure: Callable[[Figure, Craft, Survey, Numbers], Figure]
    bases: tuple[str, ...] = ()
    # Another check that takes the same bases. Where it is answered, they were given for it.
    alternative: str | None = None

    def has_inputs(self, readings: Readings) -> Flags:
        """Marks the places with a measurement of one of the bases, which calls for this figure."""
        given = np.zeros(len(readings), dtype=bool)
        for name in self.bases:
            given |= readings[name].on_record
        return given & ~readings[self.alternative].on_record if self.alternative else given


def _least(blank: Figure, required: Bounds) -> Figure:
    return replace(blank, required=required, limit="least")


def _most(survey: Survey, check: str) -> float:
    """Returns the upper limit of another check of the same instruction."""
    most = survey.checks[check].most
    assert most is not None
    return most


def _in_noise(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    """Requires a yes to this check at each place where the workplace noise is above the limit."""
    loud = craft.readings.given("noise_workplace_db").bounds > numbers["above_db"]
    return replace(blank, required=choose(loud, 1.0, 0.0))


def _sections(blank: Figure, craft: Craft, survey: Survey, _: Numbers) -> Figure:
    """Requires enough sprinkler sections for the number of heads."""
    heads, most = craft.readings.given("sprinkler_heads"), _most(survey, "sprinkler_section_heads")
    return _least(blank, surveys.sprinkler_sections(heads.bounds, most))


def _flow(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    """Requires enough sprinkler flow for the largest room."""
    area = craft.readings.given("sprinkler_room_m2").bounds
    return _least(blank, surveys.sprinkler_flow(area, **numbers))


def _detectors(kind: str, blank: Figure, craft: Craft, survey: Survey, _: Numbers) -> Figure:
    """Requires enough heat or smoke detectors for the size of the room."""
    length, breadth = (craft.readings.given(name).bounds for name in _ROOM)
    area, apart = (_most(survey, f"{kind}_detector_{name}") for name in ("m2", "apart_m"))
    return _least(blank, surveys.detectors(length, breadth, area, apart))


def _day_tank(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    """Requires a day tank that is large enough for the engine power."""
    return _least(blank, surveys.day_tank(craft["power_kw"][craft.readings.vessel], **numbers))


def _lit_sides(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    """Requires low-location lighting on both sides of a wide corridor."""
    corridor = craft.readings.given("corridor_width_m").bounds
    return _least(blank, surveys.lit_sides(corridor, **numbers))


def _bad_readings(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    """Limits the number of low-location lighting readings that may be too dim."""
    sound, kept = surveys.bad_readings(craft.readings.given("lll_readings").bounds, **numbers)
    return replace(blank, required=sound, limit="most", tolerated=kept, tolerated_as="lll_retest")


_ROOM = ("room_length_m", "room_breadth_m")
FORMULAS = {
    "in_noise": Formula(_in_noise, ("noise_workplace_db",)),
    "sprinkler_sections": Formula(_sections, ("sprinkler_heads",)),
    "sprinkler_flow": Formula(_flow, ("sprinkler_room_m2",)),
    "heat_detectors": Formula(partial(_detectors, "heat"), _ROOM, "smoke_detectors"),
    "smoke_detectors": Formula(partial(_detectors, "smoke"), _ROOM, "heat_detectors"),
    "day_tank": Formula(_day_tank),
    "lit_sides": Formula(_lit_sides, ("corridor_width_m",)),
    "bad_readings": Formula(_bad_readings, ("lll_readings",)),
}
