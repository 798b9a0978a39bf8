"""Keeps owners out of the two places where input is quoted: findings and rejected rows.

When cells are pasted one column off, an owner's name stands under another header. So in a sheet
with owners, words are not quoted wherever they make no sense. The cell's address is always given.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, column_number, row_number, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.layout.owners import is_wording, owner_columns
from hawse.validators.fields import field

WITHHELD = "…"
# Unknown words in these columns must be quoted, so that the user can map them in the settings.
_KINDS_TO_QUOTE = ("choice", "flag", "anchor_type")
# In those columns, a word is suspect only within this many columns of an owner's column.
_FARTHEST_SHIFT = 2


def rejected_rows(rows: Cells, sheets: Sequence[Sheet]) -> dict[int, list[str]]:
    """Return the cells of each row by its address, without any text that could name an owner."""
    typed = {}
    for sheet in sheets:
        personal = owner_columns(sheet.layout)
        for row in rows[sheet_of(rows) == sheet.index].tolist():
            typed[row] = [
                WITHHELD if text and personal and (at in personal or is_wording(text)) else text
                for at, text in enumerate(sheet.grid.row(row_number(row) - 1))
            ]
    return typed


def withhold_owners(log: FindingLog, sheets: Sequence[Sheet]) -> None:
    """Replace each quotation in the findings that could name an owner by an ellipsis."""
    with_owners = [sheet for sheet in sheets if owner_columns(sheet.layout)]
    if not with_owners:
        return
    quoted = log.frame().dropna(subset="typed")["cell"].to_numpy()
    cells = [_cells_to_withhold(sheet, quoted) for sheet in with_owners]
    log.withhold_quotations(np.concatenate(cells), WITHHELD)


def _cells_to_withhold(sheet: Sheet, quoted: Cells) -> Cells:
    """Return those `quoted` cells of a sheet that may hold an owner's name or address."""
    first_row, personal = sheet.layout.header_rows[-1] + 1, owner_columns(sheet.layout)
    quoted = quoted[(sheet_of(quoted) == sheet.index) & (row_number(quoted) > first_row)]
    withheld = np.isin(column_number(quoted) - 1, personal)
    owners = [text for at in personal for text in sheet.grid.columns[at].texts.to_pylist()]
    for name, heading in sheet.layout.used.items():
        here = np.flatnonzero(column_number(quoted) - 1 == heading.column)
        rows = row_number(quoted[here]) - 1
        column = sheet.grid.columns[heading.column].take(rows)
        texts = pd.Series(column.spread(column.texts, object), dtype=object)
        suspect = texts.map(is_wording).to_numpy(dtype=bool)
        if field(name).kind in _KINDS_TO_QUOTE and len(here):
            # Cells that have moved left leave an owner's column empty.
            has_gap = ~np.all([sheet.grid.columns[at].filled[rows] for at in personal], axis=0)
            is_beside = min(abs(heading.column - at) for at in personal) <= _FARTHEST_SHIFT
            is_rare = ~texts.duplicated(keep=False).to_numpy()
            suspect = suspect & (texts.isin(owners).to_numpy() | (is_beside & (has_gap | is_rare)))
        withheld[here] |= suspect
    return np.asarray(quoted[withheld])
