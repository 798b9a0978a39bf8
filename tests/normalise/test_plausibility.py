"""Typing errors are refused; what is merely unusual is not."""

import pytest

from support.reading.samples import FLEET, load

FIELDS = ["vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t"]


def vessel(*values):
    return load([["eni", *FIELDS], ["02390001", *values]])


@pytest.mark.parametrize(
    "values",
    [
        ["tug", 10, 3.2, 1.4, 2],
        ["pusher", 10.78, 11.4, 1.2, 5],
        ["tanker", 135, 22.8, 5.5, 13000],
        ["cargo", 38.5, 5.05, 1.8, 250],
        ["passenger", 135, 11.45, 1.4, 150],
        ["other", 12, 12, 0.3, 20],
        ["recreational", 6, 2.2, 0.4, 1],
    ],
)
def test_real_craft_pass(values):
    loaded = vessel(*values)
    assert (loaded.rows(*FIELDS), loaded.codes) == ([values], [])


def test_the_largest_formation_passes():
    formations = [["eni", "formation", *FIELDS[1:]], ["02390011", 1, 269.5, 34.2, 4, 27000]]
    assert load(FLEET, {"formations.csv": formations}).codes == []


# The hull's L·B·T is 110 × 11.4 × 3 = 3762 m³, and 1.5 times that is 5643.
@pytest.mark.parametrize(
    ("field", "typed", "used", "code"),
    [
        ("draught_m", "13,50", None, "cell_implausible"),
        ("draught_m", "-3", None, "cell_implausible"),
        ("draught_m", "300", None, "cell_implausible"),
        ("breadth_m", "109,98", None, "cell_implausible"),
        ("length_m", "1100", None, "cell_implausible"),
        ("deadweight_t", "3762", 3762, None),
        ("deadweight_t", "3763", 3763, "tonnage_high"),
        ("deadweight_t", "5643", 5643, "tonnage_high"),
        ("deadweight_t", "5644", None, "tonnage_impossible"),
        ("deadweight_t", "2.6", None, "tonnage_impossible"),
    ],
)
def test_an_implausible_value_costs_itself_only(field, typed, used, code):
    sound = dict(zip(FIELDS, ["cargo", 110, 11.4, 3, 2600], strict=True))
    loaded = vessel(*(sound | {field: typed}).values())
    assert loaded.rows(*FIELDS) == [list((sound | {field: used}).values())]
    assert loaded.codes == ([code] if code else [])


@pytest.mark.parametrize(("tonnes", "used"), [(455, 455), (456, None)])
def test_without_a_draught_no_hull_is_deeper_than_seven_metres(tonnes, used):
    assert vessel("pusher", 13, 5, "", tonnes).column("deadweight_t") == [used]


@pytest.mark.parametrize(
    "cells",
    [
        {"length_m": 8.2, "breadth_m": 38},
        {"certificate_issued": "2024-01-01", "certificate_expires": "2022-01-01"},
        {"bow_anchor_count": 0, "bow_anchor_kg": 900},
        {"bow_anchor_kg": 900, "bow_heavier_anchor_kg": 1000},
    ],
)
def test_of_two_cells_that_contradict_each_other_neither_is_used(cells):
    loaded = load([["eni", *cells], ["02390001", *cells.values()]])
    assert (loaded.rows(*cells), loaded.codes) == ([[None, None]], ["cells_contradict"])


def test_half_an_anchor_is_not_a_count():
    loaded = load([["eni", "bow_anchor_count"], ["02390001", "1,5"]])
    assert (loaded.column("bow_anchor_count"), loaded.codes) == ([None], ["cell_implausible"])


def test_the_environment_cannot_switch_the_checks_off():
    from pandera.config import config_context

    with config_context(validation_enabled=False):
        assert vessel("cargo", 110, 11.4, 13.5, 2600).codes == ["cell_implausible"]
