"""Remedies and open facts in words."""

import pandas as pd
import pytest
from openpyxl import load_workbook

from hawse import recheck
from hawse.pipeline.write.workbooks.summary import write_summary
from hawse.pipeline.write.workbooks.upgrades import write_upgrades
from support.outputs import fleet
from support.outputs.cases import case, named, register, vessel


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (
            "Meerkoet",
            "A chain of 22 mm (Stud link, grade 2) has that strength. Swivels for it: 336",
        ),
        ("Waterhoen", "Or take the lighter anchor off board"),
        ("Brilduiker", "Or keep the anchor, and add an ordinary one of 806 kg."),
    ],
)
def test_remedies(name, words):
    assert words in " ".join(case("remedies", name).cure)


@pytest.mark.parametrize("name", ["Zaagbek", "Aalscholver"])
def test_wires_stay_wires(name):
    said = " ".join(case("remedies", name).cure)
    assert "wire of 72.00 m" in said
    assert "chain" not in said.lower()


def test_restrictions_and_withdrawals_are_one_option():
    """700 kg hold 700/(35·√(96/72)) m² of A, and of B less than the pusher's own draught."""
    wide = fleet.FORMATION | dict(formation="B", length_m=192, breadth_m=24, deadweight_t=8000)
    wide |= dict(trial_section_m2=60, cert_section_down_m2=60)
    narrow = fleet.FORMATION | dict(breadth_m=9, trial_section_m2=22, cert_section_down_m2=22)
    cure = vessel(fleet.PUSHER, formations=[wide, narrow]).cure
    [option] = [line for line in cure if "formation" in line]
    assert option.startswith("Or keep the stern anchors, and restrict formation A to 17.32 m²")
    assert "Also withdraw formation B downstream." in option


EXPLAINED = [
    (
        dict(length_m=None, length_overall_m=70),
        ["the overall size: L = 63.00–70.00 m", "Bow: anchors 1290–1360 kg in all"],
    ),
    (dict(vessel_type="passenger"), ["The tonnage is uncertain (900–1280 m³): c = 65–70"]),
    (dict(czech_zone_3_4="yes"), ["zones 3 and 4: 0.6667·P [Czech decree"]),
    (dict(vessel_type="launch"), ["P is at least 25 kg", "each chain is 45.00 m long"]),
    (dict(length_m=35, german_zone_2_see="yes"), ["2-See or 1, each chain is 60.00 m long"]),
    (
        dict(bow_anchor_kg=1300, bow_chain_mm=22, bow_chain_grade="U2"),
        ["22 mm (Stud link, grade 2) has a breaking strength of 280 kN"],
    ),
    (dict(regime="union", sails_rhine="yes"), ["that for craft that sail the Rhine"]),
    (dict(regime="union"), ["that for craft that stay off the Rhine"]),
    (dict(draught_m="deep"), ["Draught: unreadable or implausible [vessels"]),
    (fleet.GEAR, ["Assumed where nothing is on record.", "Bow: anchors of equal mass"]),
]


@pytest.fixture(scope="module")
def freighters():
    rows = [
        fleet.FREIGHTER | changed | dict(name=f"F{n}") for n, (changed, _) in enumerate(EXPLAINED)
    ]
    return recheck(vessels=pd.DataFrame(rows), as_of=fleet.AS_OF)


@pytest.mark.parametrize("number", range(len(EXPLAINED)))
def test_explain(freighters, number):
    explained = named(freighters, f"F{number}").explained
    assert [words for words in EXPLAINED[number][1] if words not in explained] == [], explained


def test_a_disputed_input_is_shown_with_its_cell():
    assert ": disputed [" in case("conflict", "Roerdomp").explained


def test_workbooks_put_an_open_end_and_the_assumptions_in_words(tmp_path):
    results = register("open-hardship")
    write_upgrades(results, tmp_path / "upgrades.xlsx")
    write_summary(results, tmp_path / "summary.xlsx")
    head, *rows = load_workbook(tmp_path / "upgrades.xlsx")["Decided"].values
    decided = {row[head.index("Name")]: row[head.index("Off the list until")] for row in rows}
    assert decided["Spreeuw"] == "until further notice"
    first = dict(
        zip(*list(load_workbook(tmp_path / "summary.xlsx")["Data"].values)[:2], strict=True)
    )
    assert "German zones 3 and 4 only" in first["Assumed"]
    assert first["Required mass, bow (kg)"] == 1706
    assert first["Required mass, bow, at most (kg)"] is None, "a known mass needs no bounds"
