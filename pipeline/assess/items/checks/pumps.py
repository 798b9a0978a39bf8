"""Bilge pumps: item 35."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import Pumps
from hawse.rules.items import pumps


def _pumps(craft: Craft, rule: Pumps) -> Iterator[Figure]:
    """Yields the number and capacity of the bilge pumps, and the least diameters of their pipes."""
    canal, passenger, length = craft.items.canal_barge, craft.passenger, craft["length_m"]
    deadweight, displacement = craft["deadweight_t"], craft["displacement_m3"]
    single = ~passenger & pumps.one_suffices(
        craft.power, craft.carries_goods, deadweight, displacement, rule
    )
    crewless = craft.is_a("worksite_craft") & ~craft.flag("crewed")

    def figure(name: str, usual: Bounds, of_canal_barge: float = 0.0) -> Figure:
        required = craft.unless_bare(craft.unless_canal(usual, of_canal_barge))
        return Figure(
            name,
            "35",
            required,
            rule.provision,
            instead=craft.canal_provision,
            tolerated=choose(crewless, 0.0, required),
            grace=rule.grace,
            entered=True,
        )

    instead = [(passenger.sure, rule.passenger_provision), *craft.canal_provision]
    counted = partial(replace, instead=instead, grace=rule.number_grace)
    yield counted(figure("pumps", choose(single, 1.0, rule.count), canal.pumps if canal else 0.0))
    by_hand = single & ~craft.is_a("floating_equipment")
    yield counted(figure("pumps_powered", choose(passenger, rule.count, choose(by_hand, 0.0, 1.0))))

    sized = ~craft.is_a(*rule.number_only)
    height, compartment = craft["side_height_m"], craft["longest_compartment_m"]
    main, branch = pumps.diameters(length, craft["breadth_m"], height, compartment, rule)
    for name, diameter, needed in (
        ("pump_1_lmin", main, sized),
        ("pump_2_lmin", branch, sized & ~single),
    ):
        yield figure(name, choose(needed, rounding.whole(pumps.capacity(diameter, rule)), 0.0))
    for name, diameter in (("main_pipe_mm", main), ("branch_pipe_mm", branch)):
        pipe = figure(name, choose(sized, rounding.whole(pumps.pipe(diameter, length, rule)), 0.0))
        listed = pipe.required.known & (pipe.required.high > 0)
        yield replace(pipe, item=None, listed=listed, entered=False)


CHECKS = (Check("pumps", _pumps),)
