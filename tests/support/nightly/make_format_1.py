"""Makes format_1.zip: two small runs, as the installed Hawse stores them.

    PYTHONPATH=tests python -m nightly.make_format_1

Never remake it after a release: it stands for the runs that users have on disk.
"""

import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from support import DATA, hawse
from support.nightly.office import SHORT, SOUND, Office, fleet

ARCHIVE = DATA / "nightly" / "format_1.zip"


def make(office):
    office.settings('values.vessel_type.Zq7 = "cargo"')
    size = dict(length_m=80, breadth_m=10, draught_m=2.5, deadweight_t=1200)
    office.export([dict(eni=SHORT, formation="A", **size, trial_section_m2=20)], "formations.csv")
    anchor = dict(eni=SOUND, position="bow", mass_kg=900, chain_m=60, chain_kn=400)
    office.export([anchor, anchor], "anchors.csv")
    decision = dict(eni=SHORT, decision="hardship", reference="D-17", until="2026-04-30")
    office.export([decision], "decisions.csv")
    for day, draught in (("2026-03-02", 2.5), ("2026-03-03", 3)):
        office.export(fleet({SOUND: dict(vessel_type="Zq7", draught_m=draught)}))
        hawse("run", "--direct", "--parquet-only", "--as-of", day, cwd=office.path)
    with ZipFile(ARCHIVE, "w", ZIP_DEFLATED) as archive:
        for path in sorted([*office.out.glob("kept-inputs/*"), *office.out.glob("runs/**/*.*")]):
            archive.write(path, path.relative_to(office.out))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        make(Office(Path(folder)))
