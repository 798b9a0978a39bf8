"""The chains at one end held against its need. Row 0 and 1 of an array are the two chains."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess.craft import Crafts
from hawse.pipeline.assess.demand import Need
from hawse.pipeline.assess.gear import CERTIFICATE, NONE, ON_BOARD, Gear
from hawse.pipeline.assess.question import STERN_PAIR, Check, first_hinge
from hawse.pipeline.model.table import Texts
from hawse.rules import chains
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Floats, Truth, choose
from hawse.rules.rounding import hundredths, whole


@dataclass(frozen=True)
class Required:
    """What each chain must be, and the least that item 38 may show of it.

    A certificate shows the strength for P′ even where heavier anchors have stronger chains
    (paragraph 12). So it fails only below `on_paper`, and between the two it cannot tell.
    """

    on_board: Bounds
    on_paper: Bounds
    # One anchor takes the load, and it may be either. Each chain is then held to the whole of it.
    of_either: Flags


def pair_shares(gear: Gear) -> Bounds:
    """The part of P that falls to each of two anchors: half, unless both were weighed."""
    weighed = ~np.isnan(gear.mass).any(axis=0)
    shares = chains.pair_shares(gear.equivalent, gear.same_reduction)
    return choose(weighed, shares, np.full((2, 1), 0.5))


def strength_for(anchor_mass: Bounds, crafts: Crafts) -> Bounds:
    edition = crafts.edition
    strength = UNKNOWN if "chain_strength" in edition.not_at_hand else Bounds.of(0.0)
    if edition.chain_strength:
        strength = chains.strength(anchor_mass, edition.chain_strength)
    if edition.canal_barge:
        canal = crafts.where(lambda craft: craft.bow == "canal")
        strength = choose(canal, chains.canal_strength(anchor_mass, edition.canal_barge), strength)
    return choose(crafts.may_follow("chain_strength").maybe, strength, 0.0)


def required_strength(
    need: Need, gear: Gear, crafts: Crafts, paired: Truth, single_share: Bounds
) -> Required:
    used, of_either = _loaded(need, gear, paired)
    alone = np.array([np.ones(len(of_either)), of_either])
    shares = choose(paired, pair_shares(gear), alone)
    # An anchor that is not on record may take any part of the load off these.
    shares = Bounds(np.where(gear.partly_known, 0.0, shares.low), shares.high)
    theoretical = need.mass * single_share * shares
    on_board, on_paper = (
        whole(choose(used, strength_for(mass, crafts), 0.0))
        for mass in (chains.checked_mass(theoretical, gear.mass), theoretical)
    )
    return Required(on_board, on_paper, of_either)


def length_check(need: Need, gear: Gear, crafts: Crafts, paired: Truth) -> Check:
    # Item 38 shows the chain's length even for a cable, so only a measured one needs the margin.
    is_cable = gear.is_cable & crafts.may_follow("cable") & ~np.isnan(gear.chain_m)
    used, of_either = _loaded(need, gear, paired)
    metres = choose(used, need.chain_m, 0.0)
    if rule := crafts.edition.cable:
        metres = chains.rode_length(metres, is_cable, rule)
    required = Required(hundredths(metres), hundredths(metres), of_either)
    hinge = first_hinge(
        (gear.partly_known, f"{need.end}_anchor_kg"),
        (~choose(need.needed, need.chain_m, 0.0).known, None),
        (is_cable.open.any(axis=0), f"{need.end}_rode"),
        (paired.open, STERN_PAIR),
        *order_hinges(need, gear, of_either),
    )
    found = (gear.chain_m, gear.certified_chain_m)
    return _worst_chain("chain_short", f"{need.end}_chain_m", gear, found, required, hinge)


def strength_check(need: Need, gear: Gear, required: Required, paired: Truth) -> Check:
    hinge = first_hinge(
        (gear.partly_known, f"{need.end}_anchor_kg"),
        (~need.mass.known | np.isinf(required.on_board.high[0]), None),
        (paired.open, STERN_PAIR),
        (gear.on_centreline.open & (gear.count == 1), "hawse_centreline"),
        *order_hinges(need, gear, required.of_either),
        (paired.sure, f"{need.end}_anchor_type"),
    )
    found = (gear.chain_kn, gear.certified_chain_kn)
    return _worst_chain("chain_weak", f"{need.end}_chain_kn", gear, found, required, hinge)


def in_use(need: Need, gear: Gear, paired: Truth) -> Truth:
    first = gear.count >= 1
    return Truth(np.array([first, paired.sure]), np.array([first, paired.maybe])) & need.needed


def order_hinges(need: Need, gear: Gear, of_either: Flags) -> list[tuple[Flags, str]]:
    """What would tell which of the two anchors is the heavier."""
    return [
        (of_either & gear.unweighed, f"{need.end}_anchor_kg"),
        (of_either, f"{need.end}_anchor_type"),
    ]


def _loaded(need: Need, gear: Gear, paired: Truth) -> tuple[Truth, Flags]:
    """The chains to check, and where only one of the two takes the load but it may be either."""
    of_either = gear.order_open & ~paired.sure
    return in_use(need, gear, paired) | (need.needed & of_either), of_either


def _worst_chain(
    failure: str,
    field: str,
    gear: Gear,
    sources: tuple[Floats, Floats],
    required: Required,
    hinge: Texts,
) -> Check:
    """Checks each chain on its own best evidence, and reports the one that does worst."""
    measured, certified = sources
    on_board = ~np.isnan(measured)
    found = Bounds.of(np.where(on_board, measured, certified))
    evidence = np.select([on_board, found.known], [ON_BOARD, CERTIFICATE], NONE)
    may_do = (found >= choose(on_board, required.on_board, required.on_paper)).maybe
    holds = Truth(
        (found >= required.on_board).sure & ~gear.partly_known,
        may_do | (required.of_either & may_do.any(axis=0)),
    )
    applies = required.on_board.high > 0
    # A failure counts with its best evidence, a pass with its weakest; then the greater strain.
    by_evidence = np.where(holds.never, evidence, -evidence)
    strain = required.on_board.low / found.high
    slot = _greater(applies, holds.never, holds.open, by_evidence, strain)
    worst = (slot, np.arange(len(slot)))
    needs_survey = ~found.known | (~on_board & (found.low < required.on_board.low))
    return Check(
        failure=failure,
        field=field,
        applies=applies[worst],
        holds=holds[worst],
        evidence=evidence[worst],
        required=required.on_board[worst],
        found=found[worst],
        hinge=np.where(needs_survey[worst], field, hinge),
        slot=slot,
    )


def _greater(*keys: NDArray[Any]) -> NDArray[np.intp]:
    """Which of the two rows is greater by the first key in which they differ; on a tie, row 0."""
    differs = [key[0] != key[1] for key in keys]
    return np.asarray(np.select(differs, [key[1] > key[0] for key in keys], False), dtype=np.intp)
