"""A finding points to the cell that decided it."""

import pytest

from hawse import recheck
from support import write_csv


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("register")
    vessel = dict(eni="02300001", cert_stern_anchor_kg=300, stern_chain_m=39)
    vessel |= dict(vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900)
    write_csv(folder / "vessels.csv", [vessel])
    survey = [(100, 10, 10, "yes"), (500, 60, 150, "no"), (700, 59, 300, "no")]
    names = ("mass_kg", "chain_m", "chain_kn", "cast_iron")
    bow = dict(eni="02300001", position="bow")
    write_csv(folder / "anchors.csv", [bow | dict(zip(names, row, strict=True)) for row in survey])
    return recheck(folder).findings.set_index("code")["source"]


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("bow_mass_short", "anchors.csv, C4"),
        ("bow_pair_uneven", "anchors.csv, C3"),
        ("bow_chain_short", "anchors.csv, D4"),
        ("bow_chain_weak", "anchors.csv, E3"),
        ("bow_cast_iron", "anchors.csv, F2"),
        ("stern_mass_short", "vessels.csv, B2"),
        ("stern_chain_short", "vessels.csv, C2"),
    ],
)
def test_a_fault_names_its_cell(sources, code, cell):
    assert sources[code] == cell
