"""hawse inspect, template and example, as their user meets them."""

import re
import tomllib
from datetime import date

import openpyxl
import pytest

from hawse import recheck
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.validators.fields import field
from hawse.validators.vocabulary import LANGUAGES
from support import EXAMPLE, hawse
from support.reading.samples import fill, load

EXPORT = (
    "Uittreksel\n"
    'Europanummer;Type;Afmetingen;Diepgnag;"Eigenaar ""x"" \\ \x1b[2J";\n'
    "2390011;Duwbak;76,50 m x 11,40 m;3,90;Example;7\n"
    "02390012;Klasse IV;85 x 9,5;2,80;Example;8\n"
)


def test_inspect_shows_each_column_and_prints_settings_that_work(tmp_path):
    path = fill(tmp_path, {"lijst [1].csv": EXPORT}) / "lijst [1].csv"
    shown = hawse("inspect", path.name, cwd=tmp_path).stdout
    lines = [re.split(r"\s{2,}", line.strip()) for line in shown.splitlines()]
    assert lines[0] == ["lijst [1].csv: vessels; header in row 2; rows of data: 2"]
    assert ["A", "Europanummer", "eni", "2390011 → 02390011 | 02390012"] in lines
    assert ["D", "Diepgnag", "not used; closest: draught_m", "3,90 | 2,80"] in lines
    assert ["F", "column F", "not used", "7 | 8"] in lines
    assert "\x1b" not in shown

    printed = hawse("inspect", path.name, "--toml", cwd=tmp_path).stdout
    assert shown.endswith(printed)
    assert load(path, **tomllib.loads(printed)).codes == load(path).codes
    chosen = re.sub(r'^# (".*)', r"\1", printed, flags=re.MULTILINE)
    chosen = chosen.replace('IV" = "…"', 'IV" = "cargo"').replace("…", "ignore")
    loaded = load(path, **tomllib.loads(chosen))
    assert loaded.rows("vessel_type", "draught_m") == [["lighter", 3.9], ["cargo", 2.8]]
    assert "setting_unused" not in loaded.codes


def test_inspect_speaks_the_operators_language_and_suggests_the_same_settings(tmp_path):
    fill(tmp_path, {"lijst.csv": EXPORT})
    shown = hawse("inspect", "lijst.csv", "--lang", "nl", cwd=tmp_path).stdout
    assert shown.startswith("lijst.csv: vessels; kolomkoppen in rij 2; rijen met gegevens: 2\n")
    assert "2 actueel, 0 verouderd, 0 weggelaten" in shown
    assert "niet gebruikt; lijkt op: draught_m" in shown
    assert '# "Diepgnag" = "draught_m"' in shown


def test_inspect_helps_with_a_file_that_a_run_would_refuse(tmp_path):
    fill(tmp_path, {"a.csv": "Numer;Masa\n02390011;800\n", "hawse.toml": 'rank = ["b.csv"]'})
    shown = hawse("inspect", "a.csv", cwd=tmp_path).stdout
    assert "no header is recognised" in shown
    assert '# "Numer" = ' in shown
    assert 'has no effect: rank = "b.csv"' in shown


def fill_in(book, table, say, *rows):
    """Types each row under its headings. A word must be on the column's drop-down list."""
    sheet = book[say(f"sheet.{table}")]
    columns = {cell.value: cell.column for cell in sheet[1]}
    for number, row in enumerate(rows, 2):
        for name, value in row.items():
            cell = sheet.cell(number, columns[say.heading(name)], value)
            if field(name).kind in ("choice", "flag", "anchor_type"):
                cell.value = say.value(name, value)
                [rule] = [r for r in sheet.data_validations.dataValidation if cell.coordinate in r]
                listed = book[say("sheet.lists")][rule.formula1.rpartition("!")[2]]
                assert cell.value in [entry.value for (entry,) in listed]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_filled_in_and_saved_by_libreoffice_runs(language, soffice, tmp_path):
    hawse("template", "empty.xlsx", "--lang", language, cwd=tmp_path)
    book, say = openpyxl.load_workbook(tmp_path / "empty.xlsx"), Wording.of(language)
    hull = dict(length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=1000)
    vessel = dict(eni="02390011", vessel_type="cargo", regime="rhine", pushes=True, **hull)
    anchor = dict(eni="02390011", position="bow", mass_kg=420, anchor_type="HA-DU")
    formation = dict(eni="02390011", formation="1", length_m=130, breadth_m=8, downstream=False)
    fill_in(book, "vessels", say, vessel | dict(certificate_expires=date(2029, 3, 4)))
    fill_in(book, "anchors", say, anchor, anchor)
    fill_in(book, "formations", say, formation)
    book.save(tmp_path / "filled.xlsx")
    saved = soffice(tmp_path / "filled.xlsx", "xlsx", tmp_path / "saved")

    loaded = load(saved)
    assert (loaded.codes, loaded.register.rows.used) == ([], 4)
    assert loaded.rows(*vessel, "certificate_expires") == [[*vessel.values(), "2029-03-04"]]
    assert loaded.rows(*formation, table="formations") == [list(formation.values())]
    # 65 × √(64 / (8 × 8)) × 8 × 2.5 = 1300 kg; at 30 % less, 840 kg count as 1200 kg.
    result = recheck(saved, as_of="2026-03-01").vessels.iloc[0]
    assert (result["required_bow_kg"], result["bow_shortfall_kg"]) == (1300, 100)


def test_a_template_keeps_enis_as_text_offers_own_types_and_overwrites_nothing(tmp_path):
    fill(tmp_path, {"hawse.toml": "[anchor_types.Kotwa]\nreduction_pct = 20"})
    hawse("template", "a.xlsx", cwd=tmp_path)
    written, book = (tmp_path / "a.xlsx").read_bytes(), openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book["Vessels"].column_dimensions["A"].number_format == "@"
    assert "Eight digits" in book["Vessels"]["A1"].comment.text
    assert ("Kotwa",) in book["Lists"].values
    assert "exists already" in hawse("template", "a.xlsx", cwd=tmp_path, expect=2).stderr
    assert (tmp_path / "a.xlsx").read_bytes() == written
    with pytest.raises(InputError, match=r"^a\.xlsx: has no vessels\.$"):
        recheck(tmp_path / "a.xlsx")


def test_the_example_is_copied_and_overwrites_nothing(tmp_path):
    hawse("example", "new/register", cwd=tmp_path)
    folder = tmp_path / "new" / "register"
    copied, own = ({p.name: p.read_bytes() for p in each.iterdir()} for each in (folder, EXAMPLE))
    assert copied == own
    (folder / "invented_vessels.csv").write_text("edited")
    assert "exists already" in hawse("example", folder, cwd=tmp_path, expect=2).stderr
    assert (folder / "invented_vessels.csv").read_text() == "edited"


@pytest.mark.parametrize("as_of", ["2026-12-01", "2036-12-01"])
def test_the_example_has_a_case_at_each_stage_as_the_years_pass(as_of):
    vessels = recheck(EXAMPLE, as_of=as_of, settings=EXAMPLE / "hawse.toml").vessels
    assert set(vessels["case"]) == set(field("case").terms)
    assert vessels["estimated_cost"].sum() > 0


def test_the_example_shows_each_status_each_evidence_and_a_few_typing_errors():
    results = recheck(EXAMPLE, as_of="2026-12-01")
    assert len(results.vessels) == 202
    for name in ("status", "evidence"):
        assert set(results.vessels[name].dropna()) == set(field(name).terms)
    mistakes = [code for code in load(EXAMPLE).codes if code != "file_skipped"]
    assert sorted(mistakes) == [
        *["cell_implausible", "cell_implausible", "cell_unreadable", "cell_unreadable"],
        *["check_unknown", "conflict_ranked", "row_without_vessel", "several_years"],
        "value_unmapped",
    ]
