"""Which vessels the migration changes, and when it refuses."""

from datetime import date

import pandas as pd
import pytest
from filelock import FileLock

import hawse
from hawse.pipeline.model.errors import describe
from hawse.pipeline.store.folder import OutputFolder
from support import hawse as command
from support.outputs.migrating import FLEET, TODAY, as_csv, listed, migrate, migrated, run


def test_the_new_folder_is_a_register_and_migrated_again_nothing_changes(tmp_path):
    original = as_csv(FLEET)
    to, _ = migrated(tmp_path, {"fleet.csv": original})
    assert (to / "fleet.csv").read_bytes() == original.replace(b"1100,190", b"1300,221", 1)
    assert listed(to, "changes", "vessel_id", "field", "before", "after", "source") == [
        ("02390001", "cert_bow_anchor_kg", "1100", "1300", "fleet.csv, O2"),
        ("02390001", "cert_bow_chain_kn", "190", "221", "fleet.csv, P2"),
    ]
    assert listed(to, "held_back", "name", "code") == [("'=Light", "gear_fails")]
    statuses = hawse.recheck(to, as_of=TODAY).vessels["status"].tolist()
    assert statuses == ["compliant", "upgrade", "compliant"]
    again, _ = migrated(tmp_path, to, "second")
    assert listed(again, "changes", "field") == []
    assert (again / "fleet.csv").read_bytes() == (to / "fleet.csv").read_bytes()


def test_an_empty_entry_is_filled_only_where_new_pages_are_issued(tmp_path):
    rows = [row | dict(cert_stern_anchor_kg="") for row in (FLEET[0], FLEET[2])]
    folder, _ = migrated(tmp_path, {"fleet.csv": as_csv(rows)})
    changes = listed(folder, "changes", "vessel_id", "field", "before", "after")
    assert ("02390001", "cert_stern_anchor_kg", "", "325") in changes
    assert {vessel for vessel, *_ in changes} == {"02390001"}


def test_only_what_is_due_and_what_stays_proven_is_migrated(tmp_path):
    old = FLEET[0] | dict(regime="union", year_built=1970, certificate_issued="2020-01-01")
    rows = [
        old | dict(eni="02390001", certificate_expires="2027-12-31"),
        old | dict(eni="02390002", certificate_expires="2028-01-01"),
        # Anchors of 700 kg need 236 kN, and only the old entry says that the chains have it.
        old | dict(eni="02390003", certificate_expires="2027-01-01", bow_anchor_kg="2x700")
        | dict(bow_chain_kn=None, cert_bow_chain_kn=300),
    ]  # fmt: skip
    to, _ = migrated(tmp_path, {"fleet.csv": as_csv(rows)}, due_by=date(2027, 12, 31))
    assert set(listed(to, "changes", "vessel_id")) == {("02390001",)}
    assert listed(to, "held_back", "vessel_id", "code") == [
        ("02390002", "not_due"),
        ("02390003", "needs_survey"),
    ]


def test_a_vessel_whose_pages_wait_for_a_fact_is_not_migrated(tmp_path):
    original = as_csv([{key: value for key, value in FLEET[0].items() if key != "pushes"}])
    to, _ = migrated(tmp_path, {"fleet.csv": original})
    assert (to / "fleet.csv").read_bytes() == original
    assert listed(to, "held_back", "code") == [("assumption",)]


def test_two_chain_strengths_become_the_one_that_the_page_shows(tmp_path):
    old = FLEET[2] | dict(cert_bow_chain_kn="221 / 50")
    to, _ = migrated(tmp_path, {"fleet.csv": as_csv([old])})
    assert (to / "fleet.csv").read_bytes() == as_csv([FLEET[2]])


def test_a_folder_that_is_not_empty_is_refused(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "notes.txt").write_text("keep")
    assert "is not empty" in command("migrate", "--to", "mine", cwd=tmp_path, expect=2).stderr
    assert [it.name for it in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_a_register_that_changed_since_the_run_is_refused(tmp_path):
    out, register = run(tmp_path, {"fleet.csv": as_csv(FLEET)}), tmp_path / "first-in"
    (register / "export.txt").write_text("The export finished without errors.")
    migrate(out, tmp_path / "despite-the-log")

    def refusal():
        with pytest.raises(hawse.InputError, match=r"changed since run .* Run the register") as it:
            migrate(out, tmp_path / "new")
        return it.value

    (register / "more.csv").write_bytes(as_csv([FLEET[0] | dict(bow_anchor_kg="2x500")]))
    assert str(refusal()).startswith("more.csv")
    (register / "more.csv").unlink()
    (register / "fleet.csv").write_bytes(as_csv(FLEET[:2]))
    assert describe(refusal(), "nl").startswith("fleet.csv: de invoer is sinds run")
    register.rename(tmp_path / "moved")
    assert "first-in" in str(refusal())
    assert not (tmp_path / "new").exists()


def test_a_killed_migrations_folder_is_cleared_and_a_running_ones_is_not(tmp_path):
    killed, running = (tmp_path / f".{name}.unfinished-0123abcd" for name in ("old", "other"))
    for folder in (killed, running):
        (folder / "register").mkdir(parents=True)
    with FileLock(running / "lock"):
        migrated(tmp_path, {"fleet.csv": as_csv(FLEET)})
    assert list(tmp_path.glob(".*unfinished*")) == [running]


def test_a_file_whose_other_cells_would_change_is_left_as_it_is(tmp_path, monkeypatch):
    def careless(content, *_):
        return content.replace(b"1100,190", b"1300,221", 1).replace(b"Right", b"Wrong")

    monkeypatch.setattr("hawse.pipeline.migrate.rewrite.rewrite_text", careless)
    to, said = migrated(tmp_path, {"fleet.csv": as_csv(FLEET)})
    assert (to / "fleet.csv").read_bytes() == as_csv(FLEET)
    assert "fleet.csv was copied as it is" in said


def test_nothing_appears_if_the_recheck_finds_another_vessel_changed(tmp_path):
    # As if another version of Hawse, with another result for one vessel, had made the run.
    out = run(tmp_path, {"fleet.csv": as_csv(FLEET)})
    vessels = pd.read_parquet(path := OutputFolder(out).find(None).path / "vessels.parquet")
    vessels.assign(required_bow_kg=[1300.0, 1200.0, 1300.0]).to_parquet(path)
    with pytest.raises(hawse.ResultError, match="vessel 02390002, which was not migrated"):
        migrate(out, tmp_path / "new")
    assert not [it for it in tmp_path.iterdir() if it.name == "new" or "unfinished" in it.name]
