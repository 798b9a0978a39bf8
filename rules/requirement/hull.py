"""Calculates the anchors that a vessel needs for itself, whatever it may push."""

from dataclasses import dataclass

import numpy as np

from hawse.rules import mass, slow_basin
from hawse.rules.bounds import UNKNOWN, Bounds, Truth, choose, larger, smaller
from hawse.rules.editions.model import Edition, SlowBasin
from hawse.rules.requirement.crafts import Crafts
from hawse.rules.requirement.fact_table import FactTable

ZONES = ("german_zone_3_4", "czech_zone_3_4")


@dataclass(frozen=True, eq=False)
class Formula:
    """Paragraphs 1 and 2: from the tonnage to P = k·B·T."""

    by_displacement: Truth
    tonnage: Bounds
    c: Bounds
    k: Bounds
    depth: Bounds
    mass: Bounds


@dataclass(frozen=True, eq=False)
class Adjustments:
    """The shares of P for short stretches and for a national zone, and the mass for wind."""

    short_share: Bounds
    zone_share: Bounds
    wind: Bounds

    def applied_to(self, formula: Bounds) -> Bounds:
        """Gives the adjusted bow mass. Reading: a short stretch in a zone is not reduced twice."""
        return formula * smaller(self.short_share, self.zone_share) + self.wind


@dataclass(frozen=True, eq=False)
class SlowBasinSums:
    """The UNECE draft's equipment number, and the mass that it gives."""

    applies: Truth
    number: Bounds
    factor: Bounds
    mass: Bounds


@dataclass(frozen=True, eq=False)
class OwnStern:
    """Paragraph 3: the stern's share of P, and its mass before and after the waiver."""

    share: Bounds
    before_waiver: Bounds
    mass: Bounds


@dataclass(frozen=True, eq=False)
class Hull:
    """Each step from the dimensions to the unrounded masses."""

    covered: Truth
    volume: Bounds
    formula: Formula
    adjustments: Adjustments
    basin: SlowBasinSums
    bow_needed: Truth
    bow: Bounds
    stern: OwnStern


def hull_requirement(vessels: FactTable, typed: Crafts, crafts: Crafts, propels: Truth) -> Hull:
    """Calculates each vessel's own bow and stern mass from its dimensions.

    `typed` are the craft by their type alone, and `crafts` those whose rules they follow.
    """
    edition, length = crafts.edition, vessels.bounds("length_m")
    volume = length * vessels.bounds("breadth_m") * vessels.bounds("draught_m")
    formula = _formula(vessels, crafts)
    least_volume = choose(volume.known, volume, larger(volume, formula.tonnage.low))
    covered = _covered(typed, length, least_volume, propels | vessels.truth("may_tow"))
    adjustments = _adjustments(vessels, crafts, formula.tonnage)
    basin = _slow_basin(vessels, edition.slow_basin)

    bow = choose(basin.applies, basin.mass, adjustments.applied_to(formula.mass))
    bow = larger(bow, crafts.own_figure(lambda craft: craft.least_kg, Bounds.of(0.0)))
    fixed = edition.canal_barge.anchor_kg if edition.canal_barge else UNKNOWN
    asked = ~crafts.bow_is("none") & (
        ~crafts.bow_is("side_height") | vessels.truth("self_propelled")
    )
    needed = crafts.open_if_unknown(covered & asked)
    bow = crafts.if_known(choose(needed, choose(crafts.bow_is("canal"), fixed, bow), 0.0))
    stern = _own_stern(crafts, length, bow)
    return Hull(covered, volume, formula, adjustments, basin, needed, bow, stern)


def coefficient(tonnage: Bounds, edition: Edition) -> Bounds:
    """Returns the coefficient c from the edition's table, or from its rule for small craft."""
    c = mass.coefficient(tonnage, edition.bow)
    if rule := edition.small_craft:
        return mass.small_craft_coefficient(c, tonnage, edition.bow, rule)
    return c


def _formula(vessels: FactTable, crafts: Crafts) -> Formula:
    """Calculates P = k·B·T, in the form that each vessel's kind of craft takes."""
    table, length, breadth = crafts.edition.bow, *map(vessels.bounds, ("length_m", "breadth_m"))
    by_displacement = crafts.where(lambda craft: craft.tonnage == "displacement") & crafts.known
    tonnage = choose(by_displacement, *map(vessels.bounds, ("displacement_m3", "deadweight_t")))
    c = crafts.own_figure(lambda craft: craft.coefficient, coefficient(tonnage, crafts.edition))
    by_root, by_height = crafts.bow_is("formula"), crafts.bow_is("side_height") & crafts.known
    k = choose(by_root, mass.hull_factor(c, length, breadth, table), c)
    depth = choose(by_height, *map(vessels.bounds, ("side_height_m", "draught_m")))
    rooted = mass.bow_mass_by_root(c, length, breadth, depth, table)
    kilograms = choose(by_root, rooted, mass.bow_mass(c, breadth, depth))
    return Formula(by_displacement, tonnage, c, k, depth, kilograms)


def _covered(typed: Crafts, length: Bounds, volume: Bounds, moves_others: Truth) -> Truth:
    """Article 1.02: returns whether the regulations apply.

    They do to any craft that tows or pushes.
    """
    scope = typed.edition.scope
    covered = moves_others | typed.where(lambda craft: craft.always_in_scope or scope is None)
    if scope:
        covered |= mass.in_scope(length, volume, scope)
    limit = typed.own_figure(lambda craft: craft.exempt_up_to_m, Bounds.of(0.0))
    short = typed.where(lambda craft: craft.exempt_up_to_m) & (length <= limit)
    return typed.open_if_unknown(covered & ~short)


def _adjustments(vessels: FactTable, crafts: Crafts, tonnage: Bounds) -> Adjustments:
    """Calculates the reductions for short stretches and zones, and the addition for wind."""
    edition, nowhere = crafts.edition, Truth.of(np.zeros(len(vessels), dtype=bool))
    short = zone = Bounds.of(np.ones(len(vessels)))
    wind = Bounds.of(np.zeros(len(vessels)))
    if stretch := edition.short_stretch:
        granted = vessels.truth("short_stretch") & crafts.where(lambda craft: craft.short_stretch)
        short = mass.short_stretch_share(granted, tonnage, stretch)
    # Reading: a craft with a figure of its own has had its relief.
    by_table = crafts.where(lambda craft: craft.coefficient is None and craft.bow != "canal")
    for name in ZONES:
        if rule := getattr(edition, name):
            zone = smaller(zone, mass.zone_share(vessels.truth(name) & by_table, rule))
    if area := edition.wind_area:
        there = nowhere
        for name in area.where:
            there |= vessels.truth(name)
        exposed = there & crafts.where(lambda craft: craft.wind_area)
        wind = mass.wind_mass(exposed, vessels.bounds("frontal_area_m2"), area)
    return Adjustments(short, zone, wind)


def _own_stern(crafts: Crafts, length: Bounds, bow: Bounds) -> OwnStern:
    """Calculates the stern mass as a share of the bow mass."""
    edition, always = crafts.edition, crafts.where(lambda craft: craft.stern == "always")
    share = mass.stern_share(length, always, edition.stern) if edition.stern else UNKNOWN
    share = choose(crafts.where(lambda craft: craft.stern == "unknown"), UNKNOWN, share)
    share = crafts.if_known(choose(crafts.where(lambda craft: craft.stern == "none"), 0.0, share))
    stern, waiver = bow * share, edition.stern_waiver
    return OwnStern(share, stern, mass.waive_light_stern(stern, waiver) if waiver else stern)


def _slow_basin(vessels: FactTable, rule: SlowBasin | None) -> SlowBasinSums:
    """Calculates the bow mass from the equipment number, for an edition that has that rule."""
    if rule is None:
        nothing = Bounds.of(np.zeros(len(vessels)))
        return SlowBasinSums(nothing > 0.0, nothing, nothing, nothing)

    length = vessels.bounds("length_m")
    houses = slow_basin.superstructure_weight(
        vessels.bounds("superstructure_length_m"), length, rule
    )
    cargo = slow_basin.deck_cargo_weight(
        ~vessels.one_of("deck_cargo", "none"), vessels.one_of("deck_cargo", "bulk"), rule
    )
    windage = houses * vessels.bounds("superstructure_area_m2")
    windage += cargo * vessels.bounds("deck_cargo_area_m2")
    number = slow_basin.equipment_number(
        length, vessels.bounds("breadth_m"), vessels.bounds("side_height_m"), windage
    )
    factor = choose(
        vessels.on_record("basin_factor"), vessels.bounds("basin_factor"), rule.basin_factor
    )
    slow = slow_basin.is_slow(vessels.bounds("basin_current_kmh"), rule)
    return SlowBasinSums(
        slow & vessels.on_record("basin_current_kmh"),
        number,
        factor,
        slow_basin.bow_mass(number, factor, rule),
    )
