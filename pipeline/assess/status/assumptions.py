"""Names what each verdict takes on trust: assumed facts, and gear that nobody surveyed."""

from collections.abc import Iterator, Mapping

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.status.gaps import missing_for_requirement
from hawse.pipeline.facts.fact import CERTIFICATE, State
from hawse.pipeline.model.groups import flagged_names
from hawse.rules.bounds import Flags, Texts
from hawse.rules.doubt import depends_on
from hawse.rules.requirement import requirements
from hawse.validators.fields import entries_in, field

# These can only raise a requirement. Any other circumstance can only lower it.
_RAISING = (
    "pushes", "may_tow", "stops_downstream", "below_emmerich", "dutch_zone_2", "german_zone_2_see",
)  # fmt: skip


def assumed_fields(calculation: Calculation, status: Texts, of_gear: Mapping[str, Flags]) -> Texts:
    """Returns the assumed fields that each status rests on, separated by commas, or None.

    A pass rests on the assumptions that keep the requirement down, and a failure on those that keep
    it up. To see which matter, the requirement is calculated again with them unknown.

    `of_gear` marks, by field, the vessels with an assumption on their anchors. These fields are
    always named.
    """
    vessels, fails = calculation.vessels, status == "upgrade"
    passes = ~fails & (status != "unknown")
    opened, where, of_outfit = {}, {}, entries_in("outfit").keys() - set(_RAISING)
    for name, fact in vessels.listed.items():
        if name not in of_outfit and (by_assumption := fact.is_(State.ASSUMED)).any():
            usual = fact.value == field(name).empty
            where[name] = by_assumption & np.where(
                usual, passes if name in _RAISING else fails, True
            )
            opened[name] = fact.made_uncertain(where[name] & usual, State.ABSENT)
    required = requirements(
        vessels.with_facts(**opened), calculation.formations, calculation.edition
    )
    doubt, count = missing_for_requirement(required), len(vessels)
    named = {
        name: rests
        & (depends_on(doubt, name, count) | (name in calculation.part.law.settings.defaults))
        for name, rests in where.items()
    }
    return flagged_names(dict(sorted({**named, **of_gear}.items())), count)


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
    """Marks, by field, the vessels whose certificate stands in for an unsurveyed figure."""
    found = {}
    for name, end in calculation.ends.items():
        counted = end.judged.counted
        on_paper = {"anchor_count": counted.variant.count_evidence == CERTIFICATE}
        for own, column in _CERTIFIED.items():
            on_paper[column] = counted.anchor[own].evidence == CERTIFICATE
        for column, where in on_paper.items():
            found[f"{name}_{column}"] = counted.anchors_by_vessel.any(where & counted.in_use.maybe)
    return found


def not_on_record(calculation: Calculation) -> dict[str, Flags]:
    """Marks, by field, the vessels with no record of a fitting that could be a fault.

    `chain_worn_mm` is included if the settings limit chain wear. `sails_rhine` marks the vessels
    that have no windlass and for which that field is only assumed.
    """
    found: dict[str, Flags] = {}
    for name, where in _unrecorded(calculation):
        found[name] = found.get(name, False) | where
    return found


def _unrecorded(calculation: Calculation) -> Iterator[tuple[str, Flags]]:
    """Yields each field that is checked only if recorded and the vessels that lack it at an end.

    It also yields `sails_rhine`, with the vessels that have no windlass and for which that field is
    only assumed.
    """
    fields = [name for name, rule in _FITTINGS.items() if getattr(calculation.edition, rule)]
    if calculation.part.law.settings.chain_wear_limit_pct is not None:
        fields.append("chain_worn_mm")
    assumed_off_rhine = calculation.vessels["sails_rhine"].is_(State.ASSUMED)
    for end in calculation.ends.values():
        counted = end.judged.counted
        on_board = (counted.variant.count > 0) & (counted.in_use.maybe | counted.weighed)
        for name in fields:
            yield name, counted.anchors_by_vessel.any(on_board & ~counted.anchor.on_record(name))
        # An old vessel needs no windlass only as long as it stays off the Rhine.
        no_windlass = counted.anchors_by_vessel.any(
            on_board & counted.anchor.truth("windlass").never
        )
        yield "sails_rhine", np.asarray(no_windlass & assumed_off_rhine)
