"""Chains, swivels and cables: paragraphs 10 to 14."""

from functools import partial

import numpy as np

from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, Truth, choose, larger
from hawse.rules.editions import model


def bow_length(length: Bounds, rule: model.ChainLength) -> Bounds:
    """Paragraph 10: L + 10, within a least and a greatest length."""
    beyond = length + rule.bow_beyond_length_m
    return beyond.map(lambda metres: np.clip(metres, rule.bow_least_m, rule.bow_most_m))


def must_stop(length: Bounds, breadth: Bounds, rule: model.Stopping) -> Truth:
    """Reading, from article 5.07: what is too large to turn must stop facing downstream."""
    return (length > rule.length_m) | (breadth > rule.breadth_m)


def stern_length(stops_downstream: Truth, rule: model.ChainLength) -> Bounds:
    """Paragraph 10, last sentences."""
    return choose(stops_downstream, rule.stern_stopping_m, rule.stern_m)


def pair_share(own: Bounds, other: Bounds) -> Bounds:
    """Paragraph 11: two anchors share P as their equivalent masses do."""
    return Bounds.of(1.0) / (other / own + 1.0)


def strength(anchor_mass: Bounds, rule: model.ChainStrength) -> Bounds:
    """Paragraph 11: the least breaking strength R for one anchor of mass P′."""

    def kilonewtons(kg: Floats) -> Floats:
        tapered = rule.light_kn_per_kg - (kg - rule.light_up_to_kg) / rule.taper_kg
        above_light = np.where(kg <= rule.heavy_above_kg, tapered, rule.heavy_kn_per_kg)
        return np.where(kg <= rule.light_up_to_kg, rule.light_kn_per_kg, above_light) * kg

    return anchor_mass.map(kilonewtons)


def pair_strength(stronger: Bounds, weaker: Bounds, rule: model.ChainStrength) -> Bounds:
    """Reading: two unlike entries in item 38 are worth two like ones that hold as much in all."""
    held = partial(_mass_held, rule=rule)
    return rounding.whole(strength((stronger.map(held) + weaker.map(held)) / 2.0, rule))


def least_weaker_strength(
    stronger: Floats, total_mass: Floats, rule: model.ChainStrength
) -> Floats:
    """Reading: the lower of two entries in item 38 holds the mass that the higher one leaves."""
    # Both entries may have been rounded down.
    left = np.maximum(total_mass - _mass_held(stronger + 0.5, rule), 0.0)
    return rounding.down(strength(Bounds.of(left), rule).low)


def _mass_held(entry: Floats, rule: model.ChainStrength) -> Floats:
    """The heaviest anchor whose rounded strength is this entry."""
    masses = np.arange(0.0, 10 * rule.heavy_above_kg, 0.5)
    strengths = strength(Bounds.of(masses), rule).low
    return np.asarray(np.interp(rounding.most_giving(entry), strengths, masses))


def checked_mass(theoretical: Bounds, real: Bounds) -> Bounds:
    """Paragraph 12: the chain of an anchor heavier than P′ is checked on the real mass."""
    return larger(theoretical, real)


def canal_strength(anchor_mass: Bounds, rule: model.CanalBarge) -> Bounds:
    """Article 19.02(5): a third of the anchor's mass."""
    return anchor_mass / rule.kg_per_kn


def swivel_strength(chain_strength: Bounds, rule: model.Margin) -> Bounds:
    """Paragraph 13. Reading: measured against the chain that the swivel joins."""
    return chain_strength * rule.factor


def rode_length(chain_length: Bounds, is_cable: Truth, rule: model.Margin) -> Bounds:
    """Paragraph 14: a wire or rope must be longer than the chain."""
    return chain_length * choose(is_cable, rule.factor, 1.0)
