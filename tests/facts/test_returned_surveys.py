"""A survey sheet that Hawse wrote is a survey, with or without a date."""

import csv

import pytest
from openpyxl import load_workbook

from hawse import recheck
from hawse.pipeline.describe.wording.sentences import Wording
from support import hawse, write_csv

WRITTEN = "2026-06-01"
# It needs 1300 kg. Two Pool anchors of 400 kg count for 1231 or 1333, so it is to be surveyed.
VESSEL = dict(eni="02300001", vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5)
VESSEL |= dict(deadweight_t=900, bow_anchor_kg="2x400", bow_anchor_type="Pool", bow_chain_m=60)
VESSEL |= dict(bow_chain_kn=221, stern_anchor_kg=325, stern_chain_m=40, stern_chain_kn=114)


@pytest.fixture(scope="module", params=["en", "nl"])
def returned(request, tmp_path_factory):
    """The work list with 2x390 Pool 1 filled in, which counts for 1200 kg, and its sheet as CSV."""
    folder, say = tmp_path_factory.mktemp("returned"), Wording.of(request.param)
    register = write_csv(folder / "register.csv", [VESSEL])
    hawse("run", register, "--direct", "--as-of", WRITTEN, "--lang", request.param, cwd=folder)
    workbook = load_workbook(folder / "data" / "out" / "latest" / "upgrades.xlsx")
    sheet = workbook[say("sheet.survey")]
    headers = [cell.value for cell in sheet[1]]
    for name, value in dict(bow_anchor_kg="2x390", bow_anchor_type="Pool 1").items():
        sheet.cell(2, headers.index(say.heading(name)) + 1, value)
    workbook.save(folder / "returned.xlsx")
    with (folder / "returned.csv").open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=";").writerows(sheet.values)
    return folder


@pytest.mark.parametrize(
    ("name", "register_surveyed_on", "status"),
    [
        ("returned.xlsx", "", "upgrade"),
        ("returned.csv", "", "upgrade"),
        ("returned.xlsx", "2026-05-31", "upgrade"),
        # The sheet may have been filled in before or after that day.
        ("returned.xlsx", "2026-06-02", "unknown"),
        ("returned.csv", "2026-05-31", "unknown"),
    ],
)
def test_it_beats_a_register_that_passes_unless_that_may_be_newer(
    returned, tmp_path, name, register_surveyed_on, status
):
    passing = VESSEL | dict(bow_anchor_kg="2x430", surveyed_on=register_surveyed_on)
    register = write_csv(tmp_path / "register.csv", [passing])
    found = recheck(register, returned / name, as_of="2026-12-22").vessels.iloc[0]
    assert found["status"] == status
    assert (found["bow_shortfall_kg"] == 100) == (status == "upgrade")
