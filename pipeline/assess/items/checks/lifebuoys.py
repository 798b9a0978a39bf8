"""Lifebuoys and lifejackets: item 44."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import transition
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import Lifesaving
from hawse.rules.items import lifesaving


def _lifesaving(craft: Craft, rule: Lifesaving) -> Iterator[Figure]:
    canal, passenger = craft.items.canal_barge, craft.passenger
    instead = [(passenger.sure, rule.passenger_provision), *craft.canal_provision]
    figure = partial(Figure, item="44", provision=rule.provision, instead=instead)

    def buoys(name: str, of_passenger: Bounds, usual: float, of_canal_barge: float = 0.0) -> Figure:
        required = craft.unless_canal(choose(passenger, of_passenger, usual), of_canal_barge)
        return figure(name, required=craft.unless_bare(required))

    further = (
        choose(craft.presumes(it), 0.0, craft[it]) for it in ("open_deck_2_m", "open_deck_3_m")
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


CHECKS = (Check("lifesaving", _lifesaving),)
