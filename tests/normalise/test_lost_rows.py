"""A row that is rejected for its ENI decides nothing for the vessel that it may belong to."""

import json

import numpy as np
import pandas as pd
import pytest

import hawse
from support import DATA
from support.reading.samples import FLEET, load

CASES = DATA / "reading" / "cases" / "joins"
AS_OF = "2026-12-22"
PASSES = {"compliant", "amend"}


@pytest.mark.parametrize(
    "case", ["formation-with-bad-eni", "formation-with-swapped-digits", "anchor-with-bad-eni"]
)
def test_a_lost_row_leaves_its_vessel_unknown(case):
    results = hawse.recheck(CASES / case, as_of=AS_OF)
    assert results.vessels["status"].tolist() == ["unknown"]
    [finding] = results.findings.query("code == 'row_may_be_lost'").itertuples()
    assert finding.vessel_id == results.vessels["vessel_id"][0]


@pytest.mark.parametrize(
    ("eni", "opened"),
    [
        ("0239011", [True, False, False]),
        ("023900111", [True, False, False]),
        ("0239O011", [True, False, False]),
        ("ENI 0409 012", [False, True, False]),
        ("02390011 / 06090013", [True, False, True]),
        ("0777777", [False, False, False]),
        # Well-formed: swapped digits count only for a vessel that has other rows in the table.
        ("02390101", [True, False, False]),
        ("04090021", [False, False, False]),
        ("02390012", [False, False, False]),
    ],
)
def test_which_vessels_a_row_may_belong_to(eni, opened):
    rows = [["eni", "position", "mass_kg"], ["02390011", "bow", 700], [eni, "bow", 700]]
    lost = load(FLEET, {"anchors.csv": rows}).register.lost
    assert (lost["bow"].tolist(), lost["stern"].any()) == (opened, False)


def test_a_vessel_with_a_malformed_eni_is_open_to_the_rows_that_have_the_right_one():
    vessels = [["eni", "length_m"], ["0239011", 80], ["04090012", 86]]
    formations = [["eni", "formation", "length_m"], ["02390011", 1, 157]]
    lost = load(vessels, {"formations.csv": formations}).register.lost
    assert lost["formations"].tolist() == [True, False]


def test_a_second_row_of_a_vessel_with_a_malformed_eni_opens_what_it_would_change():
    loaded = load(FLEET, {"more.csv": [["eni", "length", "breadth"], ["0239011", 86, 8.2]]})
    assert loaded.rows("length_m", "breadth_m")[0] == [None, 8.2]


def fleet(random, count):
    """Pushing cargo vessels whose anchors lie on both sides of what they need."""
    enis = [f"0{number}" for number in random.choice(np.arange(2_000_000, 8_000_000), count, False)]
    size = {"length_m": 80, "breadth_m": 9.5, "draught_m": 2.5, "deadweight_t": 1350}
    vessels = pd.DataFrame({"eni": enis, "name": enis, "vessel_type": "cargo", "regime": "rhine"})
    anchors = pd.DataFrame({"eni": np.repeat(enis, 3), "position": ["bow", "bow", "stern"] * count})
    bow, stern = (random.choice(kg, 3 * count) for kg in ([800, 860, 950], [1200, 1500, 2100]))
    anchors["mass_kg"] = np.where(anchors["position"] == "bow", bow, stern)
    formations = pd.DataFrame({"eni": np.repeat(enis, 2), "formation": [1, 2] * count})
    formations["length_m"] = random.choice([110, 156.5], len(formations))
    formations["breadth_m"] = random.choice([9.5, 11.4, 22.8], len(formations), p=[0.5, 0.4, 0.1])
    return {
        "vessels": vessels.assign(**size, year_built=2000, name=lambda it: "V" + it["name"]),
        "anchors": anchors.assign(chain_m=60, chain_kn=800),
        "formations": formations.assign(draught_m=2.8, deadweight_t=2500),
    }


def invalid(eni, random):
    at = random.integers(1, 7)
    start, digit, following, end = eni[:at], eni[at], eni[at + 1], eni[at + 2 :]
    slips = [following, digit + digit + following, f"l{following}", following + digit]
    return random.choice([*(start + slip + end for slip in slips), "", "?"])


@pytest.mark.parametrize("table", ["anchors", "formations"])
def test_spoiling_an_eni_never_turns_a_fail_into_a_pass_or_a_pass_into_a_fail(table):
    random, count = np.random.default_rng(21), 300
    tables = fleet(random, count)
    before = hawse.recheck(**tables, as_of=AS_OF).vessels["status"]
    rows, each = tables[table], len(tables[table]) // count
    chosen = np.arange(count) * each + random.integers(0, each, count)
    rows.loc[chosen, "eni"] = [str(invalid(eni, random)) for eni in rows["eni"][chosen]]
    after = hawse.recheck(**tables, as_of=AS_OF).vessels["status"]
    assert min(before.isin(PASSES).sum(), (before == "upgrade").sum()) > 30
    assert not (before.isin(PASSES) & (after == "upgrade")).any()
    assert not ((before == "upgrade") & after.isin(PASSES)).any()


def test_a_survey_of_a_vessel_that_left_does_not_stop_the_run():
    results = hawse.recheck(CASES / "survey-of-a-vessel-that-left", as_of=AS_OF)
    assert (results.vessels["eni"].tolist(), results.rows.rejected) == (["02400001"], 2)


ROWS_OF = {
    "anchors": {"position": "bow", "mass_kg": 700},
    "formations": {"formation": 1, "length_m": 157},
    "couplings": {"joint": "pusher", "wire_kn": 400},
    "stopping_trials": {"formation": 1, "measured_m": 300},
    "evasion_trials": {"formation": 1, "t4_s": 100},
    "decisions": {"decision": "hardship", "reason": "age"},
    "measurements": {"check": "noise", "value": 70},
    "superstructures": {"structure_from_bow_m": 60, "structure_height_m": 3},
}


def test_no_row_of_a_vessel_that_left_stops_the_run(tmp_path):
    survey = {"hawse_survey": 1, "eni": "02400068", "surveyed_on": "2026-12-01"}
    nested = {kind: [row, row] for kind, row in ROWS_OF.items()}
    (tmp_path / "survey.json").write_text(json.dumps(survey | nested))
    tables = [pd.DataFrame([{"eni": "02400068", **row}]) for row in ROWS_OF.values()]
    register = CASES / "survey-of-a-vessel-that-left" / "vessels.csv"
    results = hawse.recheck(register, tmp_path / "survey.json", *tables, as_of=AS_OF)
    assert (len(results.vessels), results.rows.rejected) == (1, 1 + 3 * len(ROWS_OF))


@pytest.mark.parametrize(
    ("old_kn", "new_kn", "status"), [(50, 2000, "compliant"), (2000, 50, "upgrade")]
)
def test_an_older_coupling_does_not_stand_in_for_a_lost_newer_one(old_kn, new_kn, status):
    pusher = {"eni": "02400001", "vessel_type": "pusher", "regime": "rhine", "power_kw": 1000}
    pusher |= {"length_m": 30, "breadth_m": 11, "draught_m": 1.8, "stern_anchor_count": 2}
    pusher |= {"stern_anchor_kg": 2700, "stern_chain_m": 60, "stern_chain_kn": 600}
    convoy = {"eni": "02400001", "formation": 1, "length_m": 110, "breadth_m": 11.4}
    convoy |= {"draught_m": 3.8, "deadweight_t": 2700, "cert_section_down_m2": 43.32}
    joint = {"formation": 1, "joint": "pusher", "coupling_type": "wire", "rigid": "yes"}
    joint |= {"distance_m": 30, "lever_m": 8, "points": 2, "windings": 1, "wire_count": 1}
    joint |= {"wire_length_m": 30, "power_kw": 1000}
    old = joint | {"eni": "02400001", "wire_kn": old_kn, "surveyed_on": "2020-01-01"}
    new = joint | {"wire_kn": new_kn, "surveyed_on": "2024-01-01"}
    for eni, expected in (("02400001", status), ("0240001", "unknown")):
        tables = map(pd.DataFrame, ([pusher], [convoy], [old, new | {"eni": eni}]))
        assert hawse.recheck(*tables, as_of=AS_OF).vessels["status"].tolist() == [expected]


@pytest.mark.parametrize("kind", ["stopping_trials", "evasion_trials"])
def test_a_lost_trial_leaves_the_formations_of_its_vessel_open(kind):
    rows = [["eni", *ROWS_OF[kind]], ["0239011", *ROWS_OF[kind].values()]]
    lost = load(FLEET, {f"{kind}.csv": rows}).register.lost
    assert lost["formations"].tolist() == [True, False, False]


def test_a_lost_measurement_opens_the_one_that_it_contradicts():
    rows = [
        ["eni", "check", "value"],
        ["02390011", "mooring_1_m", 1],
        ["0239011", "mooring_1_m", 2],
    ]
    measured = load(FLEET, {"measurements.csv": rows}).fleet.tables["measurements"]
    assert (measured.on_record("value") & ~measured.given("value")).tolist() == [True]
