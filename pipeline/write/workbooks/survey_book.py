"""The survey form as a workbook of one A4 sheet. read/formats/survey_form.py reads it back."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation

from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.survey import Group, Table, offered, survey_form
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.read.formats.survey_form import FOUND, SHOWN, TABLE
from hawse.pipeline.read.layout.nested import SURVEY
from hawse.pipeline.write.workbooks.book import FONT, NAVY, Book, put_text
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, field

_ACROSS, _WIDTH, _POINTS, _LINE_HEIGHT = 12, 13, 9, 11.5
_THIN = Side("thin", color="999999")
_FILLS = {"head": "DDE3EC", "known": "F2F2F2", "key": "FFFFFF", "empty": "FFF9D6"}


def write_survey(dossier: Dossier, say: Wording, path: Path, own_name: str) -> None:
    """`own_name` is a file name that no other survey has."""
    book = Book(say, dossier.basis.imprint(say))
    form = _Form(book, dossier)
    form.top(own_name)
    for table in survey_form(dossier, say):
        form.part(table)
    form.finish()
    book.save(path)


class _Form:
    """Column A holds the marks, column B what a line is about, and the others a field each."""

    def __init__(self, book: Book, dossier: Dossier) -> None:
        self.say, self.dossier, self.row, self.widest = book.wording, dossier, 0, _ACROSS
        self.sheet = book.sheet(self.say("survey.title"))
        self.lists = book.sheet(self.say("sheet.lists"))
        self.rules: dict[tuple[str, ...], DataValidation] = {}

    def top(self, own_name: str) -> None:
        say, vessel = self.say, self.dossier.vessel
        key = "eni" if vessel["eni"] == vessel["vessel_id"] else "vessel_id"
        self._hidden(SURVEY, [key, vessel["vessel_id"]])
        size = (say.format(vessel[name], "dim") for name in ("length_m", "breadth_m", "draught_m"))
        facts = [say("survey.title"), say.format(vessel["name"], "quote"), vessel["vessel_id"]]
        facts += [say.value("vessel_type", vessel["vessel_type"]), " × ".join(size)]
        self._prose(" · ".join(filter(None, facts)), Font(FONT, size=13, bold=True, color=NAVY), 18)
        self._prose(say("survey.help"))
        self._prose(say("survey.book_help", name=own_name))

    def part(self, table: Table) -> None:
        say, part = self.say, table.part
        advice = say.texts.get(f"survey_help.{part.key}")
        if advice:
            self._prose(advice, Font(FONT, size=_POINTS, italic=True), _LINE_HEIGHT + 4)
        lead = part.keys[0] if part.keys else ""
        fields = [name for name in table.fields if name != lead]
        # The vessel's own fields may go on in a further row; a row of another table may not.
        width = _ACROSS if part.table == "vessels" else len(fields)
        for start in range(0, len(fields), width):
            names = fields[start : start + width]
            self.widest = max(self.widest, len(names))
            heads = [say.heading(name) + "\u00a0*" * (name in table.blanks) for name in names]
            self._line(SHOWN, [say(f"survey_part.{part.key}"), *heads], "head")
            self._hidden(f"{TABLE} {part.table}", [lead, *names])
            for group in table.groups:
                self._group(group, [lead, *names], part.found)

    def finish(self) -> None:
        sheet = self.sheet
        sheet.column_dimensions["A"].hidden = True
        for column in range(2, self.widest + 3):
            sheet.column_dimensions[get_column_letter(column)].width = _WIDTH + 3 * (column == 2)
        sheet.print_area = f"B1:{get_column_letter(self.widest + 2)}{self.row}"
        sheet.page_setup.fitToHeight = 1
        sheet.page_margins.top, sheet.page_margins.bottom = 0.3, 0.5
        sheet.page_margins.footer = 0.2
        assert sheet.oddHeader is not None
        sheet.oddHeader.left.text = None
        sheet.sheet_view.showGridLines = False
        sheet.protection.sheet = True
        sheet.protection.formatRows = sheet.protection.formatColumns = False
        self.lists.sheet_state = "hidden"

    def _group(self, group: Group, names: list[str], lines: int) -> None:
        say, lead = self.say, names[0]
        subject = say.value(lead, group.keys[lead]) if lead in group.keys else ""
        for key, texts in group.known:
            label = say(f"survey.{key}")
            label = say.labelled(subject, label) if subject else label
            self._line(SHOWN, [label, *(texts.get(name, "") for name in names[1:])], "known")
        for _ in range(lines):
            self._mark(" ".join([FOUND, *group.keys]), 2 * _LINE_HEIGHT if subject else 17)
            for column, name in enumerate(names, 2):
                if name in group.keys:
                    self._put(column, self._key(name, group.keys[name]), "key")
                elif name:
                    self._empty(column, name)
                else:
                    self._put(column, say("survey.found"), "key")

    def _key(self, name: str, value: Any) -> Any:
        return self.say.value(name, value) if field(name).choices else value

    def _empty(self, column: int, name: str) -> None:
        cell, kind = self._put(column, None, "empty"), field(name).kind
        cell.protection = Protection(locked=False)
        if kind in DATE_KINDS:
            cell.number_format = self.say("format.excel_date")
        elif kind not in NUMERIC_KINDS:
            cell.number_format = "@"  # so that what is typed stays text
        if texts := tuple(text for _, text in offered(name, self.dossier.basis, self.say)):
            self._rule(texts).add(cell.coordinate)

    def _rule(self, texts: tuple[str, ...]) -> DataValidation:
        """A drop-down list, which takes other words too."""
        if texts not in self.rules:
            first = sum(map(len, self.rules)) + 1
            for row, text in enumerate(texts, first):
                put_text(self.lists, row, 1, text)
            source = f"{quote_sheetname(self.lists.title)}!$A${first}:$A${first + len(texts) - 1}"
            self.rules[texts] = DataValidation(type="list", formula1=source, allow_blank=True)
            self.sheet.add_data_validation(self.rules[texts])
        return self.rules[texts]

    def _mark(self, mark: str, height: float) -> None:
        self.row += 1
        put_text(self.sheet, self.row, 1, mark)
        self.sheet.row_dimensions[self.row].height = height

    def _hidden(self, mark: str, texts: Sequence[str]) -> None:
        self._mark(mark, _LINE_HEIGHT)
        for column, text in enumerate(texts, 2):
            put_text(self.sheet, self.row, column, text)
        self.sheet.row_dimensions[self.row].hidden = True

    def _prose(self, text: str, font: Font | None = None, height: float = _LINE_HEIGHT) -> None:
        self._mark(SHOWN, height + 1)
        put_text(self.sheet, self.row, 2, text).font = font or Font(FONT, size=_POINTS)

    def _line(self, mark: str, texts: Sequence[str], look: str) -> None:
        lines = max(len(textwrap.wrap(text, _WIDTH + 1)) for text in texts)
        self._mark(mark, _LINE_HEIGHT * lines + 2)
        for column, text in enumerate(texts, 2):
            self._put(column, text, look)

    def _put(self, column: int, value: Any, look: str) -> Cell:
        if isinstance(value, str):
            cell = put_text(self.sheet, self.row, column, visible(value))
        else:
            cell = put_text(self.sheet, self.row, column, "")
            cell.value = value
        cell.font = Font(name=FONT, size=_POINTS, bold=column == 2 and look != "known")
        cell.fill = PatternFill("solid", fgColor=_FILLS[look])
        cell.border = Border(_THIN, _THIN, _THIN, _THIN)
        cell.alignment = Alignment("left", "center", wrap_text=True)
        return cell
