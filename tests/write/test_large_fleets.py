"""What saves memory in a large fleet changes no result, and weakens no guard."""

import io
from dataclasses import replace
from datetime import date

import pandas as pd
import pyarrow.parquet as pq
import pytest
from openpyxl import load_workbook

from hawse import recheck
from hawse.pipeline import steps
from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.recheck import quietly, validated
from hawse.pipeline.setup.job import Job
from support import EXAMPLE

DAY = date(2026, 12, 22)


@pytest.fixture
def in_small_parts(monkeypatch):
    monkeypatch.setattr("hawse.pipeline.model.results.VESSELS_IN_PART", 70)
    monkeypatch.setattr("hawse.pipeline.describe.results._FINDINGS_AT_ONCE", 70)
    monkeypatch.setattr("hawse.pipeline.model.memory.LARGE_FLEET", 70)


def tables_and_sheets(out):
    run = steps.run(Job((EXAMPLE,), out, DAY, drafts="none"), quietly)
    tables = {it.name: pq.read_table(it).to_pylist() for it in run.path.glob("*.parquet")}
    return tables | {
        (it.name, sheet.title): list(sheet.values)
        for it in run.path.glob("*.xlsx")
        for sheet in load_workbook(io.BytesIO(it.read_bytes()))
    }


def test_a_fleet_taken_in_parts_gives_the_same_tables_and_sheets(tmp_path, request):
    whole = tables_and_sheets(tmp_path / "whole")
    request.getfixturevalue("in_small_parts")
    assert tables_and_sheets(tmp_path / "parts") == whole
    assert len(whole["vessels.parquet"]) > 2 * 70


def test_a_night_in_parts_knows_the_drafts_of_a_whole_one(tmp_path, monkeypatch):
    whole = steps.run(Job((EXAMPLE,), tmp_path, DAY), quietly).path / "drafts"
    monkeypatch.setattr("hawse.pipeline.write.documents.fingerprints._ROWS_AT_ONCE", 70)
    in_parts = steps.run(Job((EXAMPLE,), tmp_path, DAY), quietly).path / "drafts"
    assert {path.samefile(in_parts / path.name) for path in whole.iterdir()} == {True}


@pytest.mark.usefixtures("in_small_parts")
def test_a_fault_in_the_last_part_or_across_two_stops_the_run():
    results = recheck(EXAMPLE, as_of=DAY)
    cures = results.workings["cures"].copy()
    cures.loc[cures["mass_kg"].last_valid_index(), "mass_kg"] = 1
    with pytest.raises(ResultError, match="new anchors make up the required mass"):
        validated(replace(results, workings=results.workings | {"cures": cures}))
    vessels = results.vessels.copy()
    vessels.loc[100, "vessel_id"] = vessels.loc[0, "vessel_id"]
    with pytest.raises(ResultError, match="uniq"):
        validated(replace(results, vessels=vessels))


def test_a_program_that_changes_one_of_two_equal_columns_leaves_the_other():
    barge = dict(eni="02400001", vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5)
    vessels = recheck(pd.DataFrame([barge | dict(deadweight_t=1350)]), as_of=DAY).vessels
    required = vessels.loc[0, "required_bow_kg"]
    vessels.loc[0, "required_bow_min_kg"] = 1
    assert list(vessels.loc[0, ["required_bow_kg", "required_bow_max_kg"]]) == [required] * 2
