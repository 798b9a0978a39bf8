"""Proposes smaller sections in place of heavier stern anchors, and assesses the result."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.anchors.check import NEW_ANCHORS
from hawse.pipeline.assess.anchors.checks.fittings import CAST_IRON
from hawse.pipeline.assess.anchors.checks.masses import MASS, SPLIT
from hawse.pipeline.assess.anchors.cures import chains_and_entries
from hawse.pipeline.assess.anchors.remedies import Option
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, judge_gear
from hawse.pipeline.assess.formations.lines import FormationLines, formation_lines
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Part, of_vessels
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules import formations as rules
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex
from hawse.rules.requirement import Requirements, requirements

_CHANGED = ("cert_section_down_m2", "cert_section_up_m2", "downstream", "restricted", "withdrawn")


@dataclass(frozen=True, eq=False)
class Restriction:
    """The proposed restriction. `option` has a row for each vessel, the rest for each formation."""

    option: Option
    formations: Facts
    lines: FormationLines
    # The rows of these formations in the table of all formations.
    places: RowIndex

    def carried_out(self, formations: Facts, chosen: Flags) -> Facts:
        """Returns all `formations`, with those of the `chosen` vessels restricted."""
        own = np.zeros(len(formations), dtype=np.intp)
        own[self.places] = np.arange(len(self.places))
        where = chosen[formations.vessel]
        return formations.with_facts(
            **{it: formations[it].where(where, self.formations[it].take(own)) for it in _CHANGED}
        )

    def cures(self) -> Iterator[Rows]:
        """Yields a cure for each formation that is cut down or withdrawn downstream.

        A cure is a row that describes a remedy. Vessels whose anchors would still not pass get
        none.
        """
        table, of, option, entered = (
            self.formations,
            self.formations.vessel,
            self.option,
            self.lines,
        )
        withdrawn, up = entered.withdrawn, table.numbers("cert_section_up_m2")
        figures = chains_and_entries(option, option.entry.mass.known)
        for name, where in (("section", ~withdrawn), ("withdraw", withdrawn)):
            yield rows_where(
                where & table.truth("restricted").sure & option.works[of],
                vessel=option.vessel[of],
                position="stern",
                option=name,
                at_least=False,
                formation=table.texts("formation"),
                section_m2=entered.limit,
                section_up_m2=np.where(entered.limit_both_ways, up, np.nan),
                draught_m=entered.limit_draught,
                **{column: values[of] for column, values in figures.items()},
            )


def propose_restriction(
    part: Part, required: Requirements, stern: GearVerdicts
) -> Restriction | None:
    """Cuts the sections (breadth times draught) down to what the stern anchors hold.

    A formation that cannot be made that small loses its permission to sail downstream. The stern
    gear is then checked again, and `option.works` says for which vessels the restriction is enough.
    Returns None if there is no vessel to propose one for.
    """
    formations, convoys = part.formations, required.convoys
    of, own = formations.vessel, Groups(formations.vessel, len(part.vessels))
    anchors = Bounds.of(_mass_surely_met(stern)[of])
    limit = rounding.hundredths(rules.anchor_section(anchors, convoys.kg_per_m2)).low
    # No section makes a cast-iron anchor lawful.
    too_light = stern.needs_remedy(NEW_ANCHORS) & ~stern.needs_remedy(CAST_IRON.remedy)
    cut = too_light[of] & (anchors < rounding.whole(convoys.stern)).maybe
    # A pusher cannot lighten, so her formation draws at least what she does.
    draught = (
        part.vessels.bounds("draught_m").low * required.crafts.where(lambda it: it.pusher).sure
    )
    too_small = cut & ((limit <= 0) | (formations.bounds("breadth_m") * draught[of] > limit).sure)
    hopeless = too_small & (
        convoys.sections.both_ways.maybe | (required.crafts.edition.formations is None)
    )
    chosen = np.flatnonzero(own.any(cut) & ~own.any(hopeless | (cut & (anchors.low == 0))))
    if not len(chosen):
        return None

    changed = _restricted(
        formations, required, np.where(cut & ~too_small, limit, np.nan), too_small
    )
    tables = of_vessels({"vessels": part.vessels, "formations": changed}, chosen)
    after = requirements(tables["vessels"], tables["formations"], part.law.edition)
    judged = judge_gear(
        part.gear["stern"].of_vessels(chosen), after.ends["stern"], part.law.settings
    )
    option = Option(
        "section", chosen, after.ends["stern"], judged, np.zeros(len(chosen), dtype=bool)
    )
    current, places = after.convoys.sections, np.flatnonzero(np.isin(of, chosen))
    entered = formation_lines(tables["formations"], current, formations.take(places))
    return Restriction(option, tables["formations"], entered, places)


def _mass_surely_met(stern: GearVerdicts) -> Floats:
    """Returns the greatest required stern mass that the present anchors surely meet."""
    mass, counted = stern.verdicts[MASS], stern.counted
    held = mass.across_selections(mass.answer.found).low
    split, rule = stern.verdicts.get(SPLIT), counted.required.edition.lighter_anchor
    if split is None or rule is None or split.answer.found is None:
        return held
    lawful = split.answer.applies & ~counted.selections.tolerated[counted.selection]
    lighter = counted.anchors_by_vessel.min(np.where(lawful, split.answer.found.low, np.inf))
    return np.minimum(held, np.floor(lighter / rule.share))


def _restricted(
    formations: Facts, required: Requirements, limit: Floats, withdrawn: Flags
) -> Facts:
    """Returns the formations with their sections cut to `limit`, or `withdrawn` downstream.

    Reading: for a formation of up to 86 m, a restriction covers both directions.
    """
    current, cut = required.convoys.sections, ~np.isnan(limit)
    downstream = formations.truth("downstream").maybe
    down, up = (rounding.half_up(np.fmin(it.high, limit), 2) for it in (current.down, current.up))
    return formations.with_facts(
        cert_section_down_m2=formations["cert_section_down_m2"]
        .set(cut & downstream, down)
        .blanked(withdrawn),
        cert_section_up_m2=formations["cert_section_up_m2"].set(
            cut & (current.both_ways.maybe | ~downstream), up
        ),
        downstream=formations["downstream"].set(withdrawn, 0.0),
        restricted=formations["restricted"].set(cut | withdrawn, 1.0),
        withdrawn=formations["withdrawn"].set(withdrawn, 1.0),
    )
