"""Paragraphs 1 to 6: the total mass of the anchors, and the split of a pair."""

from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import CERTIFICATE, Fact
from hawse.rules import anchors
from hawse.rules.bounds import choose
from hawse.rules.rounding import whole


def _total_mass(counted: CountedAnchors, mass_kg: Fact) -> Answer:
    """Checks that the anchors that count are heavy enough together.

    A single bow anchor may be lighter, but item 37 shows the mass without that reduction. So the
    reduction is not granted where the mass comes from the certificate.
    """
    need = counted.required
    required = whole(need.mass * choose(mass_kg.evidence == CERTIFICATE, 1.0, counted.single_share))
    found = whole(counted.total_mass)
    # No anchor at all fails a need of any size.
    holds = (found >= required) & ~(need.needed & (found.high == 0))
    applies = counted.is_first & need.needed.maybe
    return Answer(applies, holds, mass_kg, required, found, lambda: need.provision)


def _lighter_of_pair(counted: CountedAnchors, mass_kg: Fact) -> Answer | None:
    """Checks that the lighter of two weighed anchors is heavy enough.

    It must have a share of the required mass or, in an edition that asks for equal bow anchors, a
    share of the heavier anchor's mass. Returns None if the edition has neither rule for this end.
    """
    need, edition = counted.required, counted.required.edition
    if rule := edition.lighter_anchor:
        pair = counted.equivalent[counted.partner], counted.equivalent
        required, found = anchors.lighter_anchor(*pair, need.mass, rule)
    elif edition.equal_pair and need.end == "bow":
        pair = counted.real_mass[counted.partner], counted.real_mass
        required, found = anchors.equal_pair(*pair, edition.equal_pair)
    else:
        return None
    applies = (
        counted.is_second & need.needed.maybe & counted.weighed & ~counted.variant.assumed_equal
    )
    holds = (found >= required) | ~need.needed
    return Answer(applies & (required.high > 0), holds, mass_kg, required, found)


MASS = Check("mass_short", "{end}_anchor_kg", ("bow",), _total_mass, unit="kg")
SPLIT = Check(
    "pair_uneven",
    "{end}_anchor_kg",
    ("lighter_anchor", "equal_pair"),
    _lighter_of_pair,
    unit="kg",
    reading="lighter_anchor",
)
CHECKS = (MASS, SPLIT)
