"""The registers in verdicts/, through the public API.

Most vessels are 80 x 9.5 x 2.5 m and 1350 t, and need 1706 kg at the bow and 426 kg at the stern.
"""

from functools import cache

import pandas as pd
import pytest

from hawse import recheck
from support import DATA

REGISTERS = DATA / "legal" / "verdicts"
AS_OF = "2026-12-22"
STATUSES = {
    "assumed-count": {"Fuut": "compliant"},
    "conflict": {"Zilverreiger": "upgrade", "Roerdomp": "unknown", "Kwak": "unknown"},
    "couplings": {"Zeboe": "upgrade", "Gaur": "upgrade"},
    "evasion": {"Eland": "compliant", "Rendier": "amend"},
    "heavier-equals-total": {"Merel": "compliant"},
    "impossible-draught": {"Oeros": "upgrade"},
    "item-15-without-draught": {"Banteng": "amend"},
    "item-38-after-remedy": dict.fromkeys(["Smient", "Taling", "Pijlstaart"], "upgrade"),
    "open-hardship": {"Spreeuw": "upgrade", "Lijster": "upgrade"},
    "passenger": dict.fromkeys(["Aurelia", "Belladonna", "Cordelia"], "unknown"),
    "pushes-unseen": {"Kievit": "unknown", "Tureluur": "unknown"},
    "remedies": dict.fromkeys(
        ["Meerkoet", "Waterhoen", "Dodaars", "Aalscholver", "Zaagbek", "Brilduiker"], "upgrade"
    ),
    "returned-survey": {"Jager": "upgrade"},
    "same-figure-twice": {"Yak": "compliant"},
    "short-formation": {"Kluut": "unknown"},
    "some-special-anchor": dict.fromkeys(["Snip", "Kemphaan", "Plevier"], "unknown"),
    "spare-chain-figure": {"Kraanvogel": "unknown"},
    "spare-swivel": {"Ooievaar": "unknown"},
    "trial-below-certificate": {"Buffel": "amend", "Wisent": "upgrade"},
    "upstream-not-on-record": {"Anoa": "amend"},
    "wire": {"Grutto": "upgrade"},
}


@cache
def results(register):
    return recheck(REGISTERS / register, as_of=AS_OF)


def rows(name, table, *columns, **where):
    """These columns of a vessel's rows in one table of results. What is unknown is None."""
    found = results(next(register for register in STATUSES if name in STATUSES[register]))
    where["vessel_id"] = found.vessels.set_index("name").loc[name, "vessel_id"]
    return [
        tuple(None if pd.isna(row[column]) else row[column] for column in columns)
        for row in getattr(found, table).to_dict("records")
        if where.items() <= row.items()
    ]


@pytest.mark.parametrize("register", sorted(path.name for path in REGISTERS.iterdir()))
def test_each_vessel_has_its_status_and_no_row_is_lost(register):
    found = results(register)
    assert dict(found.vessels[["name", "status"]].to_numpy()) == STATUSES[register]
    assert found.rows.rejected == 0


@pytest.mark.parametrize(
    ("name", "code", "found", "required"),
    [
        ("Zilverreiger", "bow_mass_short", 1220, 1706),
        ("Jager", "bow_mass_short", 1477, 1706),  # 960/0.65
        ("Grutto", "stern_chain_short", 40, 48),
        ("Zeboe", "coupling_weak", 100, 379),  # 0.27·1500·32/11.4 on three windings
        ("Gaur", "coupling_weak", 130, 379),
        ("Buffel", "section_above_trial", 43.32, 35),
    ],
)
def test_a_fault_has_its_figures(name, code, found, required):
    assert rows(name, "findings", "found", "required", code=code) == [(found, required)]


@pytest.mark.parametrize(
    ("name", "code", "field"),
    [
        ("Roerdomp", "bow_check_undecided", "bow_chain_kn"),
        ("Kwak", "bow_check_undecided", "bow_anchor_kg"),
        ("Kievit", "formations_missing", "formation"),
        ("Tureluur", "input_missing", "pushes"),
        ("Kluut", "cells_contradict", "length_m"),
        ("Aurelia", "input_missing", "displacement_m3"),
        ("Belladonna", "input_missing", "below_emmerich"),
        ("Cordelia", "input_missing", "regime"),
        ("Snip", "bow_check_undecided", "bow_anchor_type"),
        ("Kemphaan", "bow_check_undecided", "bow_anchor_type"),
        ("Ooievaar", "bow_check_undecided", "bow_anchor_type"),
    ],
)
def test_an_open_verdict_names_what_to_find_out(name, code, field):
    assert rows(name, "findings", "field", code=code) == [(field,)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Jager", dict(bow_shortfall_kg=229)),
        ("Aurelia", dict(required_bow_min_kg=901, required_bow_max_kg=1402, required_bow_kg=None)),
        ("Belladonna", dict(required_bow_min_kg=1402, required_bow_max_kg=1682)),
        ("Cordelia", dict(required_bow_min_kg=1402, required_bow_max_kg=1682)),
        ("Kraanvogel", dict(required_bow_chain_kn=None)),
        ("Buffel", dict(required_stern_kg=1782)),
        ("Zeboe", dict(due_now=True, transition="at_renewal")),
    ],
)
def test_a_vessel_has_its_figures(name, expected):
    assert rows(name, "vessels", *expected) == [tuple(expected.values())]


@pytest.mark.parametrize(
    ("name", "option", "expected"),
    [
        ("Smient", "ordinary", dict(count=2, mass_kg=853, entry_chain_kn=278)),
        ("Smient", "keep_heavier", dict(mass_kg=768, entry_chain_kn=308)),
        ("Taling", "ordinary", dict(entry_chain_kn=278)),
        ("Taling", "keep_heavier", dict(mass_kg=906, entry_chain_kn=293)),
        ("Wisent", "ordinary", dict(count=2, mass_kg=891, chains_stay=True)),
        ("Oeros", "withdraw", dict(formation="3", draught_m=None)),
        ("Meerkoet", "chains", dict(chain_kn=280, swivel_kn=336)),
        ("Zaagbek", "ordinary", dict(rode="cable", chain_m=72, entry_chain_m=60)),
        ("Aalscholver", "chains", dict(rode="cable", chain_m=72, entry_chain_m=60)),
        ("Waterhoen", "remove_lighter", dict(chains_stay=True, entry_count=1, entry_chain_kn=460)),
        ("Dodaars", "keep_heavier", dict(count=1, mass_kg=806)),
        ("Brilduiker", "ordinary", dict(count=1, mass_kg=1706)),
        ("Brilduiker", "second_anchor", dict(count=1, mass_kg=806, entry_count=2)),
    ],
)
def test_a_cure_has_its_figures(name, option, expected):
    assert rows(name, "cures", *expected, option=option) == [tuple(expected.values())]


def test_no_section_asks_less_draught_than_the_pusher_has():
    assert rows("Oeros", "cures", "draught_m", option="section") == []


def test_new_chains_have_one_strength_for_their_swivels():
    assert rows("Meerkoet", "cures", "swivel_kn") == [(336,)]


def test_two_lines_with_one_number_are_two_formations():
    found = rows("Yak", "formations", "length_m", "required_stern_kg")
    assert sorted(found) == [(110, 1665), (193, 2000)]


def test_a_section_above_the_trial_is_limited_by_it():
    assert rows("Buffel", "formations", "permitted_section_m2", "limited_by") == [(35, "trial")]


def test_a_hardship_without_an_end_holds():
    assert rows("Spreeuw", "findings", "code", code="decision_applied") == [("decision_applied",)]


def test_a_stopping_test_below_the_typed_section_is_no_pass():
    """The test gives 27.96 m², as in cases/trials.md, and the gear would do for 45.80."""
    own = dict(eni="02300001", formation="1")
    vessel = dict(eni="02300001", vessel_type="pusher", length_m=24, breadth_m=8, draught_m=2)
    vessel |= dict(stern_anchor_kg="2x900", stern_chain_m=60, stern_chain_kn=300)
    formation = own | dict(length_m=110, breadth_m=11.45, draught_m=4, deadweight_t=4400)
    formation |= dict(trial_section_m2=40, cert_section_down_m2=40)
    trial = own | dict(test_draught_m=3.2, max_draught_m=4, abreast=1, propulsion="modern_nozzle")
    trial |= dict(power_kw=1000, test_displacement_m3=4000, max_displacement_m3=5000, resistance=10)
    trial |= dict(current_ms=1.5, ground_speed_ms=5.1, reversal_s=10)

    def status(measured_m):
        tables = (vessel, formation, trial | dict(measured_m=measured_m))
        frames = dict(zip(("vessels", "formations", "stopping_trials"), tables, strict=True))
        found = recheck(**{kind: pd.DataFrame([row]) for kind, row in frames.items()}, as_of=AS_OF)
        return found.vessels["status"].item()

    assert (status(400), status(600)) == ("compliant", "unknown")


@pytest.mark.parametrize(("expires", "due_now"), [("2026-12-21", True), ("2026-12-22", False)])
def test_a_due_date_in_the_past_is_due_now(expires, due_now):
    vessel = dict(eni="02300001", vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5)
    vessel |= dict(deadweight_t=1350, bow_anchor_kg="2x750", regime="union", year_built=1970)
    vessel |= dict(certificate_issued="2020-01-01", certificate_expires=expires)
    found = recheck(pd.DataFrame([vessel]), as_of=AS_OF).vessels.iloc[0]
    assert (found["due_date"], found["due_now"]) == (pd.Timestamp(expires), due_now)
