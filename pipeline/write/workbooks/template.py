"""An empty register to fill in, with units, notes and drop-down lists."""

import re
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
from openpyxl.comments import Comment
from openpyxl.utils import get_column_letter

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks import sheets
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.validators.fields import DATE_KINDS, field, table_kinds
from hawse.validators.vocabulary import choice_values

# The tests of an anchor type belong to no vessel.
_TABLES = [kind.name for kind in table_kinds().values() if "eni" in kind.fields]
_WIDTHS = {"anchor_type": 18, "text": 20}


def note_on(name: str, say: Wording) -> str:
    """The bow, the stern and the certificate's entry share one note."""
    return say.texts.get(f"note.{re.sub('^(cert_)?(bow|stern)_', '', name)}", "")


def _column(name: str, say: Wording) -> Column:
    """Wide enough for the longest entry of its drop-down list, or for a sentence."""
    column, choice = sheets.column(name, pa.nulls(0), say), field(name).choices
    entries = [say.format(value, choice) for value in choice_values(choice)] if choice else []
    wanted = max(map(len, entries), default=_WIDTHS.get(field(name).kind, 0))
    return replace(column, width=max(column.width, wanted + 2))


def write_template(path: Path, anchor_types: list[str], say: Wording) -> None:
    """Writes a sheet for each table of input, with its notes and drop-down lists."""
    book = Book(say, "Hawse")
    drop_downs = sheets.DropDowns(book, anchor_types)
    notes = [say("note.help")]
    for table in _TABLES:
        title = say(f"sheet.{table}")
        names = [name for name in table_kinds()[table].columns if name != "vessel_id"]
        sheet = book.table(title, [_column(name, say) for name in names], frozen=2)
        for index, name in enumerate(names, 1):
            drop_downs.offer(sheet, index, name)
            whole_column = sheet.column_dimensions[get_column_letter(index)]
            if field(name).kind in ("eni", "text"):
                whole_column.number_format = "@"
            elif field(name).kind in DATE_KINDS:
                whole_column.number_format = say("format.excel_date")
            if note := note_on(name, say):
                sheet.cell(1, index).comment = Comment(note, "Hawse", height=110, width=280)
                notes.append(say.labelled(f"{title}, {say.heading(name)}", note))
    book.table(say("sheet.notes"), [sheets.texts(say("label.note"), notes, 150)])
    drop_downs.finish()
    book.save(path)
