"""`hawse explain` and `hawse calc`."""

import json

import pytest

from support import hawse
from support.outputs.reading_back import spaced

HULL = ("--type", "cargo", "--length", "110", "--breadth", "11,40", "--draught", "2.9")


def test_each_figure_is_derived_from_its_cell_to_the_verdict(home):
    said = spaced(hawse("explain", "02400003", cwd=home).stdout)
    for step in (
        "Light (02400003): upgrade rosr-1995, as of 2026-06-01",
        "Draught: 2.50 m [vessels.csv, F4]",
        "A deadweight of 900 t gives c = 65 [ROSR 1995 art. 10.01(1)]",
        "k = c·√(L/(8·B)) = 65·√(64.00/(8·8.00)) = 65",
        "P = k·B·T = 65·8.00·2.50 = 1300 kg",
        "rounded half up: 1300 kg",
        "P = C·B·T = 60·8.00·2.50, rounded: 1200 kg [ROSR 1976 art. 7.01]",
        "25 % of 1300 kg = 325 kg [ROSR 1995 art. 10.01(3)]",
        "R = (0.35 − (650 − 500)/15000)·650 = 221 kN",
        "R = 0.35·325 = 113.75 kN, rounded half up: 114 kN",
        "Reading: If only the total mass is given, the anchors are taken to be equal.",
        "1220 kg against 1300 kg required: fails (evidence: on board)",
        "Bow: fit 2 × 650 kg",
        "The shortfall is due now.",
    ):
        assert step in said


@pytest.mark.parametrize("name", ["04400005", "4400005", "Rhône", "rhone"])
def test_a_vessel_is_found_by_its_eni_or_its_name(home, name):
    assert hawse("explain", name, cwd=home).stdout.startswith("Rhône (04400005): compliant")


def test_a_vessel_that_is_not_there_gets_a_suggestion(home):
    assert "Did you mean `Pusher`?" in hawse("explain", "Puhser", cwd=home, expect=2).stderr


def test_explain_takes_another_language_than_the_run(home):
    said = spaced(hawse("explain", "Light", "--lang", "de", cwd=home).stdout)
    assert "65·8,00·2,50 = 1300 kg" in said
    assert "01.06.2026" in said


def test_calc_gives_the_published_figures(tmp_path):
    result = json.loads(hawse("calc", *HULL, "--deadweight", "2727", "--json", cwd=tmp_path).stdout)
    assert (result["required_bow_kg"], result["bow_1976_kg"]) == (2542, 1984)
    assert (result["required_stern_kg"], result["bow_shortfall_kg"]) == (1271, None)
    assert list(tmp_path.iterdir()) == []


def test_what_the_data_leaves_open_is_said_so_and_not_rounded(tmp_path):
    said = spaced(hawse("calc", *HULL[:4], "--breadth", "11.4", cwd=tmp_path).stdout)
    assert "Item 37: unknown. The data does not settle it." in said
    assert "rounded" not in said


def test_calc_checks_gear_and_formations(tmp_path):
    pusher = ("--type", "duwboot", "--length", "32", "--stern-anchors", "2x1000")
    said = hawse("calc", *pusher, "--formation", "193x11.4x3.8x5400x43.32", cwd=tmp_path).stdout
    assert "Stern: anchors 2206 kg in all" in spaced(said)
    assert "restrict formation 1 to 39.28 m²" in spaced(said)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--type", "tankr"), "Did you mean `tanker`?"),
        ((*HULL, "--deadweight", "lots"), "“lots” could not be read"),
        ((*HULL[:-1], "29"), "29 is not plausible"),
        ((*HULL, "--set", "bow_chain=60"), "Did you mean `bow_chain_m`?"),
        ((*HULL, "--set", "pushes"), "FIELD=VALUE"),
        ((*HULL, "--formation", "193x11.4"), "such as 193x11.4x3.8x5400"),
        ((*HULL, "--edition", "rosr-1996"), "Did you mean `rosr-19"),
    ],
)
def test_calc_refuses_what_it_cannot_use_and_gives_no_figure(tmp_path, options, cause):
    done = hawse("calc", *options, cwd=tmp_path, expect=2)
    assert cause in spaced(done.stderr)
    assert done.stdout == ""
