"""Paragraphs 7 to 9: an anchor's material, its mark and its windlass. They cover spares too."""

import numpy as np

from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import Fact
from hawse.rules import anchors
from hawse.rules.bounds import Bounds, Truth, anything, choose
from hawse.rules.editions.model import Waivable


def _check_fitting(
    counted: CountedAnchors,
    provision: Waivable,
    fact: Fact,
    holds: Truth,
    required: Bounds | None = None,
) -> Answer | None:
    """Gives the answer `holds` for each anchor that has `fact` on record, and skips the others.

    `provision` names the rule in the edition; a craft that it does not cover passes. Returns None
    if the edition lacks the rule, or if no anchor has the fact.
    """
    need = counted.required
    if getattr(need.edition, provision) is None or not fact.on_record.any():
        return None
    asked = need.regulated & need.crafts.under(provision)
    applies = fact.on_record & asked.maybe & (counted.variant.count > 0)
    return Answer(applies, holds | ~asked, fact, required, _mass_on_board(counted))


def _mass_on_board(counted: CountedAnchors) -> Bounds:
    """Returns each anchor's real mass, which may be anything if only the certificate gives one."""
    return choose(counted.weighed, counted.real_mass, anything({"anchors.mass_kg": np.array(True)}))


def _material(counted: CountedAnchors, cast_iron: Fact) -> Answer | None:
    """Paragraph 7: no anchor may be of cast iron."""
    return _check_fitting(counted, "cast_iron", cast_iron, ~(cast_iron.bounds > 0.0))


def _mark(counted: CountedAnchors, mass_marked: Fact) -> Answer | None:
    """Paragraph 8: each anchor must show its mass."""
    return _check_fitting(counted, "marking", mass_marked, mass_marked.bounds > 0.0)


def _windlass(counted: CountedAnchors, windlass: Fact) -> Answer | None:
    """Paragraph 9: a heavy anchor needs a windlass, unless an old vessel is excused.

    A windlass is the winch that raises the anchor.
    """
    rule = counted.required.edition.windlass
    if rule is None:
        return None
    heavy = anchors.needs_windlass(_mass_on_board(counted), rule)
    needed = heavy & ~counted.required.windlass_waived
    limit = Bounds.of(np.full(len(counted.selection), rule.mass_kg))
    return _check_fitting(counted, "windlass", windlass, (windlass.bounds > 0.0) | ~needed, limit)


CAST_IRON = Check("cast_iron", "cast_iron", ("cast_iron",), _material, "kg", each_anchor=True)
CHECKS = (
    CAST_IRON,
    Check("mass_unmarked", "mass_marked", ("marking",), _mark, "kg", each_anchor=True),
    Check("windlass_missing", "windlass", ("windlass",), _windlass, "kg", each_anchor=True),
)
