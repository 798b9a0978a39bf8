"""How a run reads saved survey forms: the answers about each piece, and the order of saves."""

import json
import shutil
from pathlib import Path

import pytest

from hawse import recheck
from support.outputs import fleet

FORMAT_1 = Path(__file__).parents[1] / "data/surveys/survey-02400003-2026-05-30-141500.json"
# Both need 1300 kg at the bow. LIGHT has 2 x 610 kg. SPECIAL has 2 x 455 kg of HA-DU, 30 % off.
LIGHT, SPECIAL, PUSHER = "02400003", "04400004", "06400008"
CHAIN = dict(chain_m=60, chain_kn=230)


def form(folder, eni, saved, first=None, surveyed_on="2026-05-30", **content):
    times = dict(form_saved_at=f"2026-{saved}Z", form_first_saved_at=f"2026-{first or saved}Z")
    record = dict(hawse_survey=2, eni=eni, surveyed_on=surveyed_on, **times, **content)
    (folder / f"{eni}-{saved.replace(':', '')}.json").write_text(json.dumps(record))


def bow(recorded, anchor="as_recorded", chain="as_recorded", **typed):
    return dict(position="bow", anchor_change=anchor, chain_change=chain, recorded=recorded) | typed


def pair_of(kg):
    return [bow(dict(mass_kg=610) | CHAIN, "corrected", mass_kg=kg)] * 2


def checked(register, eni):
    results = recheck(register, as_of=fleet.AS_OF)
    return next(results.dossiers([list(results.vessels["vessel_id"]).index(eni)]))


def bow_gear(dossier, name):
    return [anchor[name] for anchor in dossier.gear if anchor["position"] == "bow"]


@pytest.fixture
def register(tmp_path):
    vessels = [it for it in fleet.VESSELS if it["eni"] in (LIGHT, SPECIAL, PUSHER)]
    return fleet.write_register(
        tmp_path, dict(vessels=vessels, formations=fleet.TABLES["formations"])
    )


def test_a_corrected_anchor_keeps_its_details_and_a_replaced_one_of_equal_mass_does_not(register):
    recorded = dict(mass_kg=455, anchor_type="HA-DU") | CHAIN
    anchors = [bow(recorded, "corrected", mass_kg=470), bow(recorded, "replaced", mass_kg=455)]
    form(register, SPECIAL, "05-30T10:00:00", anchors=anchors)
    vessel = checked(register, SPECIAL)
    assert bow_gear(vessel, "anchor_type") == ["HA-DU", None]
    assert bow_gear(vessel, "chain_kn") == [230, 230]
    assert vessel.ends["bow"]["counted"] == pytest.approx(470 / 0.7 + 455, abs=0.5)
    assert vessel.inputs["gear_replaced"] == 1


def test_replaced_pieces_take_nothing_from_the_register_or_the_certificate(register):
    recorded = dict(mass_kg=455, anchor_type="HA-DU") | CHAIN
    anchors = [bow(recorded, "replaced", "replaced", mass_kg=455, chain_kn=230)] * 2
    form(register, SPECIAL, "05-30T10:00:00", anchors=anchors)
    vessel = checked(register, SPECIAL)
    assert vessel.vessel["bow_shortfall_kg"] == 1300 - 910
    verdicts = {it["check"]: it["verdict"] for it in vessel.checks if it["position"] == "bow"}
    assert verdicts["chain_short"] == "undecided"


def test_an_end_whose_anchors_are_all_removed_has_none(register):
    form(register, LIGHT, "05-30T10:00:00", anchors=[bow(dict(mass_kg=610), "removed")] * 2)
    assert "bow_anchor_missing" in checked(register, LIGHT).codes


def test_a_survey_of_format_1_is_read_and_a_later_save_of_that_day_wins(register):
    shutil.copy(FORMAT_1, register)
    assert bow_gear(checked(register, LIGHT), "mass_kg") == [660, 650]
    correction = FORMAT_1.read_text().replace("660", "670")
    (register / f"survey-{LIGHT}-2026-05-30-20260531080000.json").write_text(correction)
    assert bow_gear(checked(register, LIGHT), "mass_kg") == [670, 650]
    form(register, LIGHT, "05-31T09:00:00", anchors=pair_of(640))
    vessel = checked(register, LIGHT)
    assert vessel.vessel["bow_shortfall_kg"] == 20
    assert "survey_conflict" not in vessel.codes


def test_a_later_survey_overrides_one_of_the_year_26(register):
    mistyped = FORMAT_1.read_text().replace("2026-05-30", "0026-05-20")
    (register / f"survey-{LIGHT}-0026-05-20-20260520141500.json").write_text(mistyped)
    form(register, LIGHT, "05-30T10:00:00", anchors=pair_of(640))
    assert checked(register, LIGHT).vessel["bow_shortfall_kg"] == 20


def test_a_form_that_is_saved_again_replaces_all_of_its_earlier_save(register):
    mistaken = dict(office="North", formations=[fleet.FORMATION | dict(formation="B")])
    form(register, PUSHER, "05-30T10:00:00", year_built=1986, **mistaken)
    added = [fleet.FORMATION | dict(formation="C")]
    form(register, PUSHER, "05-31T10:00:00", "05-30T10:00:00", "2026-05-29", formations=added)
    vessel = checked(register, PUSHER)
    assert {it["formation"] for it in vessel.formations} == {"A", "C"}
    assert (vessel.vessel["office"], vessel.inputs["year_built"]) == (None, 1985)


def test_the_smaller_section_is_taken_back_and_chosen_again(register):
    for hour, decision, section in [
        (10, "restrict", 20), (11, "restriction_withdrawn", 30), (12, "restrict", 20),
    ]:  # fmt: skip
        form(register, PUSHER, f"05-30T{hour}:00:00", decisions=[dict(decision=decision)])
        vessel = checked(register, PUSHER)
        assert vessel.formations[0]["draft_down"] == section
        assert ("stern_mass_short" in vessel.codes) == (section == 30)


def test_a_load_that_cannot_float_stays_off_the_pages(register):
    # 20 m² over 96 m displace 1920 m³.
    loads = [dict(formation="A", load_down_t=1950)]
    form(
        register, PUSHER, "05-30T10:00:00", decisions=[dict(decision="restrict")], formations=loads
    )
    vessel = checked(register, PUSHER)
    assert "load_cannot_float" in vessel.codes
    assert "load_down_t" in [blank["field"] for blank in vessel.blanks]
