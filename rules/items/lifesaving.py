"""The ship's boat, lifebuoys and extinguishers: articles 10.03 to 10.05, 15.09 and 15.12."""

from collections.abc import Sequence

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Truth, choose
from hawse.rules.editions.items import Boat, Extinguishers, Lifesaving

_SIDES = 2


def carrier_needs_boat(deadweight: Bounds, rule: Boat) -> Truth:
    """Returns whether a motor vessel or towed barge is large enough to need a boat."""
    return deadweight > rule.above_t


def tug_needs_boat(displacement: Bounds, rule: Boat) -> Truth:
    """Returns whether a tug or pusher is large enough to need a boat."""
    return displacement > rule.above_m3


def boat_may_be_waived(passengers: Bounds, length: Bounds, waterline: Bounds, rule: Boat) -> Truth:
    """Article 15.15(5) and (6): returns whether a passenger vessel is small enough for a waiver.

    The authority judges the rescue gear.
    """
    small = (passengers <= rule.small_passengers) & (waterline <= rule.small_waterline_m)
    return small | ((passengers <= rule.nimble_passengers) & (length <= rule.nimble_length_m))


def passenger_buoys(open_decks: Sequence[Bounds], rule: Lifesaving) -> Bounds:
    """Returns a passenger vessel's number of lifebuoys.

    Reading: each side of an open deck needs one for each stretch that is begun.
    """
    added = ((deck / rule.apart_m).map(rounding.up) * _SIDES for deck in open_decks)
    return sum(added, Bounds.of(rule.buoys))


def lit_and_lined(buoys: Bounds, rule: Lifesaving) -> tuple[Bounds, Bounds]:
    """Splits the lifebuoys into those with a light and with a line. Reading: an odd one is lit."""
    lit, lined = buoys * rule.lit_share, buoys * (1 - rule.lit_share)
    return lit.map(rounding.up), lined.map(np.floor)


def extinguishers_below_deck(power: Bounds, places: Bounds, rule: Extinguishers) -> Bounds:
    """Returns the number for the engine rooms: by their power, or else one at each of `places`."""
    if rule.below_deck_above_kw is None:
        return places
    return choose(power > rule.below_deck_above_kw, 1.0, 0.0)


def passenger_extinguishers(
    area: Bounds, cabins: Bounds, fire_rooms: Bounds, rule: Extinguishers
) -> Bounds:
    """Returns the extra number for a passenger vessel. Reading: the area is rounded up too."""
    by_area, by_cabins = area / rule.passenger_m2, cabins / rule.cabins
    return by_area.map(rounding.up) + by_cabins.map(rounding.up) + fire_rooms
