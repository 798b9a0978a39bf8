"""One vessel in several rows, files and tables."""

import itertools

import pytest

from hawse.pipeline.model.table import RowCount
from support.reading.samples import FLEET, HEADER, ROWS, as_xlsx, load

ENI = ROWS[0][0]


def twice(field, first, second, **settings):
    files = {"a.csv": [["eni", field], [ENI, first]], "b.csv": [["eni", field], [ENI, second]]}
    return load(files, **settings)


def test_files_that_complete_each_other_join_on_the_eni_however_it_is_typed():
    gear = [["Europanummer", "Boegankers"], ["4090012", "2x 1400"], ["ENI 02390011", 1700]]
    loaded = load({"hulls.csv": FLEET, "gear.xlsx": as_xlsx(gear)})
    assert (loaded.rows(), loaded.column("bow_anchor_kg")) == (ROWS, [1700, 2800, None])
    assert loaded.register.rows == RowCount(read=5, used=3, merged=2)


@pytest.mark.parametrize(
    ("field", "one", "other", "merged"),
    [
        ("length_m", "80,50 m", "80.5", 80.5),
        ("length_m", "", "80.5", 80.5),
        ("length_m", "?", "80.5", 80.5),
        ("deadweight_t", "1115", "1115.19", 1115.19),
        ("certificate_expires", "2029", "30-05-2029", "2029-05-30"),
        ("name", "GRÈBE", "Grebe", "GRÈBE"),
        ("bow_anchor_type", "Pool", "Pool 1", "Pool 1"),
    ],
)
def test_values_that_agree_merge_in_either_order(field, one, other, merged):
    for loaded in (twice(field, one, other), twice(field, other, one)):
        assert loaded.column(field) == [merged]
        assert "conflict" not in loaded.codes


@pytest.mark.parametrize(
    ("field", "one", "other"),
    [
        ("length_m", "80.5", "80.49"),
        ("deadweight_t", "1115", "1116"),
        ("certificate_expires", "mei 2029", "01-06-2029"),
        ("vessel_type", "tanker", "cargo"),
        ("pushes", "yes", "no"),
        ("bow_rode", "chain", "cable"),
    ],
)
def test_a_conflict_is_unknown_takes_no_default_and_names_both_cells(field, one, other):
    loaded = twice(field, one, other, defaults={"vessel_type": "tug"})
    assert loaded.column(field) == [None]
    [cells] = loaded.notes.query("code == 'conflict'")[["source", "other_source"]].to_numpy()
    assert sorted(cells) == ["a.csv, B2", "b.csv, B2"]


@pytest.mark.parametrize(
    ("field", "invalid", "good"),
    [("length_m", "8050", 80.5), ("length_m", "long", 80.5), ("vessel_type", "Overige", "lighter")],
)
def test_a_good_cell_outweighs_a_invalid_one_only_by_rank(field, invalid, good):
    for loaded in (twice(field, invalid, good), twice(field, good, invalid)):
        assert loaded.column(field) == [None]
    assert twice(field, invalid, good, rank=["b.csv"]).column(field) == [good]


def test_a_conflict_costs_its_own_field_only():
    loaded = load([*FLEET, [*ROWS[0][:5], 2.6, ROWS[0][6]]])
    assert loaded.rows() == [[*ROWS[0][:5], None, ROWS[0][6]], *ROWS[1:]]


def test_two_exact_values_conflict_though_each_agrees_with_a_vague_one():
    for days in itertools.permutations(["2029", "01-03-2029", "01-09-2029"]):
        loaded = load([["eni", "valid until"], *([ENI, day] for day in days)])
        assert loaded.column("certificate_expires") == [None]


@pytest.mark.parametrize(
    ("rank", "length", "code"),
    [
        (["a.csv"], 80, "conflict_ranked"),
        (["B.*", "a.csv"], 86, "conflict_ranked"),
        (["*.csv"], None, "conflict"),
    ],
)
def test_the_settings_rank_the_sources(rank, length, code):
    loaded = twice("length_m", 80, 86, rank=rank)
    assert (loaded.column("length_m"), loaded.codes) == ([length], [code])


def test_a_lower_rank_still_fills_a_gap():
    assert twice("length_m", "", 86, rank=["a.csv"]).column("length_m") == [86]


def test_a_sheet_can_be_ranked():
    book = as_xlsx(Old=[["eni", "length"], [ENI, 80]], New=[["eni", "length"], [ENI, 86]])
    assert load({"a.xlsx": book}, rank=["a.xlsx!New"]).column("length_m") == [86]


def test_vessels_without_eni_never_merge_and_keep_their_ids_in_any_order():
    rows = [
        ["", "Smew", "cargo", 80, 8, 2, 900],
        ["", "Smew", "tug", 20, 5, 2, ""],
        [""] * 3 + [9] * 2,
    ]
    rows += [["", "../Teal", "tug", 20, 5, 2, ""]] * 2
    forth, back = (
        load([HEADER, *each]).rows("vessel_id", "length_m") for each in (rows, rows[::-1])
    )
    assert sorted(forth) == sorted(back)
    assert len({name for name, _ in forth}) == 5
    assert all(name.replace("-", "").isalnum() for name, _ in forth)


def test_a_vessel_without_eni_is_joined_by_the_id_that_it_was_given():
    fleet = [["name", "length_m"], ["Smew", 80]]
    [own] = load(fleet).column("vessel_id")
    survey = [["Hawse id", "position", "mass_kg"], [own, "bow", 700]]
    assert load(fleet, {"survey.csv": survey}).column("mass_kg", "anchors") == [700]


@pytest.mark.parametrize(
    ("eni", "code"),
    [("02399999", "row_without_vessel"), ("", "row_incomplete"), ("onbekend", "row_incomplete")],
)
@pytest.mark.parametrize(
    ("header", "row"),
    [(["position", "mass_kg"], ["bow", "700"]), (["formation", "L"], ["1", "185"])],
)
def test_an_anchor_or_formation_without_vessel_is_rejected_with_its_address(eni, code, header, row):
    loaded = load(FLEET, {"more.csv": [["eni", *header], [ENI, *row], [eni, *row]]})
    assert loaded.sources(code) == ["more.csv, A3"]
    assert list(loaded.register.rejected.values()) == [[eni, *row]]


def survey(*masses):
    return [["eni", "position", "mass_kg"], *([ENI, "bow", mass] for mass in masses)]


@pytest.mark.parametrize(
    ("files", "rank", "masses", "codes"),
    [
        ({"a.csv": survey(700, 700)}, [], [700, 700], []),
        ({"a.csv": survey(700, 800), "b.csv": survey(800, 700)}, [], [700, 800], []),
        ({"a.csv": survey(700), "b.csv": survey(800)}, [], [700, 800], ["survey_conflict"] * 2),
        ({"a.csv": survey(700), "b.csv": survey(800)}, ["b.csv"], [800], []),
    ],
)
def test_a_survey_is_never_counted_twice(files, rank, masses, codes):
    loaded = load(FLEET, files, rank=rank)
    assert (loaded.column("mass_kg", "anchors"), loaded.codes) == (masses, codes)
    assert loaded.register.rows.rejected == 0


@pytest.mark.parametrize("lost", [[ENI, "", 700], ["", "bow", 700], [ENI, "bow", 700, 5]])
def test_a_lost_row_of_a_survey_marks_it_as_incomplete(lost):
    register = load(FLEET, {"a.csv": [*survey(700, 700), lost]}).register
    assert register.lost["bow"].tolist() == [True, False, False]
    assert register.rows.rejected == 1


@pytest.mark.parametrize("number", [2, "2.0", "02"])
def test_formations_merge_by_their_number(number):
    sizes = [["eni", "formation", "length_m"], [ENI, "1", 157], [ENI, "2", 170]]
    trials = [["eni", "formation", "trial_section_m2"], [ENI, number, 21]]
    loaded = load(FLEET, {"a.csv": sizes, "b.xlsx": as_xlsx(trials)})
    assert loaded.rows("length_m", "trial_section_m2", table="formations") == [
        [157, None],
        [170, 21],
    ]
