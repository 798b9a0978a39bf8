"""Portable extinguishers: item 43."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules.bounds import Bounds, choose, larger
from hawse.rules.editions.items import Extinguishers
from hawse.rules.items import lifesaving


def _extinguishers(craft: Craft, rule: Extinguishers) -> Iterator[Figure]:
    canal, passenger, powered = craft.items.canal_barge, craft.passenger, craft.powered

    def with_engines(name: str) -> Bounds:
        """Unless it says otherwise, a vessel with engines has at least one."""
        return larger(craft[name], choose(craft.presumes(name, powered.sure), 1.0, 0.0))

    steered = craft.says("has_wheelhouse") | craft.presumes("has_wheelhouse", powered.sure)
    wheelhouse = choose(steered, 1.0, 0.0)
    basic = wheelhouse + craft["accommodation_entrances"] + with_engines("engine_room_entrances")
    places = with_engines("engine_room_places")
    below = craft.either(
        lambda it: lifesaving.extinguishers_below_deck(
            craft.power, places, it.extinguishers or rule
        )
    )
    fire_rooms = craft["galleys"] + craft["flammable_stores"]
    added = lifesaving.passenger_extinguishers(
        craft["passenger_area_m2"], craft["cabins"], fire_rooms, rule
    )
    on_deck = craft.is_a("floating_equipment") & craft.says("machinery_on_deck")
    usual = (
        basic
        + craft["service_room_entrances"]
        + below
        + choose(passenger, added, 0.0)
        + choose(on_deck, 1.0, 0.0)
    )
    # Article 21.02 leaves out the service rooms and the places below deck.
    usual = choose(craft.is_a("recreational"), larger(basic, rule.least_recreational), usual)
    yield Figure(
        "extinguishers",
        "43",
        craft.unless_bare(craft.unless_canal(usual, canal.extinguishers if canal else 0.0)),
        rule.provision,
        instead=[(passenger.sure, rule.passenger_provision), *craft.canal_provision],
    )


CHECKS = (Check("extinguishers", _extinguishers),)
