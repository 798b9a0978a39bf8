"""The workbook of `hawse compare`: an overview, the sums, and each vessel that differs."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.comparison import Comparison
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.overview.sheets import add_overview
from hawse.pipeline.write.workbooks.book import new_book
from hawse.pipeline.write.workbooks.columns import Column, field_column, field_columns

_NAMING = ["vessel_id", "name"]


def write_comparison(comparison: Comparison, path: Path) -> None:
    """Write the workbook. Its list of vessels has only the fields in which any differs."""
    say, overview, changed = comparison.after.wording, comparison.overview(), comparison.changed
    columns = field_columns(changed, _NAMING, say)
    for name in changed.columns.drop(_NAMING):
        field = name.rpartition("_")[0]
        differs = not changed[f"{field}_before"].equals(changed[f"{field}_after"])
        if field == "status" or (differs and field != "edition"):
            columns.append(_side_column(name, changed, say))
    with new_book(path, say, overview.subtitle.rstrip(":\u00a0")) as book:
        add_overview(book, overview)
        book.add_table(say("sheet.vessels"), columns, frozen=len(_NAMING))


def _side_column(name: str, changed: pd.DataFrame, say: Wording) -> Column:
    """Return a column such as `status_before`, under the heading "Status: before"."""
    field, _, side = name.rpartition("_")
    column = field_column(field, changed[name], say)
    return replace(column, header=say.labelled(column.header, say(f"comparison.{side}")))
