"""The field catalogue: one place for each column's kind, unit, range, headers and labels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from hawse.validators.vocabulary import (
    ENDS,
    LANGUAGES,
    SUBJECTS,
    CatalogueError,
    alternatives,
    catalogue,
)

NUMERIC_KINDS = frozenset({"number", "masses", "count", "year"})
DATE_KINDS = frozenset({"date", "end_date"})
DIMENSIONS = ("length_m", "breadth_m", "draught_m")
OVERALL = {"length_m": "length_overall_m", "breadth_m": "breadth_overall_m"}
# Item 21 of the certificate, which is split into the two by the vessel's type.
DEADWEIGHT_OR_DISPLACEMENT = "deadweight_or_displacement"
PUSHING_CARGO = "pushing_cargo"
# Only a letter may show these.
PERSONAL = ("owner", "owner_address")


@dataclass(frozen=True)
class Field:
    name: str
    kind: str
    labels: dict[str, str]
    headers: tuple[str, ...]
    loose: tuple[str, ...]
    by_unit: tuple[str, ...]
    near: tuple[str, ...]
    unit: str
    range: tuple[float, float] | None
    choices: str
    terms: tuple[str, ...]
    empty: bool | str | None
    endless: bool
    # The column says whether its row counts, and is no fact about a vessel.
    of_record: bool
    # In the table of anchors: "anchor" or "chain" if the value lapses when that piece is replaced.
    piece: str | None

    def heading(self, language: str) -> str:
        """Returns the field's label with its unit."""
        return f"{self.labels[language]} ({self.unit})" if self.unit else self.labels[language]


@dataclass(frozen=True)
class TableKind:
    name: str
    fields: tuple[str, ...]
    telling: frozenset[str]
    called: tuple[str, ...]
    ranges: dict[str, tuple[float, float]]

    @property
    def columns(self) -> tuple[str, ...]:
        """The fields that remain once the rows that count are chosen and cells are split."""
        return tuple(
            name
            for name in self.fields
            if field(name).kind != "size"
            and name != DEADWEIGHT_OR_DISPLACEMENT
            and not field(name).of_record
        )

    def range(self, name: str) -> tuple[float, float] | None:
        """Returns the least and the greatest plausible value of a field in this kind of table."""
        return self.ranges.get(name, field(name).range)


def field(name: str) -> Field:
    """Returns the catalogue's entry for a column."""
    return all_fields()[name]


def dimensions_in(name: str) -> tuple[str, ...]:
    """Returns the fields that a size such as `110 x 11.4` gives, or none for another field."""
    return {"size": DIMENSIONS[:2], "size_with_draught": DIMENSIONS}.get(name, ())


def entries_in(subject: str) -> dict[str, Any]:
    """Returns the field entries of one catalogue file, by name."""
    entries = {name: spec for name, spec in catalogue(subject).items() if name != "findings"}
    for name, spec in entries.items():
        if missing := [key for key in ("kind", *LANGUAGES) if key not in spec]:
            raise CatalogueError(f"catalogue/{subject}.toml: [{name}] lacks {', '.join(missing)}")
    return entries


def _described() -> dict[str, Any]:
    return {name: spec for subject in SUBJECTS for name, spec in entries_in(subject).items()}


@cache
def all_fields() -> dict[str, Field]:
    """Returns every field by name, with its copies for each end and for the certificate."""
    return {
        entry.name: entry for name, spec in _described().items() for entry in _variants(name, spec)
    }


@cache
def table_kinds() -> dict[str, TableKind]:
    """Returns each kind of input table by name.

    Its fields are those in `tables.toml`, and then those whose own entry names it in `tables`.
    """
    described = _described()
    return {
        name: TableKind(
            name=name,
            fields=_for_both_ends(
                spec["fields"]
                + [n for n, it in described.items() if _is_in_table(it, name, spec)]
                + [f"cert_{n}" for n, it in described.items() if name in it.get("entered_in", ())]
            ),
            telling=frozenset(spec.get("telling", ())),
            called=tuple(alternatives(spec["called"])),
            ranges={key: (low, high) for key, (low, high) in spec.get("ranges", {}).items()},
        )
        for name, spec in catalogue("tables").items()
    }


def _is_in_table(described: dict[str, Any], name: str, table: dict[str, Any]) -> bool:
    """Returns whether a field's entry names this table. `*` means all tables with an ENI."""
    tables = described.get("tables", ())
    return name in tables or ("*" in tables and "eni" in table["fields"])


def _for_both_ends(names: list[str]) -> tuple[str, ...]:
    """Expands {end}, keeping the bow's columns together and then the stern's."""
    expanded: list[str] = []
    waiting: list[str] = []
    for name in names:
        if "{end}" not in name:
            expanded += waiting
            waiting = []
        else:
            waiting.append(name.format(end="stern"))
        expanded.append(name.format(end="bow"))
    return (*expanded, *waiting)


def _variants(name: str, spec: dict[str, Any]) -> Iterator[Field]:
    """Yields the fields that one entry stands for: bow and stern, on board and certified."""
    for end in ENDS if "{end}" in name else ENDS[:1]:
        yield _build(name.format(end=end), spec, end, certified=False)
        if spec.get("certified"):
            yield _build(f"cert_{name.format(end=end)}", spec, end, certified=True)


def _build(name: str, spec: dict[str, Any], end: str, certified: bool) -> Field:
    vocabulary = catalogue("vocabulary")

    def named(key: str, language: str) -> list[str]:
        plain = alternatives(spec[key]) if key in spec else []
        if "{end}" in spec.get(key, ""):
            ends = alternatives(vocabulary["ends"][end][language])
            plain = list(dict.fromkeys(text.format(end=word) for word in ends for text in plain))
        if not certified:
            return plain
        marks = alternatives(vocabulary["words"][f"certificate_{language}"])
        return [f"{text}, {mark}" for mark in marks for text in plain]

    names = {language: named(language, language) for language in LANGUAGES}
    return Field(
        name=name,
        kind=spec["kind"],
        labels={language: listed[0] for language, listed in names.items()},
        headers=tuple(header for listed in names.values() for header in listed),
        loose=tuple(alternatives(spec.get("loose", ""))),
        by_unit=tuple(text for language in LANGUAGES for text in named("by_unit", language)),
        near=tuple(alternatives(spec.get("near", ""))),
        unit=spec.get("unit", ""),
        range=(spec["range"][0], spec["range"][1]) if "range" in spec else None,
        choices=spec.get("choices", name) if spec["kind"] == "choice" else "",
        terms=tuple(spec.get("terms", ())),
        empty=spec.get("empty"),
        endless=spec.get("endless", False),
        piece=spec.get("piece"),
        of_record=spec.get("of_record", False),
    )
