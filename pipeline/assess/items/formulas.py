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
    """`figure` fills in a blank figure, a row a place. `bases` are the readings that it takes."""

    figure: Callable[[Figure, Craft, Survey, Numbers], Figure]
    bases: tuple[str, ...] = ()
    # Where this other check is answered, the bases were given for that one.
    alternative: str | None = None

    def has_inputs(self, readings: Readings) -> Flags:
        """The places whose readings ask for this figure, though it has no answer."""
        given = np.zeros(len(readings), dtype=bool)
        for name in self.bases:
            given |= readings[name].on_record
        return given & ~readings[self.alternative].on_record if self.alternative else given


def _least(blank: Figure, required: Bounds) -> Figure:
    return replace(blank, required=required, limit="least")


def _most(survey: Survey, check: str) -> float:
    most = survey.checks[check].most
    assert most is not None
    return most


def _in_noise(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    loud = craft.readings.given("noise_workplace_db").bounds > numbers["above_db"]
    return replace(blank, required=choose(loud, 1.0, 0.0))


def _sections(blank: Figure, craft: Craft, survey: Survey, _: Numbers) -> Figure:
    heads, most = craft.readings.given("sprinkler_heads"), _most(survey, "sprinkler_section_heads")
    return _least(blank, surveys.sprinkler_sections(heads.bounds, most))


def _flow(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    area = craft.readings.given("sprinkler_room_m2").bounds
    return _least(blank, surveys.sprinkler_flow(area, **numbers))


def _detectors(kind: str, blank: Figure, craft: Craft, survey: Survey, _: Numbers) -> Figure:
    length, breadth = (craft.readings.given(name).bounds for name in _ROOM)
    area, apart = (_most(survey, f"{kind}_detector_{name}") for name in ("m2", "apart_m"))
    return _least(blank, surveys.detectors(length, breadth, area, apart))


def _day_tank(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    return _least(blank, surveys.day_tank(craft["power_kw"][craft.readings.vessel], **numbers))


def _lit_sides(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
    corridor = craft.readings.given("corridor_width_m").bounds
    return _least(blank, surveys.lit_sides(corridor, **numbers))


def _bad_readings(blank: Figure, craft: Craft, _: Survey, numbers: Numbers) -> Figure:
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
