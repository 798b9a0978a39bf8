import tomllib

import pytest

from hawse import recheck
from support.reading.samples import as_csv, as_xlsx, fill, load, under


def with_enis(*typed):
    return load([["eni", "length_m"], *([eni, 80 + at] for at, eni in enumerate(typed))])


@pytest.mark.parametrize(
    "typed",
    [
        *["2325405", "2325405.0", "2325405,00", "O2325405", "0232 5405", "023-25405", "2.325.405"],
        *["ENI 02325405", "ENI-nr.: 02325405", "2,325,405", "2.325405E+06", "0232\u00a05405"],
    ],
)
def test_an_eni_is_repaired_and_the_repair_is_reported(typed):
    loaded = with_enis(typed)
    assert (loaded.column("eni"), loaded.codes) == (["02325405"], ["cell_repaired"])


@pytest.mark.parametrize("typed", ["02325405", " 02325405 ", '="02325405"', "'02325405"])
def test_an_eni_that_is_only_wrapped_needs_no_finding(typed):
    loaded = with_enis(typed)
    assert (loaded.column("eni"), loaded.codes) == (["02325405"], [])


def test_an_eni_stored_as_a_number_regains_its_zero():
    book = as_xlsx([["eni", "length_m"], [2325405, 80], [25107454, 80]])
    assert load({"fleet.xlsx": book}).column("eni") == ["02325405", "25107454"]


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("00002704", "eni_invalid"),
        *[(typed, "cell_placeholder") for typed in ("0", "00000000", "—", "onbekend", "n.v.t.")],
        *[(typed, "eni_invalid") for typed in ("BR 12345B", "022018477", "0602946", "1")],
        *[(typed, "eni_invalid") for typed in ("2.33E+06", "2325405,5", "12-05-2020")],
        *[(typed, "eni_invalid") for typed in ("99999999", "11111111", "12345678")],
        ("02325405 en 02325406", "eni_pair"),
        ("2325405/2325406", "eni_pair"),
    ],
)
def test_rows_with_the_same_non_eni_stay_separate_vessels(typed, code):
    loaded = with_enis(typed, typed, "04812760")
    assert loaded.rows("eni", "length_m") == [[None, 80], [None, 81], ["04812760", 82]]
    assert loaded.codes == [code, code]


@pytest.mark.parametrize("typed", ["2325405,5", "0232545", "02325405 en 02325406"])
def test_a_row_that_may_be_a_listed_vessel_leaves_their_differing_figures_open(typed):
    loaded = with_enis(typed, "02325405", "04812760")
    assert loaded.rows("eni", "length_m") == [[None, None], ["02325405", None], ["04812760", 82]]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *[(word, True) for word in ("Ja", "yes", "oui", "x", "X", "WAAR", "WAHR", "VRAI", "True")],
        *[(word, True) for word in ("1", "1.0", "-1", "j", "✓", "✅")],
        *[(word, False) for word in ("nee", "nein", "No", "non", "ONWAAR", "FALSCH", "0", "0,0")],
    ],
)
def test_yes_and_no(typed, meant):
    loaded = under("hawse_centreline", typed)
    assert (loaded.column("hawse_centreline"), loaded.codes) == ([meant], [])


def test_a_workbooks_own_booleans():
    book = as_xlsx([["eni", "pushes"], ["02390001", True], ["02390002", False]])
    assert load({"fleet.xlsx": book}).column("pushes") == [True, False]


@pytest.mark.parametrize(
    ("typed", "meant", "codes"),
    [
        ("", False, []),
        *[(word, False, ["cell_placeholder"]) for word in ("-", "n.v.t.")],
        *[(word, None, ["cell_placeholder"]) for word in ("?", "onbekend", "k.A.")],
        *[(word, None, ["cell_unreadable"]) for word in ("ja?", "soms", "+", "2")],
        ("#N/A", None, ["cell_error"]),
    ],
)
def test_an_empty_circumstance_is_no_but_a_doubtful_one_is_unknown(typed, meant, codes):
    loaded = under("pushes", typed)
    assert (loaded.column("pushes"), loaded.codes) == ([meant], codes)


def test_an_empty_hawse_position_is_unknown():
    assert under("hawse_centreline", "").column("hawse_centreline") == [None]


TYPES = {
    "cargo": "Motorvrachtschip, Beunschip, Gütermotorschiff, GUETERMOTORSCHIFF, GMS, automoteur, "
    "8010, 8010.0, 8010 Motor freighter",
    "tanker": "Tankschip, TMS, Tanker, 8020, Tankschip (TMS), automoteur-citerne",
    "lighter": "Duwbak, Schubleichter, PUSH_BARGE, duw bak",
    "barge": "Towed barge, Sleepschip, chaland",
    "pusher": "Duwboot, Schubboot, pousseur, PUSH_BOAT, 8430",
    "tug": "Sleepboot, remorqueur, 8400",
    "push_tug": "Duw/Sleepboot, Duw-/sleepboot, Schub- und Schleppboot",
    "passenger": "Passagiersschip, Fahrgastschiff, bateau à passagers, 8440",
    "floating_equipment": "Kraanschip, Schwimmendes Gerät",
    "other": "Ponton",
}


@pytest.mark.parametrize("canonical", TYPES)
def test_vessel_types(canonical):
    typed = TYPES[canonical].split(", ")
    loaded = under("Type", *typed)
    assert (loaded.column("vessel_type"), loaded.codes) == ([canonical] * len(typed), [])


@pytest.mark.parametrize(
    "typed", ["TONS_1500", "Overige", "Tankschp", "Duwboot (Tanker)", "9999", "Tug?"]
)
def test_an_unlisted_type_is_unknown_until_the_settings_map_it(typed):
    loaded = under("Type", typed, defaults={"vessel_type": "tug"})
    assert (loaded.column("vessel_type"), loaded.codes) == ([None], ["value_unmapped"])
    mapped = under("Type", typed, values={"vessel_type": {typed.lower(): "cargo"}})
    assert (mapped.column("vessel_type"), mapped.codes) == (["cargo"], [])


@pytest.mark.parametrize("typed", ['Kempenaar "lang"', "Spits\\38", "Spits\x1b38", "Spits\u202e38"])
def test_the_settings_line_in_a_finding_maps_the_value_as_typed(tmp_path, typed):
    fill(tmp_path, {"fleet.csv": as_csv([["eni", "Type"], ["02390011", typed]])})
    (message,) = recheck(tmp_path).findings.query("code == 'value_unmapped'")["message"]
    line = message.partition("[values.vessel_type]: ")[2].replace("…", "cargo")
    assert tomllib.loads(line) == {typed: "cargo"}


@pytest.mark.parametrize(
    ("size", "understood", "codes"),
    [
        ("110 x 11,4", ["cargo", True, 110, 11.4, 2800], []),
        ("135 x 11,4", ["cargo", True, 135, 11.4, 2800], []),
        ("185 x 11,4", ["cargo", True, None, None, None], ["formation_size"]),
    ],
)
def test_a_coupled_convoy_is_a_cargo_vessel_that_pushes(size, understood, codes):
    loaded = under("Type", "Koppelverband", beside={"Afmetingen": size, "Tonnage": 2800})
    fields = ("vessel_type", "pushes", "length_m", "breadth_m", "deadweight_t")
    assert (loaded.rows(*fields), loaded.codes) == ([understood], codes)


@pytest.mark.parametrize(
    ("hull", "tonnage", "codes"), [({}, None, ["formation_size"]), ({"Lengte": 110}, 2800, [])]
)
def test_its_overall_length_counts_only_without_the_hulls(hull, tonnage, codes):
    beside = {"Lengte over alles": 185, "Tonnage": 2800} | hull
    loaded = under("Type", "Koppelverband", beside=beside)
    assert (loaded.rows("deadweight_t"), loaded.codes) == ([[tonnage]], codes)


def test_anchor_types_are_kept_as_typed_for_the_edition_to_judge():
    typed = ["poolanker", "Hadu", "D' Hone", "klipanker", "HHP D'Hone Spezial"]
    assert under("bow_anchor_type", *typed).column("bow_anchor_type") == typed


def test_an_anchor_type_said_to_be_unknown_is_not_taken_for_an_ordinary_one():
    vessels = under("bow_anchor_type", "", "-", "?", "onbekend").table("vessels")
    assert vessels.is_invalid("bow_anchor_type").tolist() == [False, False, True, True]


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "{{ x }}", "../x", "NA", "0", "a\x1b[2Jb"])
def test_a_name_stays_as_typed(name):
    assert under("name", name).column("name") == [name]
