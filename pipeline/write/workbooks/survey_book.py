"""The survey form as a workbook. read/formats/survey_form.py reads it back."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.survey import Group, Table, offered, survey_form
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.read.formats.survey_form import FOUND, RECORDED, SHOWN, TABLE
from hawse.pipeline.read.layout.nested import SURVEY
from hawse.pipeline.write.workbooks.book import A4, FONT, NAVY
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, field

_FIELDS_PER_ROW, _COLUMN_WIDTH, _FONT_SIZE, _LINE_HEIGHT = 14, 11, 10, 12.5
# A row to write in is 10 mm high on paper.
_WRITING_HEIGHT = 38
_FIRST_YEAR = 2000
# A long table repeats its header this often, so that each printed page has one.
_GROUPS_PER_HEADER = 5
_THIN = Side("thin", color="999999")
_FILLS = {"head": "DDE3EC", "known": "F2F2F2", "key": "FFFFFF", "empty": "FFF9D6"}


def write_survey(dossier: Dossier, say: Wording, path: Path, own_name: str) -> None:
    """Write a vessel's survey form. It tells the surveyor to save it as `own_name`."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Hawse"
    form = _Form(workbook, dossier, say)
    form.add_title(own_name)
    for table in survey_form(dossier, say):
        form.add_table(table)
    form.set_up_page()
    workbook.save(path)


def _write_cell(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    """Write a value. Text stays text, although openpyxl takes a leading = for a formula."""
    cell = sheet.cell(row, column, value)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.data_type = "s"
    return cell


class _Form:
    """The form's sheet, which grows row by row.

    The hidden column A has a marker that tells the reader what kind of row it is. Column B says
    what the row is about, and each further column holds a field.
    """

    def __init__(self, workbook: Workbook, dossier: Dossier, say: Wording) -> None:
        self.say, self.dossier, self.row, self.widest = say, dossier, 0, _FIELDS_PER_ROW
        self.sheet: Worksheet = workbook.create_sheet(say("survey.title"))
        self.lists: Worksheet = workbook.create_sheet(say("sheet.lists"))
        self.lists.sheet_state = "hidden"
        self.rules: dict[tuple[str, ...], DataValidation] = {}

    def add_title(self, own_name: str) -> None:
        """Add the hidden id of the vessel, the title and the instructions."""
        say, vessel = self.say, self.dossier.vessel
        key = "eni" if vessel["eni"] == vessel["vessel_id"] else "vessel_id"
        self._add_hidden_row(SURVEY, [key, vessel["vessel_id"]])
        size = (say.format(vessel[name], "dim") for name in ("length_m", "breadth_m", "draught_m"))
        facts = [say("survey.title"), say.format(vessel["name"], "quote"), vessel["vessel_id"]]
        facts += [say.value("vessel_type", vessel["vessel_type"]), " × ".join(size)]
        self._add_text(
            " · ".join(filter(None, facts)),
            Font(FONT, size=13, bold=True, color=NAVY.lstrip("#")),
            18,
        )
        self._add_text(say("survey.help"))
        self._add_text(say("survey.book_help", name=own_name))

    def add_table(self, table: Table) -> None:
        """Add one part of the form: its advice, its header, and the rows of each group."""
        say, part = self.say, table.part
        advice = say.texts.get(f"survey_help.{part.key}")
        if advice:
            self._add_text(advice, Font(FONT, size=_FONT_SIZE, italic=True), _LINE_HEIGHT + 4)
        key_field = part.keys[0] if part.keys else ""
        fields = [name for name in table.fields if name != key_field]
        # The vessel's own fields may continue in a further row. Other tables have a row a record.
        width = _FIELDS_PER_ROW if part.table == "vessels" else len(fields)
        for start in range(0, len(fields), width):
            names = fields[start : start + width]
            self.widest = max(self.widest, len(names))
            heads = [say.heading(name) + "\u00a0*" * (name in table.blanks) for name in names]
            heads.insert(0, say(f"survey_part.{part.key}"))
            self._add_row(SHOWN, heads, "head")
            self._add_hidden_row(f"{TABLE} {part.table}", [key_field, *names])
            for index, group in enumerate(table.groups):
                if index and index % _GROUPS_PER_HEADER == 0:
                    self._add_row(SHOWN, heads, "head")
                self._add_group(group, [key_field, *names], part.found)

    def set_up_page(self) -> None:
        """Fit the form to the width of a page, and lock all cells but those to fill in."""
        sheet = self.sheet
        sheet.column_dimensions["A"].hidden = True
        for column in range(2, self.widest + 3):
            sheet.column_dimensions[get_column_letter(column)].width = _COLUMN_WIDTH + 3 * (
                column == 2
            )
        sheet.print_area = f"B1:{get_column_letter(self.widest + 2)}{self.row}"
        sheet.page_setup.paperSize, sheet.page_setup.orientation = A4, "landscape"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.print_title_rows = "2:2"
        sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.3, bottom=0.5, footer=0.2)
        assert sheet.oddFooter is not None
        sheet.oddFooter.left.text = self.dossier.basis.imprint(self.say)[:180].replace("&", "&&")
        sheet.sheet_view.showGridLines = False
        sheet.protection.sheet = True
        sheet.protection.formatRows = sheet.protection.formatColumns = False

    def _add_group(self, group: Group, names: list[str], blank_rows: int) -> None:
        """Add what is on record about one subject, and then empty rows for what is found."""
        say, key_field = self.say, names[0]
        subject = say.value(key_field, group.keys[key_field]) if key_field in group.keys else ""
        for key, texts in group.known:
            label = say(f"survey.{key}")
            label = say.labelled(subject, label) if subject else label
            self._add_row(SHOWN, [label, *(texts.get(name, "") for name in names[1:])], "known")
        for index in range(max(blank_rows, len(group.gear))):
            if index < len(group.gear):
                self._add_anchor_on_record(f"{subject} {index + 1}", group.gear[index], names)
            self._start_row(" ".join([FOUND, *group.keys]), _WRITING_HEIGHT)
            for column, name in enumerate(names, 2):
                if name in group.keys:
                    self._write_box(column, self._key_value(name, group.keys[name]), "key")
                elif name:
                    self._write_input_box(column, name, group.most.get(name))
                else:
                    self._write_box(column, say("survey.found"), "key")

    def _add_anchor_on_record(self, title: str, anchor: dict[str, Any], names: list[str]) -> None:
        """Add an anchor's values on record: a row to look at, and a hidden one to read back."""
        say = self.say
        texts = [say.value(name, anchor[name]) if name in anchor else "" for name in names[1:]]
        self._add_row(SHOWN, [say.labelled(title, say("survey.record")), *texts], "known")
        flags = {name: bool(it) for name, it in anchor.items() if field(name).kind == "flag"}
        self._add_hidden_row(RECORDED, [(anchor | flags).get(name) for name in names])

    def _key_value(self, name: str, value: Any) -> Any:
        return self.say.value(name, value) if field(name).choices else value

    def _write_input_box(self, column: int, name: str, most: float | None) -> None:
        cell, kind = self._write_box(column, None, "empty"), field(name).kind
        cell.protection = Protection(locked=False)
        if kind in DATE_KINDS:
            cell.number_format = self.say("format.excel_date")
        elif kind not in NUMERIC_KINDS:
            cell.number_format = "@"  # so that what is typed stays text
        if texts := tuple(text for _, text in offered(name, self.dossier.basis, self.say)):
            self._drop_down(texts).add(cell.coordinate)
        elif name == "surveyed_on":
            bounds = {"formula1": f"DATE({_FIRST_YEAR},1,1)", "formula2": "TODAY()"}
            self._refuse(cell, self.say("survey.book_date"), type="date", **bounds)
        elif most is not None:
            # Excel only warns, since heavier anchors in the same survey allow a greater section.
            message = self.say("survey.cannot_float", most=most)
            bounds = {"formula1": "1", "formula2": str(most), "errorStyle": "warning"}
            self._refuse(cell, message, type="decimal", **bounds)

    def _refuse(self, cell: Cell, message: str, **condition: Any) -> None:
        """Let Excel show the message for a value that does not meet the condition."""
        rule = DataValidation(allow_blank=True, showErrorMessage=True, error=message, **condition)
        rule.add(cell.coordinate)
        self.sheet.add_data_validation(rule)

    def _drop_down(self, texts: tuple[str, ...]) -> DataValidation:
        """Return the drop-down list of these texts. The surveyor can still type other words."""
        if texts not in self.rules:
            first = sum(map(len, self.rules)) + 1
            for row, text in enumerate(texts, first):
                _write_cell(self.lists, row, 1, text)
            source = f"{quote_sheetname(self.lists.title)}!$A${first}:$A${first + len(texts) - 1}"
            self.rules[texts] = DataValidation(type="list", formula1=source, allow_blank=True)
            self.sheet.add_data_validation(self.rules[texts])
        return self.rules[texts]

    def _start_row(self, mark: str, height: float) -> None:
        self.row += 1
        _write_cell(self.sheet, self.row, 1, mark)
        self.sheet.row_dimensions[self.row].height = height

    def _add_hidden_row(self, mark: str, texts: Sequence[Any]) -> None:
        self._start_row(mark, _LINE_HEIGHT)
        for column, text in enumerate(texts, 2):
            _write_cell(self.sheet, self.row, column, text)
        self.sheet.row_dimensions[self.row].hidden = True

    def _add_text(self, text: str, font: Font | None = None, height: float = _LINE_HEIGHT) -> None:
        """Add a text across the whole width of the form."""
        lines = len(textwrap.wrap(text, _FIELDS_PER_ROW * _COLUMN_WIDTH))
        self._start_row(SHOWN, height + 1 + _LINE_HEIGHT * (lines - 1))
        cell = _write_cell(self.sheet, self.row, 2, text)
        cell.font = font or Font(FONT, size=_FONT_SIZE)
        cell.alignment = Alignment(vertical="bottom", wrap_text=True)
        self.sheet.merge_cells(f"B{self.row}:{get_column_letter(_FIELDS_PER_ROW + 2)}{self.row}")

    def _add_row(self, mark: str, texts: Sequence[str], fill: str) -> None:
        lines = max(len(textwrap.wrap(text, _COLUMN_WIDTH)) for text in texts)
        self._start_row(mark, _LINE_HEIGHT * lines + 2)
        for column, text in enumerate(texts, 2):
            self._write_box(column, text, fill)

    def _write_box(self, column: int, value: Any, fill: str) -> Cell:
        shown = visible(value) if isinstance(value, str) else value
        cell = _write_cell(self.sheet, self.row, column, shown)
        cell.font = Font(name=FONT, size=_FONT_SIZE, bold=column == 2 and fill != "known")
        cell.fill = PatternFill("solid", fgColor=_FILLS[fill])
        cell.border = Border(_THIN, _THIN, _THIN, _THIN)
        cell.alignment = Alignment("left", "center", wrap_text=True)
        return cell
