"""Collects the user's own columns that the setting `keep` carries through to the results."""

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import row_number, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.read.layout.headers.rows import key
from hawse.rules.bounds import Texts
from hawse.validators.fields import PERSONAL
from hawse.validators.schemas import columns_of

# Names that the results, or the tables that are made from them, use for something else.
_RESERVED_NAMES = {*columns_of("vessels"), "vessel"}


def kept_columns(
    headers: tuple[str, ...], reading: Reading, register: Register, log: FindingLog
) -> dict[str, Texts]:
    """Return one text per vessel for each header. A vessel's differing texts are joined by "; ".

    A header that no sheet has gives an empty column, so that the results keep their shape.
    """
    sheets = [sheet for sheet in reading.sheets if sheet.layout.kind.name == "vessels"]
    kept = {}
    for header in headers:
        found = [
            _texts_by_vessel(sheet, heading.column, register)
            for sheet in sheets
            for heading in sheet.layout.headings
            if key(heading.text) == key(header)
        ]
        if any(_is_owner_column(sheet, header) for sheet in sheets):
            found = []
            log.add("owner_not_kept", typed=header)
        else:
            log.add("setting_unused", not found, typed=f'keep = "{header}"')
        texts = np.full(register.vessel_count, None)
        if found:
            rows = pd.concat(found).drop_duplicates()
            alone = ~rows["vessel"].duplicated(keep=False)
            joined = rows[~alone].sort_values("text").groupby("vessel")["text"].agg("; ".join)
            texts[rows.loc[alone, "vessel"]] = rows.loc[alone, "text"]
            texts[joined.index.to_numpy(dtype=np.intp)] = joined
        kept[f"{header} (register)" if header in _RESERVED_NAMES else header] = texts
    return kept


def _is_owner_column(sheet: Sheet, header: str) -> bool:
    """Return whether the header is that of the owner's name or address in this sheet."""
    used = sheet.layout.used
    return any(key(used[name].text) == key(header) for name in PERSONAL if name in used)


def _texts_by_vessel(sheet: Sheet, at: int, register: Register) -> pd.DataFrame:
    """Return the `vessel` and the `text` of each filled cell in column `at` of a sheet."""
    vessels = register.tables["vessels"]
    here = sheet_of(vessels.rows) == sheet.index
    column = sheet.grid.columns[at].take(row_number(vessels.rows[here]) - 1)
    found = {"vessel": vessels.vessel[here], "text": column.spread(column.texts, object)}
    return pd.DataFrame(found)[column.filled]
