"""The gear at one end of each vessel, as a table with one row per anchor."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Bounds, Flags, RowIndex, Truth


@dataclass(frozen=True, eq=False)
class GearVariants:
    """Each row is one set of anchors that may be on board.

    A vessel has several variants where its sources disagree. Two anchors of 600 kg and one of
    1200 kg have no range between them, so each is kept and judged.
    """

    vessel: RowIndex
    count: RowIndex
    count_evidence: RowIndex
    count_cell: Cells
    # Whether this variant is the true one. That is open if the vessel has other variants.
    is_right: Truth
    # Only a total is known, and the anchors are assumed to weigh the same.
    assumed_equal: Flags
    # Item 38 shows two strengths, so the anchors differ, though nobody weighed them.
    certified_unequal: Flags
    # The anchors differ in nothing but mass, and the heavier one comes first.
    in_order: Flags
    # A limit on the mass of all the anchors together.
    total: Bounds
    # `total` is exactly the sum of the anchors, although their single masses are uncertain.
    total_is_sum: Flags

    def __len__(self) -> int:
        return len(self.vessel)

    def __getitem__(self, rows: Any) -> "GearVariants":
        return replace(self, **{it.name: getattr(self, it.name)[rows] for it in fields(self)})


@dataclass(frozen=True, eq=False)
class Gear:
    """The anchors and chains at one end of each vessel, sorted by vessel and then by variant."""

    end: str
    vessel_count: int
    variants: GearVariants
    # One row per anchor; a variant without anchors has one row of mass 0. Besides the input's
    # fields, an anchor has its `reduction`, a `kind` that anchors of the same type share, and the
    # `weaker_chain_kn` of item 38.
    anchors: Facts
    # The position of each anchor's variant.
    variant: RowIndex

    @cached_property
    def by_variant(self) -> Groups:
        """The anchors, grouped by variant."""
        return Groups(self.variant, len(self.variants))

    @property
    def by_vessel(self) -> Groups:
        """The variants, grouped by vessel."""
        return Groups(self.variants.vessel, self.vessel_count)

    def of_vessels(self, chosen: RowIndex) -> "Gear":
        """Return the gear of the `chosen` vessels, which must be sorted, numbered anew from 0."""
        kept = np.isin(self.variants.vessel, chosen)
        variants, rows = self.variants[kept], np.flatnonzero(kept[self.variant])
        variants = replace(variants, vessel=np.searchsorted(chosen, variants.vessel))
        variant = (np.cumsum(kept) - 1)[self.variant[rows]]
        return Gear(self.end, len(chosen), variants, self.anchors.take(rows), variant)
