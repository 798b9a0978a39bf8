"""The least speed, which only a trial can show."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Bounds, RowIndex, Texts, choose
from hawse.rules.editions.items import Speed
from hawse.rules.items import speed
from hawse.validators.vocabulary import fold


def _check_speed(craft: Craft, rule: Speed) -> Iterator[Figure]:
    """Yields the least speed of each vessel alone, and of its convoys.

    It also logs the high-speed craft, which need a note in item 52.
    """
    formations, harbour = craft.part.formations, craft.flag("harbour_only")
    zone_3, zone_4 = craft.flag("dutch_zone_3_4"), craft.flag("dutch_zone_4")

    def figure(name: str, required: Bounds) -> Figure:
        tolerated = choose(harbour, 0.0, required)
        return Figure(name, None, required, rule.provision, tolerated=tolerated, grace=rule.grace)

    alone = craft.powered & ~craft.is_a("pusher")
    yield figure("vessel_speed_kmh", choose(alone, rule.least_kmh, 0.0))
    craft.log_finding("high_speed_entry", craft.fast.sure, "high_speed", rule.provision)

    own, lengths = Groups(formations.vessel, len(craft)), formations.bounds("length_m")
    listed = own.size() > 0
    any_length = Bounds(
        np.where(listed, own.min(lengths.low), 0.0),
        np.where(listed, own.max(lengths.high), np.inf),
        {"formation": np.ones(len(craft), dtype=bool)},
    )

    def of_formation(vessel: RowIndex, part: Texts) -> Bounds:
        """Returns the least speed for the formation that a measurement's `part` names, if any."""
        length = any_length[vessel]
        if len(formations):
            at = _place_of(vessel, part, formations)
            length = choose(at >= 0, lengths[at], length)
        return speed.of_convoy(length, zone_3[vessel], zone_4[vessel], rule)

    convoy = figure("convoy_speed_kmh", speed.of_convoy(any_length, zone_3, zone_4, rule))
    dutch = rule.short_convoy
    yield replace(
        convoy,
        instead=[(convoy.required.low < rule.least_kmh, dutch.provision)] if dutch else [],
        listed=(craft.is_a("pusher", "push_tug") | craft.flag("pushes")).sure,
        tolerated=choose(harbour, 0.0, np.inf),
        of_part=of_formation,
    )


def _place_of(vessel: RowIndex, part: Texts, formations: Facts) -> RowIndex:
    """Returns the row of the formation that each measurement names, or -1."""

    def keys(vessels: RowIndex, names: Texts) -> list[tuple[int, str]]:
        return [(at, fold(name or "")) for at, name in zip(vessels.tolist(), names, strict=True)]

    places = {
        key: at for at, key in enumerate(keys(formations.vessel, formations.texts("formation")))
    }
    return np.array([places.get(key, -1) for key in keys(vessel, part)], dtype=np.intp)


CHECKS = (Check("speed", _check_speed),)
