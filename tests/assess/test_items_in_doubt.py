"""No doubt gives a wrong verdict on the other items. HAWSE_SEED tries another fleet."""

import math
import random
from collections import defaultdict

import pytest

from hawse.pipeline.assess.items import all_checks
from hawse.pipeline.recheck import validated
from support.legal import outfitted
from support.legal.records import NO_FILLING, codes, recheck
from support.legal.wild import SEED

SIZE = 500
FILLINGS = 4

pytestmark = pytest.mark.filterwarnings("error")


def doubted_fleet(seed, size):
    draw = random.Random(seed)
    return [outfitted.doubted(draw, record) for record in outfitted.vessels(seed, size)]


def wrong_items(fleet, seed, edition="auto"):
    """Each verdict, figure or new entry that a filling belies, as (why, row, doubts, filling)."""
    draw = random.Random(seed)
    fillings = [(at, it) for at, each in enumerate(fleet) for it in each.fillings(draw, FILLINGS)]
    results = recheck([*(each.filed() for each in fleet), *(it for _, it in fillings)], edition)
    found, items, entries = codes(results), defaultdict(dict), defaultdict(dict)
    for row in results.workings["items"].itertuples():
        items[row.vessel][row.field, row.limit] = row
    for row in results.workings["amendments"].itertuples():
        entries[row.vessel][row.field.removeprefix("cert_")] = row
    return [
        (why, row, fleet[at].doubts, record)
        for place, (at, record) in enumerate(fillings, len(fleet))
        if not found[place] & NO_FILLING and _can_be_built(*record["vessels"])
        for key, row in items[at].items()
        if not _names_one_of(row, fleet[at].doubts)
        for why in (
            *_belied(row, items[place].get(key)),
            *_entry_belied(entries[at].get(row.field), entries[place].get(row.field)),
        )
    ]


def _can_be_built(vessel):
    longest = max(vessel["waterline_length_m"], vessel["longest_compartment_m"])
    return vessel["side_height_m"] >= vessel["draught_m"] and longest <= vessel["length_m"]


def _names_one_of(row, doubts):
    """Whether the row says that it rests on an assumption for one of the missing cells."""
    assumed = str(row.assumed).split(", ")
    return any(it.how == "missing" and it.column in assumed for it in doubts)


def _belied(filed, filled):
    """A figure that has no row is not required, and an exception lifts a limit."""
    if filed.verdict == "fail" and (filled is None or filled.verdict != "fail"):
        yield "it may not fail"
    if filled is None:
        return
    if filed.verdict == "pass" != filled.verdict:
        yield "it may not pass"
    lifted = filled.required == (math.inf if filled.limit == "most" else 0)
    within = filed.required <= filled.required and filled.required_high <= filed.required_high
    if not within and not lifted:
        yield "the figure may be out of its range"


def _entry_belied(filed, filled):
    is_entered = filed is not None and not isinstance(filed.held_back, str)
    if is_entered and (filled is None or filled.after != filed.after):
        yield "the new entry may be another"


@pytest.fixture(scope="module")
def fleet():
    return doubted_fleet(SEED, SIZE)


def test_the_fleet_gives_sound_results_with_each_verdict_for_most_figures(fleet):
    items = validated(recheck([each.filed() for each in fleet])).items
    verdicts = items.groupby("field", observed=True)["verdict"].nunique()
    assert (verdicts == 3).sum() > 2 * len(all_checks())


@pytest.mark.parametrize("edition", ["auto", "es-trin"])
def test_a_sure_verdict_is_that_of_every_filling_but_for_a_named_assumption(fleet, edition):
    assert wrong_items(fleet if edition == "auto" else fleet[:150], SEED, edition) == []
