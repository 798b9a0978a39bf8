"""The sheets that end each of a run's workbooks: what the codes mean, and how the run was made."""

import hawse
from hawse.pipeline.describe.results import Results
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.columns import text_column
from hawse.validators.fields import field
from hawse.validators.findings import finding_kinds


def add_codes(book: Book) -> None:
    """Add the sheet that explains each status and finding."""
    say = book.wording
    rows: list[tuple[str | None, ...]] = [
        (say.format(status, "term"), say.label("status"), None, say(f"status.{status}"))
        for status in field("status").terms
    ]
    for kind in finding_kinds().values():
        category, severity = say.format(kind.category, "term"), say.format(kind.severity, "term")
        rows.append((kind.code, category, severity, say(f"meaning.{kind.key}")))
    headers = [*map(say.label, ("code", "category", "severity")), say("label.meaning")]
    columns = map(text_column, headers, zip(*rows, strict=True), (32, 14, 16, 100))
    book.add_table(say("sheet.codes"), list(columns))


def add_about(book: Book, results: Results, *remarks: str) -> None:
    """Add the sheet that says under which rules and on which day the run was made."""
    say, editions = book.wording, results.rulebook.editions.values()
    unverified = [] if results.basis.verified else [say("label.unverified")]
    lines = [
        (say("label.edition"), results.basis.editions(say)),
        *(("", say.format(edition.title, "")) for edition in editions),
        (say("label.as_of"), say.format(results.as_of, "date")),
        (say("label.version"), hawse.__version__),
        (say("label.rows"), say("label.row_counts", **vars(results.rows))),
        *(("", remark) for remark in (*unverified, say("label.empty_means"), *remarks)),
    ]
    sheet = book.add_sheet(say("sheet.about"))
    sheet.set_column(0, 0, 22, book.style(bold=True, valign="top"))
    sheet.set_column(1, 1, 110, book.style(text_wrap=True, valign="top"))
    for row, (label, text) in enumerate(lines):
        sheet.write_string(row, 0, label)
        sheet.write_string(row, 1, text)
