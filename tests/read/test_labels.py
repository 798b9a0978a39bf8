"""The certificate's own labels, item 15 in wide columns, and words with two meanings."""

import json

import pandas as pd
import pytest

import hawse
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.read.layout.headers.item_numbers import items
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.validators.fields import field
from hawse.validators.vocabulary import LANGUAGES
from support import DATA
from support.reading.samples import load

CASES = DATA / "reading" / "label_cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
HULL = {"eni": "02390011", "Ship type": "cargo", "Length": 80, "Breadth": 9.5, "Draught": 2.5}


def beside_hull(*columns, hull=HULL, **settings):
    """One vessel with more columns, each a header and its cell. A header may come twice."""
    pairs = [*hull.items(), *columns]
    return load([[header for header, _ in pairs], [cell for _, cell in pairs]], **settings)


@pytest.mark.parametrize("case", EXPECTED)
def test_case(case):
    vessels = hawse.recheck(CASES / case, as_of="2026-12-22").vessels
    assert len(vessels) == len(EXPECTED[case])
    for found, expected in zip(vessels.to_dict("records"), EXPECTED[case], strict=True):
        for name, value in expected.items():
            if isinstance(value, str):
                assert str(found[name]).removesuffix(" 00:00:00") in value.split("|"), found["eni"]
            else:
                assert found[name] == value, found["eni"]


@pytest.mark.parametrize(
    "header",
    [
        "37 Gesamtmasse Buganker",
        "37. Totaal gewicht boegankers",
        "37 - Masse totale des ancres avant",
        "37_TOTAL_MASS_OF_BOW_ANCHORS",
        "_37_gesamtmasse_buganker",
        "ITEM37_BOW_ANCHOR_KG",
        "Nr. 37: Masse Buganker (kg)",
        "37GesamtmasseBuganker",
        "37 Anker: Buganker Gesamtmasse",
        "Gesamtmasse Buganker (37)",
    ],
)
def test_a_numbered_header_is_the_entry_in_any_spelling(header):
    loaded = beside_hull((header, 1425))
    assert loaded.rows("cert_bow_anchor_kg", "bow_anchor_kg") == [[1425, None]]
    assert loaded.codes == []


@pytest.mark.parametrize("number", items())
def test_each_field_of_an_item_is_found_under_its_number(number):
    for name, labels in items()[number].labels.items():
        for label in (*labels, *map(field(name).heading, LANGUAGES)):
            assert meanings(f"{number} {label}")[0].field == name, label


@pytest.mark.parametrize("header", ["12 Length", "37 Length", "2 Name", "38 Bow anchors", "4 ENI"])
def test_a_label_under_another_items_number_is_not_read(header):
    assert meanings(header) == ()


@pytest.mark.parametrize(
    ("header", "typed", "name", "value"),
    [
        ("Longueur maximale", 82, "length_overall_m", 82),
        ("18a Largeur maximale", 9.6, "breadth_overall_m", 9.6),
        ("17a Lengte o.a.", 82, "length_overall_m", 82),
        ("1 Devise du bâtiment", "Saule", "name", "Saule"),
        ("20 Vrijbord", 15, "cert_freeboard_mm", 150),
        ("20 Freibord (mm)", 150, "cert_freeboard_mm", 150),
        ("14.1 Geschikt om te duwen", "ja", "pushes", True),
    ],
)
def test_the_forms_traps(header, typed, name, value):
    assert beside_hull((header, typed)).rows(name, "length_m", "breadth_m") == [[value, 80, 9.5]]


def test_the_name_in_item_4_is_the_owners():
    assert beside_hull(("4 Name", "J. Smit")).rows("name", "owner") == [[None, "J. Smit"]]


@pytest.mark.parametrize(
    ("headers", "bow", "stern"),
    [
        ("Aantal boegankers; 37 Totaal gewicht; Aantal hekankers; 37 Totaal gewicht", 900, 400),
        ("Aantal hekankers; 37 Totaal gewicht; Aantal boegankers; 37 Totaal gewicht", 400, 900),
        ("37_anzahl_buganker; 37_gesamtmasse; 37_anzahl_heckanker; 37_gesamtmasse_2", 900, 400),
        ("37 Number of bow anchors; 37 Total mass; Colour; 37 Total mass.1", 900, 400),
        ("37 Nombre d'ancres avant; 37 Masse totale; Colour; 37 Masse ancres de poupe", 900, 400),
        ("37 Aantal boegankers; Colour; 37 Aantal hekankers; 37 Totaal gewicht", None, None),
    ],
)  # fmt: skip
def test_the_order_of_columns_tells_the_end_of_a_repeated_label(headers, bow, stern):
    loaded = beside_hull(*zip(headers.split("; "), (2, 900, 1, 400), strict=True))
    assert loaded.rows("cert_bow_anchor_kg", "cert_stern_anchor_kg") == [[bow, stern]]
    assert ("column_could_matter" in loaded.codes) == (bow is None)


def test_a_total_weight_with_no_word_of_anchors_is_not_theirs():
    loaded = beside_hull(("Total weight", 900), ("Total weight", 400))
    assert loaded.rows("bow_anchor_kg", "stern_anchor_kg") == [[None, None]]
    loaded = beside_hull(("Bow anchors", 900), ("Total weight", 400))
    assert loaded.rows("bow_anchor_kg", "stern_anchor_kg") == [[900, None]]


@pytest.mark.parametrize(
    ("vessel_type", "typed", "tonnages"),
    [
        ("cargo", "1.350", [1350, None]),
        ("Duwbak", "1350 t", [1350, None]),
        ("Barge", 1350, [1350, None]),
        ("passenger", 900, [None, 900]),
        ("cargo", "1600 m³", [None, 1600]),
        ("", 1350, [None, None]),
    ],
)
def test_item_21_goes_by_the_type(vessel_type, typed, tonnages):
    hull = HULL | {"Ship type": vessel_type}
    loaded = beside_hull(("21 Laadvermogen/Waterverplaatsing", typed), hull=hull)
    assert loaded.rows("deadweight_t", "displacement_m3") == [tonnages]


def test_item_21_takes_the_type_from_another_file_or_the_settings():
    certificates = {"a.csv": [["3 ENI", "21 Port en lourd/déplacement"], ["02390011", 460]]}
    types = {"b.csv": [["ENI", "Type"], ["02390011", "pousseur"]]}
    assert load(certificates, types).column("displacement_m3") == [460]
    assert load(certificates, defaults={"vessel_type": "cargo"}).column("deadweight_t") == [460]


def test_an_unreadable_item_21_is_not_an_absent_one():
    loaded = beside_hull(("21 Deadweight/displacement", "see file"))
    assert loaded.fleet.vessels.on_record("deadweight_t").tolist() == [True]


@pytest.mark.parametrize(
    ("header", "more", "status"),
    [
        ("Totaal gewicht boegankers", {}, "unknown"),
        ("Masse totale des ancres avant", {}, "unknown"),
        ("Total mass of bow anchors", {}, "unknown"),
        ("Total mass of bow anchors", {"bow_anchor_type": "Hall"}, "upgrade"),
        ("Total mass of bow anchors", {"Total mass of bow anchors": 1720}, "compliant"),
        ("Total mass of bow anchors", {"cert_bow_anchor_kg": None}, "compliant"),
        ("Mass of bow anchors", {}, "compliant"),
    ],
)
def test_no_reduction_passes_a_mass_that_may_be_the_entry(header, more, status):
    """She needs 1706 kg at the bow, or 30 % less with HA-DU anchors."""
    gear = {"bow_anchor_count": 2, header: 1425, "bow_anchor_type": "HA-DU", "bow_chain_m": 60}
    gear |= {"bow_chain_kn": 300, "stern_anchor_kg": "1x 430", "stern_chain_m": 40}
    row = HULL | gear | {"stern_chain_kn": 160, "deadweight_t": 1350} | more
    found = hawse.recheck(pd.DataFrame([row]), as_of="2026-12-22").vessels
    assert found["status"].tolist() == [status]


@pytest.mark.parametrize(
    "headers",
    [
        "Formation {n} length; Formation {n} section downstream",
        "SAMENSTEL{n}_LENGTE; SAMENSTEL{n}_DOORSNEDE_AFVAART",
        "15. Longueur maximale convoi {n}; 15. Section avalant convoi {n}",
        "15 Länge; 15 Querschnitt zu Tal",
        "15.1 Lengte_{n}; 15.1 Doorsnede afvaart_{n}",
    ],
)
def test_each_group_of_wide_columns_is_a_formation(headers):
    headers = f"{headers.format(n=1)}; {headers.format(n=2)}"
    loaded = beside_hull(*zip(headers.split("; "), (110, 30, 185, "?!"), strict=True))
    rows = loaded.rows("formation", "length_m", "cert_section_down_m2", table="formations")
    assert rows == [["1", 110, 30], ["2", 185, None]]
    assert loaded.column("length_m") == [80]
    assert set(loaded.notes["source"]) == {"fleet.csv, I2"}


def test_one_sketch_in_two_groups_with_different_sizes_is_two_formations():
    headers = ["15 Nummer samenstel", "15 Lengte", "15 Breedte"] * 2
    loaded = beside_hull(*zip(headers, (3, 160, 9.5, 3, 185, 11.4), strict=True))
    assert loaded.rows("formation", "length_m", table="formations") == [["3", 160], ["3", 185]]


def test_a_group_of_zeros_and_a_row_of_totals_are_no_formations():
    header = [*HULL, "Formation 1 length", "Formation 2 length", "Formation 2 breadth"]
    loaded = load([header, [*HULL.values(), 110, 0, "-"], ["Total", "", "", "", "", 110, 0, 0]])
    assert loaded.rows("formation", "length_m", table="formations") == [["1", 110]]
    assert loaded.codes == ["row_not_data"]
    assert loaded.register.lost["formations"].tolist() == [False]


def test_wide_columns_may_have_a_file_of_their_own_and_group_headings():
    wide = [
        ["", "Formation 1", "", "Formation 2", ""],
        ["ENI", "Length", "Breadth", "Length", "Breadth"],
        ["02390011", 160, 9.5, 80, 19],
    ]
    loaded = load([[*HULL], [*HULL.values()]], {"item15.csv": wide})
    assert loaded.rows("length_m", "breadth_m", table="formations") == [[160, 9.5], [80, 19]]
    assert loaded.column("length_m") == [80]


def test_item_15_may_be_a_table_with_a_row_for_each_formation():
    rows = [
        ["3 ENI", "15 Nummer samenstel", "15 Lengte", "15 Breedte", "15 Belading afvaart"],
        ["02390011", 4, 160, 9.5, 2700],
    ]
    loaded = load([[*HULL], [*HULL.values()]], {"b.csv": rows})
    found = loaded.rows("formation", "length_m", "cert_load_down_t", table="formations")
    assert found == [["4", 160, 2700]]


@pytest.mark.parametrize(
    ("header", "typed", "hints"),
    [
        ("Duwen", "ja", True),
        ("Schubeignung", "✓", True),
        ("Convois admis", "2 barges", True),
        ("CanPush", "?", True),
        ("Duwen", "nee", False),
        ("Formations", "0", False),
        ("14.2 Geduwd te worden", "ja", False),
        ("Fit to be pushed", "yes", False),
    ],
)
def test_an_answer_in_an_unread_column_hints_at_pushing(header, typed, hints):
    assert beside_hull((header, typed)).fleet.vessels.on_record("pushing_hint").tolist() == [hints]
    ignored = beside_hull((header, typed), read={"columns": {header: "ignore"}})
    assert not ignored.fleet.vessels.on_record("pushing_hint").any()


@pytest.mark.parametrize(
    ("header", "typed", "types"),
    [
        ("eni; vessel_type; length_m", "barge", ("barge",)),
        ("eni; vessel_type; length_m", "Barge", ("barge", "lighter")),
        ("ENI; Vessel type; Length", "barge", ("barge", "lighter")),
        ("ENI; Scheepstype; Lengte", "BARGE", ("barge", "lighter")),
        ("ENI; Type de bateau; Longueur", "barge", ("lighter",)),
        ("ENI; Type de bateau; Longueur", "Chaland", ("barge",)),
    ],
)
def test_what_a_barge_is(header, typed, types):
    loaded = load([header.split("; "), ["02390011", typed, 76.5]])
    assert loaded.fleet.vessels.options("vessel_type").tolist() == [types]
    assert loaded.codes == ["barge_unclear"] * (len(types) - 1)


def test_another_file_says_what_a_barge_is():
    exact = {"b.csv": [["ENI", "Type"], ["02390011", "Duwbak"]]}
    loaded = load([["ENI", "Type", "Length"], ["02390011", "Barge", 76.5]], exact)
    assert loaded.column("vessel_type") == ["lighter"]


def test_a_mapping_to_a_field_of_another_table_stops_the_run():
    settings = {"read": {"columns": {"Wetted": "cert_section_down_m2"}}}
    hull = HULL | {"Year built": 1975, "Name": "Alk", "Regime": "rhine"}
    with pytest.raises(InputError, match=r"`Wetted` to `cert_section_down_m2`, .* `vessels`"):
        beside_hull(("Wetted", 42), hull=hull, **settings)


def test_a_mapping_that_another_table_takes_leaves_a_warning_here():
    anchors = {"anchors.csv": [["eni", "position", "Anker kg netto"], ["02390011", "bow", 900]]}
    hull = HULL | {"Year built": 1975, "Name": "Alk", "Anker kg netto": 900}
    settings = {"read": {"columns": {"Anker kg netto": "mass_kg"}}}
    loaded = load([[*hull], [*hull.values()]], anchors, **settings)
    assert loaded.sources("column_could_matter") == ["fleet.csv, H1"]


def test_a_size_that_is_far_from_the_hulls_columns_is_disputed():
    loaded = beside_hull(("Dimensions", "110 x 9,5"))
    length = loaded.fleet.vessels.bounds("length_m")
    assert (length.low.tolist(), length.high.tolist(), loaded.codes) == ([80], [110], ["conflict"])
