"""An empty register to fill in, with units, notes and drop-down lists."""

import re
from dataclasses import replace
from pathlib import Path

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks.book import new_book
from hawse.pipeline.write.workbooks.columns import (
    Column,
    drop_down_values,
    empty_column,
    text_column,
)
from hawse.validators.fields import field, table_kinds

# The template has the tables about vessels, and so leaves out the tests of anchor types.
_TABLES = [kind.name for kind in table_kinds().values() if "eni" in kind.fields]
_WIDTHS_BY_KIND = {"anchor_type": 18, "text": 20}


def write_template(path: Path, anchor_types: list[str], say: Wording) -> None:
    """Write a workbook with a sheet for each input table, and a last sheet with all the notes."""
    notes = [say("note.help")]
    with new_book(path, say, "Hawse") as book:
        for table in _TABLES:
            title = say(f"sheet.{table}")
            names = [name for name in table_kinds()[table].columns if name != "vessel_id"]
            sheet = book.add_table(title, [_input_column(name, say) for name in names], frozen=2)
            for index, name in enumerate(names):
                book.add_drop_down(sheet, index, drop_down_values(name, anchor_types, say))
                if note := note_on(name, say):
                    options = {"author": "Hawse", "width": 280, "height": 110}
                    sheet.write_comment(0, index, note, options)
                    notes.append(say.labelled(f"{title}, {say.heading(name)}", note))
        book.add_table(say("sheet.notes"), [text_column(say("label.note"), notes, 150)])


def note_on(name: str, say: Wording) -> str:
    """Return a field's note, or "". The fields for bow, stern and certificate share one note."""
    return say.texts.get(f"note.{re.sub('^(cert_)?(bow|stern)_', '', name)}", "")


def _input_column(name: str, say: Wording) -> Column:
    """Return an empty column that is wide enough for its longest choice, or for a few words."""
    column, spec = empty_column(name, 0, say), field(name)
    choices = drop_down_values(name, (), say) if spec.choices else ()
    longest = max(map(len, choices), default=_WIDTHS_BY_KIND.get(spec.kind, 0))
    kind = "code" if spec.kind in ("eni", "text") else column.kind
    return replace(column, kind=kind, min_width=max(column.min_width, longest + 2))
