"""hawse.toml: what each key does, and what its user is told about a mistake."""

import csv
import io

import pytest

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.settings import load_settings
from support import hawse
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, fill, load, refusal, under

OWN_HEADER = ["Numer", "Rodzaj", "Dł", "Szer", "Zanurzenie", "Nośność", "Ważne", "Kotwice", "Wzór"]
OWN_ROW = ["02390011", "B1", "64", "8", "250", "1.000", "03/04/2029", "2x 520", "Kotwa"]
SETTINGS = """
rank = ["register.xlsx"]

[files."register.xlsx"]
sheet = "2026"
decimal_mark = ","
date_order = "month_first"

[files."register.xlsx".columns]
Numer = "eni"
Rodzaj = "vessel_type"
"Dł" = "length_m"
Szer = "breadth_m"
Zanurzenie = "draught_m (cm)"
"Nośność" = "deadweight_t"
"Ważne" = "certificate_expires"
Kotwice = "bow_anchor_kg"
"Wzór" = "bow_anchor_type"

[values.vessel_type]
B1 = "cargo"

[defaults]
regime = "union"

[anchor_types.Kotwa]
reduction_pct = 20
"""


def test_a_run_follows_the_settings_in_its_working_folder(tmp_path):
    last_year = [OWN_HEADER, ["02390099", *OWN_ROW[1:]]]
    register = as_xlsx(**{"2025": last_year, "2026": [OWN_HEADER, OWN_ROW]})
    broker = "eni,name,length\n02390011,Czapla,66\n"
    files = {"in/register.xlsx": register, "in/broker.csv": broker, "hawse.toml": SETTINGS}
    fill(tmp_path, files)
    done = hawse("run", "in", "--direct", "--drafts", "none", "--print", "vessels", cwd=tmp_path)
    [vessel] = csv.DictReader(io.StringIO(done.stdout))
    texts = ("name", "vessel_type", "regime", "certificate_expires")
    assert [vessel[name] for name in texts] == ["Czapla", "cargo", "union", "2029-03-04"]
    # 65 × √(64 / (8 × 8)) × 8 × 2.5 = 1300 kg, which 1040 kg at 20 % less just makes.
    figures = ("length_m", "deadweight_t", "required_bow_kg", "bow_shortfall_kg")
    assert [float(vessel[name]) for name in figures] == [64, 1000, 1300, 0]


def test_a_mistyped_key_stops_the_run_with_a_suggestion(tmp_path):
    fill(tmp_path, {"fleet.csv": as_csv(FLEET), "mine.toml": '[read]\ndecimal_mrak = ","'})
    done = hawse("run", "fleet.csv", "--direct", "--config", "mine.toml", cwd=tmp_path, expect=2)
    assert "mine.toml: unknown key `read.decimal_mrak`. Did you mean `decimal_mark`?" in done.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[raed]", "Did you mean `read`?"),
        ('decimal_mark = ","', "It belongs under [read]."),
        ('[read]\nrank = ["a.csv"]', "It belongs above all tables."),
        ('[read]\ndecimal_mark = "comma"', 'It is "," or ".".'),
        ('rank = "a.csv"', "`rank` must be a list"),
        ("[read]\nsheet = 2026", "`read.sheet` must be a text in quotes"),
        ('[read]\ntable = "anchor"', "Did you mean `anchors`?"),
        ('[read]\nencoding = "rot13"', "there is no encoding `rot13`"),
        ('[files.fleet.csv]\nsheet = "a"', 'as in [files."fleet.csv"]'),
        ('[files."a.csv".colums]\nx = "eni"', "Did you mean `columns`?"),
        ('[read.columns]\nMax.lengte = "length_m"', "Put a key with a dot in quotes."),
        ('[read.columns]\nLang = "lenght_m"', "Did you mean `length_m`?"),
        ('[read.columns]\nlength_m = "Lang"', '"Lang" = "length_m"'),
        ('[read.columns]\nLang = "length_m (kg)"', "`kg` is not a unit of length_m"),
        ('[read.columns]\nL = "length_m"\nl = "breadth_m"', "by their place"),
        ('[values.vessel_typ]\nB1 = "cargo"', "Did you mean `vessel_type`?"),
        ('[values.vessel_type]\nB1 = "cargoo"', "Did you mean `cargo`?"),
        ('[values.pushes]\ntak = "yes"', "must be true or false"),
        ("[defaults]\ndraught_m = 2.5", "`draught_m` is not a field with a default"),
        ("[anchor_types.Kotwa]\nreduction = 20", "Did you mean `reduction_pct`?"),
        ("[anchor_types.Kotwa]\napproved = 2020-01-01", "needs a `reduction_pct`"),
        ('time_zone = "Amsterdam"', "Did you mean `Europe/Amsterdam`?"),
        ("[nightly]\nkeep_runs = -1", "`nightly.keep_runs`"),
        ("rank = [", "is not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_what_to_do(text, advice, tmp_path):
    with pytest.raises(InputError, match=r"hawse\.toml: ") as raised:
        load_settings(fill(tmp_path, {"hawse.toml": text}) / "hawse.toml")
    assert advice in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_as_notepad_saves_them(encoding, tmp_path):
    path = fill(tmp_path, {"a.toml": 'rank = ["Fähren.csv"]\r\n'.encode(encoding)}) / "a.toml"
    assert load_settings(path).rank == ("Fähren.csv",)


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        (dict(rank=["flete.csv", "fleet.*"]), ['rank = "flete.csv"']),
        (dict(files={"flete.csv": dict(decimal_mark=",")}), ['[files."flete.csv"]']),
        (dict(read=dict(columns={"nmae": "ignore"})), ['[read.columns] "nmae"']),
        (dict(files={"*.csv": dict(columns={"NAME": "ignore", "column C": "ignore"})}), []),
    ],
)
def test_a_setting_that_matches_nothing_is_reported(settings, unused):
    assert (
        load(FLEET, **settings).notes.query("code == 'setting_unused'")["typed"].tolist() == unused
    )


def test_a_files_own_entry_wins_over_read_and_holds_for_it_alone():
    files = {f"{name}.csv": f"eni,tonnage\n0239000{n},2.646\n" for n, name in enumerate("ab")}
    loaded = load(files, read=dict(decimal_mark=","), files={"B.csv": dict(decimal_mark=".")})
    assert loaded.column("deadweight_t") == [2646, 2.646]


def test_a_sheet_that_is_not_there_is_refused_with_the_closest():
    message = refusal({"a.xlsx": as_xlsx(Fleet=FLEET)}, read=dict(sheet="Flete"))
    assert message == "a.xlsx: it has no sheet `Flete`. Did you mean `Fleet`?"


def test_a_default_fills_empty_cells_but_not_unreadable_ones():
    loaded = under("vessel_type", "", "tug", "B1", "?", defaults=dict(vessel_type="cargo"))
    assert loaded.column("vessel_type") == ["cargo", "tug", None, None]


def test_codes_that_differ_only_in_punctuation_stay_apart():
    values = dict(vessel_type={"1.1": "cargo", "11": "tug", "b-2": "ferry"})
    loaded = under("vessel_type", "1.1", "11", "B 2", values=values)
    assert loaded.column("vessel_type") == ["cargo", "tug", "ferry"]


def test_own_words_win_over_hawses():
    values = dict(vessel_type={"barge": "lighter"}, pushes={"x": False, "tak": True})
    assert under("vessel_type", "Barge", values=values).column("vessel_type") == ["lighter"]
    assert under("pushes", "x", "Tak", values=values).column("pushes") == [False, True]


def test_a_column_without_a_header_is_reported_and_can_be_named_by_its_place():
    rows = [[*HEADER, ""], [*ROWS[0], "1961"]]
    assert load(rows).notes[["code", "typed"]].to_numpy().tolist() == [
        ["column_unused", "column H"]
    ]
    mapped = load(rows, read=dict(columns={"column H": "year_built"}))
    assert (mapped.column("year_built"), mapped.codes) == ([1961], [])
