"""Paragraphs 7 to 9: an anchor's material, its mark and its windlass. They reach spares too."""

import numpy as np

from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.rules import anchors
from hawse.rules.bounds import Bounds, Truth, anything, choose
from hawse.rules.editions.model import Waivable


def _fitting(
    rigs: CountedAnchors,
    provision: Waivable,
    name: str,
    holds: Truth,
    required: Bounds | None = None,
) -> Answer | None:
    """Only a survey shows a fitting, so one that is not on record is not checked."""
    fact, need = rigs.anchor[name], rigs.required
    if getattr(need.edition, provision) is None or not fact.on_record.any():
        return None
    asked = need.regulated & need.crafts.under(provision)
    applies = fact.on_record & asked.maybe & (rigs.version.count > 0)
    return Answer(applies, holds | ~asked, fact, required, _mass(rigs))


def _mass(rigs: CountedAnchors) -> Bounds:
    return choose(rigs.weighed, rigs.real_mass, anything({"anchors.mass_kg": np.array(True)}))


def _material(rigs: CountedAnchors) -> Answer | None:
    return _fitting(rigs, "cast_iron", "cast_iron", ~rigs.anchor.truth("cast_iron"))


def _mark(rigs: CountedAnchors) -> Answer | None:
    return _fitting(rigs, "marking", "mass_marked", rigs.anchor.truth("mass_marked"))


def _windlass(rigs: CountedAnchors) -> Answer | None:
    rule = rigs.required.edition.windlass
    if rule is None or not rigs.anchor.on_record("windlass").any():
        return None
    needed = anchors.needs_windlass(_mass(rigs), rule) & ~rigs.required.windlass_waived
    limit = Bounds.of(np.full(len(rigs.rig), rule.mass_kg))
    return _fitting(rigs, "windlass", "windlass", rigs.anchor.truth("windlass") | ~needed, limit)


CAST_IRON = Check(
    "cast_iron", "cast_iron", ("cast_iron",), "remove_cast_iron", _material, "kg", each_anchor=True
)
CHECKS = (
    CAST_IRON,
    Check("mass_unmarked", "mass_marked", ("marking",), "mark", _mark, "kg", each_anchor=True),
    Check(
        "windlass_missing", "windlass", ("windlass",), "windlass", _windlass, "kg", each_anchor=True
    ),
)
