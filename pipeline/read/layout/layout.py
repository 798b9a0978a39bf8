"""Where a sheet's header is, which kind of table it heads, and which column holds which field."""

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
    """The table whose records hold another table's, and its row for each row of that one."""

    layout: "Layout"
    rows: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Layout:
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
        """Of a row and a column of the grid, counted from 1."""
        return turned(cell(sheet, row, column)) if self.is_turned else cell(sheet, row, column)

    def companion(self, role: Role, name: str) -> Heading | None:
        """The column that has this role for a field."""
        found = (h for h in self.headings if h.companion and h.companion.role == role)
        return next((h for h in found if h.companion and name in h.companion.serves), None)

    @property
    def used(self) -> dict[str, Heading]:
        return {each.meaning.field: each for each in self.headings if each.meaning}

    def unused(self, grid: Grid, rows: NDArray[np.intp]) -> list[Heading]:
        """The columns that hold something in `rows` and mean nothing, with or without a header."""
        headed = {each.column: each for each in self.headings}
        every = (headed.get(at, Heading(at, by_place(at), None)) for at in range(len(grid.columns)))
        idle = (each for each in every if not each.is_read)
        return [each for each in idle if grid.columns[each.column].filled[rows].any()]

    @classmethod
    def unrecognised(cls, grid: Grid) -> "Layout | None":
        """The fullest of the first rows, taken as a header of which nothing is known."""
        rows = list(islice(filled_rows(grid), 10))
        if not rows:
            return None
        at, row = max(rows, key=lambda entry: sum(map(bool, entry[1])))
        headings = [Heading(column, text, None) for column, text in enumerate(row) if text]
        return cls(table_kinds()["vessels"], (at,), headings)


def find_layout(grid: Grid, options: ReadOptions, file: str) -> Layout | None:
    """None where no row looks like a header."""
    kinds = [table_kinds()[options.table]] if options.table else list(table_kinds().values())
    chosen = _chosen_in(options)
    named = options.table or named_kind(grid.name) or named_kind(file.rpartition("/")[2])
    headers = [each for each in candidates(grid, chosen) if any(each.options)]
    lettered = _by_letter(grid, chosen)
    if lettered and not headers:
        headers = list(islice(candidates(grid, chosen), 1))
    readings = [(header, kind) for header in headers for kind in kinds]
    merits = [_merit(_claims(*each, lettered), *each, named) for each in readings]
    if not any(merits):
        return None
    header, kind = readings[merits.index(max(merits))]
    return _assign(grid, header, kind, chosen, lettered)


def layout_of_keys(
    grid: Grid, options: ReadOptions, among: Sequence[str], insist: bool, row: int = 0
) -> Layout | None:
    """For records, whose keys are the header. `insist` takes a kind however little suits it."""
    header, kinds = of_keys(grid, _chosen_in(options), row), [table_kinds()[name] for name in among]
    merits = [_merit(_claims(header, kind, {}), header, kind, None) for kind in kinds]
    if not any(merits) and not insist:
        return None
    kind = kinds[merits.index(max(merits))]
    return _assign(grid, header, kind, _chosen_in(options), {})


def _chosen_in(options: ReadOptions) -> Chosen:
    return {key(header): _chosen(target) for header, target in options.columns.items()}


def _chosen(target: str) -> Meanings:
    name, unit = column_target(target)
    if name == IGNORE:
        return ()
    return (Meaning(name, CHOSEN, unit_factors(field(name).unit)[unit] if unit else 1.0),)


def _by_letter(grid: Grid, chosen: Chosen) -> dict[int, Meanings]:
    """The columns that the settings name by their place, as in "column F"."""
    names = (key(by_place(at)) for at in range(len(grid.columns)))
    return {at: chosen[name] for at, name in enumerate(names) if name in chosen}


def by_place(column: int) -> str:
    """What the settings call a column by its letters."""
    return f"column {column_letters(column + 1)}"


def column_keys(grid: Grid, layout: Layout) -> set[str]:
    """Every key by which the settings can name one of a sheet's columns."""
    rows = [grid.row(at) for at in layout.header_rows]
    return {
        key(text)
        for at, cells in enumerate(zip(*rows, strict=True))
        for text in (by_place(at), *cells, " ".join(cells[-2:]))
    } | {key(heading.text) for heading in layout.headings}


def named_kind(name: str, whole: bool = False) -> str | None:
    """The kind of table that a name starts a word with: "Ankerliste", but not "Tankers".

    With `whole`, the name must end there: "anchors" and "gear.anchors", but not "anchors_sold".
    """
    said = tokens(name)
    starts = ["".join(said[at:]) for at in range(len(said))]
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
    """What each column means in this kind of table."""
    options = dict(enumerate(header.options)) | lettered
    within = {at: [m for m in found if _is_held(m, kind)] for at, found in options.items()}
    return {at: found[0] for at, found in within.items() if found}


def _is_held(meaning: Meaning, kind: TableKind) -> bool:
    """A table of formations has a column "15 Length", but none for "Formation 2 length"."""
    if meaning.in_item_15:
        return kind.name == "formations" and not meaning.formation
    return meaning.field in kind.fields


def _wide_columns(
    header: Candidate, kind: TableKind, lettered: Container[int] = ()
) -> dict[int, Meaning]:
    """The columns of item 15 in a table of vessels, but for those that the settings name."""
    found = formation_columns(header.options) if kind.name == "vessels" else {}
    return {at: meaning for at, meaning in found.items() if at not in lettered}


def _merit(
    claims: dict[int, Meaning], header: Candidate, kind: TableKind, named: str | None
) -> int:
    """How well the header suits this kind of table; 0 for not at all."""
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
    """Each field goes to the column with the strongest name for it."""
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
            taken[meaning.field] = _settle(grid, holder, heading, meaning.field, header.rows[-1])
    used = {heading.column: heading for name, heading in taken.items() if name not in doubtful}
    wide = _wide_columns(header, kind, lettered)
    headings = [
        used.get(at, Heading(at, text, None, of_formation=wide.get(at)))
        for at, text in enumerate(header.texts)
    ]
    return Layout(kind, header.rows, [each for each in headings if each.text or each.meaning])


def _settle(grid: Grid, first: Heading, second: Heading, name: str, header_row: int) -> Heading:
    """Two columns claim one field. That is harmless only if one is empty or both say the same."""
    columns = (grid.columns[each.column] for each in (first, second))
    one, other = (each.spread(each.texts, object)[header_row + 1 :].tolist() for each in columns)
    if not any(one):
        return second
    if one == other or not any(other):
        return first
    a, b = (column_letters(each.column + 1) for each in (first, second))
    raise UnusableError(
        f"columns {a} ({first.text}) and {b} ({second.text}) both mean {name}, and they differ. "
        f'To use {a}, put "column {b}" = "ignore" under [read.columns] in the settings'
    )
