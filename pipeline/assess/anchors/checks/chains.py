"""Paragraphs 10 to 14: the length and strength of each chain, and its swivel."""

from functools import partial

import numpy as np

from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import CERTIFICATE, ON_BOARD, Fact
from hawse.rules import chains
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Texts, Truth, choose
from hawse.rules.requirement.crafts import Crafts
from hawse.rules.rounding import entry_as_meant, hundredths, whole


def strength_for(anchor_mass: Bounds, crafts: Crafts) -> Bounds:
    """Returns the least breaking strength in kN of the chain for an anchor of this mass.

    The figure is not rounded. `crafts` gives each row's kind of craft and the edition: a canal
    barge has its own formula, and a craft that the rule does not cover gets 0.
    """
    edition = crafts.edition
    strength = UNKNOWN if "chain_strength" in edition.not_at_hand else Bounds.of(0.0)
    if edition.chain_strength:
        strength = chains.strength(anchor_mass, edition.chain_strength)
    if edition.canal_barge:
        on_canals = chains.canal_strength(anchor_mass, edition.canal_barge)
        strength = choose(crafts.bow_is("canal") & crafts.known, on_canals, strength)
    return choose(crafts.under("chain_strength"), strength, 0.0)


def required_strength(counted: CountedAnchors) -> Bounds:
    """Returns the strength in kN that each anchor's chain must have.

    It follows from the anchor's share of the required mass (P′), or from its real mass if that is
    more.
    """
    return whole(
        _strength_in_use(
            counted, chains.checked_mass(_theoretical_mass(counted), counted.real_mass)
        )
    )


def _theoretical_mass(counted: CountedAnchors) -> Bounds:
    """Returns P′, each anchor's share of the required mass."""
    mass = counted.required.mass * counted.single_share * counted.share
    # If a survey lists two anchors without masses, the lighter may have any share up to half.
    if (lighter := counted.is_second & ~counted.weighed & ~counted.variant.in_order).any():
        less = Bounds.because(0 * mass.low, mass.high, mass.doubt, {"anchors.mass_kg": lighter})
        mass = choose(lighter, less, mass)
    return mass


def _strength_in_use(counted: CountedAnchors, anchor_mass: Bounds) -> Bounds:
    """Returns the strength for this mass where the anchor is in use, and 0 for a spare."""
    return choose(counted.in_use, strength_for(anchor_mass, counted.required.crafts), 0.0)


def is_cable(counted: CountedAnchors) -> Truth:
    """Returns whether each anchor hangs on a wire or rope, which must be longer than a chain."""
    return counted.anchor.one_of("rode", "cable") & counted.required.crafts.under("cable")


def required_length(counted: CountedAnchors, cable: Truth) -> Bounds:
    """Returns the length in m that each anchor's chain or `cable` must have, and 0 for a spare."""
    metres, rule = (
        choose(counted.in_use, counted.required.chain_m, 0.0),
        counted.required.edition.cable,
    )
    return hundredths(chains.rode_length(metres, cable, rule) if rule else metres)


def _length(counted: CountedAnchors, chain_m: Fact) -> Answer:
    """Paragraphs 10 and 14: checks that the chain of each anchor in use is long enough.

    A wire or rope must be longer than a chain, but only if its length was recorded on board.
    """
    # Item 38 shows the chain's length even for a cable, so only a measured one needs the margin.
    cable = is_cable(counted) & (chain_m.evidence == ON_BOARD)
    required, found = required_length(counted, cable), chain_m.bounds
    provision = partial(_provision, counted, "chain_length", cable.sure)
    return Answer(required.high > 0, found >= required, chain_m, required, found, provision)


def _strength(counted: CountedAnchors) -> Answer:
    """Paragraphs 11 and 12: checks that the chain of each anchor in use is strong enough.

    A certificate shows the strength for P′, even where a heavier anchor has a stronger chain. So a
    certificate's figure fails only if it is too low for P′. If it would do for P′ but not for the
    real mass, the check is undecided until a survey. P′ is the anchor's share of the required mass.
    """
    strength, required = _chain_strength(counted), required_strength(counted)
    found, holds = strength.bounds, strength.bounds >= required
    if (on_paper := strength.evidence == CERTIFICATE).any():
        to_enter = _strength_in_use(counted, _theoretical_mass(counted))
        found = choose(on_paper, entry_as_meant(found, to_enter), found)
        holds, may_do = found >= required, on_paper & (found >= whole(to_enter)).maybe
        holds |= Truth.possibly(may_do, {"anchors.chain_kn": holds.never})
    provision = partial(_provision, counted, "chain_strength")
    return Answer(required.high > 0, holds, strength, required, found, provision)


def _swivel(counted: CountedAnchors, swivel_kn: Fact) -> Answer | None:
    """Paragraph 13: checks that each recorded swivel is stronger than its chain by the margin.

    A swivel is the link between anchor and chain. If the chain's strength was not recorded on
    board, the required strength stands in, and the swivel can then fail but not pass. Reading: as
    with chains, the swivels of spare anchors are not checked.
    """
    rule = counted.required.edition.swivel
    if rule is None or not swivel_kn.on_record.any():
        return None
    # An unknown chain is at least as strong as required, or it fails on its own account.
    chain, lawful = _chain_strength(counted), required_strength(counted)
    measured = chain.evidence == ON_BOARD
    required = whole(chains.swivel_strength(choose(measured, chain.bounds, lawful), rule))
    strong, asked = (
        swivel_kn.bounds >= required,
        counted.in_use & counted.required.crafts.under("swivel"),
    )
    applies = swivel_kn.on_record & asked.maybe & (measured | ~strong.sure)
    return Answer(applies, strong | ~asked, swivel_kn, required, swivel_kn.bounds)


def _chain_strength(counted: CountedAnchors) -> Fact:
    """Gives the strength of each anchor's chain. If item 38 has two, the lighter gets the lower."""
    return counted.anchor["chain_kn"].where(counted.is_second, counted.anchor["weaker_chain_kn"])


def _provision(counted: CountedAnchors, usual: str, cable: Flags | bool = False) -> Texts:
    """Gives the provision to cite for each anchor: the craft's own, the cable's, or the `usual`."""
    crafts, edition = counted.required.crafts, counted.required.edition
    cited = np.array([edition.cite(usual), edition.cite("cable", usual)], dtype=object)
    own = crafts.where(lambda it: it.bow == "canal" or (it.bow_chain_m and usual == "chain_length"))
    return np.where(own.sure, crafts.provision, cited[np.asarray(cable, dtype=np.intp)])


LENGTH = Check("chain_short", "{end}_chain_m", ("chain_length",), _length, unit="m")
STRENGTH = Check("chain_weak", "{end}_chain_kn", ("chain_strength",), _strength, unit="kN")
SWIVEL = Check(
    "swivel_weak",
    "swivel_kn",
    ("swivel",),
    _swivel,
    unit="kN",
    remedy_figure="swivel_kn",
    reading="swivel",
    each_anchor=True,
)
CHECKS = (LENGTH, STRENGTH, SWIVEL)
