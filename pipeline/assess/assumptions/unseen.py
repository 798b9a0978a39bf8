"""What a verdict takes on trust about the gear, so that the cover can say so."""

from collections.abc import Iterator

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.facts.fact import CERTIFICATE, State
from hawse.rules.bounds import Flags

# Each fitting that is checked only where a survey records it, and the provision that asks for it.
_FITTINGS = {
    "cast_iron": "cast_iron",
    "mass_marked": "marking",
    "windlass": "windlass",
    "swivel_kn": "swivel",
    "rode": "cable",
}
# An anchor's field, and the name of the vessel's column for it after `bow_` or `stern_`.
_CERTIFIED = {"mass_kg": "anchor_kg", "chain_m": "chain_m", "chain_kn": "chain_kn"}


def from_certificate(calculation: Calculation) -> dict[str, Flags]:
    """By field, the vessels whose certificate stands in for a figure that nobody surveyed."""
    found = {}
    for name, end in calculation.ends.items():
        rigs = end.judged.rigs
        on_paper = {"anchor_count": rigs.version.count_evidence == CERTIFICATE}
        for field, column in _CERTIFIED.items():
            on_paper[column] = rigs.anchor[field].evidence == CERTIFICATE
        for column, where in on_paper.items():
            found[f"{name}_{column}"] = rigs.by_anchor.any(where & rigs.in_use.maybe)
    return found


def not_on_record(calculation: Calculation) -> dict[str, Flags]:
    """By field, the vessels that have no answer on record, where a bad one would be a fault."""
    found: dict[str, Flags] = {}
    for field, where in _unrecorded(calculation):
        found[field] = found.get(field, False) | where
    return found


def _unrecorded(calculation: Calculation) -> Iterator[tuple[str, Flags]]:
    fields = [name for name, rule in _FITTINGS.items() if getattr(calculation.edition, rule)]
    if calculation.part.law.settings.chain_wear_limit_pct is not None:
        fields.append("chain_worn_mm")
    assumed_off_rhine = calculation.vessels["sails_rhine"].is_(State.ASSUMED)
    for end in calculation.ends.values():
        rigs = end.judged.rigs
        on_board = (rigs.version.count > 0) & (rigs.in_use.maybe | rigs.weighed)
        for field in fields:
            yield field, rigs.by_anchor.any(on_board & ~rigs.anchor.on_record(field))
        # An old vessel needs no windlass only as long as it stays off the Rhine.
        no_windlass = rigs.by_anchor.any(on_board & rigs.anchor.truth("windlass").never)
        yield "sails_rhine", np.asarray(no_windlass & assumed_off_rhine)
