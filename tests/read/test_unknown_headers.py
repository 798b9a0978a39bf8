"""Headers that no list knows, a register's own keys, and its own columns."""

import pytest

import hawse
from hawse.pipeline.describe.fleet.inspection import inspect_input
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.setup.settings import Settings
from hawse.validators.fields import table_kinds
from hawse.validators.vocabulary import alternatives, catalogue
from support import DATA
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, fill, load, under

CASES = DATA / "reading" / "column_cases"
ENI = ROWS[0][0]


def suggested(loaded):
    notes = loaded.notes.query("code == 'column_near_miss'")
    return dict(zip(notes["typed"], notes["other"], strict=True))


def with_columns(header, **columns):
    added = zip(*columns.values(), strict=True)
    return [
        [*header, *columns],
        *([*r[: len(header)], *a] for r, a in zip(ROWS, added, strict=True)),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Číslo ENI;Název plavidla;Druh plavidla;Délka (m);Šířka (m);Ponor (m);Nosnost (t)",
        "ENI;Názov plavidla;Typ plavidla;Dĺžka;Šírka;Najväčší ponor;Nosnosť",
        "Numer ENI;Nazwa statku;Rodzaj statku;DŁUGOŚĆ;Szerokosc;Zanurzenie;Nośność [t]",
        "ENI-szám;Hajó neve;Hajótípus;Hossz;Szélesség;Merülés;Hordképesség",
        "Număr ENI;Numele navei;Tipul navei;Lungime;Lăţime;Pescaj;Capacitate de încărcare",
        "ENI;Name;Type;Summe von Länge;Som van Breedte;Somme de Tirant d'eau;Max of Deadweight",
        "Fleet[ENI];Fleet[Name];Fleet[Type];shipLength;ship_beam;vessel.draught;DWT",
        ";".join(f"tblBoats.{name}" for name in HEADER),
    ],
)
def test_headers_of_other_registers_and_of_reports(header):
    loaded = load([header.split(";"), *ROWS])
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


def test_each_danube_header_leads_to_its_field():
    fields = table_kinds()["vessels"].fields
    strays = [
        header
        for name, languages in catalogue("danube").items()
        for header in alternatives("|".join(languages.values()))
        if [each.field for each in meanings(header) if each.field in fields][:1] != [name]
    ]
    assert strays == []


def test_types_of_other_registers():
    typed = ["Tlačný člun", "pchacz", "Önjáró teherhajó", "Groot Rijnschip", "M8", "Tankleichter"]
    types = ["lighter", "pusher", "cargo", "cargo", "cargo", "lighter"]
    assert under("Type", *typed).column("vessel_type") == types


def test_a_count_of_lengths_or_two_aggregates_are_no_length():
    for others in ({"Count of Length": 1}, {"Sum of Length": 160, "Average of Length": 80}):
        assert under("Name", "Smew", beside=others).column("length_m") == [None]


def test_enis_and_types_are_found_by_their_values_and_that_is_said():
    loaded = load([["Kennung", "name", "Gattung", *HEADER[3:]], *ROWS])
    assert (loaded.rows(), loaded.codes) == (ROWS, ["column_by_values"] * 2)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("x", [20290801, 20271231, 20300115]),
        ("x", [1250000, 2300000, 1975000]),
        ("x", [1000001, 1000002, 1000003]),
        ("x", [8814275, 7000009, 5000005]),  # with the check digit of an IMO number
        ("x", ["02390099"] * 3),
        ("Previous number", [row[0] for row in ROWS]),
    ],
)
def test_other_numbers_are_no_enis(header, values):
    rows = [["name", "length_m", header], *([f"S{at}", 80, it] for at, it in enumerate(values))]
    assert load(rows).column("eni") == [None] * 3


def test_of_two_columns_with_enis_neither_is_taken():
    rows = [["name", "length_m", "x", "y"], ["Smew", 80, ENI, "02390099"]]
    assert load(rows).column("eni") == [None]


def test_a_list_with_no_known_header_gets_a_suggestion_for_each_figure():
    loaded = load([["Tunnus", "Nimi", "Laji", "Pituus", "Leveys", "Syväys", "Kantavuus"], *ROWS])
    assert loaded.rows("eni", "vessel_type", "length_m") == [[r[0], r[2], None] for r in ROWS]
    wanted = ["Pituus", "Leveys", "Syväys", "Kantavuus"]
    assert suggested(loaded) == dict(zip(wanted, HEADER[3:], strict=True))
    assert loaded.notes.query("code == 'column_could_matter'")["typed"].tolist() == wanted


@pytest.mark.parametrize(
    ("columns", "suggestions"),
    [
        ({"x": [1120, 2646, 2810]}, {"x": "deadweight_t"}),
        ({"x": [2646, 300, 900]}, {}),
        ({"x": [1120, 2646, 2810], "y": [1400, 3200, 3300]}, {}),
        ({"Motor (pk)": [1120, 2646, 2810]}, {}),
        ({"Deadwieght": [1120, 2646, 2810]}, {"Deadwieght": "deadweight_t"}),
        ({"Deadwieght": [3, 2, 1]}, {}),
    ],
)
def test_a_tonnage_is_suggested_only_if_it_alone_fits_the_hull(columns, suggestions):
    loaded = load(with_columns(HEADER[:6], **columns))
    assert (suggested(loaded), loaded.column("deadweight_t")) == (suggestions, [None] * 3)


def test_no_suggestion_displaces_a_column_that_is_understood():
    settings = inspect_input(CASES / "misleading_closest_field.csv", Settings()).settings
    assert '"ship_depth" = "side_height_m"' in settings
    assert '"draught_empty" = "…"' in settings


@pytest.mark.parametrize(
    ("header", "matters"),
    [
        *[(it, True) for it in ("Reserveanker", "Anchor remarks", "Pushing?", "Kotwice", "Unit")],
        *[(it, True) for it in ("Required bow anchors", "Duwen", "Schubeignung", "Convois admis")],
        *[(it, True) for it in ("Bearbeitungsstatus", "État", "Toestand", "38 Anzahl", "15 Notiz")],
        *[(it, False) for it in ("Colour", "Tanker class", "Holte", "Information", "Statement")],
    ],
)
def test_an_unused_column_on_the_gear_is_a_warning(header, matters):
    rows = with_columns(HEADER, **{header: ["3"] * 3})
    assert ("column_could_matter" in load(rows).codes) == matters
    assert load(rows, read={"columns": {header: "ignore"}}).codes == ["column_unused"]


def test_a_registers_own_key_joins_its_tables():
    loaded = load(CASES / "own_vessel_id_join.xlsx")
    assert (loaded.column("mass_kg", "anchors"), loaded.codes) == ([700, 700], [])


def keyed(eni):
    return [["ID", "eni", "length_m"], [1, eni, 80]]


def test_a_key_that_two_registers_use_joins_only_within_its_file():
    anchors = [["Ship id", "position", "mass_kg"], ["01", "bow", 700]]
    files = {"a.csv": keyed(ENI), "b.xlsx": as_xlsx(Fleet=keyed("02390012"), Anchors=anchors)}
    loaded = load(files | {"c.csv": anchors})
    assert loaded.fleet.anchors.vessel.tolist() == [1]
    assert loaded.sources("row_without_vessel") == ["c.csv, 2:2"]


def test_a_key_completes_a_vessel_but_never_merges_two_with_names():
    gear, tugs = [["ID", "bow_anchor_kg", "pushes"], [1, 900, "no"]], [["ID", "name", "length_m"]]
    assert load({"a.xlsx": as_xlsx(A=keyed(ENI), B=gear)}).rows("eni", "bow_anchor_kg") == [
        [ENI, 900]
    ]
    loaded = load({"a.xlsx": as_xlsx(A=keyed(ENI), B=[*tugs, [1, "Teal", 20]])})
    assert loaded.column("length_m") == [80, 20]


def test_kept_columns_follow_the_results_as_text(tmp_path):
    files = {
        "a.csv": as_csv(with_columns(HEADER, **{"File no.": ["007", "", "9"], "status": "abc"})),
        "b.csv": as_csv([["eni", "name", "FILE NO"], [*FLEET[3][:2], "10"]]),
    }
    keep = ["File no.", "status", "Port"]
    results = hawse.recheck(fill(tmp_path, files), as_of="2026-12-22", settings={"keep": keep})
    assert results.vessels.iloc[:, -3:].fillna("").to_dict("list") == {
        "File no.": ["007", "", "10; 9"],
        "status (register)": ["a", "b", "c"],
        "Port": [""] * 3,
    }
    codes = set(results.findings["code"])
    assert ("column_unused" in codes, "setting_unused" in codes) == (False, True)
