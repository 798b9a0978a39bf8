"""For `hawse inspect`: how many of a sheet's rows count, and which column rules out the others."""

from datetime import date

import pandas as pd

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.pipeline.normalise.records import current_tables
from hawse.pipeline.normalise.sheet.rows import data_rows
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.setup.settings import Settings


def row_counts(
    reading: Reading, settings: Settings, as_of: date, say: Wording
) -> tuple[dict[int, list[str]], History]:
    """Return lines that count each sheet's rows, by sheet index, and the register's history."""
    rows = {sheet.index: data_rows(sheet, FindingLog())[0] for sheet in reading.sheets}
    _, history = current_tables(reading, rows, settings, as_of, FindingLog())
    lines = {}
    for sheet in reading.sheets:
        own = history.past[sheet_of(history.past["row"].to_numpy()) == sheet.index]
        repeated = int((sheet_of(history.repeats.index.to_numpy()) == sheet.index).sum())
        past, left_out = own[own["current_row"] >= 0], own[own["current_row"] < 0]
        current = len(rows[sheet.index]) - len(own) - repeated
        counts = {"current": current, "past": len(past), "left_out": len(left_out)}
        key = "inspect.counts_with_repeats" if repeated else "inspect.counts"
        lines[sheet.index] = [
            say(key, as_of=as_of, repeated=repeated, **counts),
            *_by_column("inspect.past", past, sheet, say),
            *_by_column("inspect.left_out", left_out, sheet, say),
        ]
    return lines, history


def _by_column(key: str, rows: pd.DataFrame, sheet: Sheet, say: Wording) -> list[str]:
    """Count rows that do not count by the column that ruled them out, a line for each."""

    def cause(name: str) -> str:
        heading = sheet.layout.used.get(name)
        return say("inspect.by", header=heading.text) if heading else say("inspect.with_vessel")

    counts = rows["column"].fillna("").map(cause).value_counts()
    return [f"  {say(key, count=count, cause=words)}" for words, count in counts.items()]
