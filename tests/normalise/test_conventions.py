"""A column has one decimal mark and one unit, and the columns beside it may say how to read it."""

from datetime import UTC, datetime

import pytest

import hawse
from hawse.pipeline.describe.fleet.inspection import inspect_input
from hawse.pipeline.setup.settings import Settings
from support import DATA
from support.reading.samples import FLEET, ROWS, as_xlsx, load, refusal, under

CASES = DATA / "reading" / "column_cases"
GEAR = ("bow_anchor_count", "bow_anchor_kg", "bow_heavier_anchor_kg")
ENI = ROWS[0][0]


def said(loaded, code, fact="other"):
    return loaded.notes.query("code == @code")[fact].tolist()


def test_each_case_gets_the_verdict_of_its_clean_form():
    """They need 1357 kg at the bow; 900 kg is 457 short, and 2 × 700 is enough."""
    verdicts = {
        "control_clean_900kg.csv": ("upgrade", 457),
        "unit_column_ignored.csv": ("upgrade", 458),  # 1984 lb is 899.9 kg
        "implausible_9001kg_accepted.csv": ("unknown", None),
        "two_anchors_on_two_lines.xlsx": ("compliant", 0),
        "survey_count_column_ignored.xlsx": ("compliant", 0),
    }
    for name, (status, short) in verdicts.items():
        vessel = hawse.recheck(CASES / name, as_of="2026-12-22").vessels.iloc[0]
        assert vessel["status"] == status, name
        assert short is None or vessel["bow_shortfall_kg"] == pytest.approx(short, abs=1), name


def test_a_figure_out_of_range_does_not_make_a_comma_a_decimal_mark():
    loaded = load(CASES / "comma_for_thousands.csv")
    assert loaded.column("deadweight_t") == [1350, 2727, None, 950]
    assert loaded.sources("cell_implausible") == ["comma_for_thousands.csv, C4"]


def test_sea_going_tonnages_are_never_a_thousandth():
    loaded = under("deadweight_t", "19,670", "35,200", "81,000")
    assert (loaded.column("deadweight_t"), set(loaded.codes)) == ([None] * 3, {"cell_ambiguous"})


def test_one_cell_that_proves_the_mark_settles_all():
    loaded = under("bow_anchor_kg", "1.075", "9.500", "21.500")
    assert loaded.column("bow_anchor_kg") == [1075, 9500, None]


def test_a_cell_against_its_columns_mark_is_reported():
    loaded = under("bow_anchor_kg", "850.5", "900.25", "1.075")
    assert (loaded.column("bow_anchor_kg")[2], loaded.codes) == (1075, ["cell_repaired"])


def test_the_rest_of_a_column_in_another_unit_is_not_trusted():
    loaded = load(CASES / "decimetres.csv")
    assert loaded.rows("length_m", "breadth_m") == [[None, None]] * 5
    assert said(loaded, "unit_suggested") == ["length_m (dm)", "breadth_m (dm)"]
    assert loaded.sources("column_implausible") == ["decimetres.csv, C6", "decimetres.csv, D6"]


def test_the_suggested_unit_is_a_setting_that_works():
    path = CASES / "draught_in_cm_no_hint.csv"
    assert '# "Draught" = "draught_m (cm)"' in inspect_input(path, Settings()).settings
    mapped = load(path, read={"columns": {"Draught": "draught_m (cm)"}})
    assert (mapped.column("draught_m"), mapped.codes) == ([2.52, 2.6], [])


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (["252", "2.5", "2.6"], [None, 2.5, 2.6]),
        (["252", "260", "2,5 m"], [None, None, 2.5]),
        (["252 cm", "260 cm", "270"], [2.52, 2.6, 2.7]),
        (["252 cm", "260 cm", "2.7"], [2.52, 2.6, 2.7]),
    ],
)
def test_a_slip_or_a_cell_with_its_unit_leaves_the_others_alone(typed, read):
    assert under("draught_m", *typed).column("draught_m") == read


def test_no_unit_is_suggested_where_two_would_do():
    assert said(under("draught_m", 9, 10, 11), "unit_suggested") == []  # feet, or decimetres


def test_a_bare_figure_among_pounds_has_two_readings():
    loaded = under("Bow anchors", "2000 lb", "3000 lb", "1000")
    assert said(loaded, "cell_ambiguous") == ["1000 / 453.59237"]


@pytest.mark.parametrize(
    ("mass", "unit", "kg"),
    [(1.125, "t", 1125), ("2 x 0,7", "t", 1400), (900, "", 900), (900, "stone", None)],
)
def test_a_column_of_units_holds_for_the_figures_before_it(mass, unit, kg):
    header = ["eni", "Bow anchors", "Stern anchors", "Unit"]
    rows = [header, [ENI, mass, mass, unit], ["02390012", 800, 400, "kg"]]
    loaded = load({"a.xlsx": as_xlsx(rows)})
    assert loaded.rows("bow_anchor_kg", "stern_anchor_kg") == [[kg, kg], [800, 400]]


def test_a_row_for_each_anchor_is_added_up():
    loaded = load(CASES / "one_row_per_anchor_merged.csv")
    assert (loaded.rows(*GEAR), loaded.codes) == ([[2, 1400, 700]], [])


@pytest.mark.parametrize(
    ("anchors", "total"),
    [
        ([(1, 700), (2, 650)], 1350),
        ([(1, 700), (1, 700)], 700),
        ([(1, 700), (2, "heavy")], None),
        ([(1, 700), (2, "")], None),
        ([(1, 700), (2, 650), (2, 600)], None),
    ],
)
def test_only_anchors_with_their_own_number_and_mass_are_added(anchors, total):
    rows = [["eni", "Anchor no", "Bow anchor mass"], *([ENI, *each] for each in anchors)]
    assert load(rows).column("bow_anchor_kg") == [total]


@pytest.mark.parametrize(
    "rows",
    [
        [["eni", "Quantity", "Bow anchor mass"], [ENI, 2, 700]],
        [
            ["eni", "Anchor no", "Bow anchor mass", "Number of bow anchors"],
            *([ENI, number, 700, 2] for number in (1, 2)),
        ],
    ],
)
def test_a_mass_that_may_be_of_each_or_of_all_is_both(rows):
    loaded = load(rows)
    mass = loaded.fleet.vessels.bounds("bow_anchor_kg")
    assert (mass.low[0], mass.high[0], loaded.column("bow_anchor_count")) == (700, 1400, [2])
    assert set(loaded.codes) == {"mass_each_or_all"}


@pytest.mark.parametrize(
    ("typed", "total"),
    [("700\n700", 1400), ("1.000 kg\r\n900 kg", 1900), ("2\n450", None), ("700\n70\n7", None)],
)
def test_two_lines_are_two_anchors_if_they_can_be(typed, total):
    assert under("Bow anchors", typed).column("bow_anchor_kg") == [total]


def test_a_size_that_differs_from_the_hulls_columns_is_overruled_once():
    loaded = load(CASES / "hold_dimensions_void_hull.csv")
    assert (loaded.rows("length_m", "breadth_m"), loaded.codes) == (
        [[110, 11.45]],
        ["size_overruled"],
    )


def test_a_motor_vessel_of_178_m_is_a_formation():
    loaded = load(CASES / "cargo_178m_no_warning.csv")
    assert (loaded.rows("length_m", "deadweight_t"), loaded.codes) == (
        [[None, None]],
        ["formation_size"],
    )


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("t_and_f.csv", "pushes", [True, False]),
        ("unreadable_pushes_reported_as_pushing.csv", "pushes", [False, True]),
        ("koppelverband_with_push_certificate_no.csv", "pushes", [None]),
        ("powerbi_sum_of_headers.csv", "deadweight_t", [950]),
        ("subtotal_row_becomes_vessel.xlsx", "name", ["Brem", "Cipres"]),
        ("ditto_marks_refused.csv", "name", ["Brem", "Cipres"]),
        ("transposed_one_vessel.xlsx", "draught_m", [2.52]),
    ],
)
def test_a_case_is_read_as_meant(name, field, values):
    assert load(CASES / name).column(field) == values


def test_a_short_year_of_something_that_has_happened_is_in_the_past():
    year = datetime.now(UTC).year
    loaded = under("first_certified", f"13-01-{(year + 2) % 100}", f"13-01-{(year - 1) % 100}")
    assert loaded.column("first_certified") == [f"{year - 98}-01-13", f"{year - 1}-01-13"]


def test_ditto_marks_swallow_no_row_and_give_no_value():
    loaded = load('eni;length;beam\n02390011;80;9\n02390012;";"\n02390013;";8\n')
    assert loaded.rows("length_m", "breadth_m") == [[80, 9], [None, None], [None, 8]]


def test_an_open_quotation_mark_is_refused_with_its_row():
    assert "in row 3 is never closed" in refusal('eni,name\n1,"A"\n2,"B\n3,C\n')


def test_a_sheet_on_its_side_is_read_and_its_cells_keep_their_addresses():
    rows = [list(row) for row in zip(*FLEET, ["Total", *[""] * 5, 6576], strict=True)]
    rows[3][2] = "long"
    loaded = load({"a.xlsx": as_xlsx([["Fleet of 2026"], *rows])})
    assert loaded.rows() == [ROWS[0], [*ROWS[1][:3], None, *ROWS[1][4:]], ROWS[2]]
    assert loaded.sources("cell_unreadable") == ["a.xlsx, Fleet!C5"]
    assert loaded.sources("row_not_data") == ["a.xlsx, Fleet!E:E"]


def test_a_legend_is_not_a_vessel_on_its_side():
    assert "no row has enough headers" in refusal([[name, "Explained here"] for name in FLEET[0]])
