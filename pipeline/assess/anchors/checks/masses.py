"""Paragraphs 1 to 6: the total mass of the anchors, and the split of a pair."""

from hawse.pipeline.assess.anchors.check import NEW_ANCHORS, Answer, Check
from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.pipeline.facts.fact import CERTIFICATE
from hawse.rules import anchors
from hawse.rules.bounds import choose
from hawse.rules.rounding import whole


def _total(rigs: CountedAnchors) -> Answer:
    """Item 37 shows the mass without the single-anchor reduction, so a certificate gets none."""
    need, mass = rigs.required, rigs.anchor["mass_kg"]
    required = whole(need.mass * choose(mass.evidence == CERTIFICATE, 1.0, rigs.single_share))
    found = whole(rigs.counted)
    # No anchor at all fails a need of any size.
    holds = (found >= required) & ~(need.needed & (found.high == 0))
    applies = rigs.is_first & need.needed.maybe
    return Answer(applies, holds, mass, required, found, lambda: need.provision)


def _split(rigs: CountedAnchors) -> Answer | None:
    need, edition = rigs.required, rigs.required.edition
    if rule := edition.lighter_anchor:
        pair = rigs.equivalent[rigs.partner], rigs.equivalent
        required, found = anchors.lighter_anchor(*pair, need.mass, rule)
    elif edition.equal_pair and need.end == "bow":
        pair = rigs.real_mass[rigs.partner], rigs.real_mass
        required, found = anchors.equal_pair(*pair, edition.equal_pair)
    else:
        return None
    applies = rigs.is_second & need.needed.maybe & rigs.weighed & ~rigs.version.assumed_equal
    holds = (found >= required) | ~need.needed
    return Answer(applies & (required.high > 0), holds, rigs.anchor["mass_kg"], required, found)


MASS = Check("mass_short", "{end}_anchor_kg", ("bow",), NEW_ANCHORS, _total, unit="kg")
SPLIT = Check(
    "pair_uneven",
    "{end}_anchor_kg",
    ("lighter_anchor", "equal_pair"),
    NEW_ANCHORS,
    _split,
    unit="kg",
    reading="lighter_anchor",
)
CHECKS = (MASS, SPLIT)
