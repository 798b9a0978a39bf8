"""Judges small craft under the default edition, whose table ES-TRIN has replaced by a lower one.

The figures that Hawse gives stay those of 1995. The gear, though, fails only if it would fail under
ES-TRIN too. ES-TRIN is the European technical standard for inland vessels, which succeeded the
rules of 1995.
"""

from dataclasses import replace

import msgspec
import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import STRENGTH, SWIVEL
from hawse.pipeline.assess.anchors.checks.masses import MASS, SPLIT
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, judge_gear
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
    """Gives the requirements with ES-TRIN's table for small craft, or None if it does not apply."""
    successor = part.law.rulebook.successor_on(part.law.as_of)
    if successor is None:
        return None
    edition = msgspec.structs.replace(part.law.edition, small_craft=successor.small_craft)
    vessels = _with_least_tonnage(part.vessels, "deadweight_t", "displacement_m3")
    return requirements(vessels, _with_least_tonnage(part.formations, "deadweight_t"), edition)


def judge_small_craft(
    part: Part, judged: GearVerdicts, written: EndRequirement, in_force: EndRequirement
) -> tuple[GearVerdicts, Flags]:
    """Makes a failed check undecided where the lower mass of ES-TRIN might pass it.

    Returns the new verdicts, and marks the vessels for which they changed. A vessel whose faults
    all stand on the lower mass too keeps its verdicts and figures. `written` is the requirement by
    the edition's own table, and `in_force` that by ES-TRIN's.
    """
    faults = _faults(judged)
    smaller = faults.any(axis=0) & (in_force.mass.low < written.mass.low)
    if not smaller.any():
        return judged, smaller
    gear, settings = part.gear[written.end], part.law.settings
    lenient = judge_gear(gear, _either(written, in_force, smaller), settings)
    eased = smaller & (faults & ~_faults(lenient)).any(axis=0)
    return judge_gear(gear, _either(written, in_force, eased), settings), eased


def _faults(judged: GearVerdicts) -> Flags:
    """Marks the failures, with a row for each check that follows the mass and a column a vessel."""
    return np.array([judged.at_fault(it) for it in judged.binding if it.check in _FOLLOW_THE_MASS])


def _either(written: EndRequirement, in_force: EndRequirement, where: Flags) -> EndRequirement:
    """Gives the requirement as a range, from the least that may be in force to the written one.

    Vessels outside `where` keep the written requirement.
    """
    least, why = np.where(where, in_force.mass.low, written.mass.low), {LATER_TABLE: where}
    surely_needed = written.needed.sure & (in_force.needed.sure | ~where)
    return replace(
        written,
        mass=Bounds.because(least, written.mass.high, written.mass.doubt, why),
        needed=Truth.because(surely_needed, written.needed.maybe, written.needed.doubt, why),
    )


def _with_least_tonnage(table: Facts, *names: str) -> Facts:
    """Gives each absent or unreadable tonnage a lower limit from the hull's size."""
    volume = table.bounds("length_m") * table.bounds("breadth_m") * table.bounds("draught_m")
    for name in names:
        fact = table[name]
        least = np.clip(volume.low * _LEAST_FULLNESS, fact.bounds.low, fact.bounds.high)
        unknown = fact.is_(State.ABSENT) | fact.is_(State.UNREADABLE)
        narrowed = fact.made_uncertain(unknown, State.ABSENT, least, fact.bounds.high)
        table = table.with_facts(**{name: narrowed})
    return table
