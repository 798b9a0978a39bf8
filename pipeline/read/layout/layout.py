"""Finds a sheet's header, the kind of table that it heads, and the field in each column."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hawse.pipeline.model.cells import Cells, cell, column_letters, turned
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.companions import Companion, Role
from hawse.pipeline.read.layout.headers.item_15 import formation_columns
from hawse.pipeline.read.layout.headers.matching import CHOSEN, PREFIXED, Meaning
from hawse.pipeline.read.layout.headers.record_columns import with_record_columns
from hawse.pipeline.read.layout.headers.rows import (
    Candidate,
    Chosen,
    Meanings,
    candidates,
    filled_rows,
    key,
    of_keys,
)
from hawse.pipeline.read.refusals import UnusableError
from hawse.pipeline.setup.settings import IGNORE, ReadOptions, column_target
from hawse.validators.fields import TableKind, field, table_kinds
from hawse.validators.vocabulary import fold, tokens, unit_factors

# How many more fields a telling column, or a file named after the table, is worth.
_HINT = 2
# Any table may repeat these for its reader.
LABELS = {"name", "vessel_type"}


@dataclass(frozen=True)
class Heading:
    """One column's header, and what the column means."""

    column: int
    text: str
    meaning: Meaning | None
    companion: Companion | None = None
    # In a table of vessels: what the column is in one of the vessel's formations.
    of_formation: Meaning | None = None

    @property
    def is_read(self) -> bool:
        return any((self.meaning, self.companion, self.of_formation))


@dataclass(frozen=True)
class Outer:
    """The table that contains a nested table. `rows` maps each nested row to its outer row."""

    layout: "Layout"
    rows: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Layout:
    """The kind of table that a grid holds, where its header is, and what its columns mean."""

    kind: TableKind
    header_rows: tuple[int, ...]
    headings: list[Heading]
    outer: Outer | None = None
    # The keys of lists in its records that are no table that Hawse knows.
    unused_lists: Sequence[str] = ()
    # Saved by the survey form: it speaks of the register's vessels, and adds none.
    is_survey: bool = False
    # The grid is its sheet's columns as rows.
    is_turned: bool = False
    # For a group of wide columns: the number of the formation that all its rows are about.
    formation_number: int | None = None

    def cell(self, sheet: int, row: ArrayLike, column: int = 0) -> Cells:
        """Return the address of a row and a column of the grid, both counted from 1."""
        return turned(cell(sheet, row, column)) if self.is_turned else cell(sheet, row, column)

    def companion(self, role: Role, name: str) -> Heading | None:
        """Return the column that has this role for the field `name`, if there is one."""
        found = (h for h in self.headings if h.companion and h.companion.role == role)
        return next((h for h in found if h.companion and name in h.companion.serves), None)

    @property
    def used(self) -> dict[str, Heading]:
        """The columns that hold a field, by the field's name."""
        return {each.meaning.field: each for each in self.headings if each.meaning}

    def unused(self, grid: Grid, rows: NDArray[np.intp]) -> list[Heading]:
        """Return the columns that hold something in `rows` but are not read."""
        headed = {each.column: each for each in self.headings}
        every = (headed.get(at, Heading(at, by_place(at), None)) for at in range(len(grid.columns)))
        idle = (each for each in every if not each.is_read)
        return [each for each in idle if grid.columns[each.column].filled[rows].any()]

    @classmethod
    def unrecognised(cls, grid: Grid) -> "Layout | None":
        """Return a layout whose header is the fullest of the first rows, with no known column."""
        rows = list(islice(filled_rows(grid), 10))
        if not rows:
            return None
        at, row = max(rows, key=lambda entry: sum(map(bool, entry[1])))
        headings = [Heading(column, text, None) for column, text in enumerate(row) if text]
        return cls(table_kinds()["vessels"], (at,), headings)


def find_layout(grid: Grid, options: ReadOptions, file: str) -> Layout | None:
    """Return the best-scoring header and kind of table, or None if no row is like a header."""
    kinds = [table_kinds()[options.table]] if options.table else list(table_kinds().values())
    chosen = mapped_headers(options)
    named = options.table or named_kind(grid.name) or named_kind(file.rpartition("/")[2])
    headers = [each for each in candidates(grid, chosen) if any(each.options)]
    lettered = mapped_by_letter(grid, chosen)
    if lettered and not headers:
        headers = list(islice(candidates(grid, chosen), 1))
    readings = [(header, kind) for header in headers for kind in kinds]
    scores = [_score(_claims(*each, lettered), *each, named) for each in readings]
    if not any(scores):
        return None
    header, kind = readings[scores.index(max(scores))]
    return _assign(grid, header, kind, chosen, lettered)


def layout_of_records(
    grid: Grid, options: ReadOptions, among: Sequence[str], insist: bool, row: int = 0
) -> Layout | None:
    """Return the layout of records, whose keys are the header.

    `among` names the kinds of table to try. With `insist`, the best is taken even if none fits.
    """
    header, kinds = (
        of_keys(grid, mapped_headers(options), row),
        [table_kinds()[name] for name in among],
    )
    scores = [_score(_claims(header, kind, {}), header, kind, None) for kind in kinds]
    if not any(scores) and not insist:
        return None
    kind = kinds[scores.index(max(scores))]
    return _assign(grid, header, kind, mapped_headers(options), {})


def mapped_headers(options: ReadOptions) -> Chosen:
    """Return the meaning that the settings give to each header."""
    return {key(header): _chosen(target) for header, target in options.columns.items()}


def _chosen(target: str) -> Meanings:
    name, unit = column_target(target)
    if name == IGNORE:
        return ()
    return (Meaning(name, CHOSEN, unit_factors(field(name).unit)[unit] if unit else 1.0),)


def mapped_by_letter(grid: Grid, chosen: Chosen) -> dict[int, Meanings]:
    """Return the meanings of the columns that the settings name by letter, as in "column F"."""
    names = (key(by_place(at)) for at in range(len(grid.columns)))
    return {at: chosen[name] for at, name in enumerate(names) if name in chosen}


def by_place(column: int) -> str:
    """Return the name that the settings use for a column's position, such as "column F"."""
    return f"column {column_letters(column + 1)}"


def column_keys(grid: Grid, layout: Layout) -> set[str]:
    """Return every key by which the settings can name one of a sheet's columns."""
    rows = [grid.row(at) for at in layout.header_rows]
    return {
        key(text)
        for at, cells in enumerate(zip(*rows, strict=True))
        for text in (by_place(at), *cells, " ".join(cells[-2:]))
    } | {key(heading.text) for heading in layout.headings}


def named_kind(name: str, whole: bool = False) -> str | None:
    """Return the kind of table that a file, sheet or key is named after, or None.

    The kind must start a word: "Ankerliste" names anchors, but "Tankers" does not. With `whole`, it
    must also end the name: "gear.anchors" does, but "anchors_sold" does not.
    """
    parts = tokens(name)
    starts = ["".join(parts[at:]) for at in range(len(parts))]
    found = [
        (len(called), kind.name)
        for kind in table_kinds().values()
        for called in map(fold, (kind.name, *kind.called))
        if any(start == called if whole else start.startswith(called) for start in starts)
    ]
    return max(found)[1] if found else None


def _claims(
    header: Candidate, kind: TableKind, lettered: dict[int, Meanings]
) -> dict[int, Meaning]:
    """Return what each column would mean in this kind of table."""
    options = dict(enumerate(header.options)) | lettered
    within = {at: [m for m in found if _fits_table(m, kind)] for at, found in options.items()}
    return {at: found[0] for at, found in within.items() if found}


def _fits_table(meaning: Meaning, kind: TableKind) -> bool:
    """Return whether this kind of table can have a column with this meaning.

    A table of formations can have "15 Length", but not "Formation 2 length".
    """
    if meaning.in_item_15:
        return kind.name == "formations" and not meaning.formation
    return meaning.field in kind.fields


def _wide_columns(
    header: Candidate, kind: TableKind, lettered: Container[int] = ()
) -> dict[int, Meaning]:
    """Return the formation columns (item 15) of a vessel table, except those named by letter."""
    found = formation_columns(header.options) if kind.name == "vessels" else {}
    return {at: meaning for at, meaning in found.items() if at not in lettered}


def _score(
    claims: dict[int, Meaning], header: Candidate, kind: TableKind, named: str | None
) -> int:
    """Score how well the header suits this kind of table. 0 means not at all."""
    # Any table may say which of its rows count, so those columns tell nothing of its kind.
    found = {meaning.field for meaning in claims.values() if not field(meaning.field).of_record}
    # "Maße" (dimensions) reads as "Masse" (mass), and must not turn a fleet into a survey.
    sizes = {at for at in claims if any(each.field == "size" for each in header.options[at])}
    telling = kind.telling & {claims[at].field for at in claims.keys() - sizes}
    if kind.telling and not telling and kind.name != named:
        return 0
    # Beside the hull's length or another formation's, "15 Length" is one of the wide columns.
    claimed = [meaning.field for meaning in claims.values()]
    if any(each.in_item_15 and claimed.count(each.field) > 1 for each in claims.values()):
        return 0
    wide = len(_wide_columns(header, kind))
    if len(found) + wide < 2 and (found != {"eni"} or sum(map(bool, header.texts)) > 1):
        return 0
    # "Name, Type" also heads a sheet that explains the columns.
    if (
        found <= LABELS
        and not (found and wide)
        and all(m.strength < CHOSEN for m in claims.values())
    ):
        return 0
    # "anchors.csv" may well list each vessel's bow anchors: a name never outweighs a column.
    left_over = {
        each[0].field for at, each in enumerate(header.options) if each and at not in claims
    }
    is_named = kind.name == named and bool(kind.telling) and "eni" in found and left_over <= LABELS
    return len(found) + wide + _HINT * (len(telling) + is_named)


def _assign(
    grid: Grid, header: Candidate, kind: TableKind, chosen: Chosen, lettered: dict[int, Meanings]
) -> Layout:
    """Return the layout in which each field goes to the column with the strongest name for it."""
    unmapped = [
        "" if key(text) in chosen or at in lettered else text
        for at, text in enumerate(header.texts)
    ]
    claims = _claims(header, kind, lettered)
    claims = with_record_columns(claims, unmapped, grid, header.rows[-1] + 1, kind)
    taken: dict[str, Heading] = {}
    doubtful: set[str] = set()
    for at, meaning in sorted(claims.items(), key=lambda claim: -claim[1].strength):
        heading = Heading(at, header.texts[at], meaning)
        holder = taken.setdefault(meaning.field, heading)
        if holder is heading or claims[holder.column].strength > meaning.strength:
            continue
        if meaning.strength == PREFIXED:  # "Sum of Length" beside "Average of Length"
            doubtful.add(meaning.field)
        else:
            taken[meaning.field] = _choose_column(
                grid, holder, heading, meaning.field, header.rows[-1]
            )
    used = {heading.column: heading for name, heading in taken.items() if name not in doubtful}
    wide = _wide_columns(header, kind, lettered)
    headings = [
        used.get(at, Heading(at, text, None, of_formation=wide.get(at)))
        for at, text in enumerate(header.texts)
    ]
    return Layout(kind, header.rows, [each for each in headings if each.text or each.meaning])


def _choose_column(
    grid: Grid, first: Heading, second: Heading, name: str, header_row: int
) -> Heading:
    """Choose between two columns for one field. Refuse the file if both are filled and differ."""
    columns = (grid.columns[each.column] for each in (first, second))
    one, other = (each.spread(each.texts, object)[header_row + 1 :].tolist() for each in columns)
    if not any(one):
        return second
    if one == other or not any(other):
        return first
    raise UnusableError(
        "columns_differ",
        first=column_letters(first.column + 1),
        first_header=first.text,
        second=column_letters(second.column + 1),
        second_header=second.text,
        name=name,
    )
