"""Tables and surveys that go missing, and work that was saved in the wrong place."""

import os
import shutil
import sys

import pandas as pd
import pytest

from hawse.pipeline.store.guards import TABLE_NAMES
from hawse.pipeline.store.row_index import InputRowIndex
from hawse.validators.fields import table_kinds
from support.nightly.office import ENIS, SHORT, SOUND, contents, fleet, vessel, whole_run

ANCHOR = dict(position="bow", mass_kg=900, chain_m=60, chain_kn=400)


def test_each_lost_table_is_named_until_the_loss_is_accepted(office, run):
    tables = {
        "formations": [dict(eni=eni, formation="A", trial_section_m2=20) for eni in ENIS],
        "anchors": [dict(eni=eni, **ANCHOR, count=2) for eni in ENIS],
        "decisions": [dict(eni=SHORT, decision="hardship", reason="To be scrapped")],
    }
    paths = {name: office.export(rows, f"{name}.csv") for name, rows in tables.items()}
    run()
    before = contents(office.out)
    paths["formations"].unlink()
    office.export(tables["anchors"][:3], "anchors.csv")
    office.export([tables["decisions"][0] | dict(eni="04400181")], "decisions.csv")
    refusal = run(expect=2).stderr
    for lost in ("5 of the 5 rows of formations", "2 of the 5 rows of anchors", "(decisions.csv)"):
        assert lost in refusal
    assert contents(office.out) == before
    run("--accept-loss")
    assert office.rows("formations") == []


def test_a_renamed_column_is_named_until_the_loss_is_accepted(office, run):
    """`deleted` only chooses rows, and `zq9` is not read at all."""
    path = office.export([row | dict(deleted="no", zq9="x") for row in fleet()])
    run()
    before, text = contents(office.out), path.read_text()
    path.write_text(text.replace("draught_m", "zq7").replace("deleted", "zq8").replace("zq9", "zq"))
    refusal = run(expect=2).stderr
    for column in ("draught_m", "deleted"):
        assert f"5 of the 5 values in the column `{column}` (fleet.csv)" in refusal
    assert refusal.count("in the column") == 2
    assert contents(office.out) == before
    run("--accept-loss")


def test_so_is_an_emptied_or_unreadable_column_but_not_another_header_for_it(office, run):
    enis = [f"023001{number:02}" for number in range(50)]

    def export(count, draught):
        rows = [vessel(eni, draught_m=draught) for eni in enis[:count]]
        return office.export(rows + [vessel(eni) for eni in enis[count:]])

    export(0, "")
    run()
    for draught in ("", "deep"):
        export(11, draught)
        assert "11 of the 50 values in the column `draught_m`" in run(expect=2).stderr
    path = export(10, "")  # a fifth, and no more
    path.write_text(path.read_text().replace("draught_m", "Diepgang"))
    run()


LOSSES = {
    "nl": "5 van de 5 rijen met ankers (a.csv) en 5 van de 5 rijen met samenstellen (f.csv)",
    "de": "5 der 5 Zeilen mit Ankern (a.csv) und 5 der 5 Zeilen mit Formationen (f.csv)",
    "fr": "5 des 5 lignes d'ancres (a.csv) et 5 des 5 lignes de formations (f.csv)",
}


def test_two_lost_tables_leave_no_english_in_the_status_page_or_the_notice(
    office, run, webhook, monkeypatch
):
    formations = [dict(eni=eni, formation="A", trial_section_m2=20) for eni in ENIS]
    anchors = [dict(eni=eni, **ANCHOR, count=2) for eni in ENIS]
    paths = [office.export(anchors, "a.csv"), office.export(formations, "f.csv")]
    run()
    for path in paths:
        path.unlink()
    monkeypatch.setenv("HAWSE_NOTIFY", webhook.address)
    for language, losses in LOSSES.items():
        run("--lang", language, expect=2)
        notice = webhook.received.pop()
        for text in (office.status()[1], f"{notice['title']} {notice['message']}"):
            assert losses in text
            assert {"the", "lacks", "and", "rows", "if", "last"}.isdisjoint(text.lower().split())


def test_every_table_that_can_be_lost_has_a_name():
    assert TABLE_NAMES.keys() == table_kinds().keys() - {"vessels"}


def row_index(anchors, vessels="abcde", file="anchors.csv", survey=False):
    """`anchors` has a letter for each row."""
    rows = [("fleet.csv", "vessels", each, 1, False) for each in vessels]
    rows += [(file, "anchors", each, anchors.count(each), survey) for each in set(anchors)]
    return InputRowIndex(
        pd.DataFrame(rows, columns=["file", "table", "vessel_id", "rows", "survey"])
    )


@pytest.mark.parametrize(
    ("before", "after", "lost"),
    [
        (row_index("aabb"), row_index("aa"), 2),
        (row_index("aabb"), row_index("aacc"), 2),  # new rows make up for nothing
        (row_index("aabb"), row_index("aa", vessels="acde"), 0),
        (row_index("aabb"), row_index("aabb", file="renamed.csv"), 0),
        (row_index("aabb"), row_index("ab"), 0),
        (row_index("abcde" * 3), row_index("abcde"), 10),
        (row_index("aa", survey=True), row_index(""), 0),
        (row_index("aa"), row_index("aa", survey=True), 0),
        (row_index("aa"), row_index("aa", file="survey.csv", survey=True), 2),
    ],
)
def test_which_rows_count_as_lost(before, after, lost):
    assert sum(loss.lost for loss in before.losses(after)) == lost


def test_a_survey_that_is_gone_is_a_warning_and_one_that_is_renamed_is_none(office, run):
    for eni in (SOUND, SHORT):
        office.export([dict(eni=eni, **ANCHOR, count=2, surveyed_on="2026-02-01")], f"{eni}.csv")
    run()
    (office.raw / f"{SOUND}.csv").rename(office.raw / "Tern 1.csv")
    (office.raw / f"{SHORT}.csv").unlink()
    said, first = run().stderr, office.runs()[0].name
    gone = dict(code="survey_gone", file=f"{SHORT}.csv", kept=first)
    assert office.manifest()["warnings"] == [gone]
    for text in (said, office.status()[1]):
        assert f"Warning: the survey {SHORT}.csv is gone" in text


def test_an_edit_in_latest_alters_no_stored_run_and_is_kept(office, run, command):
    draft = f"drafts/{SHORT}.html"
    run(whole=True)
    run(whole=True)
    first, second = office.runs()
    assert (second / draft).samefile(first / draft)  # so a quiet night takes little room
    assert not office.latest.is_symlink()
    assert {path.stat().st_nlink for path in office.latest.rglob("*") if path.is_file()} == {1}
    with (office.latest / draft).open("a") as page:
        page.write("an inspector's work")
    for name in ("upgrades.xlsx", "drafts/notes.txt", "~$upgrades.xlsx"):
        (office.latest / name).write_text("an inspector's work")
    for stored in (first, second):
        whole_run(stored, office.out)
    assert f"latest/{draft} has been altered" in command("verify").stderr

    office.settings("nightly.keep_runs = 1")
    place = f"edited/{second.name}"
    said = run(whole=True).stderr
    warned = {each["file"]: each["kept"] for each in office.manifest()["warnings"]}
    assert warned == dict.fromkeys([draft, "upgrades.xlsx", "drafts/notes.txt"], place)
    for name in warned:
        assert (office.out / place / name).read_bytes().endswith(b"an inspector's work")
        assert f"changed or added {name}" in said
        assert f"changed or added {name}" in office.status()[1]
    assert not first.exists()
    assert not second.exists()
    whole_run(office.latest, office.out)


@pytest.mark.skipif(sys.platform == "win32", reason="an ordinary user of Windows can make no link")
def test_the_link_of_an_earlier_release_becomes_a_folder(office, run, first_night):
    (first,) = office.runs()
    shutil.rmtree(office.latest)
    office.latest.symlink_to(f"runs/{first.name}")
    run()
    assert not office.latest.is_symlink()
    assert office.manifest()["previous_run"] == whole_run(first, office.out)


def test_a_rescued_file_is_never_written_over_and_a_disk_needs_no_links(office, run, monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    run(whole=True)
    assert contents(office.latest) == contents(office.runs()[0])
    rescued = office.out / "edited" / office.runs()[0].name
    rescued.mkdir(parents=True)
    (rescued / "upgrades.xlsx").write_text("Monday's work")
    (office.latest / "upgrades.xlsx").write_text("Tuesday's work")
    run()
    kept = {path.name: path.read_text() for path in rescued.iterdir()}
    assert kept == {"upgrades.xlsx": "Monday's work", "upgrades (2).xlsx": "Tuesday's work"}
