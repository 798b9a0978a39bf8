"""The gear at one end of each vessel, as one table with a row an anchor."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import Cells
from hawse.rules.bounds import Bounds, Flags, RowIndex, Truth
from hawse.rules.groups import Groups


@dataclass(frozen=True, eq=False)
class GearVariants:
    """Each row is one account of what is on board. Where sources disagree, a vessel has several."""

    owner: RowIndex
    count: RowIndex
    count_evidence: RowIndex
    count_cell: Cells
    # Open where the owner has other versions; its doubt says why.
    is_right: Truth
    assumed_equal: Flags
    # Item 38 shows two strengths, so the anchors differ, though nobody weighed them.
    certified_unequal: Flags
    # Nothing but their masses sets its anchors apart, and the heavier stands first.
    in_order: Flags
    # A limit on the mass of all its anchors, and whether that is their sum though their parts
    # are open.
    total: Bounds
    total_is_sum: Flags

    def __len__(self) -> int:
        return len(self.owner)

    def __getitem__(self, rows: Any) -> "GearVariants":
        return replace(self, **{it.name: getattr(self, it.name)[rows] for it in fields(self)})


@dataclass(frozen=True, eq=False)
class Gear:
    """`version` is each anchor's place in `versions`. Both rise.

    A version without anchors has one row of no mass. Beside the input's fields, an anchor has its
    `reduction`, its `kind`, which namesakes share, and the `weaker_chain_kn` of item 38.
    """

    end: str
    owners: int
    versions: GearVariants
    anchors: Facts
    version: RowIndex

    @cached_property
    def by_version(self) -> Groups:
        """The anchors of each version."""
        return Groups(self.version, len(self.versions))

    @property
    def by_owner(self) -> Groups:
        """The versions of each owner."""
        return Groups(self.versions.owner, self.owners)

    def of_owners(self, chosen: RowIndex) -> "Gear":
        """The gear of the `chosen` owners, which rise, renumbered."""
        kept = np.isin(self.versions.owner, chosen)
        versions, rows = self.versions[kept], np.flatnonzero(kept[self.version])
        versions = replace(versions, owner=np.searchsorted(chosen, versions.owner))
        version = (np.cumsum(kept) - 1)[self.version[rows]]
        return Gear(self.end, len(chosen), versions, self.anchors.take(rows), version)
