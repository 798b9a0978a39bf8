"""Chains, swivels and cables: paragraphs 10 to 14."""

from functools import partial

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, Truth, choose, larger
from hawse.rules.doubt import merge_doubts
from hawse.rules.editions import model


def bow_length(length: Bounds, rule: model.ChainLength) -> Bounds:
    """Paragraph 10: L + 10, within a least and a greatest length."""
    beyond = length + rule.bow_beyond_length_m
    return beyond.map(lambda metres: np.clip(metres, rule.bow_least_m, rule.bow_most_m))


def must_stop(length: Bounds, breadth: Bounds, rule: model.Stopping) -> Truth:
    """Returns whether a craft is too large to turn, and so must stop facing downstream.

    This is a reading of article 5.07.
    """
    return (length > rule.length_m) | (breadth > rule.breadth_m)


def stern_length(stops_downstream: Truth, rule: model.ChainLength) -> Bounds:
    """Paragraph 10: gives the stern chain's length, which is greater if it must stop downstream."""
    return choose(stops_downstream, rule.stern_stopping_m, rule.stern_m)


def pair_share(own: Bounds, other: Bounds) -> Bounds:
    """Paragraph 11: returns one anchor's share of P, by the pair's equivalent masses."""
    return Bounds.of(1.0) / (other / own + 1.0)


def strength(anchor_mass: Bounds, rule: model.ChainStrength) -> Bounds:
    """Paragraph 11: the least breaking strength R for one anchor of mass P′."""

    def kilonewtons(kg: Floats) -> Floats:
        tapered = rule.light_kn_per_kg - (kg - rule.light_up_to_kg) / rule.taper_kg
        above_light = np.where(kg <= rule.heavy_above_kg, tapered, rule.heavy_kn_per_kg)
        return np.where(kg <= rule.light_up_to_kg, rule.light_kn_per_kg, above_light) * kg

    return anchor_mass.map(kilonewtons)


def pair_strength(stronger: Bounds, weaker: Bounds, rule: model.ChainStrength) -> Bounds:
    """Returns the strength of two equal chains that hold as much as two unequal ones in item 38.

    This is a reading.
    """
    held = partial(_mass_held, rule=rule)
    return rounding.whole(strength((stronger.map(held) + weaker.map(held)) / 2.0, rule))


def least_weaker_strength(
    stronger: Floats, total_mass: Floats, rule: model.ChainStrength
) -> Floats:
    """Returns the least that the lower of two entries in item 38 may be.

    Reading: it must hold the part of the mass that the higher entry does not.
    """
    # Both entries may have been rounded down.
    left = np.maximum(total_mass - _mass_held(stronger + 0.5, rule), 0.0)
    return rounding.down(strength(Bounds.of(left), rule).low)


def _mass_held(entry: Floats, rule: model.ChainStrength) -> Floats:
    """Returns the mass of the heaviest anchor whose required strength rounds to this entry."""
    masses = np.arange(0.0, 10 * rule.heavy_above_kg, 0.5)
    strengths = strength(Bounds.of(masses), rule).low
    return np.asarray(np.interp(rounding.most_giving(entry), strengths, masses))


def checked_mass(theoretical: Bounds, real: Bounds) -> Bounds:
    """Paragraph 12: the chain of an anchor heavier than P′ is checked on the real mass.

    Reading: an anchor that weighs P′ rounded up to a whole kg is not heavier than P′. Otherwise
    the very gear that items 37 and 38 prescribe could fail by 1 kN.
    """
    heavier = larger(theoretical, real)
    surely_heavier = real.low > rounding.up(theoretical.high)
    low = np.where(surely_heavier, real.low, np.maximum(theoretical.low, real.low - 1))
    high = np.where(real.high > rounding.up(theoretical.low), heavier.high, theoretical.high)
    near = ~surely_heavier & (real.high > theoretical.low)
    return Bounds.because(low, high, heavier.doubt, merge_doubts(near, theoretical.doubt))


def canal_strength(anchor_mass: Bounds, rule: model.CanalBarge) -> Bounds:
    """Article 19.02(5): a canal barge's chain holds, in kN, a third of its anchor's kg."""
    return anchor_mass / rule.kg_per_kn


def swivel_strength(chain_strength: Bounds, rule: model.Margin) -> Bounds:
    """Paragraph 13: returns a swivel's least strength. Reading: it follows from its chain's."""
    return chain_strength * rule.factor


def rode_length(chain_length: Bounds, is_cable: Truth, rule: model.Margin) -> Bounds:
    """Paragraph 14: a wire or rope must be longer than the chain."""
    return chain_length * choose(is_cable, rule.factor, 1.0)
