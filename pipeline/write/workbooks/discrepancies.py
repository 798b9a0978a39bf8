"""discrepancies.xlsx, for the authority: what the findings ask for, required against found."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.changes import change_lines
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.cells import addresses, column_letters
from hawse.pipeline.model.columns import picked
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.write.workbooks import sheets
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.items import add_items
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.validators.findings import asking_codes, rejecting_codes
from hawse.validators.outputs import COLUMNS

_FINDINGS = (
    "severity", "category", "code", "required", "found", "unit", "message", "provision", "source",
    "field", "decided_until",
)  # fmt: skip


def write_discrepancies(results: Results, changes: pd.DataFrame, path: Path) -> None:
    """`changes` has the vessels' names."""
    book, say = sheets.new_book(results), results.wording
    vessels, noted = results.public("vessels"), results.workings["findings"]

    def about(places: "pd.Series[int]", *names: str) -> list[Column]:
        return [sheets.column(name, picked(vessels[name], places), say) for name in names]

    asks = noted["code"].isin(asking_codes()).to_numpy()
    listed = about(noted["vessel"][asks], "vessel_id", "name", "status")
    listed += sheets.columns(_findings(results, asks), _FINDINGS, say)
    book.table(say("sheet.findings"), listed, frozen=2)
    listed = about(results.workings["formations"]["vessel"], "vessel_id", "name")
    listed += sheets.columns(results.public("formations"), COLUMNS["formations"][1:], say)
    book.table(say("sheet.formations"), listed, frozen=3)
    add_items(book, results)
    _add_rejected(book, results)
    _add_left_out(book, results)
    _add_changes(book, changes)
    sheets.add_codes(book)
    sheets.add_about(book, results, say("label.left_out", count=int((~asks).sum())))
    book.save(path)


def _findings(results: Results, where: NDArray[np.bool_]) -> pa.Table:
    table = results.arrow("findings").append_column("message", results.messages)
    table = table.select(_FINDINGS).filter(where)
    until = table["decided_until"].cast(pa.int32()).cast(pa.date32())
    return table.drop_columns("decided_until").append_column("decided_until", until)


def _add_changes(book: Book, changes: pd.DataFrame) -> None:
    say = book.wording
    lines = change_lines(changes, say)
    shown = [
        *sheets.columns(lines, ("vessel_id", "name"), say),
        Column(say.label("change"), lines["text"], "wrapped", 110),
        Column(say.label("cause"), lines["cause"], "wrapped", 18),
    ]
    book.table(say("sheet.changes"), shown, frozen=2)


def _add_left_out(book: Book, results: Results) -> None:
    say, vessels = book.wording, results.public("left_out")
    shown = [
        *sheets.columns(vessels, ("vessel_id", "name"), say),
        Column(say.label("reason"), say.formatted(vessels["reason"], "term"), "wrapped", 45),
        *sheets.columns(vessels, (*CERTIFICATE, "source"), say),
    ]
    book.table(say("sheet.left_out"), shown, frozen=2)


def _add_rejected(book: Book, results: Results) -> None:
    """Each row as it was typed, under the letters of its own columns."""
    say, noted = book.wording, results.workings["findings"]
    reasons = noted[noted["code"].isin(rejecting_codes())].drop_duplicates("row").sort_values("row")
    rows = [results.rejected[row] for row in reasons["row"]]
    messages = results.messages.take(reasons.index.to_numpy())
    typed = [
        sheets.texts(
            column_letters(at + 1),
            [(row[at] or None) if at < len(row) else None for row in rows],
            14,
            "code",
        )
        for at in range(max(map(len, rows), default=0))
    ]
    source = sheets.column("source", addresses(reasons["row"].to_numpy(), results.sheets), say)
    book.table(
        say("sheet.rejected"),
        [source, Column(say.label("reason"), messages, "wrapped", 60), *typed],
        frozen=1,
    )
