"""Extinguishers (item 43), and the ship's boat, lifebuoys and lifejackets (item 44)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import transition
from hawse.rules.bounds import Bounds, choose, larger
from hawse.rules.editions.items import Boat, Extinguishers, Lifesaving
from hawse.rules.items import lifesaving


def _lifesaving(craft: Craft, rule: Lifesaving) -> Iterator[Figure]:
    """Yields the numbers of lifebuoys and lifejackets that each vessel needs."""
    canal, passenger = craft.items.canal_barge, craft.passenger
    instead = [(passenger.sure, rule.passenger_provision), *craft.canal_provision]
    figure = partial(Figure, item="44", provision=rule.provision, instead=instead)

    def buoys(name: str, of_passenger: Bounds, usual: float, of_canal_barge: float = 0.0) -> Figure:
        required = craft.unless_canal(choose(passenger, of_passenger, usual), of_canal_barge)
        return figure(name, required=craft.unless_bare(required))

    further = (
        choose(craft.may_assume(it), 0.0, craft[it]) for it in ("open_deck_2_m", "open_deck_3_m")
    )
    total = lifesaving.passenger_buoys([craft["open_deck_m"], *further], rule)
    lit, lined = lifesaving.lit_and_lined(total, rule)
    yield buoys("lifebuoys", total, rule.buoys, canal.buoys if canal else 0.0)
    yield replace(buoys("lifebuoys_lit", lit, rule.lit_buoys), listed=passenger.sure)
    yield replace(buoys("lifebuoys_lined", lined, 0.0), listed=passenger.sure)

    crew, carried = craft["persons_on_board"], choose(passenger, craft["passengers"], 0.0)
    jackets = craft.unless_canal(crew + carried, canal.jackets if canal else 0.0)
    # Collective gear from before that day may stand in for the passengers' jackets.
    old = passenger & (craft.since["first_certificate"] < transition.day(rule.collective_before))
    yield figure(
        "lifejackets",
        required=jackets,
        listed=jackets.low > 0,
        tolerated=choose(old, crew, jackets),
    )


def _boat(craft: Craft, rule: Boat) -> Iterator[Figure]:
    """Yields whether each vessel needs a ship's boat."""
    needed = craft.is_a(*rule.always) | craft.canal
    needed |= craft.is_a(*rule.by_deadweight) & lifesaving.carrier_needs_boat(
        craft["deadweight_t"], rule
    )
    needed |= craft.is_a(*rule.by_displacement) & lifesaving.tug_needs_boat(
        craft["displacement_m3"], rule
    )
    # Reading: article 18.05 excuses some worksite craft, so the others need one.
    needed |= craft.is_a("worksite_craft") & (craft.powered | ~craft.flag("boat_on_site"))
    waivable = craft.passenger & lifesaving.boat_may_be_waived(
        craft["passengers"], craft["length_m"], craft["waterline_length_m"], rule
    )
    yield Figure(
        "boat",
        "44",
        choose(needed, 1.0, 0.0),
        rule.provision,
        "yes",
        instead=craft.canal_provision,
        listed=True,
        tolerated=choose(needed & ~waivable, 1.0, 0.0),
    )


def _extinguishers(craft: Craft, rule: Extinguishers) -> Iterator[Figure]:
    """Yields the number of portable extinguishers that each vessel needs."""
    canal, passenger, powered = craft.items.canal_barge, craft.passenger, craft.powered

    def with_engines(name: str) -> Bounds:
        """Unless it says otherwise, a vessel with engines has at least one."""
        return larger(craft[name], choose(craft.may_assume(name, powered.sure), 1.0, 0.0))

    steered = craft.flag("has_wheelhouse") | craft.may_assume("has_wheelhouse", powered.sure)
    wheelhouse = choose(steered, 1.0, 0.0)
    basic = wheelhouse + craft["accommodation_entrances"] + with_engines("engine_room_entrances")
    places = with_engines("engine_room_places")
    below = craft.by_regime(
        lambda it: lifesaving.extinguishers_below_deck(
            craft.power, places, it.extinguishers or rule
        )
    )
    fire_rooms = craft["galleys"] + craft["flammable_stores"]
    added = lifesaving.passenger_extinguishers(
        craft["passenger_area_m2"], craft["cabins"], fire_rooms, rule
    )
    on_deck = craft.is_a("floating_equipment") & craft.flag("machinery_on_deck")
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


CHECKS = (
    Check("lifesaving", _lifesaving),
    Check("boat", _boat),
    Check("extinguishers", _extinguishers),
)
