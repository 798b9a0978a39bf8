"""Small craft under the default edition, whose table ES-TRIN has replaced with a lower one.

The figures that Hawse gives stay those of 1995. The gear, though, fails only if it would fail
under ES-TRIN too.
"""

from dataclasses import replace

import msgspec
import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import STRENGTH, SWIVEL
from hawse.pipeline.assess.anchors.checks.masses import MASS, SPLIT
from hawse.pipeline.assess.anchors.verdicts import Judged, judge
from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Part
from hawse.rules.bounds import Bounds, Flags, Truth
from hawse.rules.doubt import LATER_TABLE
from hawse.rules.requirement import EndRequirement, Requirements, requirements

# Reading: a tonnage that is absent or unreadable is at least this share of L·B·T. Otherwise every
# large vessel without a tonnage would count as a small craft.
_LEAST_FULLNESS = 0.2
# The checks whose requirement goes down with the required mass.
_FOLLOW_THE_MASS = (MASS, SPLIT, STRENGTH, SWIVEL)


def requirements_in_force(part: Part) -> Requirements | None:
    """What the edition asks with ES-TRIN's table for small craft. None where that does not hold."""
    successor = part.law.rulebook.successor_on(part.law.as_of)
    if successor is None:
        return None
    edition = msgspec.structs.replace(part.law.edition, small_craft=successor.small_craft)
    vessels = _with_least_tonnage(part.vessels, "deadweight_t", "displacement_m3")
    return requirements(vessels, _with_least_tonnage(part.formations, "deadweight_t"), edition)


def judged_leniently(
    part: Part, judged: Judged, written: EndRequirement, in_force: EndRequirement
) -> tuple[Judged, Flags]:
    """The verdicts at one end, and the vessels whose faults were judged again on the lower mass."""
    by_mass = [verdict for verdict in judged.binding if verdict.check in _FOLLOW_THE_MASS]
    faulty = np.any([judged.at_fault(verdict) for verdict in by_mass], axis=0)
    eased = faulty & (in_force.mass.low < written.mass.low)
    if not eased.any():
        return judged, eased
    least, why = np.where(eased, in_force.mass.low, written.mass.low), {LATER_TABLE: eased}
    surely_needed = written.needed.sure & (in_force.needed.sure | ~eased)
    either = replace(
        written,
        mass=Bounds.because(least, written.mass.high, written.mass.doubt, why),
        needed=Truth.because(surely_needed, written.needed.maybe, written.needed.doubt, why),
    )
    return judge(part.gear[written.end], either, part.law.settings), eased


def _with_least_tonnage(table: Facts, *names: str) -> Facts:
    volume = table.bounds("length_m") * table.bounds("breadth_m") * table.bounds("draught_m")
    for name in names:
        fact = table[name]
        least = np.clip(volume.low * _LEAST_FULLNESS, fact.bounds.low, fact.bounds.high)
        unknown = fact.is_(State.ABSENT) | fact.is_(State.UNREADABLE)
        narrowed = fact.opened(unknown, State.ABSENT, least, fact.bounds.high)
        table = table.with_facts(**{name: narrowed})
    return table
