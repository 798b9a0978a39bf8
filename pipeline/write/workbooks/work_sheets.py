"""The lists that inspectors print. Each vessel has a row that links to its page in the report.

A list is worded once, for the whole fleet. An office's workbook takes its own rows from it.
`vessels` is any selection of the rows of `results.vessels`, in the order of the list.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.certificate.amendments import amendment_table
from hawse.pipeline.describe.fleet.work_list import deadline_labels, deadlines, fault_texts
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.least_work import least_work_lines
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.report.links import link_paths
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.columns import (
    Column,
    Kind,
    field_column,
    field_columns,
    kept_columns,
    map_distinct,
)

# In digits. When a table of this width is shrunk to fit A4, its type is still 9 points.
_PAGE_WIDTH = 152
_WIDTHS = {
    "vessel_id": 11, "name": 15, "vessel_type": 19, "certificate_number": 12,
    "certificate_expires": 11.5, "office": 12, "status": 14, "case": 14,
}  # fmt: skip
_IDENTITY = ("vessel_id", "name", "certificate_number", "certificate_expires", "office")
# On the work list, these are for sorting and filtering on screen.
_NOT_PRINTED = (
    "certificate_number",
    "vessel_type",
    "evidence",
    "bow_shortfall_kg",
    "stern_shortfall_kg",
)
_MAX_PAGE_BREAKS = 1023


@dataclass(frozen=True)
class VesselList:
    """A sheet with a row for each of `vessels`. If `printed` is given, only so many columns are."""

    title: str
    vessels: pd.DataFrame
    columns: list[Column]
    printed: int | None = None
    frozen: int = 2
    # The values that a column offers, by the column's index.
    drop_downs: dict[int, tuple[str, ...]] = field(default_factory=dict)

    def of_office(self, office: str, path_to_run: str) -> Self:
        """Return one office's rows, for a workbook that reaches the run's folder by that path."""
        own = (self.vessels["office"].astype("str").fillna("") == office).to_numpy()
        columns = [column.rows(own) for column in self.columns]
        columns = [
            it if it.links is None else replace(it, links=path_to_run + it.links) for it in columns
        ]
        return replace(self, vessels=self.vessels[own], columns=columns)

    def add_to(self, book: Book) -> Worksheet:
        """Add the sheet. On paper, each office starts on a new page."""
        sheet = book.add_table(self.title, self.columns, self.frozen, self.printed)
        for index, values in self.drop_downs.items():
            book.add_drop_down(sheet, index, values)
        last_rows = np.flatnonzero(np.diff(pd.factorize(self.vessels["office"])[0]))
        # A break stands above a row, and the header is row 0.
        sheet.set_h_pagebreaks((last_rows[:_MAX_PAGE_BREAKS] + 2).tolist())
        return sheet


def work_list(results: Results, vessels: pd.DataFrame) -> VesselList:
    """List vessels to upgrade, each with its faults and the remedy that is least work."""
    say = results.wording
    fixed = [
        *_vessel_columns(vessels, [it for it in _IDENTITY if it not in _NOT_PRINTED], say),
        *_deadline_columns(results, vessels),
        *_vessel_columns(vessels, ["case"], say),
    ]
    texts = [
        Column(say("label.problem"), fault_texts(results).reindex(vessels.index), "lines", 2),
        Column(say.label("cure"), least_work_lines(results).reindex(vessels.index), "lines", 3),
    ]
    printed = _fill_page(fixed, texts)
    further = [*field_columns(vessels, _NOT_PRINTED, say), *kept_columns(vessels)]
    return VesselList(say("sheet.work"), vessels, printed + further, len(printed))


def amendment_list(results: Results, vessels: pd.DataFrame) -> VesselList:
    """List vessels whose gear passes, but whose certificate must be amended."""
    say = results.wording
    amendments = amendment_table(results).take(vessels.index.to_numpy())
    texts = [
        Column(say("label.entries"), amendments["entries"], "lines", 5),
        Column(say("label.pages"), amendments["pages"], "wrapped", 2),
    ]
    printed = _fill_page(_vessel_columns(vessels, (*_IDENTITY, "case"), say), texts)
    further = [*field_columns(vessels, ["vessel_type"], say), *kept_columns(vessels)]
    return VesselList(say("sheet.amend"), vessels, printed + further, len(printed))


def renewal_list(results: Results, vessels: pd.DataFrame) -> VesselList:
    """List vessels whose certificate is soon to be renewed, whatever their status."""
    say = results.wording
    columns = _vessel_columns(vessels, (*_IDENTITY, "vessel_type", "status", "case"), say)
    when, _ = _deadline_columns(results, vessels)
    return VesselList(say("sheet.renewals"), vessels, [*columns, when])


def case_list(results: Results, vessels: pd.DataFrame) -> VesselList:
    """List cases with the dates of what has happened in each, and the next step."""
    say, cases = results.wording, results.workings["cases"].take(vessels.index.to_numpy())
    fixed = [
        *_vessel_columns(vessels, ("vessel_id", "name", "office", "case"), say),
        *(
            Column(say(f"label.{name}"), cases[name], "date", 11.5)
            for name in ("letter_on", "reply_by", "replied_on", "signed_on")
        ),
    ]
    steps = map_distinct(vessels["case"], lambda case: say(f"next_step.{case}"))
    columns = _fill_page(fixed, [Column(say("label.next_step"), steps, "wrapped")])
    return VesselList(say("sheet.under_way"), vessels, columns)


def _deadline_columns(results: Results, vessels: pd.DataFrame) -> tuple[Column, Column]:
    """Return when each vessel must comply, in a word and as a date."""
    say, due = results.wording, deadlines(vessels, results.as_of)
    labels = dict(enumerate(deadline_labels(say)))
    when = Column(say("label.when"), due["when"].cat.codes.map(labels), "wrapped", 12)
    return when, replace(field_column("due_date", due["day"], say), min_width=11.5)


def _vessel_columns(vessels: pd.DataFrame, names: Sequence[str], say: Wording) -> list[Column]:
    """Return narrow columns in which long texts wrap. The office is left out if none is named."""
    columns = []
    for name in names:
        if name == "office" and vessels["office"].cat.categories.empty:
            continue
        column = field_column(name, vessels[name], say)
        kind: Kind = "date" if column.kind == "date" else "wrapped"
        if name == "vessel_id":
            # An ENI fits its column. The id of a vessel without one is longer.
            kind = "code" if vessels["eni"].notna().all() else "wrapped"
            column = replace(column, links=link_paths(vessels["vessel_id"]))
        columns.append(replace(column, kind=kind, min_width=_WIDTHS[name]))
    return columns


def _fill_page(fixed: Sequence[Column], texts: Sequence[Column]) -> list[Column]:
    """Return all columns, with `texts` sharing the rest of the page in the ratio of `min_width`."""
    room = _PAGE_WIDTH - sum(column.width for column in fixed)
    scale = room / sum(column.min_width for column in texts)
    return [*fixed, *(replace(column, min_width=column.min_width * scale) for column in texts)]
