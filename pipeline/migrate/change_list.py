"""The list of changes, with the keys by which an authority loads it into its own system."""

import pandas as pd

from hawse.pipeline.migrate.amendments import Amendments
from hawse.pipeline.migrate.editor import RegisterEditor
from hawse.pipeline.migrate.entry_cells import located
from hawse.pipeline.migrate.formulas import worksheet_name
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.read import Reading, Sheet
from hawse.pipeline.read.grid import as_text
from hawse.pipeline.validate_results import validate_table
from hawse.validators.schemas.migration import change_list_schema

# An entry gets a row for each distinct value of these. The copies of a repeated record share one.
_PLACE = ["file", "sheet", "header", "record_id", "new_cell"]


def change_list(amendments: Amendments, editor: RegisterEditor, reading: Reading) -> pd.DataFrame:
    """The rows of changes.csv: one for each entry and each record that holds it."""
    cells = _described_cells(editor, reading)
    places = cells.groupby(["amendment", *_PLACE])["source"].agg("; ".join).reset_index()
    made = amendments.to_make[["vessel", "formation", "field", "before", "after", "provision"]]
    vessels = amendments.vessels[["vessel_id", "certificate_number"]]
    vessels = vessels.assign(signed_on=amendments.cases["signed_on"])
    changes = places.join(made, on="amendment").join(vessels, on="vessel")
    for name in ("before", "after"):
        changes[name] = changes[name].map(_as_typed, na_action="ignore")

    schema = change_list_schema(amendments.vessels)
    changes = changes[list(schema.columns)]
    changes = changes.astype({name: "str" for name in schema.columns if name != "signed_on"})
    validate_table(schema, changes)
    return changes


def _described_cells(editor: RegisterEditor, reading: Reading) -> pd.DataFrame:
    """A row for each cell that changes, with its `amendment`, its address and its place."""
    entries = editor.entries_to_make().sort_values("cell")
    sheets, edits = {sheet.index: sheet for sheet in reading.sheets}, editor.edits(entries)
    key_columns = _record_id_columns(reading)
    places = []
    for _, index, row, column in located(entries["cell"]):
        sheet, key_column = sheets[index], key_columns.get(_table_of(sheets[index]))
        header = next(it.text for it in sheet.layout.headings if it.column == column - 1)
        record_id = "" if key_column is None else as_text(sheet.grid.columns[key_column][row - 1])
        new_cell = as_text(edits[index][row, column].new_value)
        places.append((sheet.file, worksheet_name(sheet), header, record_id, new_cell))
    return pd.DataFrame(places, columns=_PLACE, dtype="str").assign(
        amendment=entries["amendment"].to_numpy(),
        source=addresses(entries["cell"].to_numpy(), reading.places).to_pandas().astype("str"),
    )


def _record_id_columns(reading: Reading) -> dict[tuple[str, str], int]:
    """The column of each table's own key. Formations in wide columns share their vessel's key."""
    return {
        _table_of(sheet): heading.column
        for sheet in reversed(reading.sheets)
        if (heading := sheet.layout.used.get("record_id"))
    }


def _table_of(sheet: Sheet) -> tuple[str, str]:
    return sheet.file, worksheet_name(sheet)


def _as_typed(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"
