"""Settles headers such as "Valid to" and "ID", whose meaning depends on the rest of the table."""

from collections.abc import Sequence
from dataclasses import replace

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.by_values import sample
from hawse.pipeline.read.layout.headers.matching import CHOSEN, LISTED, LOOSE, Meaning
from hawse.validators.fields import TableKind
from hawse.validators.records import certificate_kind_of, certificate_status_of, record_words
from hawse.validators.vocabulary import fold, words

# What "Valid to" means in these tables, where it is not the end of the row.
_OWN_END = {"vessels": "certificate_expires", "decisions": "until"}
_GEAR_DATES = {"fitted_on": "valid_from", "removed_on": "valid_to"}
_IS_VALUE_OF = {
    "certificate_status": lambda text: certificate_status_of(text) is not None,
    "certificate_kind": lambda text: certificate_kind_of(text) is not None,
    "is_current": lambda text: fold(text) in words("yes"),
}


def with_record_columns(
    claims: dict[int, Meaning], headers: Sequence[str], grid: Grid, first_row: int, kind: TableKind
) -> dict[int, Meaning]:
    """Return `claims`, the meaning of each column, with the headers that need context settled.

    `headers` has an empty text for each column that the settings map or ignore.
    """
    if "valid_from" not in kind.fields:
        return claims
    claims = dict(claims)

    def columns(section: str, name: str) -> list[int]:
        return [
            at
            for at, text in enumerate(headers)
            if fold(text) in record_words(section, name)
            and (at not in claims or claims[at].strength < CHOSEN)
        ]

    def is_free(name: str) -> bool:
        return name in kind.fields and all(each.field != name for each in claims.values())

    if kind.name != "vessels":
        for header, name in _GEAR_DATES.items():
            claims |= dict.fromkeys(columns("headers", header), Meaning(name, LISTED))
        for at in columns("headers", "certificate_key"):
            claims.pop(at, None)
        for at in columns("vague_headers", "record_id"):
            if is_free("record_id") and _is_row_key(at, claims, grid):
                claims[at] = Meaning("record_id", LOOSE)
    for name, is_value in _IS_VALUE_OF.items():
        for at in columns("vague_headers", name):
            if (
                at not in claims
                and is_free(name)
                and any(map(is_value, sample(grid.columns[at], first_row)))
            ):
                claims[at] = Meaning(name, LOOSE)
    return _with_ends(claims, columns("headers", "valid_to"), kind)


def _is_row_key(at: int, claims: dict[int, Meaning], grid: Grid) -> bool:
    """Return whether a bare "ID" identifies rows: it has more distinct values than the ENI."""
    enis = [column for column, meaning in claims.items() if meaning.field == "eni"]
    return any(len(grid.columns[at].distinct) > len(grid.columns[eni].distinct) for eni in enis)


def _with_ends(claims: dict[int, Meaning], ends: list[int], kind: TableKind) -> dict[int, Meaning]:
    """Settle which of the columns `ends`, each headed like "Valid to", is the end of the row."""
    own_end = _OWN_END.get(kind.name)
    others = {meaning.field for at, meaning in claims.items() if at not in ends}
    # Of `valid_to` and "Valid until", the column with the field's own name ends the row.
    named = [at for at in ends if at in claims and claims[at].field == "valid_to"]
    if own_end is None or ("valid_from" in others and kind.name == "vessels"):
        row_end = (named or ends)[:1]
    else:
        row_end = named if own_end in others or len(ends) > len(named) else []
    settled = dict(claims)
    if own_end:
        settled |= {at: replace(claims[at], field=own_end, strength=LISTED) for at in named}
    if "valid_to" not in others:
        settled |= dict.fromkeys(row_end, Meaning("valid_to", LISTED))
    return settled
