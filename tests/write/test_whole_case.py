"""A pusher's case from `upgrade` to `compliant`, as an inspector and an operator take it.

Its formation needs 35 kg for each of 30 m², so 1050 kg; each of two anchors then needs a chain of
(0.35 - 25/15000)·525 = 183 kN. Its own 700 kg hold 20 m², with chains of 0.35·350 = 123 kN.
"""

import csv
from datetime import date

import pandas as pd
import pytest
from playwright.sync_api import expect

from support import hawse
from support.outputs import fleet
from support.outputs.reading_back import spaced
from support.outputs.surveying import fill_in, fill_in_workbook, open_vessel, save

ENI = "06400008"
ENTERED = dict(cert_stern_anchor_count=2, cert_stern_chain_m=60, cert_stern_chain_kn=152)
PUSHER = fleet.VESSELS[7] | ENTERED
TABLES = {"vessels": [PUSHER, fleet.VESSELS[4]], "formations": fleet.TABLES["formations"]}


def status(latest):
    return pd.read_parquet(latest / "vessels.parquet").set_index("vessel_id")["status"][ENI]


@pytest.fixture
def latest(tmp_path):
    published = fleet.run(tmp_path, "--letters", tables=TABLES)
    assert status(published) == "upgrade"
    assert not list(published.glob("final/*"))
    return published


def pages_to_sign(page, home):
    """After the next run, reached from the vessel's page."""
    latest = fleet.run(home, tables=TABLES)
    assert status(latest) == "amend"
    open_vessel(page, latest, ENI)
    expect(page.locator("#letter")).to_have_count(0)
    assert page.locator("#final").count() == 1, page.inner_text("#findings")
    page.click("#final")
    page.wait_for_url(f"**/final/{ENI}.html")
    text = spaced(page.inner_text("body"))
    assert page.locator(".blank").count() == 0
    assert "[" not in text
    assert "DRAFT" not in text
    return text


def migrated(home):
    """The entries that the migration changed. Its register must be compliant."""
    hawse("migrate", "--to", "new", cwd=home)
    options = ("--direct", "--parquet-only", "--as-of", fleet.AS_OF, "--out", "again")
    hawse("run", "new", *options, cwd=home)
    assert status(home / "again" / "latest") == "compliant"
    with (home / "new" / "migration" / "changes.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["vessel_id"] for row in rows} == {ENI}
    return {row["field"]: row["after"] and float(row["after"]) for row in rows}


def test_new_anchors_typed_in_the_page(page, latest, tmp_path):
    open_vessel(page, latest, ENI)
    expect(page.locator("#cure")).to_contain_text("525 kg")
    page.click("#letter")
    expect(page.locator("body")).to_contain_text("1050 kg")
    page.go_back()
    anchor = dict(mass_kg=525, anchor_type="ordinary", chain_m=60, chain_mm=22)
    anchor["chain_grade"] = "Stud link, grade 2"
    fill_in(page, {f"stern.{n}.{name}": it for n in (1, 2) for name, it in anchor.items()})
    fill_in(
        page,
        {
            "visit.surveyed_on": "2026-05-30", "visit.stern_anchor_count": 2,
            "cert_section_up_m2": 30, "cert_load_down_t": 2000, "cert_load_up_t": 2000,
            "new1.formation": "A", "joint": "At a pusher", "distance_m": 24, "new1.power_kw": 500,
            "coupling_type": "Wires and winches", "points": 2, "windings": 2, "wire_count": 2,
            "wire_length_m": "30,5", "wire_kn": 250,
            "certificate_number": "R-17", "cert_item_52": "none",
        },
    )  # fmt: skip
    save(page, tmp_path / "register")

    text = pages_to_sign(page, tmp_path)
    for entry in ("R-17", "1050 kg", "183 kN"):
        assert entry in text
    changed = migrated(tmp_path)
    assert (changed["cert_stern_anchor_kg"], changed["cert_stern_chain_kn"]) == (1050, 183)


def test_the_smaller_section_typed_in_the_workbook(page, soffice, latest, tmp_path):
    hawse("survey", ENI, cwd=tmp_path)
    [form] = tmp_path.glob(f"survey-{ENI}-*.xlsx")
    formation = {
        "Upstream section, certificate (m²)": 30, "Downstream load, certificate (t)": 2000,
        "Upstream load, certificate (t)": 2000, "Load at the smaller section, downstream (t)": 1200,
    }  # fmt: skip
    coupling = {
        "Couplings": "A", "Joint": "At a pusher", "Distance from stern (m)": 24,
        "Engine power (kW)": 500, "Type of coupling": "Wires and winches", "Coupling points": 2,
        "Windings": 2, "Number of wires": 2, "Length of each wire (m)": 30.5,
        "Strength of each wire (kN)": 250,
    }  # fmt: skip
    papers = {"Certificate number": "R-17", "Item 52, certificate": "none"}
    answers = {
        ("The survey", 1): {"Surveyed on": date(2026, 5, 30)},
        ("Formations (item 15)", 1): formation,
        ("Couplings", 1): coupling,
        ("Option chosen", 1): {"Decision": "restrict"},
        ("What the register lacks", 1): papers,
    }
    fill_in_workbook(form, answers)
    soffice(form, "xlsx", tmp_path / "register")

    text = pages_to_sign(page, tmp_path)
    for entry in ("R-17", "20.00", "1200", "700 kg", "123 kN", "Wires and winches"):
        assert entry in text
    changed = migrated(tmp_path)
    assert (changed["cert_section_down_m2"], changed["cert_stern_anchor_kg"]) == (20, 700)
