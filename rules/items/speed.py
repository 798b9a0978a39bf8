"""The least speed through the water, in km/h: article 5.06."""

from hawse.rules.bounds import Bounds, Truth, choose
from hawse.rules.editions.items import Speed


def of_convoy(length: Bounds, zone_3: Truth, zone_4: Truth, rule: Speed) -> Bounds:
    """Returns a convoy's least speed. It is lower for a short one kept to Dutch zones 3 and 4."""
    if (dutch := rule.short_convoy) is None:
        return Bounds.of(rule.least_kmh)
    in_zone = choose(zone_4, dutch.zone_4_kmh, choose(zone_3, dutch.zone_3_kmh, rule.least_kmh))
    return choose(length <= dutch.length_m, in_zone, rule.least_kmh)


def is_high(speed: Bounds, rule: Speed) -> Truth:
    """Returns whether this speed makes a high-speed craft."""
    return speed > rule.high_above_kmh
