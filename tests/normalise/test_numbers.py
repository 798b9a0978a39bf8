import pytest

from support.reading.samples import as_xlsx, load, under

HULL = {"length_m": 110, "breadth_m": 11.4, "draught_m": 3.2}
SIZE = ("length_m", "breadth_m", "draught_m")


@pytest.mark.parametrize(
    "typed",
    [
        *["3.18", "3,18", "3,18m", "3,18 m", "3.18 M", "3,18 mtr.", "3,18 meter", " 3,18\u00a0m "],
        *["318 cm", "3180 mm", "3.180 mm", "31,8 dm", "3.180", "3,180", "03,18", "+3.18"],
        *["3.18E+00", '="3,18"', "'3.18", "\u200b3.18", "３.１８", "3.1799999999999997"],
    ],
)
def test_a_draught_is_read_however_it_is_typed(typed):
    loaded = under("draught_m", typed)
    assert (loaded.column("draught_m"), loaded.codes) == ([3.18], [])


def test_one_column_may_use_both_decimal_marks():
    assert under("draught_m", "2,52", "3.18", "3").column("draught_m") == [2.52, 3.18, 3]


@pytest.mark.parametrize(
    ("header", "typed", "field", "value"),
    [
        ("Diepgang (cm)", "318", "draught_m", 3.18),
        ("Diepgang in cm", "318", "draught_m", 3.18),
        ("Diepgang (cm)", "3,18 m", "draught_m", 3.18),
        ("Tiefgang [mm]", "3.180", "draught_m", 3.18),
        ("draught_cm", "318", "draught_m", 3.18),
        ("Length (ft)", "250", "length_m", 76.2),
        ("Laadvermogen (kg)", "1.832.000", "deadweight_t", 1832),
        ("Capacity (t)", "900", "deadweight_t", 900),
        ("Bow anchor mass (t)", "1,5", "bow_anchor_kg", 1500),
        ("Bow chain (m)", "60", "bow_chain_m", 60),
        ("Bow chain (kN)", "60", "bow_chain_kn", 60),
        ("Bow chain strength (daN)", "32000", "bow_chain_kn", 320),
        ("Bow chain strength (tf)", "20", "bow_chain_kn", 196.133),
        ("Mass of bow anchors (t), certificate", "1.5", "cert_bow_anchor_kg", 1500),
    ],
)
def test_units_are_converted_and_a_cells_own_unit_wins(header, typed, field, value):
    assert under(header, typed).column(field) == [value]


@pytest.mark.parametrize(
    ("typed", "tonnes"),
    [
        *[(f"2{mark}646", 2646) for mark in ("", ".", ",", " ", "\u00a0", "\u202f", "'", "’")],
        ("1.832 t", 1832),
        ("1.832 ton", 1832),
        ("2.690,139", 2690.139),
        ("2,690.139", 2690.139),
        ("2 690,139", 2690.139),
        ("2'690.139", 2690.139),
        ("1127.037", 1127.037),
        ("1127,037", 1127.037),
        ("900.125", 900.125),
        ("2.646,-", 2646),
        ("2,646E+03", 2646),
    ],
)
def test_the_hull_settles_a_tonnage(typed, tonnes):
    loaded = under("deadweight_t", typed, beside=HULL)
    assert (loaded.column("deadweight_t"), loaded.codes) == ([tonnes], [])


@pytest.mark.parametrize(
    ("typed", "neighbour", "tonnes"),
    [
        ("2.646", "850,5", 2646),
        ("2.646", "1.100,25", 2646),
        ("2,646", "850.5", 2646),
        ("2.646", "850.5", 2.646),
        ("2,646", "1127,037", 2.646),
    ],
)
def test_without_a_hull_the_column_settles_a_tonnage(typed, neighbour, tonnes):
    assert under("deadweight_t", typed, neighbour).column("deadweight_t")[0] == tonnes


@pytest.mark.parametrize("neighbours", [[], ["850"], ["850,5", "850.5"]])
def test_a_tonnage_that_nothing_settles_is_unknown_with_both_readings(neighbours):
    loaded = under("deadweight_t", "2.646", *neighbours)
    assert loaded.column("deadweight_t")[0] is None
    assert loaded.notes[["code", "source", "typed", "other"]].to_numpy().tolist() == [
        ["cell_ambiguous", "fleet.csv, B2", "2.646", "2.646 / 2646"]
    ]


@pytest.mark.parametrize(("mark", "tonnes"), [(",", [2646, 2.646]), (".", [2.646, 2646])])
def test_the_settings_fix_the_decimal_mark(mark, tonnes):
    loaded = under("deadweight_t", "2.646", "2,646", read={"decimal_mark": mark})
    assert loaded.column("deadweight_t") == tonnes


@pytest.mark.parametrize("field", ["length_m", "deadweight_t", "year_built", "bow_anchor_kg"])
@pytest.mark.parametrize("typed", ["0", "0,00", "-", "—", "?", "n.v.t.", "k.A.", "N/A", "NULL"])
def test_a_stand_in_is_unknown_and_never_zero(field, typed):
    loaded = under(field, typed)
    assert (loaded.column(field), loaded.codes) == ([None], ["cell_placeholder"])


@pytest.mark.parametrize("typed", ["#N/A", "#DIV/0!", "#WAARDE!", "#N/B", "#NV", "###", "Err:502"])
def test_an_error_value_saved_as_text_is_reported(typed):
    loaded = under("length_m", typed)
    assert (loaded.column("length_m"), loaded.codes) == ([None], ["cell_error"])


@pytest.mark.parametrize(
    "typed",
    [
        *["ca. 3", "<3", "2,5-3", "2,5 / 3", "3 m 18", "3 18", "3..18", "3,1,8", "3'5\"", "3½"],
        *["3²", "3,18 kg", "3,18 m?", "3 m (leeg)", "three", "inf", "1_0", "2024-03-18", "=1+1"],
    ],
)
def test_a_doubtful_number_costs_its_own_cell_only(typed):
    loaded = under("draught_m", typed, "2.5")
    assert loaded.column("draught_m") == [None, 2.5]
    assert (loaded.codes, loaded.sources("cell_unreadable")) == (
        ["cell_unreadable"],
        ["fleet.csv, B2"],
    )


def test_no_anchors_differs_from_an_empty_cell():
    assert under("bow_anchor_count", "0", "", "2").column("bow_anchor_count") == [0, None, 2]


def test_a_count_may_name_its_pieces():
    assert under("bow_anchor_count", "2x", "2 stuks", "1 Stk.").column("bow_anchor_count") == [
        2,
        2,
        1,
    ]


def test_a_stored_number_is_never_read_as_thousands():
    loaded = load({"a.xlsx": as_xlsx([["eni", "deadweight_t"], ["02390001", 12.646]])})
    assert loaded.column("deadweight_t") == [12.646]


@pytest.mark.parametrize(
    ("header", "typed", "size", "codes"),
    [
        ("Afmetingen", "67,00 m x 8,20 m", [67, 8.2, None], []),
        ("Afmetingen", "81 X 10,10", [81, 10.1, None], []),
        ("Dimensions", "81×10.1m", [81, 10.1, None], []),
        ("Abmessungen", "81m*10,1m", [81, 10.1, None], []),
        ("Maße", "81 / 10,1", [81, 10.1, None], []),
        ("Size", "8100 x 1010 cm", [81, 10.1, None], []),
        ("Size (cm)", "8100 x 1010", [81, 10.1, None], []),
        ("Afmetingen", "109,90 m x m", [109.9, None, None], []),
        ("Afmetingen", "m x 9,5 m", [None, 9.5, None], []),
        ("Afmetingen", "m x m", [None, None, None], []),
        ("Afmetingen", "86 x 9,5 x 3,2", [86, 9.5, None], ["third_figure_unused"]),
        ("L x B x H", "86 x 9,5 x 3,2", [86, 9.5, None], ["third_figure_unused"]),
        ("L x B x T", "86 x 9,5 x 3,2", [86, 9.5, 3.2], []),
        ("L x B x T", "86 x 9,5 m x 320 cm", [86, 9.5, 3.2], []),
        ("Afmetingen (LxBxT)", "86 x 9,5 x 3,2", [86, 9.5, 3.2], []),
        ("L x B x T", "max 20 x 5", [None, None, None], ["cell_unreadable"]),
        ("Afmetingen", "86", [None, None, None], ["cell_unreadable"]),
        ("Afmetingen", "0,00", [None, None, None], ["cell_placeholder"]),
    ],
)
def test_a_size_in_one_cell_is_split(header, typed, size, codes):
    loaded = under(header, typed)
    assert (loaded.rows(*SIZE), loaded.codes) == ([size], codes)


@pytest.mark.parametrize(
    ("length", "value", "codes"), [("86", 86, []), ("", 86, []), ("85", 85, ["size_overruled"])]
)
def test_a_length_given_alone_wins_over_a_size(length, value, codes):
    loaded = under("Size", "86 x 9,5", beside={"Length": length})
    assert (loaded.column("length_m"), loaded.codes) == ([value], codes)


@pytest.mark.parametrize(
    ("typed", "count", "total", "heavier"),
    [
        ("2x 1075", 2, 2150, 1075),
        ("2 x 1.075 kg", 2, 2150, 1075),
        ("2×1,075 t", 2, 2150, 1075),
        ("2 à 1075", 2, 2150, 1075),
        ("2 st. à 1075", 2, 2150, 1075),
        ("1075 kg x 2", 2, 2150, 1075),
        ("2 ankers 1075 kg", None, None, None),
        ("1 x 900", 1, 900, None),
        ("1000 + 900", 2, 1900, 1000),
        ("900 kg en 1.000 kg", 2, 1900, 1000),
        ("1x 1000 + 1x 900", 2, 1900, 1000),
        ("1900", None, 1900, None),
        ("2 x 500 + 300", None, None, None),
        ("1000 + 900 + 800", None, None, None),
        ("1000/900", None, None, None),
    ],
)
def test_anchors_in_one_cell_give_their_count_and_masses(typed, count, total, heavier):
    loaded = under("Bow anchors", typed)
    fields = ("bow_anchor_count", "bow_anchor_kg", "bow_heavier_anchor_kg")
    assert loaded.rows(*fields) == [[count, total, heavier]]
    assert loaded.codes == ([] if total else ["cell_unreadable"])


def test_a_count_in_the_mass_must_agree_with_the_counts_own_column():
    loaded = under("bow_anchor_kg", "2 x 500", beside={"bow_anchor_count": 1})
    assert (loaded.column("bow_anchor_count"), loaded.codes) == ([None], ["conflict"])
