"""Calculates the downstream section that the stopping trial and the stern anchors permit."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.rules import formations as rules
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, RowIndex, Truth, choose
from hawse.rules.requirement import Requirements


@dataclass(frozen=True, eq=False)
class Sections:
    """The limits on each formation's section.

    `limited_by` says which governs: 0 for the dimensions, 1 the trial, 2 the anchors, -1 unknown.
    """

    anchors: Bounds
    by_anchors: Floats
    by_trial: Floats
    permitted: Floats
    limited_by: RowIndex
    anchors_suffice: Truth


def permitted_sections(
    formations: Facts, required: Requirements, stern_anchors: Bounds
) -> Sections:
    """Returns each formation's permitted downstream section in m², and the limits behind it.

    The section (breadth times draught) is the least of what the dimensions, the stopping trial and
    the stern anchors allow. `stern_anchors` is the mass that each vessel's stern anchors count for.
    """
    convoys, flat = required.convoys, required.crafts.edition.pusher_section
    anchors = stern_anchors[formations.vessel]
    by_anchors = rules.anchor_section(anchors, convoys.kg_per_m2)
    suffice = anchors >= rounding.whole(convoys.stern)
    unlimited = by_anchors >= (flat.greatest_section_m2 if flat else np.inf)
    limit = rules.anchor_limit(
        choose(unlimited, np.inf, by_anchors), convoys.sections.governing, suffice
    )
    # Reading: with no trial figure, the section now in the certificate stands in for it.
    by_trial = formations["trial_section_m2"].or_else(formations["cert_section_down_m2"]).value
    by_trial = np.where(formations.truth("downstream").never, np.nan, by_trial)
    permitted, place = rules.permitted_section(convoys.sections.full, Bounds.of(by_trial), limit)
    exact = rounding.hundredths(by_anchors).exact
    return Sections(anchors, exact, by_trial, permitted, place, suffice)
