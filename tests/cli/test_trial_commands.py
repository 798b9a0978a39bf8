"""The surveyor's calculators, through the command."""

import csv
import json
from xml.etree import ElementTree

import pytest

from hawse import recheck
from support import ROOT, hawse, write_csv

EXAMPLES = ROOT / "docs" / "examples"


def rows_of(name):
    with (EXAMPLES / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def anchor_test(folder, times=2.0, **changes):
    """Equal masses and `times` the force at each speed, so that r = 75·(1 − 1/times)."""
    rows = [
        dict(run=run, bed=bed, anchor=anchor, mass_kg=500, speed_kmh=speed, force_kn=force * factor)
        | changes
        for bed in ("gravel", "sand")
        for run in ("1", "2", "<b>&")
        for anchor, factor in (("reference", 1), ("candidate", times))
        for speed, force in ((0, 0), (0.5, 10), (5, 8))
    ]
    return write_csv(folder / "test.csv", rows)


def test_the_published_stopping_tests_are_reproduced_and_an_invalid_one_gets_no_figure(tmp_path):
    (second,) = rows_of("stopping.csv")
    first = second | dict(formation="I", length_m=110, deadweight_t=5500, resistance=10.8)
    first |= dict(test_displacement_m3=5179, max_displacement_m3=6474)
    first |= dict(ground_speed_ms=4.9, measured_m=340)
    too_fast = second | dict(formation="III", ground_speed_ms=5.4)
    file = write_csv(tmp_path / "trials.csv", [first, second, too_fast])

    done = hawse("trial", "stopping", file, "--json", cwd=tmp_path, expect=2)
    names = ("standard_m", "limit_m", "limit_displacement_m3", "trial_section_m2")
    found = [[trial[name] for name in names] for trial in json.loads(done.stdout)]
    assert found[0] == pytest.approx([360.8, 550, 8756, 22.8 * 3.7], rel=0.01)
    assert found[1] == pytest.approx([641, 550, 7950, 22.8 * 3.7 * 7950 / 11960], rel=0.01)
    assert found[2] == [None] * 4
    assert "4:4: The speed through the water is 14.4 km/h, and must be at most 14" in done.stderr

    shown = hawse("trial", "stopping", file, cwd=tmp_path, expect=2).stdout
    assert [shown.count(f"{word} the limit") for word in ("within", "beyond")] == [1, 1]
    assert "Formation III" not in shown


def test_each_evasion_test_gets_its_own_verdict(tmp_path):
    failing = rows_of("evasion.csv")
    changes = dict(B=dict(t4_s=130), C=dict(length_m=250), D=dict(water_depth_m=3.5))
    rows = failing + [row | new | {"formation": k} for k, new in changes.items() for row in failing]
    done = hawse(
        "trial", "evasion", write_csv(tmp_path / "e.csv", rows), "--json", cwd=tmp_path, expect=2
    )
    trials = json.loads(done.stdout)
    assert [trial["verdict"] for trial in trials] == ["failed", "passed", "expert", "invalid"]
    assert [trial["manoeuvres"][0]["limit_s"] for trial in trials] == [130, 130, None, None]
    assert "too little keel clearance: 3.60 m is needed" in done.stderr


def test_coupling_gives_the_three_forces_and_the_wires(tmp_path):
    call = "--power 1000 --distance 24 --breadth 8 --lever 6,0 --pushed-distance 100"
    call += " --pushed-lever 6 --windings 3 --json"
    joints = json.loads(hawse("coupling", *call.split(), cwd=tmp_path).stdout)
    assert [(it["joint"], it["force_kn"], it["required_wire_kn"]) for it in joints] == [
        ("pusher", 810, 270),
        ("motor_vessel", 320, 107),
        ("first_pushed", 1200, 400),
    ]
    *_, ahead = json.loads(hawse("coupling", *call.split(), "--further", cwd=tmp_path).stdout)
    assert ahead["force_kn"] == 1333


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("--power 1000 --distance 24 --breadth 8 --windings 4", "at most 3 windings"),
        ("--power 1000 --distance 24", "Give --distance with --breadth or --lever"),
        ("--power 0 --distance 24 --breadth 8", "Engine power"),
        ("--power 1000 --distance 24 --breadth wide", "“wide” could not be read"),
    ],
)
def test_coupling_refuses_what_gives_no_force(tmp_path, call, cause):
    done = hawse("coupling", *call.split(), cwd=tmp_path, expect=2)
    assert cause in done.stderr
    assert done.stdout == ""


def test_the_printed_settings_approve_the_anchor_from_their_date(tmp_path):
    name = 'Zee"hond \\ 2'
    call = ["--name", name, "--as-of", "2026-03-01", "--plot", "curves.svg"]
    shown = hawse("approve-anchor", anchor_test(tmp_path), *call, cwd=tmp_path).stdout
    assert "Mean: 37.5 %" in shown
    settings = tmp_path / "hawse.toml"
    settings.write_text(shown[shown.index("[anchor_types") :], encoding="utf-8")

    # 1300 kg are required, and 812.5/0.625 is just that.
    vessel = dict(vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900)
    vessel |= dict(eni="02300001", bow_anchor_kg=812.5, bow_anchor_type=name)
    fleet = write_csv(tmp_path / "fleet.csv", [vessel])
    assert [
        recheck(fleet, settings=settings, as_of=day).vessels["bow_shortfall_kg"].item()
        for day in ("2026-02-28", "2026-03-01")
    ] == [487, 0]

    picture = ElementTree.parse(tmp_path / "curves.svg")
    assert len(picture.findall(".//{*}polyline")) == 12
    assert any("run <b>&: r = 37.5" in text.text for text in picture.findall(".//{*}text"))


def test_an_anchor_that_gains_too_little_is_not_approved(tmp_path):
    file = anchor_test(tmp_path, times=1.2)
    done = hawse("approve-anchor", file, "--json", "--plot", "curves.png", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert (result["reduction_pct"], result["approved"], result["settings"]) == (12.5, False, None)
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("changes", "call", "cause"),
    [
        (dict(mass_kg=399), [], "mass is 399 kg, and must be at least 400 kg"),
        (dict(bed="sand"), [], "Gravel: the number of runs is 0, and must be 3"),
        ({}, ["--name", "Hall anchor"], "is read as an ordinary anchor"),
    ],
)
def test_an_invalid_anchor_test_gets_no_figure_and_no_plot(tmp_path, changes, call, cause):
    file = anchor_test(tmp_path, **changes)
    done = hawse("approve-anchor", file, *call, "--plot", "curves.svg", cwd=tmp_path, expect=2)
    assert cause in done.stderr
    assert done.stdout == ""
    assert not (tmp_path / "curves.svg").exists()
