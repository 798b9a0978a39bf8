"""Suggests a field for each unused column, and says whether a verdict may depend on it.

A wrong suggestion is worse than none, so each must fit the values and be the only one that does.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.model.errors import closest
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.values.numbers import read_figure
from hawse.pipeline.normalise.values.parsed import UNREADABLE, without_value
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Value, as_text
from hawse.pipeline.read.layout.by_values import are_enis
from hawse.pipeline.read.layout.headers.matching import foreign_words, header_words, meanings
from hawse.pipeline.read.layout.headers.rows import key
from hawse.pipeline.read.layout.headers.subjects import could_change_a_verdict
from hawse.pipeline.read.layout.layout import Heading, by_place
from hawse.pipeline.setup.settings import IGNORE
from hawse.rules.bounds import Floats
from hawse.validators import plausibility
from hawse.validators.fields import (
    DATE_KINDS,
    DEADWEIGHT_OR_DISPLACEMENT,
    DIMENSIONS,
    NUMERIC_KINDS,
    dimensions_in,
    field,
    table_kinds,
)
from hawse.validators.plausibility import USUAL
from hawse.validators.vocabulary import choice_names, fold, unit_factors, words

_HULL_FIELDS = (*DIMENSIONS, "deadweight_t")
_FEWEST_ROWS, _MOST_CANDIDATES, _LEAST_SHARE_OF_ROWS = 3, 4, 0.8
# Length over breadth, and deadweight over L·B·T, of nearly all inland vessels.
_SLENDERNESS, _FULLNESS = (2.2, 14.0), (0.45, 1.05)

_SAMPLE, _LEAST_SHARE_OF_CELLS, _LEAST_SIMILARITY = 200, 0.8, 80
_YEAR = re.compile(r"(?<!\d)(?:18|19|20)\d\d(?!\d)|\d\d?[-./]\d\d?[-./]\d\d")
_LABELS = ("text", "id")
# Nearly every register has a depth, and only a few small craft are judged by it.
_SELDOM_NEEDED = ("side_height_m",)


@dataclass(frozen=True)
class Unused:
    """A column that was not read, with a suggestion for it."""

    heading: Heading
    # The field that the column may hold, and that field with its unit as the settings would name
    # it.
    field: str | None = None
    target: str | None = None
    could_matter: bool = False


def unused_columns(sheet: Sheet, rows: NDArray[np.intp], table: Table) -> list[Unused]:
    """Describe each unused column of a sheet. `table` has what was read from these `rows`."""
    headings = sheet.layout.unused(sheet.grid, rows)
    settled = {key(header) for header, target in sheet.options.columns.items() if target == IGNORE}
    asked = [h for h in headings if not {key(h.text), key(by_place(h.column))} & settled]
    if not asked or sheet.written_on is not None or not len(rows):
        return [Unused(heading) for heading in headings]
    some = np.arange(0, len(rows), len(rows) // _SAMPLE + 1)
    cells = {h: [sheet.grid.columns[h.column][row] for row in rows[some].tolist()] for h in asked}
    known = table.take(some)
    used = {part for name in sheet.layout.used for part in (name, *dimensions_in(name))}
    if DEADWEIGHT_OR_DISPLACEMENT in used:
        used |= set(plausibility.TONNAGES)
    free = [n for n in sheet.layout.kind.fields if n not in used and not field(n).of_record]
    named = {h: name for h in asked if (name := _field_by_header(h, cells[h], free, known))}
    if table.kind == "vessels":
        named |= _fields_by_values(
            {h: it for h, it in cells.items() if h not in named}, named, cells, known
        )
    candidates = Counter(named.values())
    return [
        _describe(h, named.get(h), candidates[named.get(h, "")] == 1) if h in asked else Unused(h)
        for h in headings
    ]


def _describe(heading: Heading, name: str | None, is_only: bool) -> Unused:
    """Describe one unused column. The field `name` is suggested if no other column claims it."""
    is_label = name is None or name in _SELDOM_NEEDED or field(name).kind in _LABELS
    matters = could_change_a_verdict(heading.text) or not is_label
    if name is None or not is_only:
        return Unused(heading, could_matter=matters)
    unit = _unit_in(heading.text, name)
    return Unused(heading, name, f"{name} ({unit})" if unit else name, matters)


def _unit_in(header: str, name: str) -> str | None:
    """Return the header's last word if that is a unit other than the field's own."""
    last = header_words(header)[1:][-1:]
    return next((w for w in last if unit_factors(field(name).unit).get(w, 1) != 1), None)


def _field_by_header(
    heading: Heading, cells: list[Value], free: list[str], known: Table
) -> str | None:
    """Return the field that the header resembles most, if it is `free` and the cells fit it.

    If the best match is already in use, the second best is not suggested.
    """
    every = [n for n in table_kinds()[known.kind].fields if n != DEADWEIGHT_OR_DISPLACEMENT]
    names = {h: f for f in every for h in (*field(f).near, *field(f).headers, f)}
    tokens = header_words(heading.text[:200])[:8]
    units = {unit for own in ("m", "t", "kg", "kN") for unit in unit_factors(own)}
    own = [word for word in tokens if word not in units and word not in words("header_prefixes")]
    match = closest(" ".join(own), names, _LEAST_SIMILARITY) if len("".join(own)) > 2 else None
    if match is None or (name := names[match]) not in free:
        return None
    if not foreign_words(heading.text) <= foreign_words(match):
        return None
    return name if _cells_fit(name, heading.text, cells, known) else None


def _read_figures(cells: list[Value], name: str, header: str) -> Floats:
    """Read cells as figures of a field. `1.832` is 1832 if that is not too large for the field."""
    spec = field(name)
    factor = unit_factors(spec.unit).get(_unit_in(header, name) or "", 1.0)
    read = [read_figure(cell, spec.unit, factor) for cell in cells]
    decimal, grouped = np.array([(it.value, it.grouped) if it else (np.nan,) * 2 for it in read]).T
    return np.asarray(np.where(grouped <= (spec.range or (0, np.inf))[1], grouped, decimal), float)


def _cells_fit(name: str, header: str, cells: list[Value], known: Table) -> bool:
    """Return whether most of the filled cells are possible values of the field."""
    spec, texts = field(name), [as_text(cell) for cell in cells]
    filled = np.array([it != "0" and without_value(it) is UNREADABLE for it in texts])
    if not filled.any():
        return False
    if spec.kind == "eni":
        return are_enis([text for text in texts if text], row_a_vessel=False)
    if spec.kind in NUMERIC_KINDS:
        values, (least, most) = _read_figures(cells, name, header), spec.range or (0, np.inf)
        good = (values >= least) & (values <= most)
        if name in plausibility.TONNAGES:
            good &= plausibility.tonnage_fits(values, *map(known.numbers, DIMENSIONS))
        if spec.kind == "masses":
            good |= np.array([bool(re.search(r"\d\s*[x×+]\s*\d", text)) for text in texts])
    else:
        good = np.array([_is_of_kind(name, text) for text in texts])
    return bool(good[filled].mean() >= _LEAST_SHARE_OF_CELLS)


def _is_of_kind(name: str, text: str) -> bool:
    """Return whether a text looks like a value of a field that is not a number."""
    spec = field(name)
    if spec.kind in DATE_KINDS:
        return _YEAR.search(text) is not None
    if spec.kind == "flag":
        return fold(text) in words("yes") | words("no")
    if spec.kind == "choice" and name != "vessel_type":
        return fold(text) in choice_names(spec.choices)
    return spec.kind in _LABELS or any(map(str.isalpha, text))


def _fields_by_values(
    unnamed: dict[Heading, list[Value]],
    named: dict[Heading, str],
    cells: dict[Heading, list[Value]],
    known: Table,
) -> dict[Heading, str]:
    """Suggest the dimensions and the deadweight by their values, where the header says nothing."""
    open_ = {
        h.column: h
        for h in unnamed
        if not (meanings(h.text) or foreign_words(h.text) or could_change_a_verdict(h.text))
    }
    hull = {name: known.numbers(name) for name in _HULL_FIELDS if name in known}
    hull |= {n: _read_figures(cells[h], n, h.text) for h, n in named.items() if n in _HULL_FIELDS}
    if len(hull) == len(_HULL_FIELDS):
        return {}
    figures = {at: _metres_or_tonnes(cells[heading]) for at, heading in open_.items()}
    found = _hull_columns(hull, figures)
    return {open_[at]: name for at, name in found.items() if not _unit_in(open_[at].text, name)}


def _metres_or_tonnes(cells: list[Value]) -> Floats:
    """Read each cell as tonnes, or else as metres."""
    metres, tonnes = (_read_figures(cells, name, "") for name in ("length_m", "deadweight_t"))
    return np.where(np.isnan(tonnes), metres, tonnes)


def _hull_columns(known: Mapping[str, Floats], unnamed: Mapping[int, Floats]) -> dict[int, str]:
    """Name the `unnamed` columns that form a plausible hull together with the `known` ones.

    A column is named only if all of the most complete combinations use it for the same field.
    """
    free = [name for name in _HULL_FIELDS if name not in known]
    candidates = [
        [at for at, values in unnamed.items() if _is_usual(name, values)] for name in free
    ]
    options = (
        [None, *listed] if len(listed) <= _MOST_CANDIDATES else [None] for listed in candidates
    )
    hulls = []
    for columns in product(*options):
        hull = {at: name for at, name in zip(columns, free, strict=True) if at is not None}
        figures = {**known, **{name: unnamed[at] for at, name in hull.items()}}
        once_each = len(hull) == len(columns) - columns.count(None)
        if once_each and set(hull.values()) <= set(_consistent_fields(figures)):
            hulls.append(hull)
    fullest = [hull for hull in hulls if len(hull) == max(map(len, hulls))]
    return {at: it for at, it in fullest[0].items() if all(h.get(at) == it for h in fullest)}


def _mostly_within(values: Floats, least: float, most: float) -> bool:
    """Return whether there are enough positive values, and most of them lie in the range."""
    values = values[values > 0]
    within = (values >= least) & (values <= most)
    return len(values) >= _FEWEST_ROWS and bool(within.mean() >= _LEAST_SHARE_OF_ROWS)


def _is_usual(name: str, values: Floats) -> bool:
    """Return whether a column's values are usual for a field.

    A breadth or a draught needs decimals, since whole numbers may as well count the crew or the
    holds.
    """
    given = values[values > 0]
    measured = name in ("length_m", "deadweight_t") or bool((given % 1 > 0).any())
    return measured and _mostly_within(values, *USUAL[name]) and len(np.unique(given)) > 1


def _consistent_fields(figures: Mapping[str, Floats]) -> Iterator[str]:
    """Yield the fields whose values are in the proportions of a real hull."""
    if not figures.keys() >= {"length_m", "breadth_m"}:
        return
    length, breadth = figures["length_m"], figures["breadth_m"]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if not _mostly_within(length / breadth, *_SLENDERNESS):
            return
        yield from ("length_m", "breadth_m")
        if figures.keys() >= {"draught_m", "deadweight_t"}:
            box = length * breadth * figures["draught_m"]
            if _mostly_within(figures["deadweight_t"] / box, *_FULLNESS):
                yield from ("draught_m", "deadweight_t")
