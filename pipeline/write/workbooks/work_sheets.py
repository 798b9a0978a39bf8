"""The lists that inspectors print. Each vessel has a row that links to its page in the report.

`vessels` is any selection of the rows of `results.vessels`, in the order of the list.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from hawse.pipeline.describe.certificate.amendments import amendment_table
from hawse.pipeline.describe.fleet.work_list import fault_texts, when_texts
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.least_work import least_work_lines
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.columns import Column, Kind, field_columns, kept_columns

# In digits. When a table of this width is shrunk to fit A4, its type is still 9 points.
_PAGE_WIDTH = 152
_VESSEL_WIDTHS = {
    "vessel_id": 11, "name": 15, "vessel_type": 15.5, "certificate_number": 12,
    "certificate_expires": 11.5, "office": 12,
}  # fmt: skip
# These are for sorting and filtering on screen.
_NOT_PRINTED = ("due_date", "evidence", "bow_shortfall_kg", "stern_shortfall_kg")


def add_work_list(book: Book, title: str, results: Results, vessels: pd.DataFrame) -> None:
    """Add a list of vessels to upgrade, each with its faults and the remedy that is least work."""
    say = book.wording
    when = Column(say("label.when"), when_texts(vessels, say), "wrapped", 14)
    texts = [
        Column(say("label.problem"), fault_texts(results).reindex(vessels.index), "lines", 2),
        Column(say.label("cure"), least_work_lines(results).reindex(vessels.index), "lines", 3),
    ]
    printed = _fill_page([*_vessel_columns(vessels, say), when], texts)
    further = [*field_columns(vessels, _NOT_PRINTED, say), *kept_columns(vessels)]
    book.add_table(title, printed + further, frozen=2, printed=len(printed))


def add_amendments(book: Book, title: str, results: Results, vessels: pd.DataFrame) -> None:
    """Add a list of vessels whose gear passes, but whose certificate must be amended."""
    say = book.wording
    amendments = amendment_table(results).take(vessels.index.to_numpy())
    texts = [
        Column(say("label.entries"), amendments["entries"], "lines", 5),
        Column(say("label.pages"), amendments["pages"], "wrapped", 2),
    ]
    printed = _fill_page(_vessel_columns(vessels, say), texts)
    book.add_table(title, printed + kept_columns(vessels), frozen=2, printed=len(printed))


def _vessel_columns(vessels: pd.DataFrame, say: Wording) -> list[Column]:
    """Return the columns that identify a vessel and its certificate. Long texts wrap."""
    names = [name for name in _VESSEL_WIDTHS if name != "office" or vessels["office"].notna().any()]
    columns = []
    for name, column in zip(names, field_columns(vessels, names, say), strict=True):
        kind: Kind = "date" if column.kind == "date" else "wrapped"
        columns.append(replace(column, kind=kind, min_width=_VESSEL_WIDTHS[name]))
    # An ENI fits its column. The id of a vessel without one is longer.
    id_kind: Kind = "code" if vessels["eni"].notna().all() else "wrapped"
    columns[0] = replace(columns[0], kind=id_kind, links="report.html#" + vessels["vessel_id"])
    return columns


def _fill_page(fixed: Sequence[Column], texts: Sequence[Column]) -> list[Column]:
    """Return all columns, with `texts` sharing the rest of the page in the ratio of `min_width`."""
    room = _PAGE_WIDTH - sum(column.width for column in fixed)
    scale = room / sum(column.min_width for column in texts)
    return [*fixed, *(replace(column, min_width=column.min_width * scale) for column in texts)]
