"""The other items as people and programs see them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hawse
from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.describe.certificate.item_pages import amended_items, item_blocks
from hawse.pipeline.describe.derivation.items import item_sections
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks.book import new_book
from hawse.pipeline.write.workbooks.items import add_items
from hawse.rules import editions
from hawse.validators.checks import check_names, checks_by_word, figure_names
from hawse.validators.fields import field
from hawse.validators.vocabulary import LANGUAGES, fold

VESSELS = """\
eni,name,vessel_type,length_m,breadth_m,draught_m,deadweight_t,regime,power_kw,cert_mooring_kn,\
cert_pumps,cert_pump_1_lmin
02300001,Bream,cargo,110,11.4,2.9,2727,rhine,1100,150,1,750
02300002,Crane,floating_equipment,40,10,1.5,,rhine,,,,
02300003,Box,lighter,76,11.4,3.5,2500,rhine,,,,
"""
MEASUREMENTS = """\
eni,check,value,part
02300002,portable_tank_l,1200,=aft
02300002,portable_tnk,5,
02300002,steerage_speed_kmh,7 kg,
"""
SAY = Wording.of("en")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("items")
    (folder / "fleet.csv").write_text(VESSELS)
    (folder / "survey.csv").write_text(MEASUREMENTS)
    return hawse.recheck(folder, as_of="2026-06-01")


def explained(results, place, say=SAY):
    sections = item_sections(next(results.dossiers([place])), say)
    return "\n".join(step.text for it in sections for step in it.steps).replace("\u00a0", " ")


def test_a_row_has_the_figure_its_verdict_and_its_cell(results):
    rows = results.items[results.items["vessel_id"] == "02300001"].set_index("field")
    strength = rows.loc["mooring_kn", ["item", "required", "found", "verdict", "unit", "source"]]
    assert strength.tolist() == ["39", 186, 150, "fail", "kN", "fleet.csv, J2"]
    pump = rows.loc["pump_1_lmin"]
    assert pump[["required", "required_max"]].isna().all()
    assert pump[["required_min", "lacks", "verdict"]].tolist() == [
        714,
        "side_height_m",
        "undecided",
    ]


def test_a_bad_row_names_its_cell_and_its_check(results):
    said = results.findings.set_index("code")
    assert said.loc["check_unknown", "source"] == "survey.csv, B3"
    assert "portable_tank_l" in said.loc["check_unknown", "message"]
    assert said.loc["reading_unit_wrong", "source"] == "survey.csv, C4"
    assert "km/h" in said.loc["reading_unit_wrong", "message"]


def test_a_vessel_is_asked_only_what_concerns_its_kind(results):
    cargo, crane, lighter = (explained(results, place) for place in range(3))
    assert "at least 186 kN" in cargo
    assert "portable_tank" not in cargo
    assert f"could change this: {SAY.label('engine_room_entrances')}" in cargo
    assert "Portable fuel tank (=aft): at most 1000 l" in crane
    assert "portable_tank_secured" in crane
    assert "noise" not in lighter
    assert f"Assumed: {SAY.label('bare_lighter')}: yes" in lighter


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_it_is_explained_in_each_language(results, language):
    say = Wording.of(language)
    assert say.label("mooring_kn") in explained(results, 0, say)


def test_a_replaced_item_is_calculated_carried_over_or_left_blank(results):
    dossier = next(results.dossiers([0]))

    def entries(item):
        lines = item_blocks(dossier, SAY, item)[1].rows
        return [cell.text.replace("\u00a0", " ") for line in lines for cell in line[1::2]]

    assert amended_items(dossier) == ["35", "39"]
    assert entries("39") == ["100.00 m", "186 kN", "66.67 m", "186 kN", "33.33 m", "186 kN"]
    assert entries("35") == ["2", "1", "750 l/min", f"[{SAY('draft.blank')}]"]
    blanks = set(results.workings["blanks"]["field"])
    assert "cert_pump_2_lmin" in blanks
    assert "cert_pump_1_lmin" not in blanks


def test_the_sheets_hold_what_was_judged_and_what_is_required(results, tmp_path):
    with new_book(tmp_path / "items.xlsx", results.wording, "") as book:
        add_items(book, results)
    judged, required = (list(it.values) for it in openpyxl.load_workbook(tmp_path / "items.xlsx"))
    assert len(judged) == 1 + 3 + 2
    assert ("Portable fuel tank", "=aft", "fails", "at most", 1000, 1200) in [
        row[3:9] for row in judged
    ]
    assert required[1][:6] == ("02300001", "Bream", 100, 66.67, 33.33, 186)
    assert required[3][2:6] == (None,) * 4


def test_the_instructions_and_the_catalogue_name_the_same_checks():
    limits = {n: it for s in editions.instructions().surveys.values() for n, it in s.checks.items()}
    drawn_on = {name for it in limits.values() for name in it.unless}
    drawn_on |= {name for formula in FORMULAS.values() for name in formula.bases}
    assert {*limits, *drawn_on, *figure_names()} == set(check_names())
    for name, limit in limits.items():
        figures = (limit.least, limit.above, limit.most)
        assert limit.formula or (field(name).kind == "flag") == (figures == (None,) * 3), name
    for name in check_names():
        assert {checks_by_word()[fold(label)] for label in field(name).headers} == {name}


def test_a_missing_fact_only_widens_a_figure_and_gives_no_finding():
    """Each vessel stands twice: once in full, and once with some cells empty."""
    random, count = np.random.default_rng(13), 150
    length = random.uniform(15, 120, count).round(2)
    breadth, draught = (length / 9 + 2).round(2), random.uniform(1, 3, count).round(2)
    volume = length * breadth * draught
    full = pd.DataFrame(
        {
            "vessel_type": random.choice(editions.built_in("rosr-1995").items.craft, count),
            "length_m": length,
            "breadth_m": breadth,
            "draught_m": draught,
            "deadweight_t": (volume * 0.6).round(),
            "displacement_m3": (volume * 0.8).round(),
            "side_height_m": draught + 0.4,
            "waterline_length_m": length - 1,
            "longest_compartment_m": (length * random.uniform(0.1, 0.9, count)).round(1),
            "power_kw": random.integers(50, 600, count),
            "frame_spacing_mm": random.integers(300, 800, count),
            "open_deck_m": (length / 2).round(),
            "accommodation_entrances": 1,
        }
    )
    fleet = pd.concat([full, full.mask(random.random(full.shape) < 0.2)], ignore_index=True)
    results = hawse.recheck(fleet.assign(eni=[f"023{n:05d}" for n in fleet.index]))
    rows = results.workings["items"].astype({"field": str})
    thin = rows[rows["vessel"] >= count].assign(vessel=lambda rows: rows["vessel"] - count)
    both = rows.merge(thin, on=["vessel", "field"], suffixes=("", "_thin"))
    wider = both["required_thin"] <= both["required"]
    wider &= both["required_high_thin"] >= both["required_high"]
    assert len(both) > 10 * count
    assert both[~wider].empty
    assert not results.findings["code"].str.match("item_|term_").any()
