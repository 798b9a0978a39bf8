"""Tells the data rows of a sheet from totals, notes, repeated headers and shifted rows."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.model.cells import cell
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.normalise.values.enis import look_like_enis, read_eni
from hawse.pipeline.normalise.values.numbers import read_figure
from hawse.pipeline.normalise.values.words import read_choice
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import as_text
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.read.layout.joined import SameRows
from hawse.rules.bounds import Flags
from hawse.validators.fields import field, table_kinds
from hawse.validators.plausibility import LONGEST_VESSEL_M
from hawse.validators.vocabulary import choice_names, fold, tokens, words

_LONGEST_NAME = 60
_PLURAL_ENDINGS = ("s", "x", "e", "n", "en", "es")
_COUNT = re.compile(r"\(\d+\)$")


def data_rows(sheet: Sheet, log: FindingLog) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the positions of the data rows, and of the other filled rows, which are logged."""
    grid, used = sheet.grid, sheet.layout.used
    filled = np.array([column.filled for column in grid.columns])
    present = np.asarray(filled.any(axis=0))
    present[: sheet.layout.header_rows[-1] + 1] = False
    rows = sheet.layout.cell(sheet.index, np.arange(grid.height) + 1)

    struck = np.zeros_like(present)
    struck[list(sheet.struck_rows)] = True
    log.add("row_struck_out", struck, cell=rows)
    present &= ~struck
    if isinstance(outer := sheet.layout.outer, SameRows):
        # In a joined table, the vessel's half of a line shows whether the line is data.
        _, others = data_rows(replace(sheet, grid=outer.grid, layout=outer.layout), FindingLog())
        unusable = present & np.isin(np.arange(grid.height), others)
        log.add("row_not_data", unusable, cell=rows)
        return np.flatnonzero(present & ~unusable), np.flatnonzero(struck | unusable)
    if sheet.layout.outer or sheet.layout.is_survey:
        # A record in a vessel's list is an anchor or a formation, however little of it is known.
        present[1:][-1:] |= sheet.layout.is_survey
        return np.flatnonzero(present), np.flatnonzero(struck)

    has_eni = np.zeros_like(present)
    if "eni" in used:
        has_eni = look_like_enis(grid.columns[used["eni"].column])
    _refuse_data_above(sheet, has_eni & (filled.sum(axis=0) > 2))

    in_use = filled[[heading.column for heading in used.values()]].any(axis=0)
    not_data = present & (~in_use | _repeated_top_rows(sheet, filled))
    doubtful = present & ~not_data & ~has_eni
    for row in _possible_headers(sheet, doubtful):
        not_data[row] = _is_ruler(grid.row(row)) or _is_header_again(sheet, row)
    for row in _possible_remarks(sheet, filled, doubtful & ~not_data):
        not_data[row] = _is_remark(sheet, grid.row(row))
    log.add("row_not_data", not_data, cell=rows)

    aside = struck | not_data | _overlong_rows(sheet, filled, present & ~not_data, log)
    return np.flatnonzero(present & ~aside), np.flatnonzero(aside)


def _overlong_rows(sheet: Sheet, filled: Flags, data: Flags, log: FindingLog) -> Flags:
    """Log the rows of a text file with too many or too few cells, and return those with too many.

    One separator too many moves every cell after it.
    """
    widths = sheet.grid.widths
    if widths is None or not data.any():
        return np.zeros_like(data)
    header = int(widths[list(sheet.layout.header_rows)].max())
    header_rows = (sheet.grid.row(row) for row in sheet.layout.header_rows)
    named = max(at for row in header_rows for at, text in enumerate(row) if text) + 1
    named = max(named, sheet.layout.headings[-1].column + 1)
    usual = int(np.bincount(widths[data]).argmax())
    overlong = data & (filled[header:].any(axis=0) | (widths > max(usual, named)))
    ragged = data & ~overlong & (widths != usual) & (widths < named)
    rows = cell(sheet.index, np.arange(len(data)) + 1)
    log.add("row_overlong", overlong, cell=rows, found=widths, required=named)
    log.add("row_ragged", ragged, cell=rows, found=widths, required=named)
    return np.asarray(overlong)


def _sheet_name(sheet: Sheet) -> str:
    return f"{sheet.file}, {sheet.grid.name}" if sheet.grid.name else sheet.file


def _refuse_data_above(sheet: Sheet, like_data: Flags) -> None:
    """Raise an error if a row above the header looks like data."""
    header = sheet.layout.header_rows[0]
    if like_data[:header].any():
        row = int(like_data.argmax())
        raise InputError(
            "data_above_header", place=_sheet_name(sheet), row=row + 1, header=header + 1
        )


def _repeated_top_rows(sheet: Sheet, filled: Flags) -> Flags:
    """Return the rows that repeat the title or the header, as on each page of a printed report."""
    copies = np.zeros(sheet.grid.height, dtype=bool)
    for row in np.flatnonzero(filled[:, : sheet.layout.header_rows[-1] + 1].any(axis=0)):
        same = np.ones_like(copies)
        for column, has_text in zip(sheet.grid.columns, filled, strict=True):
            same &= (column.codes == column.codes[row]) if has_text[row] else ~has_text
        copies |= same
    return copies


def _possible_headers(sheet: Sheet, doubtful: Flags) -> list[int]:
    """Return the `doubtful` rows that may be headers: they hold no figure and no vessel type."""
    rows = np.flatnonzero(doubtful)
    for name, heading in sheet.layout.used.items():
        if len(rows) and field(name).kind != "text":
            column = sheet.grid.columns[heading.column].take(rows)
            types = choice_names(name) if name == "vessel_type" else {}
            is_value = [
                text[:1].isdigit() or (bool(types) and fold(text) in types)
                for text in column.texts.to_pylist()
            ]
            rows = rows[~column.spread(is_value, bool)]
    return [int(row) for row in rows]


def _is_ruler(row: list[str]) -> bool:
    """Return whether a row is only a line of dashes, as a database console draws under a header."""
    return not "".join(row).strip("-=_+: ")


def _is_header_again(sheet: Sheet, row: int) -> bool:
    """Return whether a row repeats the header in other words.

    A header with other columns starts a second table, which would be misread, so that is an error.
    """
    texts = sheet.grid.row(row)
    named = {found[0].field for text in texts if (found := meanings(text))}
    if len(named) < (2 if "eni" in named else 3) or len(named) * 2 < sum(map(bool, texts)):
        return False
    for name, heading in sheet.layout.used.items():
        again = {each.factor for each in meanings(texts[heading.column]) if each.field == name}
        if heading.meaning and heading.meaning.factor not in again:
            raise InputError("header_of_second_table", place=_sheet_name(sheet), row=row + 1)
    return True


def _possible_remarks(sheet: Sheet, filled: Flags, doubtful: Flags) -> list[int]:
    """Return the `doubtful` rows that have a single cell, or start with a word for a total."""
    likely = doubtful & (filled.sum(axis=0) == 1)
    first = filled.argmax(axis=0)
    for index in np.unique(first[doubtful]).tolist():
        rows = np.flatnonzero(doubtful & (first == index))
        column = sheet.grid.columns[index].take(rows)
        likely[rows] |= column.spread([_is_total(as_text(v)) for v in column.distinct], bool)
    return [int(row) for row in np.flatnonzero(likely)]


@cache
def _starts_of_totals() -> set[str]:
    """Return the first three letters of each word for a total or an average."""
    return {word[:3] for word in words("totals") | words("averages")}


def _is_total(text: str) -> bool:
    """Return whether a text labels a total or an average: "Total tankers", "tanker Total"."""
    last = text.rpartition(" ")[2]
    return any(
        _starts_with("totals", part) or _starts_with("averages", part)
        for part in {text, last}
        if part[:3].casefold() in _starts_of_totals()
    )


def _starts_with(kind: str, text: str) -> bool:
    """Return whether a text starts with a word from the vocabulary's list `kind`."""
    start = tokens(text[:40])
    return any("".join(start[:count]) in words(kind) for count in (1, 2))


def _has_a_hull(sheet: Sheet, row: list[str]) -> bool:
    """Return whether a row has the length of one vessel, which a sum of lengths would exceed."""
    used = sheet.layout.used
    if heading := used.get("length_m"):
        assert heading.meaning is not None
        length = read_figure(row[heading.column], "m", heading.meaning.factor)
        return length is not None and 0 < length.value <= LONGEST_VESSEL_M
    return any(row[each.column] for name, each in used.items() if field(name).kind == "size")


def _is_remark(sheet: Sheet, row: list[str]) -> bool:
    """Return whether a row is a total, a note or the heading of a group, and not a vessel."""
    texts_read = {name: row[heading.column] for name, heading in sheet.layout.used.items()}
    eni = read_eni(texts_read.get("eni", ""))
    if (eni and eni.value) or texts_read.get("vessel_id", "").startswith("no-eni-"):
        return False
    texts = [text for text in row if text]
    if len(texts) > 1:
        # A vessel may be called Total, or Somme.
        typed = read_choice(texts_read.get("vessel_type", ""), "vessel_type", {})
        named = texts[0] == texts_read.get("name") and not _starts_with("averages", texts[0])
        return not (typed and typed.value) and not (named and _has_a_hull(sheet, row))
    if texts[0] == texts_read.get("name"):
        return _is_note(texts[0]) or _is_heading(texts[0])
    if texts[0] == texts_read.get("eni"):
        return len(row) > 1 and (" " in texts[0] or not texts[0][0].isdigit())
    # A sum without its label, or a heading between groups of rows.
    return bool(texts_read.keys() & {"eni", "name"}) or not texts[0][0].isdigit()


def _is_note(text: str) -> bool:
    """Return whether a lone text in the column of names is a note or a total, and not a name."""
    start = tokens(text)[:1]
    return (
        fold(text) in words("totals")
        or len(text) > _LONGEST_NAME
        or re.match(r"[*#]|.*:\s", text) is not None
        or (bool(start) and start[0] in words("notes") and " " in text)
    )


def _is_heading(text: str) -> bool:
    """Return whether a lone text heads a group of rows: "Tankers", "Duwbakken (12)", "Basel:"."""
    if text.endswith(":") or _COUNT.search(text):
        return True
    texts_read, types = tokens(text), choice_names("vessel_type")
    for_vessels = tuple(fold(name) for name in table_kinds()["vessels"].called)
    if texts_read and (texts_read[-1].endswith(for_vessels) or texts_read[0] in for_vessels):
        return True
    # French puts the plural on each word, and Dutch doubles the last consonant: "duwbak-k-en".
    whole = "".join(texts_read)
    singulars = {whole.removesuffix(ending) for ending in _PLURAL_ENDINGS}
    singulars |= {
        "".join(word.rstrip("sx") for word in texts_read),
        re.sub(r"(.)\1en$", r"\1", whole),
    }
    return not singulars.isdisjoint(types)
