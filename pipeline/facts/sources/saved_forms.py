"""Puts the saved survey forms of a vessel in order, so that the later save wins.

A form that is saved again replaces its earlier saves entirely. Different forms rank by the day of
the survey, and within one day by the time of saving.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Texts
from hawse.validators.inputs import FORMATION_INDEX, WRITTEN_ON

# When the row's form was saved, in days since 1970. The fraction is the time of day.
SAVED = "saved"
SAVED_AT, FIRST_SAVED_AT = "form_saved_at", "form_first_saved_at"
# A survey of format 1 has the time of saving only in its name: the day of the survey, then the day
# of saving if that is another, and the time. For example, survey-02400001-2026-05-30-141500.json.
_NAME_OF_FORMAT_1 = r"survey-.+-(\d{4}-\d\d-\d\d)-(\d{8})?(\d{6})(?: ?\(\d+\))?\.json$"


def with_latest_saves(
    tables: Mapping[str, Table], sheets: Sequence[tuple[str, str]]
) -> dict[str, Table]:
    """Give each row of a saved form its time of saving, and drop what a later save took back.

    That is every row of an earlier save of the same form, and each withdrawn decision to restrict.
    `sheets` has the file name and the sheet name of each input sheet.
    """
    file_of_sheet = np.array([file for file, _ in sheets], dtype=object)
    saves = _saves(tables["vessels"], file_of_sheet)
    latest = dict(tables)
    for kind, table in tables.items():
        if len(saves) and len(table):
            keys = pd.MultiIndex.from_arrays([file_of_sheet[sheet_of(table.rows)], table.vessel])
            save = saves.reindex(keys)
            timed = table.with_values(**{SAVED: save[SAVED].to_numpy()})
            latest[kind] = timed.take(~save["is_replaced"].eq(True).to_numpy())
    latest["decisions"] = _without_withdrawn_restrictions(latest["decisions"])
    if len(latest["formations"]) < len(tables["formations"]):
        return _with_formations_renumbered(latest)
    return latest


def with_all_save_times(vessels: Facts, rows: Table) -> Facts:
    """Set each vessel's `form_saved_at` to the times of all its saved forms, joined by spaces.

    A survey form looks for its own time there, to see that its save has arrived.
    """
    saved = rows.given(SAVED_AT)
    if not saved.any():
        return vessels
    times = pd.Series(rows.texts(SAVED_AT)[saved]).groupby(rows.vessel[saved])
    joined = times.agg(lambda each: " ".join(sorted(set(each)))).reindex(range(len(vessels)))
    listed = vessels[SAVED_AT].set(joined.notna().to_numpy(), joined.to_numpy(dtype=object))
    return vessels.with_facts(**{SAVED_AT: listed})


def _saves(vessels: Table, file_of_sheet: Texts) -> pd.DataFrame:
    """Return, by file and vessel, when each form was saved and whether a later save replaces it."""
    rows = vessels.take(vessels.given(WRITTEN_ON))
    file = pd.Series(file_of_sheet[sheet_of(rows.rows)], dtype="str")
    stated = pd.to_datetime(
        pd.Series(rows.texts(SAVED_AT), dtype="str"), format="ISO8601", utc=True, errors="coerce"
    )
    epoch, one_day = pd.Timestamp(0, tz="UTC"), pd.Timedelta(days=1)
    days = ((stated - epoch) / one_day).fillna((_time_in_name(file) - epoch) / one_day)
    saves = pd.DataFrame(
        {"file": file, "vessel": rows.vessel, "form": rows.texts(FIRST_SAVED_AT), SAVED: days}
    ).dropna(subset=SAVED)
    saves["is_replaced"] = saves[SAVED] < saves.groupby(["vessel", "form"])[SAVED].transform("max")
    # A file that somebody has joined from several saves of one vessel counts as its last.
    last = saves.sort_values(SAVED).drop_duplicates(["file", "vessel"], keep="last")
    return last.set_index(["file", "vessel"])


def _time_in_name(file: "pd.Series[str]") -> "pd.Series[pd.Timestamp]":
    """Return the time of saving from the name of each survey of format 1."""
    parts = file.str.extract(_NAME_OF_FORMAT_1)
    day_of_saving = parts[1].fillna(parts[0].str.replace("-", ""))
    return pd.to_datetime(
        day_of_saving + parts[2], format="%Y%m%d%H%M%S", utc=True, errors="coerce"
    )


def _without_withdrawn_restrictions(decisions: Table) -> Table:
    """Drop each choice of the smaller section that was taken back later, and the withdrawals."""
    withdraws = decisions.texts("decision") == "restriction_withdrawn"
    if not withdraws.any():
        return decisions
    # A row of the register counts as older than every form.
    saved = np.nan_to_num(decisions.numbers(SAVED), nan=0.0)
    by_vessel = Groups(decisions.vessel, int(decisions.vessel.max()) + 1)
    withdrawn_at = by_vessel.max(np.where(withdraws, saved, -np.inf))[decisions.vessel]
    withdrawn = (decisions.texts("decision") == "restrict") & (saved <= withdrawn_at)
    return decisions.take(~withdraws & ~withdrawn)


def _with_formations_renumbered(tables: dict[str, Table]) -> dict[str, Table]:
    """Close the gaps that are left by formations which only a replaced save had."""
    kept = pd.Index(np.unique(tables["formations"].formation_index))
    return {
        kind: table.with_values(
            **{FORMATION_INDEX: kept.get_indexer(pd.Index(table.formation_index))}
        )
        if FORMATION_INDEX in table
        else table
        for kind, table in tables.items()
    }
