"""Tow lines: item 40."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import Towing
from hawse.rules.items import lines


def _towing(craft: Craft, rule: Towing) -> Iterator[Figure]:
    tug, other = craft.is_a(*rule.tugs), craft.is_a(*rule.may_tow)
    other |= craft.is_a("canal_barge") & ~craft.canal
    tows = tug | (other & craft.says("may_tow"))
    strength = rounding.whole(lines.tow_strength(craft["power_kw"], tug, rule))
    for name, least in (("tow_m", Bounds.of(rule.length_m)), ("tow_kn", strength)):
        yield Figure(name, "40", choose(tows, least, 0.0), rule.provision, entered=True)
    too_long = lines.tows_upstream_only(craft["length_m"], rule) & craft.says("may_tow")
    craft.note("tows_upstream_only", too_long.sure, "may_tow", "{regulations} art. 16.05(2)")


CHECKS = (Check("towing", _towing),)
