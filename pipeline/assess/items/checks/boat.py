"""The ship's boat: item 44."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules.bounds import choose
from hawse.rules.editions.items import Boat
from hawse.rules.items import lifesaving


def _boat(craft: Craft, rule: Boat) -> Iterator[Figure]:
    needed = craft.is_a(*rule.always) | craft.canal
    needed |= craft.is_a(*rule.by_deadweight) & lifesaving.carrier_needs_boat(
        craft["deadweight_t"], rule
    )
    needed |= craft.is_a(*rule.by_displacement) & lifesaving.tug_needs_boat(
        craft["displacement_m3"], rule
    )
    # Reading: article 18.05 excuses some worksite craft, so the others need one.
    needed |= craft.is_a("worksite_craft") & (craft.powered | ~craft.says("boat_on_site"))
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


CHECKS = (Check("boat", _boat),)
