"""The migration of a register with history, repeats and joins, and of a database."""

import pandas as pd
import pytest

import hawse
from outputs.migrating import FLEET, as_csv, listed, migrate, migrated, run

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
    assert "entries: 2, vessels: 1" in said
    assert [it.name for it in to.iterdir()] == ["migration"]
    assert listed(to, "changes", "vessel_id", "after") == [
        ("02390001", "1300"),
        ("02390001", "221"),
    ]
    assert listed(to, "held_back", "code") == [("in_database",), ("needs_survey",)]

    fleet[:1].to_sql("fleet", postgres, index=False, if_exists="replace")
    with pytest.raises(hawse.InputError, match="office: the input has changed"):
        migrate(out, tmp_path / "newer")
