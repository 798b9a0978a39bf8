"""JSON as web services give it, and as the survey form saves it."""

import json

import pytest

import hawse
from support import DATA
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, fill, load, refusal

CASES = DATA / "reading" / "column_cases"
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
ENI = ROWS[0][0]
SURVEY = {
    "hawse_survey": 1,
    "eni": ENI,
    "surveyed_on": "2026-11-05",
    "surveyor": "Office 3",
    "pushes": True,
    "anchors": [{"position": "bow", "mass_kg": 700}, {"position": "bow", "mass_kg": 650}],
    "formations": [{"formation": "1", "length_m": 157}],
    "couplings": [{"formation": "1", "wire_kn": 300}],
    "decisions": [{"decision": "restrict"}],
}


def loaded(document, *others):
    return load(*others, {"a.json": json.dumps(document)})


def without(record, *keys):
    return {key: value for key, value in record.items() if key not in keys}


def term(value):
    typed = {"datatype": "http://www.w3.org/2001/XMLSchema#decimal"}
    return {"type": "literal", "value": str(value)} | ({} if isinstance(value, str) else typed)


SHAPES = {
    "nulls": [None, RECORDS[0], None, *RECORDS[1:]],
    "by eni": {it["eni"]: without(it, "eni") for it in RECORDS},
    "by name": {"fleet": {it["name"]: without(it, "name") for it in RECORDS}},
    "by number": dict(enumerate(RECORDS)),
    "columns by eni": {name: {it["eni"]: it[name] for it in RECORDS} for name in HEADER[1:]},
    "columns as lists": {name: [it[name] for it in RECORDS] for name in HEADER},
    "described rows": {"columns": [{"name": name} for name in HEADER], "rows": ROWS},
    "ArcGIS": {
        "fields": [{"name": name, "type": "esriFieldTypeString", "length": 50} for name in HEADER],
        "features": [{"attributes": it, "geometry": {"x": 1, "y": 2}} for it in RECORDS],
    },
    "GeoJSON": {
        "type": "FeatureCollection",
        "name": "fleet",
        "features": [
            {"type": "Feature", "properties": it, "geometry": {"coordinates": [[1, 2]]}}
            for it in RECORDS
        ],
    },
    "SPARQL": {
        "head": {"vars": HEADER},
        "results": {"bindings": [{k: term(v) for k, v in it.items()} for it in RECORDS]},
    },
    "JSON:API": {"data": [{"type": "ships", "id": "7", "attributes": it} for it in RECORDS]},
    "by owner": [{"name": "Cooperative", "vessels": RECORDS}],
    "with units": [
        it | {"length_m": {"value": it["length_m"] * 100, "unit": "cm"}} for it in RECORDS
    ],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_fleet(shape):
    result = loaded(SHAPES[shape])
    assert (result.rows(), result.register.rows.read) == (ROWS, 3)
    assert set(result.codes) <= {"column_unused"}


@pytest.mark.parametrize("name", ["arcgis", "null_among_records", "json_keyed_by_vessel"])
def test_exports_hold_two_vessels(name):
    assert load(CASES / f"{name}.json").rows("eni", "length_m") == [
        ["02390012", 67],
        ["02390013", 67],
    ]


@pytest.mark.parametrize("wrap", [lambda it: it, lambda it: {"ok": True, "data": it}])
def test_a_lone_record_is_a_vessel_and_its_lists_are_hers(wrap):
    result = loaded(wrap(RECORDS[0] | {"anchors": SURVEY["anchors"]}))
    assert (result.rows(), result.column("mass_kg", "anchors")) == (ROWS[:1], [700, 650])


def test_a_nested_formation_decides_the_stern_anchor():
    results = hawse.recheck(CASES / "nested_formations.json", as_of="2026-12-22")
    assert results.vessels["status"].tolist() == ["upgrade"]
    assert "stern_mass_short" in set(results.findings["code"])


def test_nested_rows_find_their_vessel_without_any_id():
    fleet = [
        {"name": "Smew", "length": 80, "bow_anchors": None},
        {"name": "Smew", "length": 90, "bow_anchors": [{"mass": 700}, None, {"mass": "heavy"}]},
    ]
    result = loaded(fleet)
    assert result.fleet.anchors.vessel.tolist() == [1, 1]
    assert result.column("position", "anchors") == ["bow", "bow"]
    assert result.sources("cell_unreadable") == ["a.json, bow_anchors!B4"]


def test_a_trial_inside_a_formation_is_of_that_formation():
    formations = [{"formation": "A"}, {"formation": "B", "stopping_trials": [{"measured_m": 300}]}]
    trials = loaded([RECORDS[0] | {"formations": formations}]).fleet.tables["stopping_trials"]
    assert trials.formation.tolist() == [1]


def test_a_vessels_holds_are_no_vessels_and_are_reported():
    result = loaded([RECORDS[0] | {"holds": [{"name": "1", "length": 50, "width": 7}]}])
    assert result.rows() == ROWS[:1]
    assert result.notes[["code", "typed"]].to_numpy().tolist() == [["column_unused", "holds"]]


def test_a_formation_of_which_nothing_is_understood_still_counts():
    result = loaded([RECORDS[0] | {"formations": [{"xq": 140}]}])
    assert result.column("length_m", "formations") == [None]


@pytest.mark.parametrize(("masses", "total"), [([700, 650], 1350), ([700], 700), ([7, None], None)])
def test_a_list_of_masses_is_that_many_anchors(masses, total):
    assert loaded([{"eni": ENI, "bow_anchor_kg": masses}]).column("bow_anchor_kg") == [total]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[" * 5000 + "]" * 5000, "nested too deep"),
        ('[{"eni": 1, "a": ' + '{"a":' * 50 + "1" + "}" * 51 + "]", "nested too deep"),
        ('[{"eni": "02390011", "length": 8', "cut off"),
        ('[{"eni": "02390011",\n "length" 80}]', "not valid JSON in line 2"),
        ('[{"eni": "02390011", "gear": [1], "gear": [2]}]', "the key `gear` twice"),
        (json.dumps(SHAPES["ArcGIS"] | {"exceededTransferLimit": True}), "only a part"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_the_true_cause(text, cause):
    assert cause in refusal({"a.json": text})


@pytest.mark.parametrize("key", ["eni", "vessel_id"])
def test_a_saved_survey_completes_its_vessel(key, tmp_path):
    survey = without(SURVEY, "eni") | {key: ENI}
    result = load(fill(tmp_path, {"fleet.csv": as_csv(FLEET), "a.json": json.dumps(survey)}))
    assert (result.rows(), result.codes) == (ROWS, [])
    assert result.column("pushes") == [True, False, False]
    assert result.rows("mass_kg", "surveyed_on", "surveyor", table="anchors") == [
        [700, "2026-11-05", "Office 3"],
        [650, "2026-11-05", "Office 3"],
    ]
    assert result.rows("length_m", "surveyed_on", table="formations") == [[157, "2026-11-05"]]
    assert result.column("wire_kn", "couplings") == [300]
    assert result.column("decision", "decisions") == ["restrict"]


def test_a_survey_names_a_vessel_without_eni_by_her_id():
    fleet = [["name", "length_m"], ["Teal", 60], ["Smew", 80]]
    survey = without(SURVEY, "eni") | {"vessel_id": load(fleet).column("vessel_id")[1]}
    assert loaded(survey, fleet).fleet.anchors.vessel.tolist() == [1, 1]


@pytest.mark.parametrize("whose", [{"eni": "02399999"}, {"vessel_id": "no-eni-gone"}, {}])
def test_a_survey_of_an_unlisted_vessel_adds_none(whose):
    result = loaded(without(SURVEY, "eni") | whose, FLEET)
    assert (result.rows(), result.register.rows.rejected) == (ROWS, 6)
    assert [source[:6] for source in result.sources("survey_without_vessel")] == ["a.json"]


def test_a_survey_sheet_adds_no_vessel_either():
    sheet = [["eni", "bow_anchor_kg"], [ENI, 1500], ["02399999", 900]]
    result = load(FLEET, {"back.xlsx": as_xlsx(**{"To survey": sheet})})
    assert result.column("bow_anchor_kg") == [1500, None, None]
    assert result.sources("survey_without_vessel") == ["back.xlsx, To survey!A3"]


def test_surveys_alone_are_no_register():
    assert "has only surveys" in refusal({"a.json": json.dumps(SURVEY)})


@pytest.mark.parametrize(
    "part", [slice(0), slice(1), slice(9), slice(-1), slice(1, None), slice(30, None)], ids=str
)
def test_a_damaged_survey_stops_the_run_by_name(part, tmp_path):
    files = {"fleet.csv": as_csv(FLEET), "survey.json": json.dumps(SURVEY)[part]}
    assert refusal(fill(tmp_path, files)).startswith("survey.json: it is")


def test_a_surveys_measurements_are_read_in_their_own_units():
    tanks = [{"check": "portable_tank_l", "value": 0.2, "unit": "m3"}]
    result = loaded(SURVEY | {"measurements": tanks}, FLEET)
    assert (result.column("value", "measurements"), result.codes) == ([200], [])


def test_a_key_with_two_values_costs_only_its_cell():
    loaded = load({"a.json": '[{"eni": "02390011", "length": 80, "length": 90, "breadth": 9}]'})
    assert (loaded.rows("length_m", "breadth_m"), loaded.codes) == (
        [[None, 9]],
        ["cell_unreadable"],
    )
