"""Which rows and columns each input file held, so that the next run can tell what has been lost."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.table import Register, Table
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import Reading, read
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Flags, Texts
from hawse.validators import fields
from hawse.validators.inputs import WRITTEN_ON

_STORED = "workings/census"
# Below this many lost rows, only vessels that lose all their rows count. One formation that is
# struck off, or two anchors that are put in one row, is normal work and not a failed export.
_SMALL_LOSS_ROWS = 10
# Starts the name of a column that says whether the vessel's rows give a field, as in `has_name`.
_HAS = "has_"


@dataclass(frozen=True)
class Loss:
    """A table has `lost` so many of the rows that it `had` in the last run, from these `files`."""

    table: str
    lost: int
    had: int
    files: list[str]


@dataclass(frozen=True)
class ColumnLoss:
    """A `column` had a value for `had` vessels in these `files`, and has `lost` so many of them."""

    column: str
    lost: int
    had: int
    files: list[str]


@dataclass(frozen=True)
class InputRowIndex:
    """The number of `rows` by `file`, `table` and `vessel_id`, and if the file is a `survey`.

    For each field, `has_<field>` says whether those rows give a usable value. It is empty if the
    table has no such column at all.
    """

    counts: pd.DataFrame
    # The number of past rows by table and `vessel_id`. It is not stored: see `losses`.
    past: dict[str, "pd.Series[int]"] = field(default_factory=dict)

    @classmethod
    def of(cls, register: Register, reading: Reading) -> "InputRowIndex":
        """Count the rows.

        A survey is a sheet that Hawse wrote, or a dated file on one vessel. A file of events that
        the report has saved is treated like one, since it is no part of the export either.
        """
        of_sheet, files = pd.factorize(pd.Series([file for file, _ in register.sheets]))
        rows = pd.concat(
            pd.DataFrame(
                {
                    "file": of_sheet[sheet_of(table.rows)],
                    "table": number,
                    "vessel": table.vessel,
                    "written": table.given(WRITTEN_ON),
                    "event": table.kind == "events",
                    "dated": table.on_record("surveyed_on"),
                }
            ).join(_fields_given(table, reading))
            for number, table in enumerate(register.tables.values())
            if len(table)
        )
        by_file = rows.groupby("file")
        single = by_file["vessel"].min() == by_file["vessel"].max()
        surveys = by_file["written"].any() | (by_file["dated"].any() & single)
        saved_by_report = np.array([Path(file).name.startswith("events-") for file in files])
        surveys |= by_file["event"].all() & saved_by_report[surveys.index]
        groups = rows.groupby(["file", "table", "vessel"])
        counts = groups[_field_columns(rows)].max().assign(rows=groups.size()).reset_index()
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
        """Read a stored run's index, or make it anew from the inputs that an older run kept.

        Format 1 stored no index, and format 2 stored one without the columns.
        """
        is_stored = f"{_STORED}.parquet" in run.manifest.files
        if is_stored and run.manifest.format_version >= 3:
            return cls(run.table(_STORED).to_pandas())
        try:
            reading = read(folder.kept_inputs(run), run.settings)
            return cls.of(normalise(reading, run.settings, run.manifest.as_of), reading)
        except (OSError, InputError):
            if is_stored:
                return cls(run.table(_STORED).to_pandas())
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
        exported, now = self._exports(later)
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

    def lost_columns(self, later: "InputRowIndex") -> list[ColumnLoss]:
        """Count, for each column, the vessels that had a usable value and have none in `later`.

        Only vessels that still have rows in the table count. A few cells that somebody has emptied
        are normal work, but a column that is gone counts however few values it had.
        """
        exported, now = self._exports(later)
        columns, found = _field_columns(exported), []
        for table, before in exported.groupby("table", observed=True):
            after = now[now["table"] == table].reindex(columns=["vessel_id", *columns])
            is_gone = after[columns].isna().all()
            has = after.groupby("vessel_id").any()
            had = before.groupby("vessel_id")[columns].any()
            had = had[had.index.isin(has.index)]
            lost = had & ~has.reindex(had.index)
            for column in columns:
                count = int(lost[column].sum())
                if count >= _SMALL_LOSS_ROWS or (count and is_gone[column]):
                    losers = before["vessel_id"].isin(lost.index[lost[column]])
                    files = sorted(before.loc[losers & before[column], "file"].unique())
                    name = column.removeprefix(_HAS)
                    found.append(ColumnLoss(name, count, int(had[column].sum()), files))
        return found

    def _exports(self, later: "InputRowIndex") -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the counts of both indexes without the surveys, which may come and go."""
        exported = self.counts[~self.counts["survey"]]
        was_exported = later.counts["file"].isin(exported["file"].unique())
        return exported, later.counts[~later.counts["survey"] | was_exported]


def _field_columns(counts: pd.DataFrame) -> list[str]:
    return [name for name in counts.columns if name.startswith(_HAS)]


def _fields_given(table: Table, reading: Reading) -> pd.DataFrame:
    """Return, for each field that the table has, which of its rows give a usable value."""
    kind = fields.table_kinds()[table.kind]
    given: dict[str, Flags] = {
        name: table.frame[name].notna().to_numpy() for name in kind.columns if name in table
    }
    # A column such as `deleted` has chosen the rows, and is no longer in the table. For such a
    # column it is enough that the row's sheet had it.
    sheets = sheet_of(table.rows)
    for name in (name for name in kind.fields if fields.field(name).of_record):
        having = [
            sheet.index
            for sheet in reading.sheets
            if any(each.meaning and each.meaning.field == name for each in sheet.layout.headings)
        ]
        if (rows := np.isin(sheets, having)).any():
            given[name] = rows
    return pd.DataFrame(given, dtype="boolean").add_prefix(_HAS)


def _past_rows(register: Register, ids: Texts) -> dict[str, "pd.Series[int]"]:
    """Count the rows that no longer apply, by table and vessel."""
    past = register.history.past
    places = register.vessels_of(past["current_row"].to_numpy())
    named = past.assign(vessel_id=ids[places])[places >= 0]
    return {str(table): rows["vessel_id"].value_counts() for table, rows in named.groupby("table")}
