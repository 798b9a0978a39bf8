"""Runs of format 2 still open whole.

format_2.zip holds two nights of 23 invented vessels, stored by release 958ee03 with settings,
decisions and a saved survey. It stands for the runs that users have on disk: never remake it.
"""

import re
from pathlib import Path
from zipfile import ZipFile

import pyarrow.parquet as pq
import pytest

from support import DATA
from support.nightly.office import manifest_of

ARCHIVE = DATA / "nightly" / "format_2.zip"
# Pike needs 65 · √(67.5 / (8 · 8.2)) · 8.2 · 2.5 = 1352 kg at the bow. She has 2 × 615 kg on the
# first night, and a survey finds 2 × 700 kg on the second.
PIKE = "02490010"


@pytest.fixture
def stored(office):
    with ZipFile(ARCHIVE) as archive:
        archive.extractall(office.out)
    return office.runs()


def test_diff_and_history(command, stored):
    assert [manifest_of(run)["format_version"] for run in stored] == [2, 2]
    assert f"{PIKE},changed,bow_shortfall_kg,122,0,input" in command("diff", "--csv").stdout
    assert len(re.findall(r"upgrade.* 1352 kg", command("history", PIKE).stdout)) == 2


def test_each_vessel_is_explained_with_the_figures_that_were_stored(command, stored):
    for vessel in pq.read_table(stored[-1] / "vessels.parquet").to_pylist():
        explained = command("explain", vessel["eni"]).stdout
        assert vessel["name"] in explained
        if vessel["required_bow_kg"]:
            assert f"{vessel['required_bow_kg']:.0f} kg" in explained


@pytest.mark.parametrize("document", ["draft", "letter"])
def test_documents_are_made_from_the_stored_figures(office, command, stored, document):
    command(document, PIKE, "--run", 1, "--to", "pike.html")
    assert re.search(r"1352\skg", (office.path / "pike.html").read_text(encoding="utf-8"))


def test_the_renewal_checklist_opens(command, stored):
    assert "2027-03-31" in command("renewal", PIKE).stdout


def test_the_next_run_reads_the_kept_survey_and_compares_with_the_stored_run(office, run, stored):
    (office.raw / "fleet.csv").unlink()
    for kept in manifest_of(stored[-1])["inputs"]:
        content = (office.out / "kept-inputs" / kept["sha256"]).read_bytes()
        (office.raw / Path(kept["name"]).name).write_bytes(content)
    office.settings("nightly.settle_seconds = 0")
    run(as_of="2026-12-23", whole=True)
    assert office.manifest()["previous_run"] == stored[-1].name
    assert office.manifest()["changes"]["added"] == office.manifest()["changes"]["removed"] == 0
    assert office.by_vessel("bow_shortfall_kg")[PIKE] == 0


def test_verify_finds_the_files_intact_and_notices_one_that_is_altered(command, stored):
    # A mended rule may give another result from the same input, which `verify` rightly reports.
    untouched = command("verify", expect=None)
    assert untouched.returncode in (0, 1)
    assert "altered" not in untouched.stdout + untouched.stderr
    (stored[-1] / "drafts" / f"{PIKE}.html").write_text("edited")
    edited = command("verify", expect=1)
    assert f"{PIKE}.html has been altered" in edited.stdout + edited.stderr
