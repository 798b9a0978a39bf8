"""The lists that inspectors print: one line a vessel, which leads to its page in the report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.describe.certificate.amendments import amendment_texts
from hawse.pipeline.describe.fleet.work_list import fault_texts, when_texts
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.least_work import least_work_texts
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import joined
from hawse.pipeline.write.workbooks import sheets
from hawse.pipeline.write.workbooks.book import READABLE_PAGE, Book, width_under
from hawse.pipeline.write.workbooks.sheet_rows import Column, Kind

_WIDTHS = {
    "vessel_id": 11, "name": 15, "vessel_type": 15.5, "certificate_number": 12,
    "certificate_expires": 11.5, "office": 12,
}  # fmt: skip
_ON_SCREEN = ("due_date", "evidence", "bow_shortfall_kg", "stern_shortfall_kg")


def add_work_list(book: Book, results: Results, order: NDArray[np.int64]) -> None:
    """The vessels to upgrade. The figures to sort and filter by follow, and are not printed."""
    say, table = book.wording, results.public("vessels").take(order)
    fixed = [*_vessel(table, say), Column(say("label.when"), when_texts(table, say), "wrapped", 14)]
    texts = [
        Column(say("label.problem"), fault_texts(results).take(order), "lines", 2),
        Column(say.label("cure"), least_work_texts(results).take(order), "lines", 3),
    ]
    printed = _across_the_page(fixed, texts)
    further = [*sheets.columns(table, _ON_SCREEN, say), *sheets.kept_columns(table)]
    book.table(say("sheet.work"), printed + further, frozen=2, printed=len(printed))


def add_amendments(book: Book, results: Results, order: NDArray[np.int64]) -> None:
    """The vessels whose gear passes, and whose certificate says something else."""
    say, table = book.wording, results.public("vessels").take(order)
    entries, pages = amendment_texts(results, order)
    texts = [
        Column(say("label.entries"), entries, "lines", 5),
        Column(say("label.pages"), pages, "wrapped", 2),
    ]
    printed = _across_the_page(_vessel(table, say), texts)
    further = sheets.kept_columns(table)
    book.table(say("sheet.amend"), printed + further, frozen=2, printed=len(printed))


def _vessel(table: pa.Table, say: Wording) -> list[Column]:
    """What tells a vessel and its certificate. Long texts wrap, so that the widths hold."""
    has_offices = "office" in table.column_names and table["office"].null_count < len(table)
    names = [name for name in _WIDTHS if name != "office" or has_offices]
    ids, *others = (
        replace(column, width=_WIDTHS[name], kind="date" if column.kind == "date" else "wrapped")
        for name, column in zip(names, sheets.columns(table, names, say), strict=True)
    )
    kind: Kind = "wrapped" if table["eni"].null_count else "code"
    return [replace(ids, kind=kind, links=joined("report.html#", table["vessel_id"])), *others]


def _across_the_page(fixed: Sequence[Column], texts: Sequence[Column]) -> list[Column]:
    """The texts share what is left of the page, in the ratio of their widths."""
    left = READABLE_PAGE - sum(width_under(column.header, column.width) for column in fixed)
    share = left / sum(column.width for column in texts)
    return [*fixed, *(replace(column, width=column.width * share) for column in texts)]
