"""Paragraphs 10 to 14: the length and strength of each chain, and its swivel."""

from functools import partial

import numpy as np

from hawse.pipeline.assess.anchors.check import NEW_CHAINS, Answer, Check
from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.pipeline.facts.fact import CERTIFICATE, ON_BOARD, Fact
from hawse.rules import chains
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Texts, Truth, choose
from hawse.rules.requirement.crafts import Crafts
from hawse.rules.rounding import entry_as_meant, hundredths, whole


def strength_for(anchor_mass: Bounds, crafts: Crafts) -> Bounds:
    """The least breaking strength for an anchor of this mass, unrounded."""
    edition = crafts.edition
    strength = UNKNOWN if "chain_strength" in edition.not_at_hand else Bounds.of(0.0)
    if edition.chain_strength:
        strength = chains.strength(anchor_mass, edition.chain_strength)
    if edition.canal_barge:
        on_canals = chains.canal_strength(anchor_mass, edition.canal_barge)
        strength = choose(crafts.bow_is("canal") & crafts.known, on_canals, strength)
    return choose(crafts.under("chain_strength"), strength, 0.0)


def required_strength(rigs: CountedAnchors) -> Bounds:
    """What each chain must hold: for P′, or for its anchor's real mass if that is more."""
    return whole(
        _strength_in_use(rigs, chains.checked_mass(_theoretical_mass(rigs), rigs.real_mass))
    )


def _theoretical_mass(rigs: CountedAnchors) -> Bounds:
    """P′: each anchor's part of the required mass."""
    mass = rigs.required.mass * rigs.single_share * rigs.share
    # Of two that a survey lists and nobody weighed, the lighter may have any part up to half.
    if (lighter := rigs.is_second & ~rigs.weighed & ~rigs.version.in_order).any():
        less = Bounds.because(0 * mass.low, mass.high, mass.doubt, {"anchors.mass_kg": lighter})
        mass = choose(lighter, less, mass)
    return mass


def _strength_in_use(rigs: CountedAnchors, anchor_mass: Bounds) -> Bounds:
    return choose(rigs.in_use, strength_for(anchor_mass, rigs.required.crafts), 0.0)


def is_cable(rigs: CountedAnchors) -> Truth:
    """Whether it is a wire or rope that must be longer than a chain."""
    return rigs.anchor.one_of("rode", "cable") & rigs.required.crafts.under("cable")


def required_length(rigs: CountedAnchors, cable: Truth) -> Bounds:
    """How long each chain or `cable` must be."""
    metres, rule = choose(rigs.in_use, rigs.required.chain_m, 0.0), rigs.required.edition.cable
    return hundredths(chains.rode_length(metres, cable, rule) if rule else metres)


def _length(rigs: CountedAnchors) -> Answer:
    # Item 38 shows the chain's length even for a cable, so only a measured one needs the margin.
    length = rigs.anchor["chain_m"]
    cable = is_cable(rigs) & (length.evidence == ON_BOARD)
    required, found = required_length(rigs, cable), length.bounds
    provision = partial(_provision, rigs, "chain_length", cable.sure)
    return Answer(required.high > 0, found >= required, length, required, found, provision)


def _strength(rigs: CountedAnchors) -> Answer:
    """A certificate shows the strength for P′ even where a heavier anchor has a stronger chain.

    So it fails only below that figure, and between the two it takes a survey.
    """
    strength, required = _chain(rigs), required_strength(rigs)
    found, holds = strength.bounds, strength.bounds >= required
    if (on_paper := strength.evidence == CERTIFICATE).any():
        to_enter = _strength_in_use(rigs, _theoretical_mass(rigs))
        found = choose(on_paper, entry_as_meant(found, to_enter), found)
        holds, may_do = found >= required, on_paper & (found >= whole(to_enter)).maybe
        holds |= Truth.possibly(may_do, {"anchors.chain_kn": holds.never})
    provision = partial(_provision, rigs, "chain_strength")
    return Answer(required.high > 0, holds, strength, required, found, provision)


def _swivel(rigs: CountedAnchors) -> Answer | None:
    """Reading: as with chains, those of spare anchors are not checked."""
    rule, swivel = rigs.required.edition.swivel, rigs.anchor["swivel_kn"]
    if rule is None or not swivel.on_record.any():
        return None
    # An unknown chain is at least as strong as required, or it fails on its own account.
    chain, lawful = _chain(rigs), required_strength(rigs)
    measured = chain.evidence == ON_BOARD
    required = whole(chains.swivel_strength(choose(measured, chain.bounds, lawful), rule))
    strong, asked = swivel.bounds >= required, rigs.in_use & rigs.required.crafts.under("swivel")
    applies = swivel.on_record & asked.maybe & (measured | ~strong.sure)
    return Answer(applies, strong | ~asked, swivel, required, swivel.bounds)


def _chain(rigs: CountedAnchors) -> Fact:
    """Of two strengths in item 38, the lighter anchor has the lower."""
    return rigs.anchor["chain_kn"].where(rigs.is_second, rigs.anchor["weaker_chain_kn"])


def _provision(rigs: CountedAnchors, usual: str, cable: Flags | bool = False) -> Texts:
    crafts, edition = rigs.required.crafts, rigs.required.edition
    cited = np.array([edition.cite(usual), edition.cite("cable", usual)], dtype=object)
    own = crafts.where(lambda it: it.bow == "canal" or (it.bow_chain_m and usual == "chain_length"))
    return np.where(own.sure, crafts.provision, cited[np.asarray(cable, dtype=np.intp)])


LENGTH = Check("chain_short", "{end}_chain_m", ("chain_length",), NEW_CHAINS, _length, unit="m")
STRENGTH = Check(
    "chain_weak", "{end}_chain_kn", ("chain_strength",), NEW_CHAINS, _strength, unit="kN"
)
SWIVEL = Check(
    "swivel_weak",
    "swivel_kn",
    ("swivel",),
    "swivels",
    _swivel,
    unit="kN",
    remedy_figure="swivel_kn",
    reading="swivel",
    each_anchor=True,
)
CHECKS = (LENGTH, STRENGTH, SWIVEL)
