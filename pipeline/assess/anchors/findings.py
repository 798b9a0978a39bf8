"""Logs the findings on the gear: failed checks, undecided checks, and what was assumed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.checks.masses import MASS
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, Verdict
from hawse.pipeline.facts.fact import EVIDENCE, NONE
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags, Floats, RowIndex
from hawse.rules.doubt import CONTESTED, DISCRETION, MissingFacts, depends_on
from hawse.validators.fields import all_fields

_OF_ANCHORS = "anchors."
_ASKED_AS = {
    "mass_kg": "anchor_kg",
    "heavier_kg": "anchor_kg",
    "count": "anchor_count",
    "weaker_chain_kn": "chain_kn",
}
# If a check lacks several facts, the finding asks for one of `_FIRST`, else for the check's own
# field, else for one of `_THEN`.
_FIRST = ("anchors.mass_kg", "anchors.heavier_kg", "anchors.count")
_THEN = ("anchors.rode", "anchors.anchor_type", "hawse_centreline", "regime")


def log_failures(judged: GearVerdicts, log: FindingLog) -> None:
    """Logs a finding for each check that a vessel fails at this end.

    An end without any anchor gets `…_anchor_missing` instead. A vessel that fails whichever source
    is right, but on different checks, also gets `…_fails_either_way`.
    """
    counted, end = judged.counted, judged.counted.gear.end
    parent_row, shown = judged.counted.anchors_by_vessel.parent_row, judged.shown_selection
    every = np.arange(len(shown))
    cell = counted.anchor.cell("mass_kg")[counted.selections.first[shown]]
    log.add(f"{end}_fails_either_way", judged.fails_either_way, vessel=every, part=end, cell=cell)
    for check, verdict in judged.verdicts.items():
        rows = verdict.row[judged.at_fault(verdict)]
        if check.each_anchor:
            faulty = verdict.answer.applies & verdict.answer.holds.never
            rows = np.flatnonzero(faulty & np.isin(counted.selection, counted.selection[rows]))
        facts = failure_facts(verdict, rows) | {"vessel": parent_row[rows]}
        absent = counted.variant.count[rows] == 0
        log.add(f"{end}_anchor_missing", absent, **facts)
        log.add(f"{end}_{check.key}", ~absent, **facts)


def failure_facts(verdict: Verdict, rows: RowIndex) -> dict[str, Any]:
    """Returns the figures, cell and provision for a finding on the anchors in these rows.

    Of a range it gives the lowest `required` and the highest `found`, so that the shortfall is
    never overstated.
    """
    answer, check, end = verdict.answer, verdict.check, verdict.counted.gear.end
    facts: dict[str, Any] = {
        "part": end,
        "field": check.field.format(end=end),
        "unit": check.unit,
        "evidence": EVIDENCE[answer.fact.evidence[rows]],
        "cell": answer.fact.cell[rows],
        "provision": verdict.provision[rows],
    }
    if answer.required is not None:
        least = answer.required.low[rows]
        facts["required"] = np.where(least > 0, least, np.nan)
    if answer.found is not None:
        most = answer.found.high[rows]
        facts["found"] = np.where(np.isfinite(most), most, np.nan)
    return facts


def log_undecided(
    judged: GearVerdicts,
    vessels: Facts,
    silent: Flags,
    asked_already: MissingFacts,
    log: FindingLog,
) -> None:
    """Logs one finding for each fact to find out, however many undecided checks need it.

    The `silent` vessels get no finding. `asked_already` holds the facts that the requirement itself
    lacks, which have findings of their own. If only the authority's consent to count two stern
    anchors together is missing, `stern_pair_open` is logged.
    """
    end, count = judged.counted.gear.end, len(vessels)
    asked: dict[str, Flags] = {}
    for verdict in (each for each in judged.binding if each.undecided.any()):
        facts: dict[str, Any] = {
            "vessel": vessels.vessel,
            "part": end,
            "unit": verdict.check.unit,
            "required": verdict.across_selections(verdict.answer.required).exact,
        }
        # Gear that fails either way has this check among its faults, and its cure mends it.
        wanted = ~silent & ~judged.at_fault(verdict)
        for name, where in _first_missing_fact(verdict, asked_already, wanted).items():
            field = name if name == DISCRETION else _input_column(name, end)
            new = where & ~depends_on(asked, field, count)
            asked[field] = new | depends_on(asked, field, count)
            if name == DISCRETION or not new.any():
                continue
            log.add(
                f"{end}_check_undecided",
                new,
                field=field,
                other=verdict.check.key,
                found=verdict.across_selections(verdict.answer.found).exact,
                cell=_open_cell(name, verdict, vessels),
                provision=verdict.provision[verdict.row],
                **facts,
            )
    # The authority is asked last: a fact may make its word needless.
    if (left := asked.pop(DISCRETION, None)) is not None and left.any():
        _log_discretion(judged, left & ~np.any([*asked.values()], axis=0), log)


def _log_discretion(judged: GearVerdicts, where: Flags, log: FindingLog) -> None:
    """Logs that the authority must decide whether two stern anchors count together."""
    mass = judged.verdicts[MASS]
    facts = failure_facts(mass, mass.row) | {"found": np.nan, "evidence": None, "provision": None}
    facts["required"] = mass.across_selections(mass.answer.required).exact
    log.add("stern_pair_open", where, vessel=np.arange(len(where)), **facts)


def _first_missing_fact(
    verdict: Verdict, asked_already: MissingFacts, wanted: Flags
) -> Mapping[str, Flags]:
    """Picks one fact to ask for, for each `wanted` vessel where this check is undecided.

    Returns a mask of vessels by the name of that fact. A vessel that waits for a fact in
    `asked_already` is left out, unless it also lacks a mass, a count or the check's own field.
    """
    doubt, count, own = verdict.doubt, len(wanted), verdict.answer.fact.name
    waiting, chosen = verdict.undecided & wanted, dict[str, Flags]()

    def choose(*names: str) -> None:
        for name in names:
            if name not in chosen and name != CONTESTED:
                chosen[name] = waiting & depends_on(doubt, name, count)
                waiting[chosen[name]] = False

    choose(*_FIRST, own)
    for name, where in asked_already.items():
        if name != CONTESTED:
            waiting &= ~(where & depends_on(doubt, name, count))
    fields = (name for name in sorted(doubt) if name.removeprefix(_OF_ANCHORS) in all_fields())
    choose(
        *_THEN, *(name for name in fields if "." not in name.removeprefix(_OF_ANCHORS)), DISCRETION
    )
    chosen[own] |= waiting
    return chosen


def _input_column(name: str, end: str) -> str:
    """Returns the input column that gives a missing fact: `bow_chain_kn` for `anchors.chain_kn`."""
    if not name.startswith(_OF_ANCHORS):
        return name
    own = name.removeprefix(_OF_ANCHORS)
    column = f"{end}_{_ASKED_AS.get(own, own)}"
    return column if column in all_fields() else own


def _open_cell(name: str, verdict: Verdict, vessels: Facts) -> Cells:
    """Returns each vessel's first cell, among all anchors at this end, that lacks this fact."""
    counted, own = verdict.counted, name.removeprefix(_OF_ANCHORS).replace("heavier_kg", "mass_kg")
    if not name.startswith(_OF_ANCHORS):
        return vessels.cell(name)
    if own == "count":
        return counted.variant.count_cell[verdict.row]
    fact, by_vessel = counted.anchor[own], counted.anchors_by_vessel
    settled = counted.anchor.bounds("reduction").known if own == "anchor_type" else fact.known
    return fact.cell[
        by_vessel.first(None, settled, np.arange(len(fact)) != verdict.row[by_vessel.parent_row])
    ]


def log_assumptions(judged: GearVerdicts, fitted: Floats, log: FindingLog) -> dict[str, Flags]:
    """Logs an assumed number of anchors, anchors that do not count, and a pair assumed equal.

    `fitted` is the number of anchors that count on each vessel, which the second finding quotes.
    Returns a mask of the vessels with an assumed number and one of those with an assumed equal
    pair, each under the input column that would settle the assumption.
    """
    counted, end = judged.counted, judged.counted.gear.end
    first = counted.selections.first[judged.shown_selection]
    variant, needed, mass = (
        counted.variant[first],
        counted.required.needed.maybe[first],
        counted.anchor["mass_kg"],
    )
    about = {"vessel": np.arange(len(first)), "part": end}
    count = {"field": f"{end}_anchor_count", "cell": variant.count_cell, "found": variant.count}
    seen = np.any([it.applies & (it.evidence != NONE) for it in judged.binding], axis=0)
    one_variant = counted.gear.by_vessel.size() == 1
    assumed = seen & (variant.count_evidence == NONE) & one_variant
    log.add(f"{end}_count_assumed", assumed, **about, **count)
    may_count = 1 + (counted.required.pair_counts.maybe | counted.required.pair_tolerated)[first]
    left_out = needed & one_variant & (variant.count > may_count)
    log.add(f"{end}_anchors_not_counted", left_out, required=fitted, **about, **count)
    equal = needed & variant.assumed_equal & mass.known[first] & one_variant
    each = {"field": f"{end}_anchor_kg", "found": mass.value[first], "cell": mass.cell[first]}
    log.add(f"{end}_pair_assumed_equal", equal, **about, **each)
    equal = needed & counted.gear.by_vessel.any(counted.gear.variants.assumed_equal)
    return {f"{end}_anchor_count": assumed, f"{end}_heavier_anchor_kg": equal}
