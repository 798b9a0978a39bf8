"""The formulas of an xlsx workbook, each with the cells that it refers to."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import MAX_COLUMN, MAX_ROW

from hawse.pipeline.migrate.formats.workbooks import worksheet_parts
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.xml import parsed

_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>]")
# These functions work out which cells to read only when they are calculated.
_COMPUTED_REFERENCES = ("INDIRECT(", "OFFSET(")
_RANGE = re.compile(r"\$?[A-Z]{1,3}\$?\d+(:\$?[A-Z]{1,3}\$?\d+)?|[$A-Z]+:[$A-Z]+|[$\d]+:[$\d]+")
_OTHER_WORKBOOK = re.compile(r"\[(?P<number>\d+)\](?P<sheet>.*)")


class Area(NamedTuple):
    """A rectangle of cells, by default the whole sheet. Rows and columns count from 1.

    `file` is a file's name without its folders, in lower case, as links between workbooks give it.
    """

    file: str
    sheet: str
    top: int = 1
    left: int = 1
    bottom: int = MAX_ROW
    right: int = MAX_COLUMN


class Formula(NamedTuple):
    # One cell, or several for an array formula.
    result: Area
    inputs: list[Area]


def link_name(path: str) -> str:
    """A file's name in the form that `Area.file` has."""
    return re.split(r"[/\\]", path)[-1].lower()


def formulas_in(package: Package, file: str) -> Iterator[Formula]:
    """A reference that cannot be resolved counts as one to the whole workbook."""
    resolver = _Resolver(package, link_name(file))
    for sheet, part in worksheet_parts(package).items():
        for address, text in _formula_texts(package.read(part)):
            result = _area(link_name(file), sheet, address)
            yield Formula(result, list(resolver.inputs(text, result)))


def _formula_texts(xml: bytes) -> Iterator[tuple[str, str | None]]:
    """Each formula's address and text. The text is None where it cannot be told."""
    if not _HAS_FORMULA.search(xml):
        return
    # Excel stores a formula that was filled down once, and its copies refer to that one.
    shared: dict[str | None, Translator] = {}
    for _, row in etree.iterparse(io.BytesIO(xml), tag="{*}row", recover=True, huge_tree=True):
        for formula in row.iter("{*}f"):
            address = formula.getparent().get("r", "A:XFD")
            text = f"={formula.text}" if formula.text else None
            try:
                if formula.get("t") != "shared":
                    address = formula.get("ref", address)
                elif text:
                    shared[formula.get("si")] = Translator(text, address)
                else:
                    text = shared[formula.get("si")].translate_formula(address)
            except (KeyError, ValueError, TokenizerError, TranslatorError):
                text = None
            yield address, text
        row.clear()


def _area(file: str, sheet: str, address: str) -> Area:
    left, top, right, bottom = range_boundaries(address)
    return Area(file, sheet, top or 1, left or 1, bottom or MAX_ROW, right or MAX_COLUMN)


class _Resolver:
    """Turns ranges, defined names and references to tables into areas."""

    def __init__(self, package: Package, file: str) -> None:
        parts, book = worksheet_parts(package), parsed(package.read(package.book))
        self._file = file
        self._sheets = {name.lower(): name for name in parts}
        self._whole_workbook = [Area(file, name) for name in parts]
        self._names: dict[str, list[str]] = {}
        for name in book.iterfind("{*}definedNames/{*}definedName"):
            self._names.setdefault(name.get("name", "").lower(), []).append(f"={name.text}")
        self._tables: dict[str, tuple[Area, list[str]]] = {}
        for sheet, part in parts.items():
            for table in (parsed(package.read(it)) for it in package.related(part, "table")):
                headers = [column.get("name").lower() for column in table.iter("{*}tableColumn")]
                area = _area(file, sheet, table.get("ref"))
                self._tables[table.get("displayName").lower()] = (area, headers)
        # `[1]Fleet!A1` is a cell in the first of these workbooks.
        relations = package.relations(package.book)
        self._linked_files = [
            [link_name(unquote(it.part)) for it in package.relations(relations[key].part).values()]
            for link in book.iterfind("{*}externalReferences/{*}externalReference")
            for key in link.values()
            if key in relations
        ]

    def inputs(self, text: str | None, cell: Area, via: tuple[str, ...] = ()) -> Iterator[Area]:
        """The areas that a formula in `cell` reads. `via` has the names that led to the text."""
        try:
            if text is None or any(name in text.upper() for name in _COMPUTED_REFERENCES):
                raise LookupError
            for token in Tokenizer(text).items:
                if token.subtype == Token.RANGE:
                    yield from self._resolve(token.value, cell, via)
                elif token.type == Token.FUNC and ":" in token.value:  # A1:INDEX(…)
                    raise LookupError
        except (LookupError, ValueError, TokenizerError):
            yield from self._whole_workbook

    def _resolve(self, reference: str, cell: Area, via: tuple[str, ...]) -> Iterator[Area]:
        prefix, _, target = reference.rpartition("!")
        sheet = prefix.strip("'").replace("''", "'")
        is_range = _RANGE.fullmatch(target.upper())
        if link := _OTHER_WORKBOOK.fullmatch(sheet):
            for file in self._linked_files[int(link["number"]) - 1]:
                yield _area(file, link["sheet"], target) if is_range else Area(file, "")
        elif is_range:
            if via and target.count("$") < 2:  # a relative name moves with the cell that uses it
                raise LookupError
            yield _area(self._file, self._sheets[sheet.lower()] if sheet else cell.sheet, target)
        elif "[" in target or target.lower() in self._tables:
            yield self._in_table(target.lower(), cell)
        elif ":" in target:  # a range between two names
            raise LookupError
        elif target.lower() not in via:
            # A name that is not defined is a variable of LET, or an error. It reads no cell.
            for definition in self._names.get(target.lower(), ()):
                yield from self.inputs(definition, cell, (*via, target.lower()))

    def _in_table(self, reference: str, cell: Area) -> Area:
        """A reference such as `Fleet[Mass]` or `Fleet[[#This Row],[Mass]]`."""
        area, headers = self._tables[reference.partition("[")[0]]
        named = re.findall(r"\[([^\[\]]+)\]", reference)
        columns = [area.left + headers.index(name) for name in named if not name.startswith("#")]
        if columns:
            area = area._replace(left=min(columns), right=max(columns))
        return area._replace(top=cell.top, bottom=cell.bottom) if "#this row" in named else area
