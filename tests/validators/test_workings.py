"""A stored run of format 1 gives the columns that the schemas of the workings declare."""

from zipfile import ZipFile

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.store.run import StoredRun
from hawse.validators.schemas.workings import WORKINGS
from support.nightly.make_format_1 import ARCHIVE

SINCE_FORMAT_3 = {"unsettled", "from_certificate", "not_on_record"}
SINCE_FORMAT_3 |= {"last_survey", "surveyed_since_issue", "needs_item_52"}
# The cells that a formation's figures came from.
SINCE_FORMAT_3 |= {name for name in WORKINGS["formations"].columns if name.endswith("@")}


def test_dossiers_of_format_1_have_the_declared_columns(tmp_path):
    with ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    run, seen = StoredRun(min((tmp_path / "runs").iterdir())), set()
    for place in range(len(run.table("vessels"))):
        dossier = run.dossier(place, Wording.of("en"))
        for table, rows in {
            "hulls": [dossier.hull],
            "ends": dossier.ends.values(),
            "formations": dossier.formations,
            "decisions": dossier.decisions,
        }.items():
            for row in rows:
                assert set(row) - SINCE_FORMAT_3 == set(WORKINGS[table].columns) - SINCE_FORMAT_3
                seen.add(table)
    assert len(seen) == 4
