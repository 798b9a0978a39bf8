"""The thickness of the plating, which is due at every periodic survey and has no item."""

from collections.abc import Iterator
from functools import partial

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import Plates
from hawse.rules.items import plates


def _plates(craft: Craft, rule: Plates) -> Iterator[Figure]:
    """Yields the least thickness of the plating and the bilge strake and of small spots in them."""
    passenger, double_hull = craft.passenger, craft.flag("double_hull")
    draught, spacing = craft["draught_m"], craft["frame_spacing_mm"]
    usual = plates.thickness(craft["length_m"], draught, spacing, double_hull, rule)
    own = plates.passenger_thickness(craft["waterline_length_m"], draught, spacing, rule)
    plain, bilge = (choose(passenger, own, each) for each in usual)
    proven = (passenger | double_hull) & ~craft.may_assume("proven_plate_mm")
    plain, bilge = (
        choose(proven, plates.proven(each, craft["proven_plate_mm"], rule), each)
        for each in (plain, bilge)
    )
    applies = ~craft.is_a(*rule.without) & ~craft.canal & craft.flag("steel_hull")
    towed = craft.is_a("barge") & craft.flag("only_towed")
    as_said = towed & ~craft.may_assume("only_towed")

    def in_tenths(thickness: Bounds) -> Bounds:
        return choose(applies, thickness.map(lambda mm: rounding.half_up(mm, 1)), 0.0)

    figure = partial(
        Figure,
        item=None,
        provision=rule.provision,
        instead=[(passenger.sure, rule.passenger.provision), (towed.sure, rule.towed_provision)],
    )
    for name, thickness in (("plate_mm", plain), ("bilge_plate_mm", bilge)):
        eased = plates.only_towed(thickness, rule)
        required, tolerated = (in_tenths(choose(it, eased, thickness)) for it in (as_said, towed))
        yield figure(name, required=required, tolerated=tolerated)
    for name, thickness in (("plate_spot_mm", plain), ("bilge_spot_mm", bilge)):
        # Article 15.02 has no allowance for small spots.
        spot = choose(passenger, thickness, plates.small_spot(thickness, rule))
        yield figure(name, required=in_tenths(spot), listed=False)


CHECKS = (Check("plates", _plates),)
