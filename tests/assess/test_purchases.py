"""What the preferred remedy buys. The freighter needs 1300 kg at the bow, and chains of 221 kN."""

import pandas as pd
import pytest

from hawse import recheck
from support.outputs.fleet import AS_OF, FREIGHTER, GEAR, IN_FORCE, OLD_ENTRIES

PRICES = dict(currency="EUR", anchor_per_kg=4, chain_per_kg=3, fitting_per_vessel=1000)
VESSELS = {
    "sound": GEAR,
    "light": GEAR | dict(bow_anchor_kg=1220),
    "strong chains": GEAR | dict(bow_anchor_kg=1220, bow_chain_kn=400),
    "weak chains": GEAR | dict(bow_chain_kn=150),
    "unchecked chains": GEAR | dict(bow_anchor_kg=1220, bow_chain_kn=None),
    "on paper": OLD_ENTRIES,
    "unseen": {},
}


@pytest.fixture(scope="module")
def results():
    rows = [dict(name=name, **FREIGHTER, **IN_FORCE) | gear for name, gear in VESSELS.items()]
    return recheck(pd.DataFrame(rows), as_of=AS_OF, settings={"prices": PRICES})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sound", [0, 0, 0, None]),
        # Two anchors of 650 kg keep the chains. One of 690 kg would need stronger ones.
        ("light", [1300, 0, 1300 * 4 + 1000, "surveyed"]),
        ("strong chains", [690, 0, 690 * 4 + 1000, "surveyed"]),
        # 221 kN takes 20 mm, and 2 · 60 m · 0.0219 · 20² = 1051 kg.
        ("weak chains", [0, 1051, 1051 * 3 + 1000, "surveyed"]),
        ("unchecked chains", [690, None, None, "surveyed"]),
        ("on paper", [1300, 0, 1300 * 4 + 1000, "certificate_only"]),
        ("unseen", [None, None, None, "likely"]),
    ],
)
def test_what_a_vessel_buys(results, name, expected):
    columns = ["new_anchor_kg", "new_chain_kg", "estimated_cost", "shortfall_basis"]
    found = results.vessels.set_index("name").loc[name, columns]
    assert [None if pd.isna(value) else value for value in found] == expected


def test_a_sum_over_the_preferred_cures_counts_each_vessel_once(results):
    chosen = results.cures.query("preferred")
    assert len(chosen) == 5 < len(results.cures)
    assert (chosen["count"] * chosen["mass_kg"]).sum() == 1300 + 690 + 690 + 1300
