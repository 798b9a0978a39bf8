"""Facts that cannot be true are findings, and no verdict rests on them.

The tables in cases/facts.md have the sizes and loads that contradict each other.
"""

from dataclasses import replace

import pandas as pd
import pytest

import hawse
from hawse.pipeline.validate_results import validate_results
from support import DATA, write_csv

CASES = DATA / "legal" / "impossible"
AS_OF = "2026-12-22"
# This vessel needs 1706 kg at the bow and 426 kg at the stern.
VESSEL = {
    "eni": "02400001", "vessel_type": "cargo", "length_m": 80, "breadth_m": 9.5, "draught_m": 2.5,
    "deadweight_t": 1350, "regime": "rhine", "bow_anchor_count": 2, "bow_anchor_kg": 1706,
    "bow_chain_m": 60, "bow_chain_kn": 400, "stern_anchor_count": 1, "stern_anchor_kg": 426,
    "stern_chain_m": 60, "stern_chain_kn": 400,
}  # fmt: skip


def recheck(vessels, **tables):
    frames = {name: pd.DataFrame(rows) for name, rows in tables.items()}
    return hawse.recheck(pd.DataFrame(vessels), as_of=AS_OF, **frames)


def findings(results, code):
    return results.findings[results.findings["code"] == code]


def test_a_side_below_the_draught_gives_no_pass():
    """Its 500 kg do for a side of 1 m. A side as high as the draught would need 900 kg."""
    results = hawse.recheck(CASES / "side-height-below-draught", as_of=AS_OF)
    assert results.vessels["status"].tolist() == ["unknown"]
    assert findings(results, "cells_contradict")["field"].tolist() == ["side_height_m"]


def test_a_year_in_the_future_does_not_make_a_vessel_new():
    results = hawse.recheck(CASES / "year-in-the-future", as_of=AS_OF)
    vessel = results.vessels.iloc[0]
    assert (vessel["status"], vessel["due_now"]) == ("upgrade", False)
    assert pd.isna(vessel["year_built"])
    assert findings(results, "date_in_future")["source"].tolist() == ["vessels.csv, H2"]


def test_a_past_event_is_on_the_as_of_day_at_the_latest():
    names = ("keel_laid", "first_certified", "certificate_issued", "gas_attestation_issued")
    possible = [{name: day} for name in names for day in (AS_OF, "12-2026", "2026")]
    possible += [{"year_built": 2026}, {"certificate_expires": "2030-01-01"}]
    impossible = [{name: day} for name in names for day in ("2026-12-23", "01-2027")]
    impossible += [{"year_built": 2027}, {"surveyed_on": "2026-12-23"}]
    rows = [
        VESSEL | cells | {"eni": f"024001{n:02}"} for n, cells in enumerate(impossible + possible)
    ]

    found = findings(recheck(rows), "date_in_future")
    assert list(zip(found["vessel_id"], found["field"], strict=True)) == [
        (row["eni"], *cells) for row, cells in zip(rows, impossible, strict=False)
    ]


@pytest.mark.parametrize("register_dated", [None, "2020-05-06"])
@pytest.mark.parametrize(("registered_kg", "surveyed_kg"), [(300, 426), (426, 300)])
def test_a_survey_of_the_future_outranks_nothing(registered_kg, surveyed_kg, register_dated):
    vessel = VESSEL | {"stern_anchor_kg": registered_kg, "surveyed_on": register_dated}
    anchor = {"eni": VESSEL["eni"], "position": "stern", "mass_kg": surveyed_kg}
    anchor |= {"chain_m": 60, "chain_kn": 400, "surveyed_on": "2062-05-06"}
    results = recheck([vessel], anchors=[anchor])
    assert results.vessels["status"].tolist() == ["unknown"]
    assert len(findings(results, "date_in_future")) == 1


def test_a_reading_of_the_future_outranks_nothing():
    reading = {"eni": VESSEL["eni"], "check": "noise_wheelhouse_db"}
    readings = [reading | {"value": 80}, reading | {"value": 60, "surveyed_on": "2062-05-06"}]
    items = recheck([VESSEL], measurements=readings).items
    assert items.loc[items["field"] == "noise_wheelhouse_db", "verdict"].tolist() == ["undecided"]


def test_a_load_that_the_chosen_section_cannot_float_stays_off_the_pages():
    """700 kg hold 20 m² of this formation, which then displaces 96 · 20 = 1920 m³."""
    pusher = VESSEL | {
        "vessel_type": "pusher",
        "length_m": 20,
        "draught_m": 1.5,
        "deadweight_t": None,
    }
    formation = {"formation": 1, "length_m": 96, "breadth_m": 12, "draught_m": 2.5}
    formation |= {"deadweight_t": 2000, "cert_section_down_m2": 30, "cert_load_down_t": 2000}
    loads = {"02400001": 1920, "02400002": 1950}
    results = recheck(
        [pusher | {"eni": eni, "stern_anchor_kg": 700} for eni in loads],
        formations=[formation | {"eni": eni, "load_down_t": load} for eni, load in loads.items()],
        decisions=[{"eni": eni, "decision": "restrict"} for eni in loads],
    )
    entered = results.workings["formations"]["draft_load_down"]
    assert entered[0] == 1920
    assert pd.isna(entered[1])
    assert findings(results, "load_cannot_float")["vessel_id"].tolist() == ["02400002"]


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [("vessels", "status", "fine"), ("vessels", "status", None), ("items", "required", 1e9)],
)
def test_a_result_that_fails_validation_names_its_vessel_and_file(table, column, value, tmp_path):
    fleet = write_csv(tmp_path / "fleet.csv", [VESSEL, VESSEL | {"eni": "02400002"}])
    results = hawse.recheck(fleet, as_of=AS_OF)
    tables = {"vessels": results.vessels.copy(), "items": results.workings["items"].copy()}
    tables[table].loc[tables[table].index[-1], column] = value
    workings = results.workings | {"items": tables["items"]}
    tampered = replace(results, vessels=tables["vessels"], workings=workings)

    with pytest.raises(hawse.ResultError, match=r"first: vessel 02400002, fleet\.csv, 3:3"):
        validate_results(tampered)
