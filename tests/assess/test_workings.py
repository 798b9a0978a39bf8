"""The types of the workings name the columns that a run holds, fresh or of format 1."""

from zipfile import ZipFile

import pytest

from hawse import recheck
from hawse.pipeline.describe.vessel.check_lines import CheckLine
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model import workings
from hawse.pipeline.store.run import StoredRun
from support import EXAMPLE
from support.nightly.make_format_1 import ARCHIVE
from support.outputs import fleet

WRITTEN = {
    "hulls": workings.HullRow,
    "ends": workings.EndRow,
    "checks": workings.CheckRow,
    "formations": workings.FormationRow,
    "couplings": workings.CouplingRow,
    "decisions": workings.DecisionRow,
}


@pytest.fixture(scope="module")
def results():
    return recheck(EXAMPLE, as_of=fleet.AS_OF)


def kinds_of_row(dossiers):
    """Checks each row against its type, and returns the types that it met."""
    met = set()
    for it in dossiers:
        for kind, rows in (
            (workings.HullRow, [it.hull]),
            (workings.EndRow, it.ends.values()),
            (CheckLine, it.checks),
            (workings.FormationRow, it.formations),
            (workings.DecisionRow, it.decisions),
            (workings.OptionRow, it.options),
            (workings.FindingRow, it.all_findings),
        ):
            for row in rows:
                assert kind.__required_keys__ <= set(row) <= set(kind.__annotations__), kind
                met.add(kind)
    return met


@pytest.mark.parametrize("table", WRITTEN)
def test_each_type_has_the_columns_that_are_written(results, table):
    assert set(results.workings[table]) == set(WRITTEN[table].__annotations__)


def test_a_dossier_holds_rows_of_these_types(results):
    met = kinds_of_row(results.dossiers(range(len(results.vessels))))
    assert {workings.OptionRow, workings.FindingRow} <= met


def test_so_does_one_of_format_1(tmp_path):
    with ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    run = StoredRun(min((tmp_path / "runs").iterdir()))
    places = range(len(run.table("vessels")))
    assert len(kinds_of_row(run.dossier(place, Wording.of("en")) for place in places)) == 7
