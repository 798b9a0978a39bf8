"""Which rows each input file held, so that the next run can tell what has been lost."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.table import Register
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Texts
from hawse.validators.inputs import WRITTEN_ON

_STORED = "workings/census"
# Below this many lost rows, only vessels that lose all their rows count. One formation that is
# struck off, or two anchors that are put in one row, is normal work and not a failed export.
_SMALL_LOSS_ROWS = 10


@dataclass(frozen=True)
class Loss:
    """A table has `lost` so many of the rows that it `had` in the last run, from these `files`."""

    table: str
    lost: int
    had: int
    files: list[str]


@dataclass(frozen=True)
class InputRowIndex:
    """The number of `rows` by `file`, `table` and `vessel_id`, and if the file is a `survey`."""

    counts: pd.DataFrame
    # The number of past rows by table and `vessel_id`. It is not stored: see `losses`.
    past: dict[str, "pd.Series[int]"] = field(default_factory=dict)

    @classmethod
    def of(cls, register: Register) -> "InputRowIndex":
        """Count the rows. A survey is a sheet that Hawse wrote, or a dated file on one vessel."""
        of_sheet, files = pd.factorize(pd.Series([file for file, _ in register.sheets]))
        rows = pd.concat(
            pd.DataFrame(
                {
                    "file": of_sheet[sheet_of(table.rows)],
                    "table": number,
                    "vessel": table.vessel,
                    "written": table.given(WRITTEN_ON),
                    "dated": table.on_record("surveyed_on"),
                }
            )
            for number, table in enumerate(register.tables.values())
            if len(table)
        )
        by_file = rows.groupby("file")
        single = by_file["vessel"].min() == by_file["vessel"].max()
        surveys = by_file["written"].any() | (by_file["dated"].any() & single)
        counts = rows.groupby(["file", "table", "vessel"]).size().reset_index(name="rows")
        vessels, ids = register.tables["vessels"], np.empty(register.vessel_count, dtype=object)
        ids[vessels.vessel] = vessels.texts("vessel_id")
        named = counts.assign(
            file=pd.Categorical.from_codes(counts["file"], files),
            table=pd.Categorical.from_codes(counts["table"], pd.Index(list(register.tables))),
            vessel_id=pd.array(ids, dtype="str").take(counts["vessel"].to_numpy()),
            survey=surveys[counts["file"]].to_numpy(),
        )
        return cls(named.drop(columns="vessel"), _past_rows(register, ids))

    @classmethod
    def of_run(cls, run: StoredRun, folder: OutputFolder) -> "InputRowIndex":
        """Read a stored run's index. Format 1 stored none, so its kept inputs are read again."""
        if f"{_STORED}.parquet" in run.manifest.files:
            return cls(run.table(_STORED).to_pandas())
        try:
            reading = read(folder.kept_inputs(run), run.settings)
            return cls.of(normalise(reading, run.settings, run.manifest.as_of))
        except (OSError, InputError):
            # Without them, the formations are the one table that its results list whole.
            listed = run.table("formations", ["vessel_id"]).to_pandas()
            names = ", ".join(kept.name for kept in run.manifest.inputs)
            return cls(listed.assign(file=names, table="formations", rows=1, survey=False))

    def write(self, run: Path) -> None:
        """Write the index into the folder of a run."""
        table = pa.Table.from_pandas(self.counts, preserve_index=False)
        pq.write_table(table, run / f"{_STORED}.parquet")

    @property
    def surveys(self) -> set[str]:
        """The names of the files that are surveys."""
        return set(self.counts.loc[self.counts["survey"], "file"].unique())

    def losses(self, later: "InputRowIndex") -> list[Loss]:
        """Count the rows that `later` lacks, for each table but that of the vessels.

        Rows that leave with their vessel are not lost. Nor is a row that has become past, since
        the export still holds it.
        """
        exported = self.counts[~self.counts["survey"]]
        now = later.counts[
            ~later.counts["survey"] | later.counts["file"].isin(exported["file"].unique())
        ]
        fleet = later.counts.loc[later.counts["table"] == "vessels", "vessel_id"]
        exported = exported[exported["table"] != "vessels"]
        found = []
        for table, before in exported.groupby("table", observed=True):
            had = before.groupby("vessel_id")["rows"].sum()
            has = now[now["table"] == table].groupby("vessel_id")["rows"].sum()
            has = has.reindex(had.index, fill_value=0)
            if (past := later.past.get(str(table))) is not None:
                has += past.reindex(had.index, fill_value=0)
            gone = (had - has).clip(lower=0)
            gone = gone[gone > 0]
            gone = gone[gone.index.isin(fleet)] if len(gone) else gone
            if gone.sum() < _SMALL_LOSS_ROWS:
                gone = gone[has[gone.index] == 0]
            if len(gone):
                files = before.loc[before["vessel_id"].isin(gone.index), "file"].unique()
                found.append(Loss(str(table), int(gone.sum()), int(had.sum()), sorted(files)))
        return found


def _past_rows(register: Register, ids: Texts) -> dict[str, "pd.Series[int]"]:
    """Count the rows that no longer apply, by table and vessel."""
    past = register.history.past
    places = register.vessels_of(past["current_row"].to_numpy())
    named = past.assign(vessel_id=ids[places])[places >= 0]
    return {str(table): rows["vessel_id"].value_counts() for table, rows in named.groupby("table")}
