"""discrepancies.xlsx, for the authority: each finding, required against found."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.changes import changes_in_words
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.cells import addresses, column_letters
from hawse.pipeline.write import sheets
from hawse.pipeline.write.book import Book
from hawse.pipeline.write.sheet_rows import Column
from hawse.validators.findings import rejecting_codes
from hawse.validators.outputs import COLUMNS

_FINDINGS = (
    "severity", "category", "code", "required", "found", "unit", "message", "provision", "source",
    "field", "decided_until",
)  # fmt: skip


def write_discrepancies(results: Results, changes: pd.DataFrame, path: Path) -> None:
    book, say = sheets.new_book(results), results.wording
    vessels, findings = results.public("vessels"), results.public("findings")

    def about(table: str, *names: str) -> list[Column]:
        places = results.workings[table]["vessel"].to_numpy()
        owners = vessels.select(names).take(pa.array(places, mask=places < 0))
        return sheets.columns(owners, names, say)

    listed = about("findings", "vessel_id", "name", "status")
    book.table(say("sheet.findings"), listed + sheets.columns(findings, _FINDINGS, say), frozen=2)
    listed = about("formations", "vessel_id", "name")
    listed += sheets.columns(results.public("formations"), COLUMNS["formations"][1:], say)
    book.table(say("sheet.formations"), listed, frozen=3)
    _add_rejected(book, results, findings)
    said = changes_in_words(changes, say)
    shown = [sheets.column("vessel_id", said["vessel_id"], say)]
    shown += [
        Column(say.label(name), said[name], width=36 if name == "field" else 20)
        for name in COLUMNS["changes"][1:]
    ]
    book.table(say("sheet.changes"), shown, frozen=1)
    sheets.add_codes(book)
    sheets.add_about(book, results)
    book.save(path)


def _add_rejected(book: Book, results: Results, findings: pa.Table) -> None:
    """Each row as it was typed, under the letters of its own columns."""
    say, noted = book.wording, results.workings["findings"]
    reasons = noted[noted["code"].isin(rejecting_codes())].drop_duplicates("row").sort_values("row")
    rows = [results.rejected[row] for row in reasons["row"]]
    messages = pc.take(findings["message"], reasons.index.to_numpy())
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
