"""No doubt ever gives a wrong verdict. Each fleet is seeded; HAWSE_SEED tries another."""

import random
from dataclasses import dataclass

import pandas as pd
import pytest

from hawse.pipeline.recheck import validated
from hawse.rules import editions
from support.legal import coherent, doubts, wild
from support.legal.records import (
    FAULTS,
    NO_FILLING,
    UNDECIDED,
    WRONG_ENTRIES,
    as_files,
    as_records,
    codes,
    copied,
    recheck,
)
from support.legal.registers import eni
from support.legal.wild import ENDS, SEED, UNREADABLE, kind_of

# The size of each fleet in benchmarks/seeds.py, which runs the same properties on many seeds.
SIZE = 500
TEST_SIZE = 200
FILLINGS = 5
PASSING = {"compliant", "amend", "exempt"}
AT_ODDS = ["cells_contradict", "tonnage_impossible"]

pytestmark = pytest.mark.filterwarnings("error")


@dataclass(frozen=True)
class Outcome:
    record: dict
    result: dict
    codes: set
    checks: dict
    contradictions: set

    @property
    def status(self):
        return self.result["status"]

    def fails(self, part):
        return any(code.startswith(part) for code in self.codes & FAULTS)


def outcomes(records, edition="auto"):
    results = recheck(records, edition)
    checks = [{} for _ in records]
    for row in results.workings["checks"].itertuples():
        checks[row.vessel][row.position, row.check] = row.verdict
    at_odds = [set() for _ in records]
    for row in results.workings["findings"].query("vessel >= 0 & code in @AT_ODDS").itertuples():
        at_odds[row.vessel].add((row.code, row.field, str(row.typed), str(row.other)))
    columns = (results.vessels.to_dict("records"), codes(results), checks, at_odds)
    # A vessel whose first row is a past one comes later in the results than its record.
    by_eni = dict(zip(results.vessels["eni"], zip(*columns, strict=True), strict=True))
    return [Outcome(record, *by_eni[eni(place)]) for place, record in enumerate(records)]


def doubted_fleet(seed, size):
    draw, fleet = random.Random(seed), []
    for record in coherent.vessels(seed, size):
        record = doubts.thinned(draw, record) if draw.random() < 0.4 else record
        record = doubts.resurveyed(draw, record) if draw.random() < 0.2 else record
        record = doubts.refitted(draw, record) if draw.random() < 0.2 else record
        record = doubts.with_old_columns(draw, record) if draw.random() < 0.15 else record
        record = doubts.in_one_cell(draw, record) if draw.random() < 0.3 else record
        fleet.append(doubts.doubted(draw, record))
    return fleet


def wrong_verdicts(fleet, seed, edition):
    """Each sure verdict that a filling belies, as (why, doubts, as filed, as filled in)."""
    draw = random.Random(seed)
    fillings = [(at, it) for at, each in enumerate(fleet) for it in each.fillings(draw, FILLINGS)]
    both = outcomes([*(each.filed() for each in fleet), *(it for _, it in fillings)], edition)
    return [
        (why, fleet[at].doubts, both[at], filled)
        for (at, _), filled in zip(fillings, both[len(fleet) :], strict=True)
        if not filled.codes & NO_FILLING
        for why in _belied(both[at], filled, fleet[at].doubts)
    ]


def _vouched_for(status, lacking):
    """`compliant` says that the gear will do, and that no record calls for another entry."""
    if status == "compliant":
        return PASSING if lacking else PASSING - {"amend"}
    return {*PASSING, "upgrade", "unknown"} if status == "unknown" else {status}


def _belied(filed, filled, open_cells):
    lacking = any(it.how == "missing" for it in open_cells)
    if filled.status not in _vouched_for(filed.status, lacking):
        yield f"{filed.status} may be {filled.status}"
    # One fault hides another in the status, so each part is held to its own verdict too.
    for part in (*ENDS, "coupling"):
        if filed.fails(part) and not filled.fails(part):
            yield f"the {part} may not fail"
        if filled.fails(part) and not filed.fails(part) and not filed.codes & UNDECIDED:
            yield f"the {part} may fail"
    for (end, check), verdict in filed.checks.items():
        # Beside an unknown chain, a swivel fails if it is too weak for any chain that would pass.
        faults = (check, "chain_weak") if check == "swivel_weak" else (check,)
        if verdict == "fail" and "fail" not in (filled.checks.get((end, it)) for it in faults):
            yield f"{end} {check} may not fail"
    for end in ENDS:
        least, most = (f"required_{end}_{limit}_kg" for limit in ("min", "max"))
        if filled.result[least] < filed.result[least] or filled.result[most] > filed.result[most]:
            yield f"the {end} mass may be out of its range"
        if filled.result[f"{end}_shortfall_kg"] < filed.result[f"{end}_shortfall_kg"]:
            yield f"the {end} may be less short"
    if filed.result["due_now"] and not filled.result["due_now"]:
        yield "it may not be due now"
    if len({filed.result["transition"], filled.result["transition"]} - {"unknown"}) > 1:
        yield "the rule may bind at another time"


def new_passes(records, seed):
    """The vessels that come out better once some stated cells cannot be read.

    Two cells that contradict each other state nothing, and the loss of one may end that.
    """
    invalid = as_records(wild.damaged(as_files(records), seed, 0.03, by=[UNREADABLE]))
    both = outcomes([*records, *invalid])
    return [
        (before, after)
        for before, after in zip(both, both[len(records) :], strict=False)
        if after.status in PASSING and before.status not in (after.status, "exempt")
        if before.contradictions <= after.contradictions
    ]


def rearranged(files, seed):
    """The same cells in more files, and rows and files in another order. A survey stays whole."""
    draw, parts = random.Random(seed), {}
    for name, rows in copied(files).items():
        part_of = {row["eni"]: draw.choice("ab") for row in rows}
        for row in draw.sample(rows, len(rows)):
            parts.setdefault(f"{name}-{part_of[row['eni']]}", []).append(row)
            # Both halves of a row need its date, and a bad or vague one would have two findings.
            divisible = kind_of(name) == "vessels" and "-" in (row.get("surveyed_on") or "-")
            if divisible and draw.random() < 0.5:
                keys = {key: row[key] for key in ("eni", "surveyed_on") if key in row}
                paper = {key: row.pop(key) for key in list(row) if key.startswith("cert")}
                parts.setdefault(f"{name}-certificates", []).append(keys | paper)
    return dict(draw.sample(sorted(parts.items()), len(parts)))


def assert_same(one, other):
    def in_order(table):
        table = table.drop(columns=["source", "message"], errors="ignore")
        return table.sort_values(list(table.columns)).reset_index(drop=True)

    for name in ("vessels", "formations", "findings", "cures"):
        pd.testing.assert_frame_equal(*(in_order(getattr(each, name)) for each in (one, other)))


def unexplained(results):
    """The vessels whose status no finding accounts for."""
    needs = {"unknown": UNDECIDED, "upgrade": FAULTS, "amend": WRONG_ENTRIES}
    return [
        (place, status)
        for place, (status, found) in enumerate(
            zip(results.vessels["status"], codes(results), strict=True)
        )
        if status in needs and not found & needs[status]
    ]


def bad_register(fleet, seed):
    """Half doubted records, and half incoherent ones with many cells lost."""
    odd = wild.damaged(wild.fleet(seed, len(fleet)), seed, 0.08, by=(None, None, UNREADABLE))
    return [*(each.filed() for each in fleet), *as_records(odd)]


@pytest.fixture(scope="module")
def fleet():
    return doubted_fleet(SEED, TEST_SIZE)


@pytest.fixture(scope="module")
def register(fleet):
    return bad_register(fleet[:50], SEED)


@pytest.fixture(scope="module")
def assessed(register):
    return recheck(register)


def test_the_fleet_has_doubt_in_every_table_and_sure_verdicts_despite_it(fleet):
    cells = {(kind_of(it.file), it.how) for each in fleet for it in each.doubts}
    assert len({kind for kind, _ in cells}) == 6
    assert cells >= {(kind, how) for kind in doubts.MERGED for how in ("missing", "disputed")}
    statuses = recheck([each.filed() for each in fleet]).vessels["status"].value_counts()
    assert len(statuses) == 5
    assert min(statuses[each] for each in ("compliant", "upgrade", "unknown")) > TEST_SIZE / 40


@pytest.mark.parametrize("edition", ["auto", "es-trin", "unece-2005"])
def test_a_sure_verdict_is_that_of_every_filling(fleet, edition):
    assert wrong_verdicts(fleet if edition == "auto" else fleet[:60], SEED, edition) == []


def test_spoiling_a_stated_value_never_makes_a_pass(fleet, register):
    assert new_passes([*(each.truth for each in fleet), *register], SEED) == []


def test_the_order_of_rows_and_files_and_the_split_over_files_change_nothing(register, assessed):
    assert_same(assessed, wild.recheck(rearranged(as_files(register), SEED)))


@pytest.mark.parametrize(("every", "at_once"), [(1, 40), (12, 1)])
def test_a_vessel_fares_the_same_whichever_are_assessed_with_it(
    register, assessed, monkeypatch, every, at_once
):
    """Rules skip what no vessel of a part has, which shows only where one stands alone."""
    together = assessed if every == 1 else recheck(register[::every])
    monkeypatch.setattr("hawse.pipeline.facts._VESSELS_AT_ONCE", at_once)
    assert_same(together, recheck(register[::every]))


@pytest.mark.parametrize("edition", ["auto", *editions.BUILT_IN])
def test_a_bad_register_gives_sound_results_and_a_reason_for_each_status(register, edition):
    results = validated(recheck(register, edition))
    assert len(results.vessels) == len(register)
    assert unexplained(results) == []
