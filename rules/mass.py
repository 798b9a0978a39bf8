"""Which craft need anchors, and how heavy: article 1.02, and paragraphs 1 to 3 of article 10.01."""

import numpy as np

from hawse.rules.bounds import NOISE, UNKNOWN, Bounds, Floats, Truth, choose, larger, smaller
from hawse.rules.editions import model

# Reading: the least share of an overall size that the hull has.
LEAST_OF_OVERALL = 0.9


def in_scope(length: Bounds, volume: Bounds, rule: model.Scope) -> Truth:
    """Article 1.02(1): a craft is covered by its length, or else by L·B·T."""
    return (length >= rule.length_m) | (volume >= rule.volume_m3)


def possible_tonnage(least: Bounds, volume: Bounds) -> Bounds:
    """Returns the range of an unknown tonnage: at least `least`, and at most the hull's L·B·T."""
    return Bounds(least.low, np.maximum(volume.high, least.low))


def within_overall(overall: Bounds, least_share: Floats | float = LEAST_OF_OVERALL) -> Bounds:
    """Gives the range of a hull's length or breadth. Reading: 90 to 100 % of the overall figure."""
    return Bounds(overall.low * least_share, overall.high)


def coefficient(tonnage: Bounds, rule: model.Bow) -> Bounds:
    """Looks up the coefficient c: by deadweight in paragraph 1, by displacement in paragraph 2."""
    table = np.array(rule.coefficients)
    return tonnage.map(lambda tonnes: table[np.searchsorted(rule.tonnage_limits, tonnes - NOISE)])


def small_craft_coefficient(
    c: Bounds, tonnage: Bounds, table: model.Bow, rule: model.SmallCraft
) -> Bounds:
    """Returns c under ES-TRIN, which has lower values for small craft.

    Reading: until an edition file gives those values, c may be any lower one.
    """
    if any(limit <= rule.tonnage for limit in table.tonnage_limits):
        return c
    lower = larger(smaller(UNKNOWN, c), rule.least_coefficient)
    return choose(tonnage <= rule.tonnage, lower, c)


def hull_factor(c: Bounds, length: Bounds, breadth: Bounds, rule: model.Bow) -> Bounds:
    """Paragraph 1: k = c·√(L/(8·B))."""
    if rule.slenderness is None:
        return c * UNKNOWN
    return c * (length / (breadth * rule.slenderness)).map(np.sqrt)


def bow_mass(k: Bounds, breadth: Bounds, draught: Bounds) -> Bounds:
    """Paragraph 1: P = k·B·T."""
    return k * breadth * draught


def bow_mass_by_root(
    c: Bounds, length: Bounds, breadth: Bounds, draught: Bounds, rule: model.Bow
) -> Bounds:
    """Returns P = k·B·T with B brought under the root, so that a range of B counts only once."""
    one = Bounds.of(1.0)
    return bow_mass(hull_factor(c, length * breadth, one, rule), one, draught)


def zone_share(kept_to_zone: Truth, rule: model.Zone) -> Bounds:
    """Returns the share of the mass, at both ends, for a vessel kept to zones 3 and 4."""
    numerator, denominator = rule.fraction
    return choose(kept_to_zone, numerator / denominator, 1.0)


def short_stretch_share(granted: Truth, tonnage: Bounds, rule: model.ShortStretch) -> Bounds:
    """Paragraph 1, last sentence: a small vessel kept to short stretches needs part of P."""
    numerator, denominator = rule.fraction
    return choose(granted & (tonnage <= rule.tonnage_t), numerator / denominator, 1.0)


def wind_mass(exposed: Truth, frontal_area: Bounds, rule: model.WindArea) -> Bounds:
    """Paragraph 2: what a passenger vessel below Emmerich adds to P."""
    return choose(exposed, frontal_area * rule.kg_per_m2, 0.0)


def stern_share(length: Bounds, also_when_short: Truth, rule: model.Shares) -> Bounds:
    """Paragraph 3: the stern's share of P. Of short vessels, only those for goods have one."""
    short = choose(also_when_short, rule.short_share, 0.0)
    return choose(length > rule.long_above_m, rule.long_share, short)


def waive_light_stern(mass: Bounds, rule: model.SternWaiver) -> Bounds:
    """Paragraph 3(a): returns 0 for a stern mass below the limit, and else the mass.

    Reading: the unrounded figure is tested, and formations have no such waiver.
    """
    return mass.map(lambda kg: np.where(kg < rule.below_kg - NOISE, 0.0, kg))
