"""The workings of each end: the anchors that count, and items 37 and 38 as a draft enters them."""

from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import STRENGTH, is_cable
from hawse.pipeline.assess.anchors.page_entries import PageEntries
from hawse.pipeline.assess.calculation import Calculation, EndResult
from hawse.pipeline.facts.fact import EVIDENCE
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules.bounds import Bounds, Flags, Texts, choose
from hawse.rules.editions.model import Edition


def end_rows(calculation: Calculation, name: str, entered: PageEntries) -> Rows:
    """Returns the workings of one end: its requirement, its anchors, and the draft's entries.

    Workings are the intermediate figures that explain a result, with a row for each vessel. `name`
    is "bow" or "stern", and `entered` is what the certificate's new page prints for that end.
    """
    vessels, end = calculation.vessels, calculation.ends[name]
    counted, canal = end.judged.counted, calculation.required.crafts.bow_is("canal")
    first = counted.selections.first[end.judged.shown_selection]
    needs = end.judged.verdicts[STRENGTH].answer.required or Bounds.of(0.0)
    drafted = {it: own.values for it, own in entered.variants.items()} | {"lower": entered.lower}
    return rows_where(
        np.ones(len(vessels), dtype=bool),
        vessel=vessels.vessel,
        position=name,
        needed=end.required.needed.as_floats(),
        mass=end.required.mass,
        provision=end.required.provision,
        count=counted.anchors_by_vessel.span(Bounds.of(counted.variant.count.astype(float))).exact,
        count_evidence=EVIDENCE[counted.variant.count_evidence[first]],
        counted=end.counted_mass,
        entry_count=end.entry.count.exact,
        entry_mass=end.entry.anchor_mass,
        entry_strength=end.entry.exact_kn,
        strength_formula=strength_formula(end.entry.anchor_mass, canal.sure, calculation.edition),
        chain_m=end.entry.chain_m,
        chain_kn=counted.selections_by_vessel.span(counted.anchors_by_selection.highest(needs)),
        single_share=counted.single_share[first],
        cable=counted.anchors_by_vessel.any(is_cable(counted).sure & counted.in_use.maybe),
        renews=end.remedies.renews,
        restriction_offered=entered.restriction_offered,
        **_two_heaviest(end),
        **{f"{it}_{key}": values for it, own in drafted.items() for key, values in own.items()},
    )


def strength_formula(anchor_mass: Bounds, canal: Flags, edition: Edition) -> Texts:
    """Names the formula that gives the chain's strength for each mass, or None if it is unknown.

    The name is `canal` for the barges that `canal` marks, and else `light`, `tapered` or `heavy` by
    rising anchor mass.
    """
    kg, rule = anchor_mass.exact, edition.chain_strength
    light, heavy = (rule.light_up_to_kg, rule.heavy_above_kg) if rule else (np.nan, np.nan)
    ranges = [canal & (edition.canal_barge is not None), kg <= light, kg <= heavy, kg > heavy]
    names = np.array(["canal", "light", "tapered", "heavy", None], dtype=object)
    return np.asarray(names[np.select(ranges, range(4), 4)])


def _two_heaviest(end: EndResult) -> dict[str, Any]:
    """Returns the columns `first_…` and `second_…` on the two heaviest anchors that are shown."""
    counted, shown = end.judged.counted, end.judged.shown_selection
    anchor, mass = counted.anchor, counted.anchor["mass_kg"]
    others = counted.anchors_by_selection.first(
        ~counted.is_first, ~counted.is_second, -counted.equivalent.low
    )
    diameter = anchor["chain_mm"]
    by_diameter = diameter.on_record & (anchor["chain_kn"].cell == diameter.cell)
    columns: dict[str, Any] = {}
    for name, row in (("first", counted.selections.first[shown]), ("second", others[shown])):
        there = (row >= 0) & (counted.variant.count[row] > 0)
        measured = there & by_diameter[row]
        columns |= {
            f"{name}_kg": np.where(there & counted.weighed[row], mass.value[row], np.nan),
            f"{name}_type": np.where(there, anchor.texts("anchor_type")[row], np.array(None)),
            f"{name}_reduction": choose(there, anchor.bounds("reduction")[row], 0.0),
            f"{name}_equivalent": choose(there, counted.equivalent[row], 0.0),
            f"{name}_chain_mm": np.where(measured, anchor.numbers("chain_mm")[row], np.nan),
            f"{name}_chain_kn": choose(measured, anchor.bounds("chain_kn")[row], 0.0),
            f"{name}_chain_grade": np.where(
                measured, anchor.texts("chain_grade")[row], np.array(None)
            ),
        }
    return columns
