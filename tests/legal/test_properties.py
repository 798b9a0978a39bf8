"""What must hold of any fleet. Each fleet is seeded; HAWSE_SEED tries another."""

import copy
import os
import random

import numpy as np
import pandas as pd
import pytest

from hawse.pipeline import assess as assessment
from hawse.pipeline.recheck import validated
from hawse.rules import chains, editions
from hawse.rules.bounds import Bounds
from legal.wild import UNREADABLE, damaged, fleet, recheck

SEED = int(os.environ.get("HAWSE_SEED", "1995"))
RANK = {"fail": 0, "undecided": 1, "pass": 2}
MASSES = ("anchor_kg", "mass_kg")
GEAR = (*MASSES, "chain_m", "chain_kn")


@pytest.fixture(scope="module")
def whole():
    return fleet(SEED, 2500)


@pytest.fixture(scope="module")
def wild(whole):
    """A register as bad as they come: cells that are empty, and cells that cannot be read."""
    return damaged(whole, SEED, 0.08, by=(None, None, UNREADABLE))


def verdicts(results, *checks):
    """The rank of each vessel's worst verdict, by end and check."""
    table = results.workings["checks"].astype({"position": str, "check": str, "verdict": str})
    table = table[table["check"].isin(checks)] if checks else table
    return (
        table["verdict"]
        .map(RANK)
        .groupby([table[k] for k in ("vessel", "position", "check")])
        .min()
    )


def side_by_side(before, after):
    """A check that no longer applies, or did not yet, has nothing to object to."""
    return pd.concat({"before": before, "after": after}, axis="columns").fillna(RANK["pass"])


def scaled(rows, endings, factor):
    rows = copy.deepcopy(rows)
    for row in (*rows["vessels"], *rows["anchors"]):
        for name, value in row.items():
            if name.endswith(endings) and isinstance(value, int | float):
                row[name] = value * factor
    return rows


def test_the_fleet_has_every_outcome(wild):
    results = recheck(wild)
    assert results.vessels["status"].nunique() == 5
    assert results.vessels["evidence"].nunique() == 3
    assert results.formations["limited_by"].nunique() == 3
    checks = results.workings["checks"]
    assert checks[checks["verdict"] == "fail"]["check"].nunique() == 8


@pytest.mark.parametrize("edition", ["auto", *editions.BUILT_IN])
def test_a_wild_fleet_gives_sound_results(wild, edition):
    results = validated(recheck(wild, edition))
    assert len(results.vessels) == len(wild["vessels"])


def test_heavier_anchors_never_lower_a_mass_check_or_a_section(wild):
    before, after = recheck(wild), recheck(scaled(wild, MASSES, 1.125))
    both = side_by_side(*(verdicts(each, "mass_short") for each in (before, after)))
    assert both[both["after"] < both["before"]].empty
    assert (both["after"] > both["before"]).sum() > 100
    change = after.formations["permitted_section_m2"] - before.formations["permitted_section_m2"]
    assert change.min() == 0 < change.max()


def test_longer_and_stronger_chains_never_lower_a_check(wild):
    before, after = recheck(wild), recheck(scaled(wild, ("chain_m", "chain_kn"), 1.125))
    checks = ("mass_short", "pair_uneven", "chain_short", "chain_weak")
    both = side_by_side(*(verdicts(each, *checks) for each in (before, after)))
    assert both[both["after"] < both["before"]].empty
    assert (both["after"] > both["before"]).sum() > 100


def test_chain_strength_rises_without_a_jump():
    masses = np.arange(0, 6000, 0.01)
    rule = editions.built_in("rosr-1995").chain_strength
    slopes = np.diff(chains.strength(Bounds.of(masses), rule).exact) / 0.01
    assert 0.1 < slopes.min() < slopes.max() < 0.3501


@pytest.mark.parametrize("blank", [None, UNREADABLE])
def test_blanking_gear_never_makes_a_vessel_compliant(blank):
    """Not with a certificate to stand in, nor where a blank means that two anchors are equal."""

    def is_gear(_, name):
        return name.endswith(GEAR) and not (blank is None and "heavier" in name)

    rows = fleet(SEED, 2500, certificates=False)
    blanked = damaged(rows, SEED, 0.15, by=[blank], where=is_gear)
    before, after = (recheck(each).vessels["status"] for each in (rows, blanked))
    assert before[(after == "compliant") & (before != "compliant")].empty
    assert ((before == "compliant") & (after == "unknown")).sum() > 10


@pytest.mark.parametrize("edition", ["auto", "unece-2005"])
def test_a_verdict_without_a_value_is_the_verdict_with_it(whole, edition):
    """Not for counts, which are assumed, nor for a formation's B·T, above which entries stand."""

    def may_be_lost(kind, name):
        assumed = name.endswith("count") or name in ("regime", "position")
        size = kind == "formations" and name in ("breadth_m", "draught_m")
        return not (assumed or size or name.endswith((*GEAR, "swivel_kn")))

    rows = damaged(whole, SEED, 0.1, by=[UNREADABLE], where=may_be_lost)
    lost, known = recheck(rows, edition), recheck(whole, edition)
    checks = ("mass_short", "pair_uneven", "chain_short", "chain_weak", "swivel_weak")
    both = side_by_side(*(verdicts(each, *checks) for each in (known, lost)))
    # Fittings wait until it is known which rules a craft follows, and that they cover it.
    of_craft = ("vessel_type", "anchor_waiver", "built_to_94_25")
    craft_lost = np.array([UNREADABLE in map(row.get, of_craft) for row in rows["vessels"]])
    scope_open = lost.workings["hulls"]["covered"].isna().to_numpy()
    waiting = (craft_lost | scope_open)[both.index.get_level_values("vessel")]
    both = both[~(waiting & both.index.isin(["swivel_weak"], level="check"))]
    decided = both[both["after"] != RANK["undecided"]]
    assert decided[decided["after"] != decided["before"]].empty
    # Where the hawse is unknown, item 38 shows the strength without the 15 %.
    hawse_lost = np.array([row["hawse_centreline"] == UNREADABLE for row in rows["vessels"]])
    for name in (name for name in lost.vessels if name.startswith("required_")):
        figure = lost.vessels[name].mask(hawse_lost & (name == "required_bow_chain_kn"))
        assert figure[figure.notna() & (figure != known.vessels[name])].empty, name


def in_order(table):
    table = table.drop(columns=["source", "message"], errors="ignore")
    return table.sort_values(list(table.columns)).reset_index(drop=True)


def assert_same(one, other):
    for name in ("vessels", "formations", "findings", "cures"):
        pd.testing.assert_frame_equal(*(in_order(getattr(each, name)) for each in (one, other)))


def test_row_order_changes_no_result(wild):
    draw = random.Random(SEED)
    shuffled = {kind: draw.sample(rows, len(rows)) for kind, rows in wild.items()}
    assert_same(recheck(wild), recheck(shuffled))


def test_a_fleet_assessed_in_parts_gives_the_same(wild, monkeypatch):
    at_once = recheck(wild)
    monkeypatch.setattr(assessment, "_VESSELS_AT_ONCE", 400)
    assert_same(at_once, recheck(wild))
