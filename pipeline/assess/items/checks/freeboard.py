"""Freeboard, item 20, and safety clearance."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.vessel import outfit
from hawse.pipeline.model.groups import Groups
from hawse.rules import rounding
from hawse.rules.bounds import Amount, Bounds, choose, larger
from hawse.rules.doubt import merge_doubts
from hawse.rules.editions.items import Freeboard
from hawse.rules.items import freeboard

_SHAPE = ("sheer_fore_mm", "sheer_fore_quarter_m", "sheer_aft_mm", "sheer_aft_quarter_m")
_SIZES = [f"structure_{it}_m" for it in ("from_bow", "length", "breadth", "height", "deck_breadth")]


def _by_formula(craft: Craft, clearance_mm: float, rule: Freeboard) -> Bounds:
    """Calculates the least freeboard from sheer and superstructures, in mm.

    The rows of the table `superstructures` are taken to be all that a vessel has.

    The sheer is the rise of the deck towards the ends. `clearance_mm` is the required safety
    clearance, which sets how much of a hatch's height counts.
    """
    rows, hull = craft.part.tables["superstructures"], craft["length_m"].exact
    own, of = Groups(rows.vessel, len(craft)), rows.vessel
    start, length, breadth, height, deck = (rows.numbers(name) for name in _SIZES)
    hatch = rows.truth("hatch")
    height = np.select(
        [hatch.sure, hatch.never], [freeboard.hatch_height(height, clearance_mm), height], np.nan
    )
    decks = (deck, craft["breadth_m"].exact[of], deck)
    listed = (own.size() > 0) | craft.flag("flush_deck").sure
    lengths = [
        np.where(
            listed, own.sum(freeboard.effective_length(part, breadth, across, height, rule)), np.nan
        )
        for part, across in zip(
            freeboard.by_zone(start, length, hull[of], rule), decks, strict=True
        )
    ]
    fore, fore_at, aft, aft_at = (craft[name].exact for name in _SHAPE)
    sheers = [
        freeboard.effective_sheer(fore, fore_at, hull, rule.most_fore_sheer_mm, rule),
        freeboard.effective_sheer(aft, aft_at, hull, rule.most_aft_sheer_mm, rule),
    ]
    wanting = {name: own.any(~rows.given(name)) for name in (*_SIZES, "hatch")}
    of_rows = merge_doubts(listed & np.isnan(sum(lengths)), wanting, craft["breadth_m"].doubt)
    of_hull = (craft[name].doubt for name in ("length_m", *_SHAPE))
    doubt = merge_doubts(True, {"flush_deck": ~listed}, of_rows, *of_hull)
    return rounding.whole(freeboard.least(hull, lengths, sheers, doubt, rule))


def _freeboard(craft: Craft, rule: Freeboard) -> Iterator[Figure]:
    """Yields the least freeboard, and the least safety clearances of closed and open holds."""
    facts, passenger, equipment = craft.facts, craft.passenger, craft.is_a("floating_equipment")
    hopper = craft.is_a("worksite_craft") & craft.flag("hopper_barge")
    applies, open_holds = ~craft.is_a(*rule.without) & ~craft.canal, craft.flag("open_holds")
    instead = [
        (passenger.sure, rule.passenger_provision),
        (equipment.sure, rule.equipment_provision),
        (hopper.sure, rule.hopper_provision),
    ]

    def by_craft(usual: Amount, of_passenger: Amount, of_equipment: float) -> Bounds:
        own = choose(passenger, of_passenger, choose(equipment, of_equipment, usual))
        return choose(applies, own, 0.0)

    formula = _by_formula(craft, rule.clearance_mm, rule)
    if len(craft.part.tables["superstructures"]):
        formula = choose(open_holds, _by_formula(craft, rule.open_clearance_mm, rule), formula)
    by_stability = larger(craft["stability_freeboard_mm"], rule.passenger_mm)
    required = by_craft(choose(hopper, rule.hopper_mm, formula), by_stability, rule.equipment_mm)
    upright = freeboard.on_board(craft["side_height_m"], craft["draught_m"])
    known = facts.on_record("side_height_m") & facts.on_record("draught_m") & applies.maybe
    found = outfit.lesser(
        craft.certificate_entry("freeboard_mm"), upright, known, facts["side_height_m"]
    )
    # What is left when heeled is less than the upright freeboard, by an amount that is not known.
    found = found.blanked(equipment.maybe & (found.bounds >= rule.equipment_mm).maybe)
    yield Figure(
        "freeboard_mm",
        "20",
        required,
        rule.provision,
        instead=instead,
        listed=applies.maybe,
        found=found,
        tolerated=choose(craft.is_a("worksite_craft"), 0.0, required),
        grace=rule.grace,
    )

    figure = partial(
        Figure,
        item=None,
        provision=rule.clearance_provision,
        instead=instead,
        grace=rule.clearance_grace,
    )
    own = craft["stability_clearance_mm"]
    closed = by_craft(rule.clearance_mm, own, rule.equipment_clearance_mm)
    yield figure(
        "clearance_mm", required=closed, listed=facts.on_record("side_height_m") & applies.maybe
    )
    opened = by_craft(
        rule.open_clearance_mm,
        larger(own, rule.open_clearance_mm),
        rule.equipment_open_clearance_mm,
    )
    yield figure(
        "open_clearance_mm",
        required=opened,
        listed=(open_holds & applies).sure,
        grace=rule.clearance_grace + rule.open_clearance_grace,
    )


CHECKS = (Check("freeboard", _freeboard),)
