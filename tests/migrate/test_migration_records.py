"""The migration of a register with history, repeats and joins, and of a database."""

import json

import pandas as pd
import pytest

import hawse
from support.outputs.migrating import FLEET, as_csv, listed, migrate, migrated, run

NEW = dict(cert_bow_anchor_kg=1300, cert_bow_chain_kn=221)


def test_every_copy_of_the_current_row_changes_and_no_past_row(tmp_path):
    def register(new):
        current = FLEET[0] | new | dict(record_id=2, certificate_status="valid")
        return [
            FLEET[0] | dict(record_id=1, certificate_status="superseded"),
            FLEET[0] | dict(eni="02390009", record_id=3, certificate_status="ended"),
            current,
            current,
        ]

    to, _ = migrated(tmp_path, {"fleet.csv": as_csv(register({}))})
    assert (to / "fleet.csv").read_bytes() == as_csv(register(NEW))
    assert listed(to, "changes", "source") == [
        ("fleet.csv, O4; fleet.csv, O5",),
        ("fleet.csv, P4; fleet.csv, P5",),
    ]
    assert listed(to, "held_back", "vessel_id") == []


def test_each_row_of_a_joined_table_changes(tmp_path):
    hull = {key: it for key, it in FLEET[0].items() if not key.startswith(("bow_", "stern_"))}
    bow = dict(position="bow", mass_kg=650, chain_m=60, chain_kn=230)
    anchors = [bow, bow, dict(position="stern", mass_kg=325, chain_m=40, chain_kn=120)]
    to, _ = migrated(tmp_path, {"fleet.csv": as_csv([hull | it for it in anchors])})
    assert (to / "fleet.csv").read_bytes() == as_csv([hull | NEW | it for it in anchors])


def test_item_15_changes_in_its_wide_columns(tmp_path):
    # The stern needs half of P = 70 · √(100 / 64) · section, so 875 kg allow 20 m².
    pusher = FLEET[0] | dict(
        pushes="yes", stern_anchor_kg="1x875", stern_chain_m=60, stern_chain_kn=300
    )
    item_15 = {"length": 100, "breadth": 8, "section downstream": 24, "load downstream": 1800}
    pusher |= {f"Formation 1 {label}": value for label, value in item_15.items()}
    chosen = {
        "decisions.csv": b"eni,decision\n02390001,restrict\n",
        "formations.csv": b"eni,formation,load_down_t\n02390001,1,1500\n",
    }
    to, _ = migrated(tmp_path, {"fleet.json": json.dumps([pusher]).encode()} | chosen)
    [new] = json.loads((to / "fleet.json").read_text())
    assert (new["Formation 1 section downstream"], new["Formation 1 load downstream"]) == (20, 1500)


def test_a_database_dump_keeps_its_escapes(tmp_path):
    def dump(new):
        rows = [FLEET[0] | new | dict(name="NAME"), FLEET[2] | dict(name=r"\N")]
        return as_csv(rows).replace(b"NAME", rb'"The \"A\", 2"')

    to, _ = migrated(tmp_path, {"fleet.csv": dump({})})
    assert (to / "fleet.csv").read_bytes() == dump(NEW)


def test_for_a_database_server_the_list_is_the_result(tmp_path, postgres, monkeypatch):
    # Anchors of 700 kg need 236 kN, and only the old entry says that the chains have it.
    unproven = dict(eni="02390004", bow_anchor_kg="2x700", bow_chain_kn=None, cert_bow_chain_kn=300)
    fleet = pd.DataFrame([FLEET[0], FLEET[0] | unproven])
    fleet.to_sql("fleet", postgres, index=False)
    monkeypatch.setenv("REGISTER", postgres)
    settings = '[databases.office]\nurl_env = "REGISTER"\nqueries.vessels = "select * from fleet"'
    out = run(tmp_path, {}, settings=settings)

    said = migrate(out, to := tmp_path / "new")
    assert "office is a database" in said
    assert said.startswith("Vessels listed for loading: 1. Entries listed: 2.")
    assert [it.name for it in to.iterdir()] == ["migration"]
    assert listed(to, "changes", "vessel_id", "after") == [
        ("02390001", "1300"),
        ("02390001", "221"),
    ]
    assert listed(to, "held_back", "code") == [("in_database",), ("needs_survey",)]

    fleet[:1].to_sql("fleet", postgres, index=False, if_exists="replace")
    with pytest.raises(hawse.InputError, match="office: the input has changed"):
        migrate(out, tmp_path / "newer")
