"""A new figure, written as its cell and its column write figures."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from hawse.pipeline.migrate.edits import Edit
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Value
from hawse.validators.fields import field
from hawse.validators.vocabulary import fold, unit_factors, words

_FIGURE = re.compile(r"(?P<lead>\s*)(?P<digits>\d(?:[\d.,'’ \u00a0\u202f]*\d)?)(?P<tail>\D*)")
_TIMES = re.compile(r"\s*[1-6](?P<times>\s*[x×*]\s*)(?P<each>\d.*)", re.IGNORECASE)
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<group>\D)\d{3}(?:(?P<mark>(?!(?P=group))[.,])(?P<rest>\d+))?"
)
_DECIMAL = re.compile(r"\d+(?P<mark>[.,])(?P<rest>\d+)")
_SHOWS_MARK = re.compile(r"\s*\d+([.,])\d{1,2}(?!\d)")
_NO_FOR = {"yes": "no", "y": "n", "true": "false", "1": "0", "oui": "non", "waar": "onwaar"}
_NO_FOR |= {"wahr": "falsch", "vrai": "faux", "j": "n", "o": "n", "t": "f"}


@dataclass(frozen=True)
class Style:
    """`factor` is what one of the written unit is worth in the field's."""

    mark: str
    factor: float
    group: str = ""
    decimals: int = 0
    lead: str = ""
    tail: str = ""

    def number(self, value: float) -> float:
        """The value in the written unit. Five decimals bring any entry back when it is rounded."""
        return round(value / self.factor, 5)

    def text(self, value: float) -> str:
        """The value as it would be typed."""
        whole, _, rest = f"{self.number(value):,.5f}".partition(".")
        rest = rest.rstrip("0").ljust(self.decimals, "0")
        digits = whole.replace(",", self.group) + (self.mark + rest if rest else "")
        return self.lead + digits + self.tail


class Writer:
    """For one sheet: the edit that puts the entries of one cell into it."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._usual: dict[int, Value] = {}
        self._factors = {it.column: it.meaning.factor for it in sheet.layout.headings if it.meaning}

    def edit(self, row: int, column: int, entries: dict[str, float | str]) -> Edit:
        """`entries` are all that the cell holds: `2x 853` is a count and a mass."""
        was = self._sheet.grid.columns[column - 1][row - 1]
        name = next((it for it in entries if not it.endswith("_count")), next(iter(entries)))
        name = name.replace("_weaker", "")
        value = entries[name]
        if isinstance(value, str):
            return Edit(was, value)
        if field(name).kind == "flag":
            return Edit(was, self._no(was, column), value if isinstance(was, float) else None)
        if value == 0 and field(name).kind != "count":
            return Edit(was, "")
        sample = self._usual_cell(column) if was == "" else was
        times = _TIMES.fullmatch(sample) if isinstance(sample, str) else None
        alone = times["each"] if times else sample
        alone = re.split(r"\s*[/+]\s*", alone)[-1] if isinstance(alone, str) else alone
        style = self._style(alone, name, column)
        count = entries.get(name.replace("_kg", "_count")) if name.endswith("_kg") else None
        weaker = entries.get(name.replace("_chain", "_weaker_chain")) if "_chain" in name else None
        if isinstance(count, float) and count > 0:
            return Edit(
                was, f"{count:g}{times['times'] if times else 'x'}{style.text(value / count)}"
            )
        if isinstance(weaker, float) and 0 < weaker < value:
            return Edit(was, f"{replace(style, tail='').text(value)} / {style.text(weaker)}")
        return Edit(
            was,
            style.text(value),
            None if isinstance(sample, str) and sample else style.number(value),
        )

    def _style(self, sample: Value, name: str, column: int) -> Style:
        style = Style(self._mark, self._factors.get(column - 1, 1.0))
        if not isinstance(sample, str) or not (figure := _FIGURE.fullmatch(sample)):
            return style
        unit = unit_factors(field(name).unit).get(fold(figure["tail"]))
        if unit is not None or not figure["tail"].strip():
            style = replace(
                style, lead=figure["lead"], tail=figure["tail"], factor=unit or style.factor
            )
        grouped = _GROUPED.fullmatch(figure["digits"])
        # 1.425 is a thousand and more in kg, and one and a bit in tonnes.
        if grouped and (grouped["mark"] or style.factor <= 1):
            mark = grouped["mark"] or {".": ",", ",": "."}.get(grouped["group"], style.mark)
            return replace(
                style, group=grouped["group"], mark=mark, decimals=len(grouped["rest"] or "")
            )
        if decimal := _DECIMAL.fullmatch(figure["digits"]):
            return replace(style, mark=decimal["mark"], decimals=len(decimal["rest"]))
        return style

    @cached_property
    def _mark(self) -> str:
        """The sheet's decimal mark, for a cell that shows none."""
        cells = (it for column in self._sheet.grid.columns for it in column.distinct[:200])
        shown = (_SHOWS_MARK.match(it) for it in cells if isinstance(it, str))
        marks = Counter(match[1] for match in shown if match).most_common(1)
        return self._sheet.options.decimal_mark or (marks[0][0] if marks else ".")

    def _usual_cell(self, column: int) -> Value:
        """An empty cell takes the style of the first figure in its column."""
        if column not in self._usual:
            cells, header = self._sheet.grid.columns[column - 1], self._sheet.layout.header_rows[-1]
            below = (cells[at] for at in range(header + 1, len(cells.codes)))
            figures = (it for it in below if isinstance(it, float) or _FIGURE.fullmatch(str(it)))
            self._usual[column] = next(figures, "")
        return self._usual[column]

    def _no(self, was: Value, column: int) -> str:
        """A certificate's yes only ever turns to no. The column's own word goes first."""
        for text in self._sheet.grid.columns[column - 1].distinct:
            if isinstance(text, str) and fold(text) in words("no"):
                return text
        said = str(was).strip()
        word = _NO_FOR.get(fold(said), "no")
        return word.upper() if said.isupper() else word.capitalize() if said.istitle() else word
