"""An overview as data: sentences, tables and charts, to be written as a workbook or as PDF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import pandas as pd

from hawse.pipeline.describe.wording.sentences import Wording

# The colours differ in lightness too, so that they work in grey print and for the colour-blind.
_SERIES_COLOURS = {
    "upgrade": "#B3261E", "unknown": "#F2C14E", "amend": "#5B8DB8", "compliant": "#1B4D3E",
    "exempt": "#CCCCCC", "surveyed": "#8C1D18", "certificate_only": "#E08E45", "likely": "#F7DC94",
}  # fmt: skip
_OTHER_COLOURS = (
    "#1F3A5F", "#F2C14E", "#5B8DB8", "#B3261E", "#CCCCCC", "#1B4D3E", "#E08E45", "#7A5195",
    "#8FC9A3", "#555555",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Table:
    """A table of figures. The index of `values` labels the rows, and NaN is unknown."""

    title: str
    values: pd.DataFrame
    # The heading of each column of `values`.
    labels: Mapping[Any, str]
    total: "pd.Series[Any] | None" = None
    # Headings above the headings, each with the number of columns that it covers.
    spans: Sequence[tuple[str, int]] = ()
    # The columns in tonnes, which always show one decimal.
    in_tonnes: Sequence[Any] = ()

    @property
    def headings(self) -> list[str]:
        return [self.labels[name] for name in self.values.columns]

    def rows(self, say: Wording) -> list[tuple[str, list[float]]]:
        """Return the label and the figures of each row, with the total last."""
        rows = list(zip(map(str, self.values.index), self.values.to_numpy().tolist(), strict=True))
        return rows if self.total is None else [*rows, (say("label.total"), self.total.tolist())]

    def texts(self, say: Wording) -> list[list[str]]:
        """Return `rows` as the language writes them."""
        styles = ["tenths" if name in self.in_tonnes else "n" for name in self.values.columns]
        return [[label, *map(say.format, figures, styles)] for label, figures in self.rows(say)]


@dataclass(frozen=True)
class Chart:
    """A bar chart of some columns of a table, with a bar for each row."""

    title: str
    table: Table
    columns: Sequence[Any]
    stacked: bool = True

    def series(self) -> list[tuple[Any, str, str]]:
        """Return each column with its label and its colour.

        A column with the key (span, figure) is named and coloured by its span.
        """
        spans = [title for title, count in self.table.spans for _ in range(count)]
        labels = dict(zip(self.table.values.columns, spans or self.table.headings, strict=True))
        return [
            (column, labels[column], _SERIES_COLOURS.get(column[0] if spans else column, colour))
            for column, colour in zip(self.columns, cycle(_OTHER_COLOURS))
        ]


@dataclass(frozen=True)
class Section:
    """The tables of one sheet, and a note on how to read them."""

    title: str
    tables: Sequence[Table]
    note: str = ""


@dataclass(frozen=True)
class Overview:
    """A first page with findings and charts, and the sections that hold the charts' tables."""

    title: str
    subtitle: str
    findings: Sequence[str]
    charts: Sequence[Chart]
    sections: Sequence[Section]


def counts_table(
    title: str, counts: pd.DataFrame, labels: Mapping[Any, str], say: Wording
) -> Table:
    """Return a table of counts with the totals of its columns and, if it has several, its rows."""
    if len(counts.columns) > 1:
        counts = counts.assign(total=counts.sum(axis="columns"))
    return Table(title, counts, {**labels, "total": say("label.total")}, counts.sum())
