"""Gear that the case tables cannot describe: two strengths in a cell, and very many anchors."""

import pytest

import hawse
from hawse.pipeline.recheck import validated
from support import DATA
from support.legal.records import codes, recheck

# It needs 1705.69 kg at the bow: 278 kN for each of two equal anchors, or 308 and 247 kN for
# anchors of 965 and 741 kg.
VESSEL = {
    "vessel_type": "cargo", "length_m": 80, "breadth_m": 9.5, "draught_m": 2.5,
    "deadweight_t": 1350, "bow_anchor_count": 2, "bow_anchor_kg": 1720, "bow_chain_m": 60,
    "bow_chain_kn": 320, "stern_anchor_count": 1, "stern_anchor_kg": 440, "stern_chain_m": 40,
    "stern_chain_kn": 160, "pushes": "no",
}  # fmt: skip
ANCHOR = {"position": "bow", "mass_kg": 860, "chain_m": 60, "chain_kn": 320}
REGISTERS = DATA / "legal" / "gear_registers"


@pytest.mark.parametrize(
    ("name", "statuses"),
    [
        ("old-type-inherited", ["upgrade"]),
        ("zero-beside-surveyed-gear", ["unknown", "unknown", "upgrade"]),
        ("one-special-of-two", ["unknown"]),
        ("weaker-chain-entry", ["amend", "amend"]),
        ("entry-rounded-down", ["compliant"]),
        ("two-sources-that-both-pass", ["compliant"]),
        ("many-anchor-rows", ["unknown"]),
    ],
)
def test_a_register_that_invites_a_guess(name, statuses):
    assert list(hawse.recheck(REGISTERS / name, as_of="2026-12-22").vessels["status"]) == statuses


def test_the_two_entries_of_item_38_must_hold_the_whole_mass():
    changes = {
        "308 / 247": {},
        "278 / 278": {},
        "308 / 278": {},
        "278 / 50": {"cert_bow_weaker_chain_kn": 278},
        "308 / 200": {"cert_bow_weaker_chain_kn": 278},
        "250 / 228": {"cert_bow_chain_kn": 278, "cert_bow_weaker_chain_kn": 278},
    }
    records = [{"vessels": [VESSEL | {"cert_bow_chain_kn": cell}]} for cell in changes]
    results = validated(recheck(records))
    amendments = results.workings["amendments"]
    for place, expected in enumerate(changes.values()):
        own = amendments[amendments["vessel"] == place]
        assert dict(zip(own["field"], own["after"], strict=True)) == expected
        assert results.vessels["status"][place] == ("amend" if expected else "compliant")


def _surveys(count):
    return [ANCHOR | {"count": 2, "surveyed_on": f"{1920 + year}-01-01"} for year in range(count)]


@pytest.mark.parametrize(
    ("within", "above"),
    [
        ([ANCHOR | {"mass_kg": 40}] * 10 + [ANCHOR] * 2, [ANCHOR | {"mass_kg": 40}] * 13),
        (_surveys(100), _surveys(101)),
        ([ANCHOR] * 2, [ANCHOR | {"count": 6}] * 2000),
    ],
    ids=["in one survey", "in all surveys", "thousands"],
)
def test_a_vessel_with_too_many_anchors_is_unknown_and_the_others_are_judged(within, above):
    results = validated(recheck([{"vessels": [VESSEL], "anchors": it} for it in (within, above)]))
    assert list(results.vessels["status"]) == ["compliant", "unknown"]
    assert ["too_many_anchors" in it for it in codes(results)] == [False, True]


def test_no_fault_is_sure_while_it_is_open_which_of_two_equal_anchors_counts():
    """Each has one fault. The weak chain counts only if the worn one turns out too weak as well."""
    anchor = {"position": "stern", "mass_kg": 440, "chain_m": 60}
    weak = anchor | {"chain_kn": 150}
    worn = anchor | {"chain_kn": 160, "chain_mm": 20, "chain_worn_mm": 15}
    records = [
        {"vessels": [VESSEL | {"pushes": pushes}], "anchors": [weak, worn]}
        for pushes in ("no", "yes")
    ]
    results = validated(recheck(records))
    checks = results.workings["checks"].query("position == 'stern' & check == 'chain_weak'")
    assert list(checks["verdict"]) == ["pass", "fail_in_a_case"]
    assert list(results.vessels["status"]) == ["upgrade", "upgrade"]
