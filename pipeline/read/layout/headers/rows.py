"""Finds possible headers: a row of names, perhaps with group headings above and units below."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.headers.matching import (
    LISTED,
    Meaning,
    foreign_words,
    meanings,
    recognised,
)
from hawse.pipeline.read.layout.headers.repeated_labels import with_ends
from hawse.validators.fields import field
from hawse.validators.vocabulary import LANGUAGES, choice_names, fold, tokens, unit_factors, words

Meanings = tuple[Meaning, ...]
# What the settings say a header means, by its `key`. No meaning at all is "ignore".
Chosen = Mapping[str, Meanings]

_SEARCHED_ROWS, _SEARCHED_FILLED_ROWS = 2000, 100
_LONGEST_GROUP_WORDS = 3
_QUALIFIED = re.compile(r"([^\W\d][\w ]*)[.\[](\w.*?)\]?")
_FIGURE = re.compile(r"\d[\d.,:/' -]*")
# A hold, an engine or an owner has these too.
_OF_ANYTHING = {
    "name", "vessel_type", "year_built", "length_m", "breadth_m", "draught_m", "deadweight_t",
    "displacement_m3", "size", "size_with_draught",
}  # fmt: skip
# A survey's columns, as a vessel's are called when "Bow" or "Stern" stands over them.
_AT_AN_END = {
    "mass_kg": "anchor_kg", "anchor": "anchor_kg", "anchor_type": "anchor_type", "rode": "rode",
    "chain_m": "chain_m", "chain_kn": "chain_kn",
}  # fmt: skip


@dataclass(frozen=True)
class Candidate:
    """Rows that may be the header, with all that each column might then mean."""

    rows: tuple[int, ...]
    texts: list[str]
    options: list[Meanings]

    @classmethod
    def of(cls, rows: Iterable[int], columns: list[tuple[str, Meanings]]) -> "Candidate":
        """Build a candidate from each column's header text and its meanings."""
        texts = [text for text, _ in columns]
        return cls(tuple(rows), texts, with_ends(texts, [found for _, found in columns]))


def key(header: str) -> str:
    """Return the form in which headers in the settings are compared with those in a file."""
    return fold(header) or header


def filled_rows(grid: Grid) -> Iterator[tuple[int, list[str]]]:
    """Yield the index and texts of the first rows that hold anything."""
    rows = ((at, grid.row(at)) for at in range(min(grid.height, _SEARCHED_ROWS)))
    return islice(((at, row) for at, row in rows if any(row)), _SEARCHED_FILLED_ROWS)


def candidates(grid: Grid, chosen: Chosen) -> Iterator[Candidate]:
    """Yield each row that may be the header, together with its rows of groups and units."""
    rows = {at: _without_table_name(row, chosen) for at, row in filled_rows(grid)}
    blank = [""] * len(grid.columns)
    groups = {at for at in rows if at + 1 in rows and _is_group_row(rows[at], rows[at + 1], chosen)}
    for at in sorted(rows.keys() - groups):
        has_groups, has_units = at - 1 in groups, _is_units(rows.get(at + 1, blank))
        above = _spread(rows[at - 1], rows[at]) if has_groups else blank
        below = rows[at + 1] if has_units else blank
        columns = [_column(*cells, chosen) for cells in zip(above, rows[at], below, strict=True)]
        yield Candidate.of(range(at - has_groups, at + has_units + 1), columns)


def _without_table_name(row: list[str], chosen: Chosen) -> list[str]:
    """Remove the table name that a query puts before each column, as in `tblBoats.Length`."""
    texts = [text for text in row if text]
    if len(texts) < 2 or not all(map(_QUALIFIED.fullmatch, texts)):
        return row
    split = [_QUALIFIED.fullmatch(text) for text in row]
    if len({it[1] for it in split if it}) > 1 or foreign_words(next(it[1] for it in split if it)):
        return row
    return [
        it[2] if it and key(text) not in chosen and not meanings(text) else text
        for text, it in zip(row, split, strict=True)
    ]


def of_keys(grid: Grid, chosen: Chosen, row: int) -> Candidate:
    """Return one row as the header, with no groups above it or units below it."""
    columns = [_column("", name, "", chosen) for name in _without_table_name(grid.row(row), chosen)]
    return Candidate.of([row], columns)


def _is_group_row(above: list[str], row: list[str], chosen: Chosen) -> bool:
    """Return whether `above` holds group headings for `row`, and is not a title or a header."""
    first = next(index for index, text in enumerate(above) if text)
    figures = _figures(row)
    if figures * 2 > sum(map(bool, row)) or _figures(above) > 1 or _is_units(row):
        return False
    named = recognised(row) + sum(key(text) in chosen for text in row if text and chosen)
    merged_down = row[first] in ("", above[first])
    merged_across = any(text and not top for top, text in zip(above, row, strict=True))
    if merged_down and not figures and (named or merged_across):
        return True
    return named > max(figures, 1) and not _is_title([text for text in above if text], first, row)


def _figures(row: list[str]) -> int:
    return sum(_FIGURE.fullmatch(text) is not None for text in row)


def _is_title(texts: list[str], first: int, row: list[str]) -> bool:
    """Return whether a row is a title: a lone cell at the left, or "Exported: 2024-12-24"."""
    if len(texts) == 1 and any(row[:first]):
        return False
    if len(texts) == 1:
        return fold(texts[0]).rstrip("0123456789") not in words("other_things")
    return ":" in texts[0] or (len(texts) == 2 and texts[1][0].isdigit())


def _is_units(row: list[str]) -> bool:
    if any(text[:1].isdigit() for text in row):
        return False
    units = {name for unit in ("m", "t", "kg", "kN", "m²", "m³") for name in unit_factors(unit)}
    filled = [word for word in map(fold, row) if word]
    return sum(word in units for word in filled) * 2 > len(filled)


def _spread(above: list[str], row: list[str]) -> list[str]:
    """Repeat each group heading over its columns. A merged cell stores it only in the first."""
    groups, group = [], ""
    for top, name in zip(above, row, strict=True):
        groups.append(top or (group if name else ""))
        group = groups[-1] if name else ""
    return groups


def _column(group: str, name: str, unit: str, chosen: Chosen) -> tuple[str, Meanings]:
    """Return a column's header as one text, and what it may mean."""
    if not name or name == group:
        group, name = "", name or group
    own = f"{name} {unit}".strip() if name else ""
    whole = f"{group} {own}".strip()
    for text in (whole, own, name) if chosen else ():
        if key(text) in chosen:
            return whole, chosen[key(text)]
    if found := meanings(whole):
        return whole, found
    found = meanings(own)
    if unit and not found:
        # Under "Built" the row of units may say "year".
        found = tuple(each for each in meanings(name) if not field(each.field).unit)
    grouped = _in_group(group, own, found) if group else found
    return (own if found and grouped == found else whole), grouped


def _in_group(group: str, name: str, alone: Meanings) -> Meanings:
    """Return what a name means under a group heading, given what it means `alone`."""
    parts = tokens(group)
    if set(parts) & words("required"):
        return ()
    if end := choice_names("position").get(fold(group)):
        if fold(name) in words("count"):
            return (Meaning(f"{end}_anchor_count", LISTED),)
        gear = [each for each in alone if each.field in _AT_AN_END]
        if gear:
            return (replace(gear[0], field=f"{end}_{_AT_AN_END[gear[0].field]}"),)
    if any(set(parts) & words(f"certificate_{language}") for language in LANGUAGES):
        entry = (each for each in meanings(f"{name} cert") if each.field.startswith("cert_"))
        alone = tuple(entry) or alone
    phrases = {fold(group), *parts} if len(parts) <= _LONGEST_GROUP_WORDS else set()
    if end or phrases & words("other_things"):
        return tuple(each for each in alone if each.field not in _OF_ANYTHING)
    return alone
