"""The sheets that count, by year, the vessels that reach each deadline and each provision."""

from datetime import date

import pandas as pd

from hawse.pipeline.assess.renewal.years import years
from hawse.pipeline.describe.fleet import renewal
from hawse.pipeline.describe.fleet.exhibits import counts_table
from hawse.pipeline.describe.results import Results
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.charts import add_chart_sheet
from hawse.pipeline.write.workbooks.columns import Column, text_column
from hawse.rules.renewal.questions import Uncertainty

# The table always states these conditions, because they tell the rows of one article apart.
_STATED_CONDITIONS = (
    Uncertainty.CERTIFIED
    | Uncertainty.KEEL_BEFORE
    | Uncertainty.SIZE
    | Uncertainty.CRAFT
    | Uncertainty.SEEN_ON_BOARD
)


def add_deadlines(book: Book, results: Results) -> None:
    """Add a chart by deadline, and a table of the provisions that apply to any vessel."""
    counts = years(results.renewal)
    _add_deadline_chart(book, results, counts.deadlines)
    _add_provision_table(book, results, counts.provisions[counts.provisions.any(axis=1)])


def _add_deadline_chart(book: Book, results: Results, counts: pd.DataFrame) -> None:
    say = results.wording
    deadlines = [
        say.format(day, "date") if isinstance(day, date) else say("renewal.next_renewal")
        for day in counts.columns
    ]
    counts = counts.set_axis(deadlines, axis="columns").rename_axis(say("renewal.year"))
    if not deadlines:
        counts[say("label.vessels")] = 0
    edition = say("renewal.edition", edition=renewal.editions(results.renewal))
    labels = {name: name for name in counts.columns}
    notes = say("overview.not_anchors"), say("renewal.counting"), edition
    add_chart_sheet(book, counts_table(say("overview.deadlines"), counts, labels, say), notes)


def _add_provision_table(book: Book, results: Results, counts: pd.DataFrame) -> None:
    checklists, say = results.renewal, results.wording
    rows = [checklists.provisions[number] for number in counts.index]
    texts = [
        renewal.worded(row, checklists.rules[row.area], _STATED_CONDITIONS, say) for row in rows
    ]
    columns = [
        text_column(say("renewal.article"), (text.reference for text in texts), 20),
        text_column(say("renewal.subject"), (text.subject for text in texts), 44),
        text_column(say("renewal.table"), (f"{row.edition} {row.table}" for row in rows), 20),
        text_column(say("renewal.term"), (text.term for text in texts), 28),
        text_column(say("renewal.condition"), (renewal.condition(text, say) for text in texts), 50),
    ]
    for name, values in counts.items():
        header, width = (say(f"renewal.{name}"), 14) if isinstance(name, str) else (str(name), 7)
        columns.append(Column(header, values, "number", width))
    book.add_table(say("sheet.provisions"), columns, frozen=2)
