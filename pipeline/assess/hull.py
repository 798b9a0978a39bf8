"""The anchors that a vessel needs for itself, whatever it may push."""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from hawse.pipeline.assess.craft import Crafts
from hawse.pipeline.model.table import Table
from hawse.rules import mass, slow_basin
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Floats, Truth, choose
from hawse.rules.editions.model import Edition, SlowBasin


@dataclass(frozen=True)
class SlowBasinSums:
    applies: Truth
    number: Bounds
    factor: Bounds
    mass: Bounds


@dataclass(frozen=True)
class Hull:
    """Each step from the dimensions to the unrounded masses."""

    covered: Truth
    volume: Bounds
    tonnage: Floats
    by_displacement: Flags
    c: Bounds
    k: Bounds
    depth: Bounds
    formula: Bounds
    short_share: Bounds
    wind: Bounds
    basin: SlowBasinSums
    bow_needed: Truth
    bow: Bounds
    stern_share: Bounds
    stern_before_waiver: Bounds
    stern: Bounds


def hull_requirement(vessels: Table, typed: Crafts, crafts: Crafts, propels: Truth) -> Hull:
    edition = crafts.edition
    length, breadth, draught = map(vessels.bounds, ("length_m", "breadth_m", "draught_m"))
    volume = length * breadth * draught

    # Certificate item 21 holds either figure in one field, so a tonnage may stand in.
    wants_displacement = crafts.where(lambda craft: craft.tonnage == "displacement")
    by_displacement = wants_displacement & (
        _stated(vessels, "displacement_m3") | ~vessels.given("deadweight_t")
    )
    tonnage = np.where(
        by_displacement, vessels.numbers("displacement_m3"), vessels.numbers("deadweight_t")
    )
    possible = mass.possible_tonnage(tonnage, volume)
    least_volume = Bounds(np.where(volume.known, volume.low, possible.low), volume.high)
    covered = _covered(typed, length, least_volume, propels)

    def bow_is(*modes: str) -> Flags:
        return crafts.where(lambda craft: craft.bow in modes)

    own_c = crafts.each(lambda craft: craft.coefficient, float)
    c = choose(np.isnan(own_c), mass.coefficient(possible, edition.bow), own_c)
    k = choose(bow_is("formula"), mass.hull_factor(c, length, breadth, edition.bow), c)
    depth = choose(bow_is("side_height"), vessels.bounds("side_height_m"), draught)
    formula = mass.bow_mass(k, breadth, depth)
    short_share, wind = _adjustments(vessels, crafts, possible)
    basin = _slow_basin(vessels, edition.slow_basin)

    bow = choose(basin.applies, basin.mass, formula * short_share + wind)
    fixed = edition.canal_barge.anchor_kg if edition.canal_barge else UNKNOWN
    bow = choose(bow_is("unknown"), UNKNOWN, choose(bow_is("canal"), fixed, bow))
    asked = Truth(bow_is("formula", "flat", "canal"), ~bow_is("none", "side_height"))
    bow_needed = covered & (asked | (vessels.truth("self_propelled") & bow_is("side_height")))
    bow = choose(bow_needed, bow, 0.0)

    stern_share = _stern_share(crafts, length, edition)
    stern = choose(covered, bow * stern_share, 0.0)
    waived = mass.waive_light_stern(stern, edition.stern_waiver) if edition.stern_waiver else stern
    return Hull(
        covered,
        volume,
        tonnage,
        by_displacement,
        c,
        k,
        depth,
        formula,
        short_share,
        wind,
        basin,
        bow_needed,
        bow,
        stern_share,
        stern,
        waived,
    )


def _stated(vessels: Table, name: str) -> Flags:
    """A value that could not be read is unknown, but it is not absent: nothing stands in for it."""
    return vessels.given(name) | vessels.is_spoiled(name)


def _covered(typed: Crafts, length: Bounds, volume: Bounds, propels: Truth) -> Truth:
    scope = typed.edition.scope
    covered = propels | typed.where(lambda craft: craft.always_in_scope or scope is None)
    if scope:
        covered |= mass.in_scope(length, volume, scope)
    exempt_up_to = typed.each(lambda craft: craft.exempt_up_to_m, float)
    covered &= ~((length <= exempt_up_to) & ~np.isnan(exempt_up_to))
    return Truth(covered.sure & typed.known, covered.maybe | ~typed.known)


def _adjustments(vessels: Table, crafts: Crafts, tonnage: Bounds) -> tuple[Bounds, Bounds]:
    """The share of P for short stretches, and the mass added for a wind area."""
    share, wind = Bounds.of(np.ones(len(vessels))), Bounds.of(np.zeros(len(vessels)))
    if stretch := crafts.edition.short_stretch:
        granted = vessels.truth("short_stretch") & crafts.where(lambda craft: craft.short_stretch)
        share = mass.short_stretch_share(granted, tonnage, stretch)
    if area := crafts.edition.wind_area:
        there = reduce(or_, map(vessels.truth, area.where), Truth.of(np.zeros(len(vessels))))
        exposed = there & crafts.where(lambda craft: craft.wind_area)
        wind = mass.wind_mass(exposed, vessels.bounds("frontal_area_m2"), area)
    return share, wind


def _stern_share(crafts: Crafts, length: Bounds, edition: Edition) -> Bounds:
    always = Truth.of(crafts.where(lambda craft: craft.stern == "always"))
    share = mass.stern_share(length, always, edition.stern) if edition.stern else UNKNOWN
    share = choose(crafts.where(lambda craft: craft.stern == "unknown"), UNKNOWN, share)
    return choose(crafts.where(lambda craft: craft.stern == "none"), 0.0, share)


def _slow_basin(vessels: Table, rule: SlowBasin | None) -> SlowBasinSums:
    if rule is None:
        nothing = Bounds.of(np.zeros(len(vessels)))
        return SlowBasinSums(nothing > 0.0, nothing, nothing, nothing)

    length = vessels.bounds("length_m")
    houses = slow_basin.superstructure_weight(
        vessels.bounds("superstructure_length_m"), length, rule
    )
    cargo = slow_basin.deck_cargo_weight(
        ~vessels.equals("deck_cargo", "none"), vessels.equals("deck_cargo", "bulk"), rule
    )
    windage = houses * vessels.bounds("superstructure_area_m2")
    windage += cargo * vessels.bounds("deck_cargo_area_m2")
    number = slow_basin.equipment_number(
        length, vessels.bounds("breadth_m"), vessels.bounds("side_height_m"), windage
    )
    factor = choose(
        _stated(vessels, "basin_factor"), vessels.bounds("basin_factor"), rule.basin_factor
    )
    slow = slow_basin.is_slow(vessels.bounds("basin_current_kmh"), rule)
    return SlowBasinSums(
        slow & _stated(vessels, "basin_current_kmh"),
        number,
        factor,
        slow_basin.bow_mass(number, factor, rule),
    )
