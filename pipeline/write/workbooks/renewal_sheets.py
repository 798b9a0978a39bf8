"""For analysts: how many vessels meet each deadline, and each provision's, in each year."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.assess.renewal.years import years
from hawse.pipeline.describe.fleet import renewal
from hawse.pipeline.describe.results import Results
from hawse.pipeline.write.workbooks.book import Book, put_text
from hawse.pipeline.write.workbooks.charts import add_chart_sheet
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.pipeline.write.workbooks.sheets import texts
from hawse.rules.renewal.questions import MissingFacts

# What tells two rows of one article apart, whatever is known of the vessels.
_WHOM = (
    MissingFacts.CERTIFIED
    | MissingFacts.KEEL_BEFORE
    | MissingFacts.SIZE
    | MissingFacts.CRAFT
    | MissingFacts.SEEN_ON_BOARD
)


def add_deadlines(book: Book, results: Results) -> None:
    """A chart by deadline, and a table with a row for each provision that reaches a vessel."""
    counted = years(results.renewal)
    _add_chart(book, results, counted.deadlines)
    _add_table(book, results, counted.provisions[counted.provisions.any(axis=1)])


def _add_chart(book: Book, results: Results, counts: pd.DataFrame) -> None:
    say, title = results.wording, results.wording("sheet.deadlines")
    labels = [
        say.format(day, "date") if isinstance(day, date) else say("renewal.next_renewal")
        for day in counts.columns
    ]
    series = dict(zip(labels, labels, strict=True)) or {"none": say("label.vessels")}
    counts = counts.set_axis(labels, axis=1).reindex(columns=list(series), fill_value=0)
    add_chart_sheet(book, title, say("renewal.year"), counts, series)
    edition = say("renewal.edition", edition=renewal.editions(results.renewal))
    for row, note in enumerate((say("renewal.counting"), edition), len(counts) + 28):
        put_text(book.workbook[title], row, 1, note)


def _add_table(book: Book, results: Results, counts: pd.DataFrame) -> None:
    fleet, say = results.renewal, results.wording
    rows = [fleet.provisions[at] for at in counts.index]
    words = [renewal.worded(row, fleet.rules[row.area], _WHOM, say) for row in rows]
    columns = [
        texts(say("renewal.article"), [each.reference for each in words], 20),
        texts(say("renewal.subject"), [each.subject for each in words], 44),
        texts(say("renewal.table"), [f"{row.edition} {row.table}" for row in rows], 20),
        texts(say("renewal.term"), [each.term for each in words], 28),
        texts(say("renewal.condition"), [renewal.condition(each, say) for each in words], 50),
    ]
    for name, values in counts.items():
        header, width = (say(f"renewal.{name}"), 14) if isinstance(name, str) else (str(name), 7)
        columns.append(Column(header, pa.array(values.to_numpy(np.int64)), "number", width))
    book.table(say("sheet.provisions"), columns, frozen=2)
