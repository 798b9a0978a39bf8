"""What the workbooks share: columns made from the catalogue, and the sheets that explain them."""

from collections.abc import Iterable, Sequence

import pyarrow as pa
import pyarrow.compute as pc
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

import hawse
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.model.columns import flat, worded
from hawse.pipeline.write.workbooks.book import BOLD, MOST_ROWS, Book, put_text
from hawse.pipeline.write.workbooks.sheet_rows import Column, Kind
from hawse.validators import vocabulary
from hawse.validators.checks import check_names
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, field
from hawse.validators.findings import finding_kinds
from hawse.validators.outputs import COLUMNS

_CODES = ("eni", "vessel_id", "name", "formation", "certificate_number")
_FITTED, _WIDEST_FITTED = (*_CODES, "source"), 60
_WIDTHS = {
    "eni": 11, "vessel_id": 12, "name": 22, "vessel_type": 19, "code": 27, "field": 24, "unit": 6,
    "provision": 42, "source": 34, "message": 120, "before": 22, "after": 22, "formation": 11,
    "assumed": 60, "decided_until": 20,
}  # fmt: skip


def new_book(results: Results) -> Book:
    """An empty workbook in the run's language, with its imprint."""
    return Book(results.wording, results.basis.imprint(results.wording))


def column(name: str, values: pa.Array, say: Wording) -> Column:
    """A field under its label and unit, with its words translated and its figures left figures."""
    spec, width = field(name), _WIDTHS.get(name, 12.0)
    kind: Kind = "code" if name in _CODES else "text"
    if spec.kind in DATE_KINDS:
        return Column(say.heading(name), values, "date", width, say("format.open_ended"))
    if name == "assumed":
        values = worded(values, lambda names: names and say.format(names, "fields"))
    elif spec.kind in NUMERIC_KINDS:
        kind = "decimal" if spec.unit in ("m", "m²") else "number"
    elif spec.kind == "flag" or spec.terms or spec.choices:
        values = worded(values, lambda one: None if one is None else say.value(name, one))
        width = max(width, _longest(values) + 1)
    elif name in _FITTED and not pa.types.is_null(values.type):
        width = max(width, min(_longest(values) + 1, _WIDEST_FITTED))
    return Column(
        say("label.id") if name == "vessel_id" else say.heading(name), values, kind, width
    )


def _longest(values: pa.Array) -> int:
    values = flat(values)
    if pa.types.is_dictionary(values.type):
        return int(pc.max(pc.utf8_length(values.dictionary).take(values.indices)).as_py() or 0)
    return int(pc.max(pc.utf8_length(values)).as_py() or 0)


def columns(table: pa.Table, names: Iterable[str], say: Wording) -> list[Column]:
    """As `column`, for several fields of a table."""
    return [column(name, table[name], say) for name in names]


def kept_columns(vessels: pa.Table) -> list[Column]:
    """The register's own columns that the setting `keep` carries through, under their headers."""
    kept = (name for name in vessels.column_names if name not in COLUMNS["vessels"])
    return [Column(visible(name), vessels[name], "code", 18) for name in kept]


def texts(
    header: str, values: Sequence[str | None], width: float, kind: Kind = "wrapped"
) -> Column:
    """A column of Hawse's own sentences."""
    return Column(header, pa.array(values, pa.large_string()), kind, width)


def add_codes(book: Book) -> None:
    """The sheet that explains each status and finding."""
    say = book.wording
    rows: list[tuple[str | None, ...]] = [
        (say.format(status, "term"), say.label("status"), None, say(f"status.{status}"))
        for status in field("status").terms
    ]
    for kind in finding_kinds().values():
        category, severity = say.format(kind.category, "term"), say.format(kind.severity, "term")
        rows.append((kind.code, category, severity, say(f"meaning.{kind.key}")))
    headers = [*map(say.label, ("code", "category", "severity")), say("label.meaning")]
    listed = map(texts, headers, zip(*rows, strict=True), (32, 14, 16, 100))
    book.table(say("sheet.codes"), list(listed))


def add_about(book: Book, results: Results, *remarks: str) -> None:
    """The sheet that says under which rules and on which day the run was made."""
    say, editions = book.wording, results.rulebook.editions.values()
    sheet = book.sheet(say("sheet.about"))
    unverified = [] if results.basis.verified else [say("label.unverified")]
    lines = [
        (say("label.edition"), results.basis.editions(say)),
        *(("", say.format(each.title, "")) for each in editions),
        (say("label.as_of"), say.format(results.as_of, "date")),
        (say("label.version"), hawse.__version__),
        (say("label.rows"), say("label.row_counts", **vars(results.rows))),
        *(("", remark) for remark in (*unverified, say("label.empty_means"), *remarks)),
    ]
    for row, (label, text) in enumerate(lines, 1):
        put_text(sheet, row, 1, label).font = BOLD
        put_text(sheet, row, 2, text).alignment = Alignment(wrap_text=True)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 22, 110


class DropDowns:
    """Lists of values for input columns. Some are too long to stand in the rule itself.

    They go on a hidden sheet, in one column, so that it is never taken for a table.
    """

    def __init__(self, book: Book, anchor_types: Iterable[str]) -> None:
        self._book, self._anchor_types = book, tuple(anchor_types)
        self._first_rows: dict[tuple[str, ...], int] = {}

    def offer(self, sheet: Worksheet, index: int, name: str) -> None:
        """Gives a column the list of its field's values, if there is one."""
        if not (values := self._values(name)):
            return
        first = self._first_rows.setdefault(values, sum(map(len, self._first_rows)) + 1)
        lists = quote_sheetname(self._book.wording("sheet.lists"))
        source = f"{lists}!$A${first}:$A${first + len(values) - 1}"
        rule = DataValidation(type="list", formula1=source, allow_blank=True)
        letter = get_column_letter(index)
        rule.add(f"{letter}2:{letter}{MOST_ROWS + 1}")
        sheet.add_data_validation(rule)

    def _values(self, name: str) -> tuple[str, ...]:
        spec, say = field(name), self._book.wording
        if spec.choices:
            return tuple(
                say.format(each, spec.choices) for each in vocabulary.choice_values(spec.choices)
            )
        if name == "check":
            return tuple(check_names())
        if spec.kind == "anchor_type":
            return (say("label.ordinary"), *map(visible, self._anchor_types))
        return (say("format.yes"), say("format.no")) if spec.kind == "flag" else ()

    def finish(self) -> None:
        """Adds the hidden sheet that holds the lists."""
        sheet = self._book.sheet(self._book.wording("sheet.lists"))
        sheet.sheet_state = "hidden"
        for values, first in self._first_rows.items():
            for row, value in enumerate(values, first):
                put_text(sheet, row, 1, value)
