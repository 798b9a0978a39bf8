"""Which field a header means. Only a listed name counts; a near match is merely suggested."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from hawse.pipeline.model.errors import closest
from hawse.validators.fields import Field, all_fields, field, table_kinds
from hawse.validators.vocabulary import fold, spellings, tokens, unit_factors, words

# Where two columns mean one field, the stronger name takes it.
LOOSE, LISTED, CANONICAL, CHOSEN = range(4)
_LONGEST_HEADER = 120
_LETTER = re.compile(r"[^\W\d]")


@dataclass(frozen=True)
class Meaning:
    field: str
    strength: int
    # What one of the header's unit is worth in the field's.
    factor: float = 1.0


@dataclass(frozen=True)
class _Name:
    field: str
    strength: int
    needs_unit: bool = False


def header_words(header: str) -> list[str]:
    return tokens(header.replace("×", "x").replace("%", " pct ").replace("°)", " deg)"))


def _keys(parts: Sequence[str]) -> tuple[str, str]:
    """A header with its spacing removed, and with its word order removed."""
    small = words("small")
    return "".join(parts), " ".join(sorted(part for part in parts if part not in small))


def _names(spec: Field) -> list[tuple[str, _Name]]:
    parts = spec.name.split("_")
    has_unit = bool(spec.unit) and parts[-1] in unit_factors(spec.unit) and len(parts) > 1
    stem = " ".join(parts[:-1])
    # A bare "chain" may be its length, its strength or its diameter.
    siblings = [name for name in all_fields() if name.split("_")[:-1] == parts[:-1]]
    ambiguous = any(field(name).by_unit for name in siblings)
    loose = {fold(name) for name in spec.loose}
    return [
        *([(stem, _Name(spec.name, LISTED, ambiguous))] if has_unit else []),
        *((name, _Name(spec.name, LISTED, needs_unit=True)) for name in spec.by_unit),
        *((name, _Name(spec.name, LISTED)) for name in spec.headers if fold(name) not in loose),
        *((name, _Name(spec.name, LOOSE)) for name in spec.loose),
        *([(spec.name, _Name(spec.name, CANONICAL))] if fold(spec.name) not in loose else []),
    ]


@cache
def _index() -> dict[str, set[_Name]]:
    index: dict[str, set[_Name]] = {}
    for name in {name for kind in table_kinds().values() for name in kind.fields}:
        for header, entry in _names(field(name)):
            for form in spellings(header):
                # In "L x B x T" the order of the words is the order of the figures.
                for key in _keys(header_words(form))[: 1 if field(name).kind == "size" else 2]:
                    index.setdefault(key, set()).add(entry)
    return index


def _lookup(parts: Sequence[str]) -> set[_Name]:
    return next((_index()[key] for key in _keys(parts) if key and key in _index()), set())


@lru_cache(maxsize=20_000)
def meanings(header: str) -> tuple[Meaning, ...]:
    """Every field that the header may mean, in any kind of table, the strongest first."""
    if len(header) > _LONGEST_HEADER or not _LETTER.search(header):
        return ()
    parts = header_words(header)
    found = [Meaning(name.field, name.strength) for name in _lookup(parts) if not name.needs_unit]
    # The unit is the last word or two ("m", "km h"), or stands before a last word ("kg, cert").
    for start, stop in ((-1, None), (-2, None), (-2, -1)):
        unit, rest = "".join(parts[start:stop]), parts[:start] + (parts[stop:] if stop else [])
        for name in _lookup(rest):
            # A "chain (mm)" is its diameter, and not a length in millimetres.
            sibling = f"{name.field.rpartition('_')[0]}_{unit}"
            if name.needs_unit and sibling in all_fields():
                found.append(Meaning(sibling, name.strength))
            elif factor := unit_factors(field(name.field).unit).get(unit):
                found.append(Meaning(name.field, name.strength, factor))
    if any(name.field == "size" for name in _lookup(parts[:1])):  # "Dimensions (L x B x T)"
        found += [m for m in meanings(" ".join(parts[1:])) if field(m.field).kind == "size"]
    return tuple(sorted(found, key=lambda meaning: (-meaning.strength, meaning.field)))


def recognised(headers: Sequence[str]) -> int:
    """How many different fields a row would name, were it the header."""
    return len({found[0].field for header in headers if (found := meanings(header))})


def nearest_field(header: str, fields: Sequence[str]) -> str | None:
    """The field that an unused header most resembles."""
    names = {name: f for f in fields for name in (*field(f).near, *field(f).headers, f)}
    bare = " ".join(word for word in header_words(header)[:8] if not word.isdigit() and word != "m")
    match = closest(bare, names, cutoff=75) if len(bare) > 2 else None
    if match is None:
        starts = (f for f in fields for name in field(f).loose if bare.startswith(f"{name} "))
        return next(starts, None)
    return names[match]
