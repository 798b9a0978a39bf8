"""Which of an edition's kinds of craft each vessel is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.table import Table, Texts
from hawse.rules.bounds import Flags, Truth
from hawse.rules.editions.model import Craft, Edition, Waivable

_UNKNOWN = Craft(provision="{article}", source="", bow="unknown", stern="unknown")


@dataclass(frozen=True)
class Crafts:
    """`index` is each vessel's place among the edition's craft, or -1 where it is none of them."""

    edition: Edition
    index: NDArray[np.intp]

    def each(self, trait: Callable[[Craft], Any], dtype: type = object) -> NDArray[Any]:
        traits = [trait(craft) for craft in (*self.edition.craft.values(), _UNKNOWN)]
        return np.array(traits, dtype=dtype)[self.index]

    def where(self, test: Callable[[Craft], bool]) -> Flags:
        return self.each(test, bool)

    def follow(self, provision: Waivable) -> Flags:
        return self.where(lambda craft: provision not in craft.without and craft.bow != "unknown")

    def may_follow(self, provision: Waivable) -> Truth:
        return self.if_known(self.follow(provision))

    def if_known(self, holds: Flags) -> Truth:
        """Anything may be true of a craft of unknown kind."""
        return Truth(holds & self.known, holds | ~self.known)

    @property
    def known(self) -> Flags:
        return self.where(lambda craft: craft.bow != "unknown")

    @property
    def provision(self) -> Texts:
        return self.each(lambda craft: craft.provision.replace("{article}", self.edition.article))


def by_type(vessels: Table, edition: Edition) -> Crafts:
    names = pd.Index(list(edition.craft), dtype=object)
    return Crafts(edition, names.get_indexer(pd.Index(vessels.texts("vessel_type"), dtype=object)))


def special_regimes(vessels: Table, typed: Crafts) -> dict[str, tuple[str, Flags]]:
    """For each circumstance that puts craft under other rules: their name, and whom it reaches."""
    regimes = {
        "anchor_waiver": ("waived", typed.where(lambda craft: craft.may_be_waived)),
        "built_to_94_25": ("recreational_94_25", vessels.texts("vessel_type") == "recreational"),
    }
    return {flag: entry for flag, entry in regimes.items() if entry[0] in typed.edition.craft}


def by_circumstance(vessels: Table, typed: Crafts) -> Crafts:
    index = typed.index
    for flag, (name, eligible) in special_regimes(vessels, typed).items():
        applies = vessels.truth(flag) & eligible
        place = list(typed.edition.craft).index(name)
        index = np.select([applies.sure, applies.open], [place, -1], index)
    return Crafts(typed.edition, index)
