"""A chain's strength: as stated, else by its diameter and grade, else as item 38 vouches."""

from collections.abc import Mapping

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.rules import chain_grades
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.model import ChainGrades


def measured_strength(
    anchors: Facts, rule: ChainGrades | None, own: Mapping[str, Mapping[str, float]]
) -> Fact:
    """A stated strength wins. `own` are the grades in the authority's settings."""
    stated, diameter = anchors["chain_kn"], anchors["chain_mm"]
    by_diameter = stated.is_(State.ABSENT) & diameter.on_record
    if rule is None or not by_diameter.any():
        return stated
    mm = diameter.bounds
    grades = {
        name: chain_grades.stud_link_strength(mm, factor, rule)
        for name, factor in rule.stud_link.items()
    }
    strongest = grades[max(rule.stud_link, key=rule.stud_link.__getitem__)].high
    for name, table in {**rule.tables, **own}.items():
        listed = chain_grades.listed_strength(mm, table)
        high = np.where(np.isinf(listed.high), np.maximum(strongest, listed.low), listed.high)
        grades[name] = Bounds.because(listed.low, high, listed.doubt, {stated.name: mm.known})

    low, high, doubts = np.full(len(anchors), np.inf), np.zeros(len(anchors)), [mm.doubt]
    for name, strength in grades.items():
        possible = anchors.one_of("chain_grade", name).maybe
        low = np.where(possible, np.minimum(low, strength.low), low)
        high = np.where(possible, np.maximum(high, strength.high), high)
        doubts.append(choose(anchors.texts("chain_grade") == name, strength, 0.0).doubt)
    graded = anchors.one_of("chain_grade", *grades).sure
    low, high = np.where(graded, low, 0.0), np.where(graded, high, np.maximum(high, strongest))
    strength = Bounds.because(low, high, anchors["chain_grade"].doubt, *doubts)
    # The grades are of chain, and say nothing of a wire of that diameter.
    strength = choose(anchors.one_of("rode", "cable"), stated.bounds, strength)
    return stated.where(by_diameter, diameter).with_range(by_diameter, strength)
