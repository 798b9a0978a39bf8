"""The whole calculation for the vessels under one edition. Everything else reads from it."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess import convoys
from hawse.pipeline.assess.anchor_types import AnchorTypes
from hawse.pipeline.assess.checks import EndResult, check_end
from hawse.pipeline.assess.demand import Demand, demand
from hawse.pipeline.assess.fittings import Fitting, check_fittings
from hawse.pipeline.assess.gear import gear_at
from hawse.pipeline.assess.timing import Timing, timing
from hawse.pipeline.model.table import Table
from hawse.rules.editions.model import Edition


@dataclass(frozen=True)
class Calculation:
    tables: dict[str, Table]
    edition: Edition
    former_edition: Edition
    types: AnchorTypes
    as_of: date

    @property
    def vessels(self) -> Table:
        return self.tables["vessels"]

    @property
    def formations(self) -> Table:
        return self.tables["formations"]

    @cached_property
    def demand(self) -> Demand:
        return demand(self.vessels, self.formations, self.edition)

    @cached_property
    def former(self) -> Demand:
        return demand(self.vessels, self.formations, self.former_edition)

    @cached_property
    def timing(self) -> Timing:
        return timing(self.vessels, self.edition, self.as_of)

    @cached_property
    def ends(self) -> dict[str, EndResult]:
        crafts, known = self.demand.crafts, (self.vessels, self.tables["anchors"])
        return {
            need.end: check_end(
                need, gear_at(need.end, *known, crafts, self.types, self.timing.old), crafts
            )
            for need in (self.demand.bow, self.demand.stern)
        }

    @cached_property
    def fittings(self) -> dict[str, list[Fitting]]:
        return {
            end: check_fittings(result, self.demand, self.timing, self.vessels)
            for end, result in self.ends.items()
        }

    @cached_property
    def sections(self) -> convoys.Sections:
        flat = self.edition.pusher_section
        greatest = flat.greatest_section_m2 if flat else np.inf
        anchors = self.ends["stern"].counted
        return convoys.sections(self.formations, self.demand.convoys, anchors, greatest)

    def redone(self, chosen: NDArray[np.intp], formations: Table) -> "Calculation":
        """The same calculation for the `chosen` vessels, had they these formations."""
        return replace(self, tables=part_of(self.tables | {"formations": formations}, chosen))


def part_of(tables: dict[str, Table], chosen: NDArray[np.intp]) -> dict[str, Table]:
    count = len(tables["vessels"])
    if len(chosen) == count:
        return tables
    return {name: table.of_vessels(chosen, count) for name, table in tables.items()}
