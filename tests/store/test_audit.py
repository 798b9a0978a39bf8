"""What a run keeps, `hawse verify`, and keeping only the last runs."""

import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support.nightly.office import SOUND, fleet, manifest_of, rewrite_manifest, sha256, whole_run


def kept_inputs(office):
    return {path.name for path in (office.out / "kept-inputs").iterdir()}


def test_each_input_is_kept_once_under_its_hash(office, run):
    first = sha256(office.raw / "fleet.csv")
    run()
    run()
    second = sha256(office.export(fleet({SOUND: dict(name="Renamed")})))
    run()
    assert kept_inputs(office) == {first, second}
    assert sha256(office.out / "kept-inputs" / first) == first


def test_a_run_verifies_from_what_it_kept_alone(office, run, command):
    own = office.path / "own.toml"
    own.write_text('inherits = "rosr-1995"\nbow.coefficients = [45, 55, 65, 80]')
    office.settings('values.vessel_type.Zq7 = "cargo"\nnightly.settle_seconds = 0')
    office.export(fleet({SOUND: dict(vessel_type="Zq7")}))
    (office.raw / "notes.txt").write_text("The export runs at three.")
    run("--edition", own, whole=True)
    assert office.by_vessel("required_bow_kg")[SOUND] == 2000
    shutil.rmtree(office.raw)
    own.unlink()
    office.settings("not even TOML")
    moved = office.out.rename(office.path / "archive")
    assert "is intact, and recomputes" in command("verify", "--out", moved).stdout
    assert "is intact" in command("verify", moved / "latest").stdout


def test_verify_names_each_file_that_is_not_as_it_was(office, run, command, first_night):
    run()
    first = office.runs()[0]
    (first / "vessels.parquet").write_bytes(b"other")
    (first / "findings.parquet").unlink()
    (first / "notes.txt").touch()
    (first / "~$discrepancies.xlsx").touch()
    assert command("verify", 1, expect=1).stdout.splitlines()[1:] == [
        f"  {first.name}/findings.parquet is missing.",
        f"  {first.name}/vessels.parquet has been altered.",
        f"  {first.name}/notes.txt was not written by the run.",
    ]
    command("verify")


def test_an_altered_input_is_found_and_the_next_run_makes_it_good(
    office, run, command, first_night
):
    (office.out / "kept-inputs" / sha256(office.raw / "fleet.csv")).write_text("other")
    assert "Input fleet.csv has been altered." in command("verify", expect=1).stdout
    run()
    command("verify", 1)


@pytest.fixture
def stored(office, first_night):
    """A run, with no `latest` beside it that would give a change away."""
    shutil.rmtree(office.latest)
    return office.runs()[0]


@pytest.mark.parametrize(
    ("name", "column"), [("vessels", "required_bow_kg"), ("items", "required")]
)
def test_a_figure_changed_along_with_its_hash_does_not_recompute(stored, command, name, column):
    path = stored / f"{name}.parquet"
    table = pq.read_table(path)
    figures = pa.array([1700.0, *table[column].to_pylist()[1:]])
    pq.write_table(table.set_column(table.column_names.index(column), column, figures), path)
    rewrite_manifest(stored, files=manifest_of(stored)["files"] | {path.name: sha256(path)})
    said = command("verify", expect=1).stdout
    assert "does not verify" in said
    assert f"{name}.parquet: {column} of vessel {SOUND} is 1700" in said


@pytest.mark.parametrize("made_by", [dict(version="0.0.1"), dict(format_version=1)])
def test_other_results_of_another_version_are_told_from_altered_files(stored, command, made_by):
    rewrite_manifest(stored, statuses={"compliant": 5}, **made_by)
    assert "are intact. Another version made it" in command("verify", expect=1).stdout
    (stored / "cures.parquet").write_bytes(b"other")
    assert "intact" not in command("verify", expect=1).stdout


@pytest.mark.parametrize(
    ("key", "value"), [("as_of", "2026-03-01"), ("statuses", {"compliant": 5})]
)
def test_a_manifest_that_was_changed_does_not_recompute(stored, command, key, value):
    rewrite_manifest(stored, **{key: value})
    assert f"manifest.json: {key}" in command("verify", expect=1).stdout


def test_an_edit_in_latest_is_a_warning_unless_latest_is_asked_for(office, command, first_night):
    (office.latest / "vessels.parquet").write_bytes(b"other")
    done = command("verify", "--lang", "nl")
    assert "is ongeschonden" in done.stdout
    assert "latest/vessels.parquet is gewijzigd." in done.stderr
    assert (
        "latest/vessels.parquet has been altered." in command("verify", "latest", expect=1).stdout
    )


def test_a_damaged_last_run_stops_the_next_with_advice_that_works(office, run):
    run()
    run()
    _, second = office.runs()
    (second / "vessels.parquet").write_bytes(b"")
    assert "Move that folder away" in run(expect=2).stderr
    second.rename(office.path / "damaged")
    run()
    # The copy in `latest` is still whole.
    assert office.manifest()["previous_run"] == second.name


def nights(office, run, count):
    """Each with an input of its own. Returns the hashes of these."""
    hashes = []
    for night in range(count):
        hashes.append(sha256(office.export(fleet({SOUND: dict(name=f"Night {night}")}))))
        run()
    return hashes


def test_only_the_last_runs_and_their_inputs_are_kept_if_so_set(office, run, command):
    hashes = nights(office, run, 3)
    assert len(office.runs()) == 3
    office.settings("nightly.keep_runs = 3")
    run()
    assert [whole_run(each, office.out)[-1] for each in office.runs()] == ["2", "3", "4"]
    assert kept_inputs(office) == set(hashes[1:])


def test_keeping_one_run_keeps_the_latest_with_its_changes(office, run, command):
    office.settings("nightly.keep_runs = 1")
    nights(office, run, 2)
    assert [each.name for each in office.runs()] == [whole_run(office.latest, office.out)]
    assert "Night 0" in command("diff").stdout


def test_nothing_is_deleted_that_hawse_did_not_make(office, run):
    nights(office, run, 3)
    annotated, edited, plain = office.runs()
    theirs = [annotated / "notes.txt", edited / "vessels.parquet", office.out / "kept-inputs/a.csv"]
    for name in ("for the court", "20200101T000000Z-0000"):
        theirs.append(shutil.copytree(plain, plain.with_name(name)) / "manifest.json")
    for path in theirs[:3]:
        path.write_text("somebody's work")
    office.settings("nightly.keep_runs = 1")
    assert f"{annotated.name} is kept, since notes.txt" in run().stderr
    assert [path for path in theirs if not path.exists()] == []
    assert not plain.exists()
