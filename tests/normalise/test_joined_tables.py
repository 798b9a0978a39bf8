"""Vessels and their anchors or formations in one table, and tables joined by a shared key.

Each vessel is 80 x 9.5 x 2.5 m and 1350 t, and needs 1706 kg at the bow: 2 x 860 kg pass, and
2 x 700 kg fail.
"""

import json

import pandas as pd
import pytest

import hawse
from support import DATA
from support.reading.samples import FLEET, ROWS, as_xlsx, load, saved, workbook

CASES = DATA / "reading" / "cases" / "joins"
HULL = ["cargo", 80, 9.5, 2.5, 1350]
PLEVIER, RAAF = ["02391025", "Plevier", *HULL], ["02391026", "Raaf", *HULL]
HEADERS = {
    "en": ["ENI", "Name", "Vessel type", "Length", "Breadth", "Draught", "Deadweight"],
    "nl": ["Europanummer", "Naam", "Type", "Lengte", "Breedte", "Diepgang", "Tonnenmaat"],
    "de": ["ENI", "Name", "Typ", "Länge", "Breite", "Tiefgang", "Tragfähigkeit"],
    "fr": ["ENI", "Nom", "Type", "Longueur", "Largeur", "Tirant d'eau", "Port en lourd"],
}
OF_ANCHORS = {
    "en": ["Position", "Mass (kg)"],
    "nl": ["Positie", "Gewicht"],
    "de": ["Lage", "Masse (kg)"],
    "fr": ["Emplacement", "Poids"],
}
HEADER = [*HEADERS["en"], *OF_ANCHORS["en"]]
JOINED = [
    [*PLEVIER, "bow", 860],
    [*PLEVIER, "bow", 860],
    [*PLEVIER, "stern", 520],
    [*RAAF, "bow", 700],
]
ANCHORS = [(0, 860), (0, 860), (0, 520), (1, 700)]


def anchors(loaded):
    """Each anchor's vessel, by its place, and its mass."""
    table = loaded.table("anchors")
    return list(zip(table.vessel.tolist(), table.numbers("mass_kg").tolist(), strict=True))


@pytest.mark.parametrize("case", ["flat_join.csv", "national_key.xlsx"])
def test_the_anchors_decide_the_status(case):
    results = hawse.recheck(CASES / case, as_of="2026-12-22")
    assert results.vessels["status"].tolist() == ["compliant", "upgrade"]
    assert results.rows.rejected == 0
    assert "column_unused" not in set(results.findings["code"])


@pytest.mark.parametrize("language", HEADERS)
@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "frame"])
def test_a_joined_table_is_read_in_each_language_and_format(language, form):
    header = [*HEADERS[language], *OF_ANCHORS[language]]
    content = {
        "csv": lambda: [header, *JOINED],
        "xlsx": lambda: as_xlsx([header, *JOINED]),
        "json": lambda: json.dumps([dict(zip(header, row, strict=True)) for row in JOINED]),
        "frame": lambda: pd.DataFrame(JOINED, columns=header),
    }[form]()
    loaded = load({f"fleet.{form}": content})
    assert (loaded.rows(), anchors(loaded), loaded.codes) == ([PLEVIER, RAAF], ANCHORS, [])


def test_the_anchor_columns_may_come_first_and_the_rows_may_be_numbered():
    rows = [[number, *row[-2:], *row[:-2]] for number, row in enumerate(JOINED)]
    assert anchors(load([["Row", *HEADER[-2:], *HEADER[:-2]], *rows])) == ANCHORS


def test_a_joined_vessel_needs_neither_an_eni_nor_anchors():
    rows = [*(["", *row[1:]] for row in JOINED), ["02391027", "Smew", *HULL, "", ""]]
    loaded = load([HEADER, *rows])
    assert (loaded.column("name"), anchors(loaded)) == (["Plevier", "Raaf", "Smew"], ANCHORS)
    assert loaded.codes == []


def test_a_vessel_may_be_merged_over_its_anchors():
    book = workbook([HEADER, *JOINED])
    for column in "ABCDEFG":
        book.worksheets[0].merge_cells(f"{column}2:{column}4")
    loaded = load({"a.xlsx": saved(book)})
    assert (loaded.rows(), anchors(loaded)) == ([PLEVIER, RAAF], ANCHORS)


@pytest.mark.parametrize("row", [HEADER, ["Total", *[""] * 7, 2240]])
def test_a_total_or_repeated_header_is_no_anchor(row):
    loaded = load([HEADER, *JOINED[:3], row, JOINED[3]])
    assert (anchors(loaded), set(loaded.codes)) == (ANCHORS, {"row_not_data"})
    assert not loaded.register.lost["bow"].any()


@pytest.mark.parametrize(
    "row",
    [
        *([eni, *JOINED[1][1:]] for eni in ("", "0239125", "02391052")),
        [*[""] * 7, "bow", 860],
        [*JOINED[1], 5],
    ],
)
def test_a_spoiled_row_of_a_joined_table_leaves_its_vessel_open(row):
    register = load([HEADER, JOINED[0], row, *JOINED[2:]]).register
    assert register.lost["bow"][0]
    assert not register.lost["bow"][-1]


def test_a_formations_size_follows_its_number_and_does_not_repeat_the_anchors():
    sizes = [[1, 156.5, 11.4], [2, 172, 9.5]]
    rows = [[*row, *size] for row in JOINED[:3] for size in sizes] + [[*JOINED[3], "", "", ""]]
    loaded = load([[*HEADER, "Formation", "Length", "Breadth"], *rows])
    assert (loaded.rows(), anchors(loaded)) == ([PLEVIER, RAAF], ANCHORS)
    assert loaded.rows("length_m", "breadth_m", table="formations") == [it[1:] for it in sizes]


def test_a_join_with_two_owners_does_not_double_an_anchor():
    rows = [[*PLEVIER, owner, "bow", 860] for owner in ("Aalders", "Bos")]
    loaded = load([[*HEADERS["en"], "Owner", *OF_ANCHORS["en"]], *rows])
    assert (anchors(loaded), loaded.register.lost["bow"].tolist()) == ([(0, 860)], [True])


def test_labels_beside_formations_do_not_make_a_joined_table():
    formations = [["ENI", "Name", "Length", "Breadth", "Formation", "Downstream"]]
    loaded = load(FLEET, {"a.csv": [*formations, [ROWS[0][0], "Grèbe", 157, 11.4, 1, "yes"]]})
    assert (loaded.rows(), loaded.column("length_m", "formations")) == (ROWS, [157])


def keyed(in_vessels, in_anchors, keys=("R-17", "R-18"), enis=(PLEVIER[0], RAAF[0])):
    vessels = [[keys[0], enis[0], *PLEVIER[1:]], [keys[1], enis[1], *RAAF[1:]]]
    gear = [[keys[place], *row[-2:]] for (place, _), row in zip(ANCHORS, JOINED, strict=True)]
    return {
        "vessels.csv": [[in_vessels, *HEADERS["en"]], *vessels],
        "anchors.csv": [[in_anchors, *OF_ANCHORS["en"]], *gear],
    }


@pytest.mark.parametrize(
    ("in_vessels", "in_anchors"),
    [
        ("Registration number", "registration_number"),
        ("Brandmerk", "Brandmerk"),
        ("Registernummer", "REGISTERNUMMER"),
        ("Immatriculation", "Immatriculation"),
        ("Certificate number", "Attestnummer"),
        ("Certificate ID", "certificate_id"),
    ],
)
@pytest.mark.parametrize("enis", [(PLEVIER[0], RAAF[0]), ("", "")])
def test_tables_are_joined_by_a_key_that_they_share(in_vessels, in_anchors, enis):
    loaded = load(keyed(in_vessels, in_anchors, enis=enis))
    assert (anchors(loaded), loaded.codes) == (ANCHORS, [])


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("Nr", ("1", "2")),
        ("Changed", ("2024-01-05", "2024-03-01")),
        ("Colour", ("red", "blue")),
        ("Registration number", ("R-17", "R-17")),
    ],
)
def test_a_shared_column_that_names_no_single_vessel_joins_nothing(header, keys):
    loaded = load(keyed(header, header, keys))
    assert (anchors(loaded), loaded.register.rows.rejected) == ([], 4)


def test_an_anchor_may_name_a_certificate_that_names_its_vessel():
    files = keyed("Registration number", "Certificate ID")
    files["anchors.csv"] = keyed("", "Certificate ID", ("71", "72"))["anchors.csv"]
    files["certificates.csv"] = [
        ["ID", "Registration number", "Certificate number", "Certificate expires"],
        [72, "R-18", "K-2", "2030-01-01"],
        [71, "R-17", "K-1", "2029-01-01"],
    ]
    loaded = load(files)
    assert (loaded.column("certificate_number"), anchors(loaded)) == (["K-1", "K-2"], ANCHORS)


def test_a_heading_between_the_rows_is_no_vessel():
    assert load(CASES / "heading_row.csv").column("eni") == ["02390013"]


VERSIONS = [
    ["Certificate ID", *HEADERS["en"], "Certificate status"],
    [71, *PLEVIER, "superseded"],
    [72, *PLEVIER, "valid"],
    [73, *RAAF, "withdrawn"],
]
OF_VERSIONS = [
    (71, "bow", 700),
    (71, "bow", 700),
    (72, "bow", 860),
    (72, "bow", 860),
    (73, "bow", 9),
]


@pytest.mark.parametrize("shape", ["joined", "by key", "by key and ENI"])
def test_the_anchors_of_a_past_certificate_are_past(shape):
    header, by_id = VERSIONS[0], {row[0]: row for row in VERSIONS[1:]}
    width = {"joined": len(header), "by key": 1, "by key and ENI": 2}[shape]
    gear = [[*header[:width], *OF_ANCHORS["en"]]]
    gear += [[*by_id[key][:width], *anchor] for key, *anchor in OF_VERSIONS]
    loaded = load({"a.csv": gear} if shape == "joined" else {"a.csv": VERSIONS, "b.csv": gear})
    assert (anchors(loaded), loaded.codes) == ([(0, 860), (0, 860)], [])
