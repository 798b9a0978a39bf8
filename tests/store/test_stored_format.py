"""Runs that an earlier Hawse stored still open, and those of a newer format are refused."""

import io
import json
import re
from zipfile import ZipFile

import pyarrow.parquet as pq
import pytest

from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.vessel.explanation import explanation
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.documents.render import as_html
from support.nightly.make_format_1 import ARCHIVE
from support.nightly.office import SHORT, SOUND, contents, manifest_of, rewrite_manifest, sha256


@pytest.fixture
def stored(office):
    """On the second night `SOUND` lies deeper, and needs 2100 kg for 1750."""
    with ZipFile(ARCHIVE) as archive:
        archive.extractall(office.out)
    return office.runs()


def test_diff_and_history(command, stored):
    assert [manifest_of(run)["format_version"] for run in stored] == [1, 1]
    for runs in ([], [1, 2]):
        changes = command("diff", *runs, "--csv").stdout
        assert f"{SOUND},changed,required_bow_kg,1750,2100,input" in changes
    assert re.search(r"compliant +1750 kg.*\n.*upgrade +2100 kg", command("history", SOUND).stdout)


def test_explain_and_draft(office, command, stored):
    assert "1750 kg" in command("explain", SOUND, "--run", 1).stdout
    assert "2100 kg" in command("explain", SOUND).stdout
    command("draft", SHORT)
    assert "D-17" in (office.path / f"{SHORT}.html").read_text(encoding="utf-8")


def test_each_vessel_is_explained_and_drafted_with_the_figures_that_were_stored(stored):
    run, say = StoredRun(stored[0]), Wording.of("en")
    for place, row in enumerate(run.table("vessels").to_pylist()):
        dossier = run.dossier(place, say)
        explained, page = explanation(dossier, say), as_html(draft(dossier, say)).decode()
        for end in run.table("workings/ends", vessel=place).to_pylist():
            if end["draft_mass"]:
                required = row[f"required_{end['position']}_kg"]
                assert f"anchors {required:.0f} kg in all" in explained
                assert f"{end['draft_mass']:.0f}\u00a0kg</td>" in page
        if row["decided_until"]:
            # A decided vessel keeps its gear, so only the draft for a remedy shows item 15.
            page = as_html(draft(dossier, say, "ordinary")).decode()
        for formation in run.table("workings/formations", vessel=place).to_pylist():
            assert f">{formation['draft_down']:.2f}</td>" in page


def test_verify(command, stored):
    assert "is intact, and recomputes" in command("verify").stdout


def test_the_next_run_compares_with_it_and_misses_its_tables(office, run, stored):
    refusal = run(expect=2).stderr
    for lost in ("2 of the 2 rows of anchors (anchors.csv)", "formations.csv", "decisions.csv"):
        assert lost in refusal
    (office.out / "kept-inputs").rename(office.path / "elsewhere")
    assert "1 of the 1 rows of formations" in run(expect=2).stderr
    run("--accept-loss")
    assert office.manifest()["previous_run"] == stored[-1].name
    assert (SOUND, "changed", "required_bow_kg", "2100", "1750") in {
        change[:5] for change in office.changes()
    }


def test_it_holds_no_path_of_the_machine_that_made_it():
    with ZipFile(ARCHIVE) as archive:
        for name in archive.namelist():
            content = archive.read(name)
            if name.endswith(".parquet"):
                table = pq.read_table(io.BytesIO(content))
                content = repr([table.to_pylist(), table.schema.metadata]).encode()
            assert not re.search(rb"""["'](/\w+/|[A-Z]:\\)""", content), name


def test_keys_of_another_version_are_passed_over_or_made_up(command, stored):
    run = stored[-1]
    path = run / "workings/basis.json"
    basis = json.loads(path.read_bytes())
    basis["rulebook"]["edition"]["bow"]["since_dropped"] = 1
    del basis["rulebook"]["instructions"]["couplings"]
    path.write_text(json.dumps(basis))
    manifest = manifest_of(run)
    manifest["settings"]["nightly"]["later_setting"] = True
    manifest["files"]["workings/basis.json"] = sha256(path)
    rewrite_manifest(run, **manifest, later_key=1)
    assert "2100 kg" in command("explain", SOUND).stdout
    assert "is intact, and recomputes" in command("verify").stdout


@pytest.mark.parametrize(
    "arguments",
    [["diff"], ["history", SOUND], ["explain", SOUND], ["draft", SOUND], ["verify"],
     ["run", "--direct"]],
)  # fmt: skip
def test_a_newer_format_is_refused_and_left_alone(office, command, stored, arguments):
    office.settings("nightly.keep_runs = 1")
    (stored[-1] / "manifest.json").write_text('{"format_version": 4}')
    before = contents(office.out / "runs")
    assert "has format_version 4, from a newer Hawse" in command(*arguments, expect=2).stderr
    assert contents(office.out / "runs") == before
