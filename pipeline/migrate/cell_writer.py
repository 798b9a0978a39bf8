"""Writes a new figure in the style of its cell: decimal mark, grouping and unit."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from hawse.pipeline.migrate.edits import Edit
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Value, as_text
from hawse.validators.fields import field
from hawse.validators.vocabulary import fold, unit_factors, words

_FIGURE = re.compile(r"(?P<lead>\s*)(?P<digits>\d(?:[\d.,'’ \u00a0\u202f]*\d)?)(?P<tail>\D*)")
_COUNT_TIMES_MASS = re.compile(r"\s*[1-6](?P<times>\s*[x×*]\s*)(?P<each>\d.*)", re.IGNORECASE)
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<group>\D)\d{3}(?:(?P<mark>(?!(?P=group))[.,])(?P<rest>\d+))?"
)
_DECIMAL = re.compile(r"\d+(?P<mark>[.,])(?P<rest>\d+)")
_SHOWS_DECIMAL_MARK = re.compile(r"\s*\d+([.,])\d{1,2}(?!\d)")
_NO_FOR = {"yes": "no", "y": "n", "true": "false", "1": "0", "oui": "non", "waar": "onwaar"}
_NO_FOR |= {"wahr": "falsch", "vrai": "faux", "j": "n", "o": "n", "t": "f"}


# By field, the entries that one cell holds.
Entries = dict[str, float | str]


@dataclass(frozen=True)
class NumberStyle:
    """How a cell spells a figure, as in "1.425,0 kg"."""

    decimal_mark: str
    # What one of the cell's unit is worth in the field's unit: 1000 for a mass in tonnes.
    unit_factor: float
    group_mark: str = ""
    decimals: int = 0
    prefix: str = ""
    suffix: str = ""

    def number(self, value: float) -> float:
        """The value in the cell's unit. Five decimals are enough for any entry."""
        return round(value / self.unit_factor, 5)

    def text(self, value: float) -> str:
        """The value as it would be typed."""
        whole, _, fraction = f"{self.number(value):,.5f}".partition(".")
        fraction = fraction.rstrip("0").ljust(self.decimals, "0")
        digits = whole.replace(",", self.group_mark)
        if fraction:
            digits += self.decimal_mark + fraction
        return self.prefix + digits + self.suffix


class CellWriter:
    """Makes the edits for one sheet. Rows and columns count from 1."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._first_figure_rows: dict[int, int | None] = {}
        self._unit_factors = {
            heading.column + 1: heading.meaning.factor
            for heading in sheet.layout.headings
            if heading.meaning
        }

    def edit(self, row: int, column: int, entries: Entries) -> Edit:
        """The edit that puts the entries into a cell. "2x 853" holds a count and a mass."""
        cells = self._sheet.grid.columns[column - 1]
        old_value = cells[row - 1]
        model_row = row if old_value != "" else self._first_figure_row(column) or row
        model = cells[model_row - 1]
        text, number = self._content(entries, model, column)
        return Edit(old_value, text, number, model_row, isinstance(model, float) or model == "")

    def _content(self, entries: Entries, model: Value, column: int) -> tuple[str, float | None]:
        """The new text, and the figure in it if there is a single one."""
        name = min(entries, key=lambda name: name.endswith("_count") or "_weaker" in name)
        value = entries[name]
        if isinstance(value, str):
            return value, None
        if field(name).kind == "flag":
            return self._word_for_no(model, column), 0.0
        if value == 0 and field(name).kind != "count":
            return "", None

        multiple = _COUNT_TIMES_MASS.fullmatch(model) if isinstance(model, str) else None
        if isinstance(model, str):
            model = re.split(r"\s*[/+]\s*", multiple["each"] if multiple else model)[-1]
        style = self._style_of(model, name, column)
        second = next((other for key, other in entries.items() if key != name), None)
        if isinstance(second, float) and second > 0:
            if name.endswith("_kg"):
                times, each = multiple["times"] if multiple else "x", value / second
                return f"{second:g}{times}{style.text(each)}", style.number(each)
            if second < value:
                return f"{replace(style, suffix='').text(value)} / {style.text(second)}", None
        return style.text(value), style.number(value)

    def _style_of(self, model: Value, name: str, column: int) -> NumberStyle:
        style = NumberStyle(self._usual_decimal_mark, self._unit_factors.get(column, 1.0))
        if not isinstance(model, str) or not (figure := _FIGURE.fullmatch(model)):
            return style
        unit_factor = unit_factors(field(name).unit).get(fold(figure["tail"]))
        if unit_factor is not None or not figure["tail"].strip():
            style = replace(
                style,
                prefix=figure["lead"],
                suffix=figure["tail"],
                unit_factor=unit_factor or style.unit_factor,
            )
        grouped = _GROUPED.fullmatch(figure["digits"])
        # "1.425" means 1425 in a column of kilograms, but has three decimals in one of tonnes.
        if grouped and (grouped["mark"] or style.unit_factor <= 1):
            other_mark = {".": ",", ",": "."}.get(grouped["group"], style.decimal_mark)
            return replace(
                style,
                group_mark=grouped["group"],
                decimal_mark=grouped["mark"] or other_mark,
                decimals=len(grouped["rest"] or ""),
            )
        if decimal := _DECIMAL.fullmatch(figure["digits"]):
            return replace(style, decimal_mark=decimal["mark"], decimals=len(decimal["rest"]))
        return style

    @cached_property
    def _usual_decimal_mark(self) -> str:
        """The sheet's commonest decimal mark, for a cell that shows none."""
        values = (value for column in self._sheet.grid.columns for value in column.distinct[:200])
        matches = (_SHOWS_DECIMAL_MARK.match(value) for value in values if isinstance(value, str))
        commonest = Counter(match[1] for match in matches if match).most_common(1)
        return self._sheet.options.decimal_mark or (commonest[0][0] if commonest else ".")

    def _first_figure_row(self, column: int) -> int | None:
        if column not in self._first_figure_rows:
            cells = self._sheet.grid.columns[column - 1]
            body = range(self._sheet.layout.header_rows[-1] + 1, self._sheet.grid.height)
            self._first_figure_rows[column] = next(
                (index + 1 for index in body if _FIGURE.fullmatch(as_text(cells[index]))), None
            )
        return self._first_figure_rows[column]

    def _word_for_no(self, yes: Value, column: int) -> str:
        """The column's own word for no, or else the opposite of its word for yes.

        A migration only withdraws permissions, so it never needs a word for yes.
        """
        for value in self._sheet.grid.columns[column - 1].distinct:
            if isinstance(value, str) and fold(value) in words("no"):
                return value
        typed = as_text(yes)
        word = _NO_FOR.get(fold(typed), "no")
        return word.upper() if typed.isupper() else word.capitalize() if typed.istitle() else word
