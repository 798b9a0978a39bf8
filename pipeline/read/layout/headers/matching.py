"""Matches headers to fields. Only a listed name counts; a near match is merely suggested."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from hawse.pipeline.read.layout.headers.item_numbers import (
    FORMATIONS_ITEM,
    Item,
    items,
    numbered_labels,
    split_formation,
    without_repeat_number,
)
from hawse.validators.fields import Field, all_fields, field, table_kinds
from hawse.validators.vocabulary import (
    alternatives,
    catalogue,
    fold,
    spellings,
    tokens,
    unit_factors,
    words,
)

# Where two columns mean one field, the stronger name takes it.
BY_VALUES, PREFIXED, LOOSE, LISTED, CANONICAL, CHOSEN = range(6)
_LONGEST_HEADER = 120
_LETTER = re.compile(r"[^\W\d]")
_DECIMAL = re.compile(r"\d[.,]\d")
_CAMEL = re.compile("(?<=[a-z])(?=[A-Z])")


@dataclass(frozen=True)
class Meaning:
    """A field that a header may mean. `strength` says how exactly the header names it."""

    field: str
    strength: int
    # What one of the header's unit is worth in the field's.
    factor: float = 1.0
    # The label stands once for each end. `field` is the bow's until the columns' order tells.
    either_end: bool = False
    # The field is a formation's, even in a table of vessels: "15 Length" is not the hull's.
    in_item_15: bool = False
    # The formation's number, where the header has one; else 0.
    formation: int = 0


@dataclass(frozen=True)
class _Name:
    field: str
    strength: int
    needs_unit: bool = False
    either_end: bool = False
    # The name counts only after this item's number.
    item: str | None = None


def header_words(header: str) -> list[str]:
    """Return a header's words, with meaningful signs such as % and ° spelt out."""
    header = header.replace("ł", "l").replace("Ł", "L")
    return tokens(header.replace("×", "x").replace("%", " pct ").replace("°)", " deg)"))


def camel_case_words(header: str) -> list[str]:
    """Return a header's words, with "VesselLength" taken as two words."""
    return header_words(_CAMEL.sub(" ", header))


def _danube_names(name: str) -> list[tuple[str, _Name]]:
    return [
        (header, _Name(name, LOOSE if language == "loose" else LISTED))
        for language, headers in catalogue("danube").get(name, {}).items()
        for header in alternatives(headers)
    ]


def _keys(parts: Sequence[str]) -> tuple[str, str]:
    """Return two lookup keys for a header: one ignores spacing, and one ignores word order."""
    small = words("small")
    return "".join(parts), " ".join(sorted(part for part in parts if part not in small))


@cache
def _stems_needing_unit() -> set[str]:
    """Return the stems of field names, such as `bow_chain`, that only a unit tells apart."""
    return {name.rpartition("_")[0] for name, spec in all_fields().items() if spec.by_unit}


def _names(spec: Field) -> list[tuple[str, _Name]]:
    """Return each header that names this field."""
    parts = spec.name.split("_")
    has_unit = bool(spec.unit) and parts[-1] in unit_factors(spec.unit) and len(parts) > 1
    stem = " ".join(parts[:-1])
    # A bare "chain" may be its length, its strength or its diameter.
    ambiguous = spec.name.rpartition("_")[0] in _stems_needing_unit()
    loose, listed = {fold(name) for name in spec.loose}, _Name(spec.name, LISTED)
    return [
        *_danube_names(spec.name),
        *([(stem, _Name(spec.name, LISTED, ambiguous))] if has_unit else []),
        *((name, _Name(spec.name, LISTED, needs_unit=True)) for name in spec.by_unit),
        *((name, listed) for name in spec.headers if not loose or fold(name) not in loose),
        *((name, _Name(spec.name, LOOSE)) for name in spec.loose),
        *([(spec.name, _Name(spec.name, CANONICAL))] if fold(spec.name) not in loose else []),
    ]


def _form_labels() -> Iterator[tuple[str, _Name]]:
    """Yield the certificate's labels that need their item number or position to name a field."""
    for item in items().values():
        for name, labels in item.labels.items():
            yield from ((label, _Name(name, LISTED, item=item.number)) for label in labels)
    for name, listed in catalogue("certificate_items")["either_end"].items():
        entry = _Name(name.format(end="bow"), LISTED, either_end=True)
        yield from ((label, entry) for label in alternatives(listed))


@cache
def _index() -> dict[str, set[_Name]]:
    """Return the fields for each lookup key of each listed header."""
    index: dict[str, set[_Name]] = {}
    fields = {name for kind in table_kinds().values() for name in kind.fields}
    listed = (each for name in fields for each in _names(field(name)))
    for header, entry in (*listed, *_form_labels()):
        # In "L x B x T" the order of the words is the order of the figures.
        any_order = field(entry.field).kind != "size"
        for form in (header,) if header.isascii() else spellings(header):
            for key in _keys(header_words(form))[: 2 if any_order else 1]:
                index.setdefault(key, set()).add(entry)
    return index


def _lookup(parts: Sequence[str], item: Item | None = None) -> set[_Name]:
    allowed = (None, item and item.number)
    for key in filter(None, _keys(parts)):
        if found := {name for name in _index().get(key, ()) if name.item in allowed}:
            return found
    return set()


@lru_cache(maxsize=20_000)
def meanings(header: str) -> tuple[Meaning, ...]:
    """Return every field that the header may mean, in any kind of table, the strongest first."""
    if len(header) > _LONGEST_HEADER or not _LETTER.search(header):
        return ()
    parts = camel_case_words(header)
    if found := _meanings(header_words(header)) or _on_the_form(parts) or _repeated(parts):
        return found
    # "Sum of Length", "Fleet[Length]", "vessel.length"
    for count in range(1, len(parts)):
        if "".join(parts[:count]) in words("header_prefixes"):
            found = meanings(" ".join(parts[count:])) or found
    return tuple(replace(meaning, strength=PREFIXED) for meaning in found)


def _meanings(parts: list[str], item: Item | None = None) -> tuple[Meaning, ...]:
    found = [
        Meaning(name.field, name.strength, _factor_on_form(name.field, item), name.either_end)
        for name in _lookup(parts, item)
        if not name.needs_unit
    ]
    # The unit is the last word or two ("m", "km h"), or stands before a last word ("kg, cert").
    for start, stop in ((-1, None), (-2, None), (-2, -1)):
        unit, rest = "".join(parts[start:stop]), parts[:start] + (parts[stop:] if stop else [])
        for name in _lookup(rest, item):
            # A "chain (mm)" is its diameter, and not a length in millimetres.
            sibling = f"{name.field.rpartition('_')[0]}_{unit}"
            if name.needs_unit and sibling in all_fields():
                found.append(Meaning(sibling, name.strength))
            elif factor := unit_factors(field(name.field).unit).get(unit):
                found.append(Meaning(name.field, name.strength, factor, name.either_end))
    if any(name.field == "size" for name in _lookup(parts[:1])):  # "Dimensions (L x B x T)"
        found += [m for m in meanings(" ".join(parts[1:])) if field(m.field).kind == "size"]
    return tuple(sorted(found, key=lambda m: (-m.strength, m.either_end, m.field)))


def _factor_on_form(name: str, item: Item | None) -> float:
    """Return the factor of an item's implied unit. The form gives the freeboard in centimetres."""
    return unit_factors(field(name).unit).get(item.unit, 1.0) if item and item.unit else 1.0


def _on_the_form(parts: list[str]) -> tuple[Meaning, ...]:
    """Return the meanings of a header that has an item's number, a formation's number, or both."""
    formations = items()[FORMATIONS_ITEM]
    for item, label in (*numbered_labels(parts), (None, parts)):
        if item in (formations, None) and (numbered := split_formation(label)):
            number, rest = numbered
            found = _in_item(formations, rest)
            found = tuple(replace(meaning, formation=number) for meaning in found)
        else:
            found = _in_item(item, label) if item else ()
        if found:
            return found
    return ()


def _in_item(item: Item, label: list[str]) -> tuple[Meaning, ...]:
    """Return a label's meanings within an item: the certificate's entry, not gear on board."""
    return tuple(
        replace(meaning, field=name, strength=LISTED, in_item_15=item.number == FORMATIONS_ITEM)
        for meaning in _meanings(label, item)
        for name in [meaning.field if meaning.field in item.labels else f"cert_{meaning.field}"]
        if name in item.labels
    )


def _repeated(parts: list[str]) -> tuple[Meaning, ...]:
    """Return the meanings of a repeated label to which a database has added a number."""
    label = without_repeat_number(parts)
    found = () if label == parts else _meanings(label) or _on_the_form(label)
    return tuple(meaning for meaning in found if meaning.either_end or meaning.in_item_15)


def recognised(headers: Sequence[str]) -> int:
    """Return how many different fields a row would name if it were the header."""
    return len({found[0].field for header in headers if (found := meanings(header))})


def foreign_words(header: str) -> set[str]:
    """Return the words that show a header to be about something else: "hold", "empty", "2.50"."""
    parts, others = header_words(header[:_LONGEST_HEADER]), words("other_things")
    stems = tuple(words("other_measure_stems"))
    whole = others | words("other_measures") | words("required")
    found = {word for word in parts if word in whole or word.startswith(stems)}
    return found | set(_DECIMAL.findall(header))
