"""Better gear never does worse. Each fleet is seeded; HAWSE_SEED tries another."""

import copy

import numpy as np
import pandas as pd
import pytest

from hawse.rules import chains, editions
from hawse.rules.bounds import Bounds
from support.legal.wild import SEED, UNREADABLE, damaged, fleet, recheck

RANK = {"fail": 0, "fail_in_a_case": 1, "undecided": 1, "pass": 2}
MASSES = ("anchor_kg", "mass_kg")


def patchy_rows(seed, size):
    """A register as bad as they come: cells that are empty, and cells that cannot be read."""
    rows = damaged(fleet(seed, size), seed, 0.08, by=(None, None, UNREADABLE))
    # A larger entry could speak against an assumption, and so change what is required.
    for row in rows["vessels"]:
        row |= {"pushes": row.get("pushes") or UNREADABLE, "german_zone_2_see": "no"}
        for end, usual in (("bow", 2), ("stern", 1)):
            if row.get(f"cert_{end}_chain_kn") and row.get(f"cert_{end}_anchor_count") is None:
                row[f"cert_{end}_anchor_count"] = usual
    return rows


@pytest.fixture(scope="module")
def wild():
    return patchy_rows(SEED, 600)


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


def with_heavier_anchors(rows):
    """The mass checks before and after, and how each section changes.

    This is of the law, so no mass is taken for a typing error, however heavy.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hawse.pipeline.facts.gear.masses.MOST_OVER_REQUIRED", 1e9)
        before, after = recheck(rows), recheck(scaled(rows, MASSES, 1.125))
    sections = ["permitted_section_m2", "anchor_section_m2"]
    both = side_by_side(*(verdicts(each, "mass_short") for each in (before, after)))
    return both, after.formations[sections] - before.formations[sections]


def with_better_chains(rows):
    """The checks before and after."""
    better = scaled(rows, ("chain_m", "chain_kn", "swivel_kn"), 1.125)
    checks = ("mass_short", "pair_uneven", "chain_short", "chain_weak")
    return side_by_side(*(verdicts(recheck(each), *checks) for each in (rows, better)))


def lowered(both):
    return list(both.index[both["after"] < both["before"]])


def test_the_fleet_has_every_outcome(wild):
    results = recheck(wild)
    assert results.vessels["status"].nunique() == 5
    assert results.vessels["evidence"].nunique() == 3
    assert results.formations["limited_by"].nunique() == 3
    checks = results.workings["checks"]
    assert checks[checks["verdict"] == "fail"]["check"].nunique() == 8


def test_heavier_anchors_never_lower_a_mass_check_or_a_section(wild):
    both, change = with_heavier_anchors(wild)
    assert lowered(both) == []
    assert (both["after"] > both["before"]).sum() > 20
    assert change.min(axis=None) == 0 < change.max(axis=None)


def test_longer_and_stronger_chains_never_lower_a_check(wild):
    both = with_better_chains(wild)
    assert lowered(both) == []
    assert (both["after"] > both["before"]).sum() > 20


def test_chain_strength_rises_without_a_jump():
    masses = np.arange(0, 6000, 0.01)
    rule = editions.built_in("rosr-1995").chain_strength
    slopes = np.diff(chains.strength(Bounds.of(masses), rule).exact) / 0.01
    assert 0.1 < slopes.min() < slopes.max() < 0.3501
