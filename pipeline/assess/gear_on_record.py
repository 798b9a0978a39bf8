"""Lists each anchor on board with its chain, as on record. The survey form starts from this."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.facts.fact import ON_BOARD, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.model.table import is_text
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.validators.fields import table_kinds

_NOT_OF_THE_GEAR = (
    "eni", "vessel_id", "position", "count", "surveyed_on", "surveyor", "anchor_change",
    "chain_change",
)  # fmt: skip


def gear_on_record(part: Part) -> Iterator[Rows]:
    """Yield a row for each anchor at the ends about whose anchors the sources agree.

    Only what somebody reported from on board is listed. An entry in the certificate is a
    requirement, and an inspector must not be able to confirm it as the gear.
    """
    names = [name for name in table_kinds()["anchors"].columns if name not in _NOT_OF_THE_GEAR]
    for end, gear in part.gear.items():
        anchors = gear.anchors
        values = {name: _reported(anchors, name) for name in names if name in anchors.listed}
        has_value = np.any([~np.isnan(it) for it in values.values() if it.dtype != object], axis=0)
        is_certain = gear.variants.is_right.sure & (gear.variants.count > 0)
        listed = (is_certain & gear.by_variant.any(has_value))[gear.variant]
        yield rows_where(listed, vessel=anchors.vessel, position=end, **values)


def _reported(anchors: Facts, name: str) -> NDArray[Any]:
    """Return the definite values of a field that were reported from on board."""
    fact = anchors[name]
    reported = fact.is_(State.STATED) & (fact.evidence == ON_BOARD)
    if is_text(name):
        return np.where(reported, fact.value, np.array(None))
    if name == "chain_kn":
        # A strength that follows from the diameter must follow a corrected diameter too.
        reported &= ~(anchors.on_record("chain_mm") & (fact.cell == anchors.cell("chain_mm")))
    return np.where(reported, np.round(fact.bounds.exact, 2), np.nan)
