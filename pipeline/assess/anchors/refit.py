"""Builds the gear as it would be after a remedy, so that the same checks can be run on it."""

from dataclasses import dataclass, replace

import numpy as np

from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import ON_BOARD
from hawse.pipeline.facts.gear.table import Gear, GearVariants
from hawse.pipeline.model.groups import Groups, repeated
from hawse.rules.bounds import Flags, Floats, RowIndex, choose, differs

# The `kind` of all new anchors of an option: no name on record has it.
_NEW_KIND = -9.0


@dataclass(frozen=True, eq=False)
class Refit:
    """The gear after one kind of remedy. `vessel` gives the real vessel of each proposal."""

    vessel: RowIndex
    gear: Gear
    # Where an anchor comes that has no chain yet.
    lacks_chain: Flags


@dataclass(frozen=True, eq=False)
class _Anchors:
    """The anchors after a refit: each one's new variant, and the row that it replaces or -1.

    Where `new_kg` is NaN, the anchor in that row stays.
    """

    variant: RowIndex
    row: RowIndex
    new_kg: Floats
    reduction: Floats


def with_new_anchors(
    counted: CountedAnchors, vessel: RowIndex, count: Floats, each_kg: Floats, reduction: Floats
) -> Refit:
    """Replaces all anchors of each `vessel` by `count` equal new ones, on the present chains.

    `each_kg` is the mass of one new anchor. `reduction` is the fraction by which its type may be
    lighter than an ordinary anchor.
    """
    parent_row, selection = _selections_of(counted, vessel)
    variant, slot = repeated(count[parent_row])
    row = np.where(
        slot == 0,
        counted.selections.first[selection][variant],
        counted.selections.second[selection][variant],
    )
    row = np.where(counted.variant.count[row] > 0, row, -1)
    of = parent_row[variant]
    return _refit(
        counted, vessel, parent_row, selection, _Anchors(variant, row, each_kg[of], reduction[of])
    )


def with_one_new(
    counted: CountedAnchors, vessel: RowIndex, kept: RowIndex, other: RowIndex, new_kg: Floats
) -> Refit:
    """Keeps the anchor in row `kept`, and adds an ordinary anchor of `new_kg`.

    The new anchor replaces that in row `other`, or comes in addition where `other` is -1.
    """
    parent_row = np.arange(len(vessel))
    row = np.column_stack([kept, other]).ravel()
    kg = np.column_stack([np.full(len(vessel), np.nan), new_kg]).ravel()
    anchors = _Anchors(np.repeat(parent_row, 2), row, kg, np.zeros(len(row)))
    refit = _refit(counted, vessel, parent_row, counted.selection[kept], anchors)
    # Of two equal anchors the owner may keep either, so also the one without a mark.
    either = (other >= 0) & ~differs(counted.equivalent[kept], counted.equivalent[other]).sure
    either &= ~counted.anchor.truth("cast_iron").sure[other]
    unmarked = np.repeat(either & counted.anchor.truth("mass_marked").never[other], 2) & np.isnan(
        kg
    )
    after = refit.gear.anchors
    after = after.with_facts(mass_marked=after["mass_marked"].set(unmarked, 0.0))
    return replace(refit, gear=replace(refit.gear, anchors=after))


def without_anchors(counted: CountedAnchors, vessel: RowIndex, removed: Flags) -> Refit:
    """Takes the anchors that `removed` marks off board of each `vessel`."""
    parent_row, selection = _selections_of(counted, vessel)
    size = counted.anchors_by_selection.size()
    variant, slot = repeated(size[selection])
    row = (np.cumsum(size) - size)[selection][variant] + slot
    emptied = counted.anchors_by_selection.all(removed)[selection][variant] & (slot == 0)
    stays = ~removed[row] | emptied
    kg = np.where(emptied, 0.0, np.nan)[stays]
    return _refit(
        counted,
        vessel,
        parent_row,
        selection,
        _Anchors(variant[stays], row[stays], kg, np.zeros(len(kg))),
    )


def _selections_of(counted: CountedAnchors, vessel: RowIndex) -> tuple[RowIndex, RowIndex]:
    """Lists all selections of these vessels, each with the position of its vessel in `vessel`."""
    size = counted.selections_by_vessel.size()
    parent_row, number = repeated(size[vessel])
    return parent_row, (np.cumsum(size) - size)[vessel][parent_row] + number


def _refit(
    counted: CountedAnchors,
    vessel: RowIndex,
    parent_row: RowIndex,
    selection: RowIndex,
    to_be: _Anchors,
) -> Refit:
    """Builds the new gear, with a variant for each old selection, from the anchors `to_be`."""
    bare, new = to_be.row < 0, ~np.isnan(to_be.new_kg)
    anchor = counted.anchor.take(
        np.where(bare, counted.selections.first[selection][to_be.variant], to_be.row)
    )
    # A wire stays a wire, and so does the one that comes beside it.
    facts = {name: it.blanked(bare) for name, it in anchor.listed.items() if name != "rode"}
    anchor = anchor.with_facts(**facts)
    bought = {"mass_kg": to_be.new_kg, "reduction": to_be.reduction, "kind": _NEW_KIND}
    bought |= {"cast_iron": 0.0, "mass_marked": 1.0}
    anchor = anchor.with_facts(
        **{name: anchor[name].set(new, kg) for name, kg in bought.items() if name in anchor.listed}
    )
    own, before = (
        Groups(to_be.variant, len(selection)),
        counted.gear.variants[counted.selections.variant[selection]],
    )
    gone = own.any(to_be.new_kg == 0) | ((before.count == 0) & ~own.any(new))
    count = np.where(gone, 0, own.size())
    same = ~own.any(new) & (count == before.count)
    variants = GearVariants(
        parent_row,
        count_cell=before.count_cell,
        is_right=before.is_right,
        count=count,
        count_evidence=np.where(same, before.count_evidence, ON_BOARD),
        assumed_equal=before.assumed_equal & same,
        certified_unequal=before.certified_unequal & same,
        in_order=own.all(new) | (before.in_order & same),
        total=choose(own.any(new), np.inf, before.total),
        total_is_sum=before.total_is_sum & same,
    )
    gear = Gear(counted.gear.end, len(vessel), variants, anchor, to_be.variant)
    return Refit(vessel, gear, Groups(parent_row, len(vessel)).any(own.any(bare)))
