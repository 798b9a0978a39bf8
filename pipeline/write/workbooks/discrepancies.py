"""discrepancies.xlsx, for the authority: the findings, with what is required and what was found."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.changes import changes_by_vessel
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.cells import addresses, column_letters
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.write.workbooks.book import Book, new_book
from hawse.pipeline.write.workbooks.columns import Column, field_column, field_columns, map_distinct
from hawse.pipeline.write.workbooks.items import add_items
from hawse.pipeline.write.workbooks.reference_sheets import add_about, add_codes
from hawse.validators.findings import asking_codes, rejecting_codes
from hawse.validators.schemas import columns_of

# Each column costs time on this longest sheet. findings.parquet has them all.
_FINDING_COLUMNS = (
    "vessel_id", "name", "severity", "code", "required", "found", "unit", "message", "provision",
    "source", "decided_until",
)  # fmt: skip
_WRAPPED_WIDTHS = {"name": 16, "message": 70, "provision": 26, "source": 26}


def write_discrepancies(results: Results, changes: pd.DataFrame, path: Path) -> None:
    """Write discrepancies.xlsx. `changes` has the vessels' names; see `changes.with_names`."""
    say = results.wording
    names = results.vessels.set_index("vessel_id")["name"]
    needs_action = results.findings["code"].isin(asking_codes())
    replaced = _entries_to_be_replaced(results)
    findings = results.findings[needs_action & ~replaced].join(names, on="vessel_id")
    formations = results.formations.join(names, on="vessel_id")
    formation_columns = ["vessel_id", "name", *columns_of("formations")[1:]]
    with new_book(path, say, results.basis.imprint(say)) as book:
        _add_findings(book, findings)
        columns = field_columns(formations, formation_columns, say)
        book.add_table(say("sheet.formations"), columns, frozen=3)
        add_items(book, results)
        _add_rejected_rows(book, results)
        _add_left_out(book, results.left_out)
        _add_changes(book, changes)
        add_codes(book)
        add_about(
            book,
            results,
            say("label.left_out", count=int((~needs_action).sum())),
            say("label.entries_left_out", count=int(replaced.sum())),
        )


def _add_findings(book: Book, findings: pd.DataFrame) -> None:
    """Long texts wrap, so that a finding is whole and on one page when the sheet is printed."""
    columns = []
    for name in _FINDING_COLUMNS:
        column = field_column(name, findings[name], book.wording)
        if name in _WRAPPED_WIDTHS:
            column = replace(column, kind="wrapped", min_width=_WRAPPED_WIDTHS[name])
        columns.append(column)
    book.add_table(book.wording("sheet.findings"), columns, frozen=2, printed=len(columns) - 1)


def _entries_to_be_replaced(results: Results) -> "pd.Series[bool]":
    """Flag the findings on outdated entries of the vessels that are on the work list.

    Those entries are written anew with the new gear. They would be half of the sheet's rows.
    """
    vessels, findings = results.vessels, results.findings
    listed = (vessels["status"] == "upgrade") & vessels["decided_until"].isna()
    is_entry = findings["code"] == "entry_differs"
    return is_entry & findings["vessel_id"].isin(vessels.loc[listed, "vessel_id"])


def _add_rejected_rows(book: Book, results: Results) -> None:
    """List each rejected row as it was typed, under the letters of its own columns."""
    say, findings = book.wording, results.workings["findings"]
    rejections = findings.assign(message=results.findings["message"].array)
    rejections = rejections[findings["code"].isin(rejecting_codes())]
    rejections = rejections.drop_duplicates("row").sort_values("row")
    typed = pd.DataFrame([results.rejected[row] for row in rejections["row"]], dtype="str")
    sources = pd.Series(addresses(rejections["row"].to_numpy(), results.sheets), dtype="str")
    columns = [
        field_column("source", sources, say),
        Column(say.label("reason"), rejections["message"], "wrapped", 60),
        *(Column(column_letters(at + 1), typed[at], "code") for at in range(typed.shape[1])),
    ]
    book.add_table(say("sheet.rejected"), columns, frozen=1)


def _add_left_out(book: Book, vessels: pd.DataFrame) -> None:
    say = book.wording
    reasons = map_distinct(vessels["reason"], lambda reason: say.format(reason, "term"))
    columns = [
        *field_columns(vessels, ("vessel_id", "name"), say),
        Column(say.label("reason"), reasons, "wrapped", 45),
        *field_columns(vessels, (*CERTIFICATE, "source"), say),
    ]
    book.add_table(say("sheet.left_out"), columns, frozen=2)


def _add_changes(book: Book, changes: pd.DataFrame) -> None:
    say = book.wording
    vessels = changes_by_vessel(changes, say)
    columns = [
        *field_columns(vessels, ("vessel_id", "name"), say),
        Column(say.label("change"), vessels["text"], "wrapped", 110),
        Column(say.label("cause"), vessels["cause"], "wrapped", 18),
    ]
    book.add_table(say("sheet.changes"), columns, frozen=2)
