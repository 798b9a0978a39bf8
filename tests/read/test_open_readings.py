"""Where a cell has two readings, no verdict rests on just one of them."""

from datetime import date

import pandas as pd
import pytest

import hawse
from support.reading.samples import load

# Needs 1600 kg or so at the bow: 65 · √(80 / 76) · 9.5 · 2.5 = 1584.
FREIGHTER = {"eni": "02400001", "vessel_type": "cargo", "regime": "rhine", "pushes": "no"}
FREIGHTER |= {"length_m": 80, "breadth_m": 9.5, "draught_m": 2.5, "deadweight_t": 1350}
FREIGHTER |= {"bow_anchor_count": 2, "bow_chain_m": 60, "bow_chain_kn": 800}
FREIGHTER |= {"stern_anchor_count": 1, "stern_anchor_kg": 900}
FREIGHTER |= {"stern_chain_m": 60, "stern_chain_kn": 800}


def recheck(cells, *tables, as_of="2026-12-22"):
    return hawse.recheck(pd.DataFrame([FREIGHTER | cells]), *tables, as_of=as_of)


@pytest.mark.parametrize("typed", ["1962 / 1998", date(1970, 1, 1)])
def test_an_uncertain_year_defers_nothing(typed):
    def stage(year):
        cells = {"bow_anchor_kg": 1000, "year_built": year}
        cells |= {"certificate_issued": "2003-01-01", "certificate_expires": "2008-01-01"}
        return recheck(cells, as_of="2005-01-01").vessels["transition"][0]

    assert stage(1962) != stage(1998)
    assert stage(typed) != stage(1962)


@pytest.mark.parametrize(
    ("header", "mass", "status"),
    [
        ("bow anchor kg", 1000, "unknown"),
        ("Gewicht boeganker", 1000, "unknown"),
        ("bow anchor kg", 500, "upgrade"),
        ("bow anchor kg", "2 x 600", "upgrade"),
        ("bow anchors kg", 1000, "upgrade"),
        ("bow_anchor_kg", 1000, "upgrade"),
    ],
)
def test_a_mass_under_a_singular_header_may_be_that_of_each_anchor(header, mass, status):
    assert recheck({header: mass, "year_built": 2000}).vessels["status"].tolist() == [status]


def test_the_fields_own_name_means_the_total_above_a_row_of_units_too():
    header, units = ["eni", "length_m", "bow_anchor_count", "bow_anchor_kg"], ["", "m", "-", "kg"]
    loaded = load([header, units, ["02400001", 80, 2, 1000]])
    assert loaded.column("bow_anchor_kg") == [1000]
    assert "mass_each_or_all" not in loaded.codes


@pytest.mark.parametrize(("eni", "decided"), [("02400001", True), ("0240001", False)])
def test_a_decision_with_a_mistyped_eni_changes_no_verdict(eni, decided):
    decisions = pd.DataFrame([{"eni": eni, "decision": "hardship", "until": "2028-01-01"}])
    results = recheck({"bow_anchor_kg": 1000, "year_built": 2000}, decisions)
    assert results.vessels["status"].tolist() == ["upgrade"]
    assert results.vessels["decided_until"].notna().tolist() == [decided]
    assert ("row_may_be_lost" in set(results.findings["code"])) != decided
