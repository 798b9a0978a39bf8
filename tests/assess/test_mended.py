"""Registers on which a property once failed, each with the verdict that the law gives."""

import pytest

from hawse.pipeline.recheck import validated
from support.legal.records import codes, recheck
from support.legal.wild import UNREADABLE

# The Rhine-Herne vessel needs 1706 kg at the bow and 427 kg at the stern.
CARGO = {
    "vessel_type": "cargo", "length_m": 80, "breadth_m": 9.5, "draught_m": 2.5,
    "deadweight_t": 1350, "stern_anchor_count": 1, "stern_anchor_kg": 430, "stern_chain_m": 40,
    "stern_chain_kn": 160,
}  # fmt: skip
ENTERED = {"cert_bow_anchor_count": 2, "cert_bow_anchor_kg": 1706, "cert_bow_chain_m": 60}
PUSHER = {
    "vessel_type": "pusher", "length_m": 30, "breadth_m": 9, "draught_m": 1.5,
    "stern_anchor_count": 2, "stern_chain_m": 60, "stern_chain_kn": 400,
}  # fmt: skip
# At its full section it asks 1665 kg.
CONVOY = {
    "formation": "1", "length_m": 110, "breadth_m": 11.4, "draught_m": 3.8, "deadweight_t": 3000,
}  # fmt: skip
BOW = {"position": "bow", "mass_kg": 900, "chain_m": 60, "chain_kn": 300}


def status(**record):
    return recheck([record]).vessels["status"].item()


@pytest.mark.parametrize(
    ("on_board", "strengths", "expected"),
    [
        ({}, "308 / 247", "compliant"),
        ({"bow_anchor_kg": "1000+768", "bow_chain_kn": 330}, "308 / 247", "compliant"),
        ({"bow_anchor_kg": "1000+768", "bow_chain_kn": 330}, "308 / 200", "amend"),
    ],
)
def test_two_strengths_in_item_38(on_board, strengths, expected):
    vessel = CARGO | ENTERED | on_board | {"cert_bow_chain_kn": strengths}
    assert status(vessels=[vessel]) == expected


@pytest.mark.parametrize(("length", "expected"), [(110, "unknown"), (193, "upgrade")])
def test_a_trial_of_no_known_formation_may_limit_one_of_its_size(length, expected):
    trial = {"formation": UNREADABLE, "length_m": length, "breadth_m": 11.4, "measured_m": 600}
    vessel = PUSHER | {"stern_anchor_kg": 1000}
    assert status(vessels=[vessel], formations=[CONVOY], stopping_trials=[trial]) == expected


@pytest.mark.parametrize(
    ("day", "expected"), [("2020-01-06", "upgrade"), ("2025-01-06", "unknown")]
)
def test_an_anchor_of_unreadable_position_may_be_a_newer_survey(day, expected):
    old = [BOW | {"cast_iron": "yes", "surveyed_on": "2020-01-06"}] * 2
    unplaced = BOW | {"position": UNREADABLE, "surveyed_on": day}
    assert status(vessels=[CARGO], anchors=[*old, unplaced]) == expected


def test_item_38_does_not_stand_in_for_the_chain_of_such_an_anchor():
    vessel = CARGO | ENTERED | {"cert_bow_chain_kn": 200}
    assert status(vessels=[vessel], anchors=[BOW | {"position": UNREADABLE}]) == "unknown"


@pytest.mark.parametrize(("mass", "plausible"), [(1700, True), (17001, False)])
def test_a_restriction_does_not_make_the_anchors_implausible(mass, plausible):
    record = {
        "vessels": [PUSHER | {"stern_anchor_kg": mass}],
        "formations": [CONVOY | {"cert_section_down_m2": 10}],
    }
    assert ("gear_implausible" not in codes(recheck([record]))[0]) == plausible


def test_whichever_of_two_equal_anchors_is_kept_gets_its_mark():
    light = BOW | {"mass_kg": 800}
    anchors = [light | {"mass_marked": "yes", "chain_kn": 330}, light | {"mass_marked": "no"}]
    cures = recheck([{"vessels": [CARGO], "anchors": anchors}]).cures
    assert cures.loc[cures["option"] == "mark", "goes_with"].tolist() == ["keep_heavier"]


def test_evasion_trials_under_two_editions_stay_apart():
    def tried(regime, seconds):
        water = {"formation": "1", "test_draught_m": 3, "water_depth_m": 8, "t4_s": seconds}
        turns = [
            {"side": it, "rudder_deg": deg} for it in ("port", "starboard") for deg in (20, 45)
        ]
        return {
            "vessels": [PUSHER | {"regime": regime}],
            "formations": [CONVOY],
            "evasion_trials": [water | turn for turn in turns],
        }

    results = validated(recheck([tried("rhine", 90), tried("union", 400)]))
    assert ["evasion_failed" in found for found in codes(results)] == [False, True]


def test_what_a_single_anchor_lacks_does_not_hang_on_the_next_vessel():
    single = CARGO | {"cert_bow_anchor_count": 1, "cert_bow_anchor_kg": UNREADABLE}
    single |= {"cert_bow_chain_m": 60, "cert_bow_chain_kn": 460}
    other = CARGO | {"bow_anchor_count": 2, "bow_anchor_kg": 1400, "bow_anchor_type": "Pool"}
    certified = CARGO | ENTERED
    findings = recheck([{"vessels": [it]} for it in (single, certified, other)]).findings
    asked = findings.query("vessel_id == '02300000' and code == 'bow_check_undecided'")
    assert "cert_bow_anchor_kg" in set(asked["field"])
    assert "bow_anchor_type" not in set(asked["field"])


def test_a_source_that_disputes_only_the_number_of_anchors_is_heard():
    pair = {"bow_anchor_count": 2, "bow_anchor_kg": 1800, "bow_chain_m": 60, "bow_chain_kn": 330}
    records = [
        {"vessels": [CARGO | pair], "vessels-rival": [{"bow_anchor_count": count}]}
        for count in (2, 1, 0)
    ]
    # One anchor of 1800 kg would need a chain of 474 kN.
    assert recheck(records).vessels["status"].tolist() == ["compliant", "unknown", "unknown"]


@pytest.mark.parametrize(
    ("count", "kg", "expected"),
    [(1, 1800, "compliant"), (1, 1000, "upgrade"), (UNREADABLE, 1800, "unknown"),
     (UNREADABLE, 1000, "unknown")],
)  # fmt: skip
def test_an_older_mass_holds_only_for_surely_as_many_anchors(count, kg, expected):
    vessel = CARGO | {"bow_anchor_count": count, "bow_anchor_kg": kg}
    seen = {"position": "bow", "chain_m": 60, "chain_kn": 500, "surveyed_on": "2025-01-06"}
    assert status(vessels=[vessel], anchors=[seen]) == expected


def test_an_anchor_of_unreadable_position_and_date_may_be_a_newer_survey():
    unplaced = BOW | {"position": UNREADABLE, "surveyed_on": UNREADABLE}
    old = [BOW | {"cast_iron": "yes"}] * 2
    assert status(vessels=[CARGO], anchors=[*old, unplaced]) == "unknown"


@pytest.mark.parametrize(("stronger", "expected"), [(300, "unknown"), (278, "upgrade")])
def test_the_weaker_chain_may_be_that_of_a_lighter_anchor(stronger, expected):
    # Half of the mass asks 278 kN, and 45 % of it 255 kN.
    unweighed = [{"position": "bow", "chain_m": 60, "chain_kn": kn} for kn in (stronger - 1, 260)]
    assert status(vessels=[CARGO], anchors=unweighed) == expected


@pytest.mark.parametrize(
    ("formation", "expected"),
    [("1", "compliant"), ("2", "upgrade"), (UNREADABLE, "unknown"), (None, "unknown")],
)
def test_the_formula_for_one_lighter_needs_a_larger_formation(formation, expected):
    # 0.08·1000·30/8 = 300 kN with one lighter, and else 0.27·1000·30/9 = 900 kN.
    joint = {
        "formation": formation, "joint": "pusher_one_lighter", "power_kw": 1000, "distance_m": 30,
        "lever_m": 8, "points": 2, "windings": 1, "wire_kn": 300,
    }  # fmt: skip
    larger = CONVOY | {"formation": "2", "length_m": 120}
    vessel = PUSHER | {"stern_anchor_kg": 2000}
    assert status(vessels=[vessel], formations=[CONVOY, larger], couplings=[joint]) == expected


def test_a_disputed_older_mass_holds_only_for_as_many_anchors():
    one, other = (CARGO | {"bow_anchor_count": 2, "bow_anchor_kg": kg} for kg in (1000, 980))
    seen = {"position": "bow", "chain_m": 60, "chain_kn": 500, "surveyed_on": "2025-01-06"}
    assert status(vessels=[one, other], anchors=[seen]) == "unknown"
    assert status(vessels=[one, other], anchors=[seen, seen]) == "upgrade"


@pytest.mark.parametrize(("position", "expected"), [("stern", "upgrade"), (UNREADABLE, "unknown")])
def test_a_lost_row_may_outdate_an_older_survey(position, expected):
    old = [BOW | {"mass_marked": "no", "surveyed_on": "2020-01-06"}] * 2
    new = [BOW | {"surveyed_on": "2025-01-06"}] * 2
    other = new[0] | {"position": position, "mass_marked": "yes"}
    assert status(vessels=[CARGO], anchors=[*old, *new, other]) == expected


@pytest.mark.parametrize(
    ("breadth", "expected"), [(9.5, "upgrade"), (19, "unknown"), (UNREADABLE, "unknown")]
)
def test_a_trial_no_longer_than_the_vessel_may_be_of_a_formation_abreast(breadth, expected):
    # At its full section it asks 0.25·70·√(80/152)·47.5 = 603 kg, and at 20 m² less than 427.
    abreast = CONVOY | {"length_m": 80, "breadth_m": 19, "draught_m": 2.5, "cert_section_up_m2": 20}
    trial = {"formation": UNREADABLE, "length_m": 80, "breadth_m": breadth, "measured_m": 600}
    assert status(vessels=[CARGO], formations=[abreast], stopping_trials=[trial]) == expected


def test_new_anchors_get_a_windlass_in_each_place_that_may_count():
    """The unknown reduction leaves open whether the lightest anchor counts or is a spare."""
    anchors = [
        BOW | {"mass_kg": 300, "windlass": "yes"},
        BOW | {"mass_kg": 60, "windlass": "yes"},
        BOW | {"mass_kg": 45, "windlass": "no", "anchor_type": "Neptune"},
    ]
    cures = recheck([{"vessels": [CARGO | {"regime": "rhine"}], "anchors": anchors}]).cures
    assert {"ordinary", "windlass"} <= set(cures["option"])


def test_a_chain_known_from_item_38_stays_with_an_anchor_of_the_required_mass():
    """P′ is 309.7 kg, so item 38 says 108 kN. The new anchor of 310 kg is not "heavier"."""
    vessel = {
        "vessel_type": "floating_equipment", "length_m": 63.2, "breadth_m": 7.25,
        "draught_m": 1.07, "displacement_m3": 270, "hawse_centreline": "yes",
        "cert_bow_anchor_count": 1, "cert_bow_anchor_kg": 300, "cert_bow_chain_m": 60,
        "cert_bow_chain_kn": 115,
    }  # fmt: skip
    cures = recheck([{"vessels": [vessel]}]).cures
    cure = cures.set_index("option").loc["ordinary"]
    assert (cure["mass_kg"], cure["chain_kn"], cure["chains_stay"]) == (310, 108, True)


def test_a_weak_wire_of_an_open_formula_is_undecided_and_stops_no_run():
    """With one lighter it needs 1114 kN. The pusher's own formula needs a breadth."""
    joint = {
        "joint": "pusher_one_lighter", "power_kw": 1085, "distance_m": 77, "lever_m": 6,
        "points": 2, "windings": 1, "wire_kn": 248,
    }  # fmt: skip
    larger = CONVOY | {"formation": "2", "breadth_m": 22.8}
    record = {"vessels": [PUSHER | {"breadth_m": None}], "formations": [CONVOY, larger]}
    (found,) = codes(validated(recheck([record | {"couplings": [joint]}])))
    assert {it for it in found if it.startswith("coupling")} == {"coupling_undecided"}


def test_a_sure_fault_of_the_chains_does_not_hide_anchors_that_fail_either_way():
    """It needs 1049 kg. Alone the heavier is too light, and the lighter is under 45 %."""
    vessel = CARGO | {
        "pushes": "yes", "stern_anchor_count": 2, "stern_anchor_kg": 1100,
        "stern_heavier_anchor_kg": 1000, "stern_chain_m": 20, "stern_chain_kn": 400,
    }  # fmt: skip
    formation = CONVOY | {"draught_m": 2.5, "cert_section_down_m2": 27.3}
    results = recheck([{"vessels": [vessel], "formations": [formation]}])
    assert {"stern_chain_short", "stern_mass_short", "stern_pair_uneven"} <= codes(results)[0]
    assert "ordinary" in set(results.cures["option"])
