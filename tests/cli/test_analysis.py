"""`hawse summary`, the development over the runs, and `hawse compare`."""

from zipfile import ZipFile

import pandas as pd
from openpyxl import load_workbook

from support import DATA, ROOT
from support.nightly.office import SHORT, SOUND, fleet, vessel


def test_the_series_outlives_its_runs_and_begins_with_an_earlier_release(office, run, command):
    with ZipFile(DATA / "nightly" / "format_2.zip") as archive:
        archive.extractall(office.out)
    command("summary", "--to", "old.pdf")
    assert (office.path / "old.pdf").read_bytes().startswith(b"%PDF")

    office.settings("[nightly]\nkeep_runs = 1\n")
    run("--accept-loss")
    office.export(fleet({SHORT: dict(bow_anchor_kg=1800)}))
    run()
    assert len(office.runs()) == 1
    series = pd.read_parquet(office.latest / "development.parquet")
    assert series.groupby("run")["vessels"].sum().to_dict() == {1: 23, 2: 23, 3: 5, 4: 5}
    upgrades = series.query("run > 2 and status == 'upgrade'")
    assert upgrades[["run", "case", "vessels"]].to_numpy().tolist() == [[3, "to_write", 1]]


def test_the_overview_of_one_office_names_no_vessel(office, run, command):
    spellings = {SHORT: dict(bow_anchor_kg=1600, office="NORTH"), SOUND: dict(office="North")}
    office.export([dict(office="South") | row for row in fleet(spellings)])
    run()
    command("summary", "--to", "north.xlsx", "--office", "north")
    book = load_workbook(office.path / "north.xlsx")
    assert book.sheetnames == ["Overview", "To buy", "Counts", "Development"]
    text = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert "Of 2 vessels, 1 must be upgraded" in text
    assert "The sums are lower limits" in text
    assert "The law in force is ES-TRIN" in text
    assert not any(word in text for word in ("Tern", SHORT, "South"))
    assert "North, South" in command("summary", "--office", "East", expect=2).stderr


def test_putting_a_deadline_off_defers_an_upgrade(office, command):
    old = dict(regime="union", year_built=1985, certificate_issued="2021-01-01")
    office.export([vessel(SHORT, bow_anchor_kg=1600, **old), vessel(SOUND, **old)])
    later = ROOT / "docs" / "examples" / "later-deadline.toml"
    said = command("compare", "auto", later, "--as-of", "2026-03-02", "--to", "c.xlsx").stdout
    assert "at a later renewal instead of at the next renewal: 2. Of these, 1 must be" in said
    assert "would wait until the first renewal after 2034-12-30: 1." in said
    book = load_workbook(office.path / "c.xlsx")
    sums = {row[0]: row[1:] for row in book["Sums"].values}
    # One anchor of 950 kg beside one of the present 800 kg makes the 1750 kg.
    assert sums["Deferred, anchors (t)"] == (0, 1, 1)
    assert sums["2029"][:2] == (1, 0)
    assert [row[0] for row in book["Vessels"].values][1:] == [SHORT, SOUND]
