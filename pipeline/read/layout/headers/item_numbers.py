"""The numbers in a certificate's headers: the item's, the formation's, and a repeat's.

Each function takes and gives a header as its words, without case, accents or punctuation. So
"37. Gesamtmasse", "37 - Gesamtmasse" and "ITEM37_GESAMTMASSE" are all alike here.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from hawse.validators.vocabulary import ENDS, alternatives, catalogue, spellings, tokens, words

FORMATIONS_ITEM = "15"
# A smaller number after a header is more likely a repeat's, as in "Name (2)".
_LOWEST_ITEM_AFTER_A_LABEL = 10


@dataclass(frozen=True)
class Item:
    """A numbered item of the certificate. `labels` has each of its fields."""

    number: str
    labels: dict[str, list[str]]
    titles: list[list[str]]
    unit: str | None


@cache
def items() -> dict[str, Item]:
    """Return the certificate's items by number, such as `37`, `17b` or `15.2`."""
    return {
        number: Item(
            number=number,
            labels={
                name.format(end=end): alternatives(labels)
                for name, labels in spec["fields"].items()
                for end in ENDS
            },
            titles=[
                tokens(spelling)
                for title in alternatives(spec.get("titles", ""))
                for spelling in spellings(title)
            ],
            unit=spec.get("unit"),
        )
        for number, spec in catalogue("certificate_items")["items"].items()
    }


def numbered_labels(parts: Sequence[str]) -> Iterator[tuple[Item, list[str]]]:
    """Yield each way to read a header as an item and a label, the most literal first."""
    for number, label in _splits(" ".join(parts)):
        if item := items().get(number):
            rest = label.split()
            yield item, rest
            for title in item.titles:
                if rest[: len(title)] == title:
                    yield item, rest[len(title) :]


def _splits(header: str) -> Iterator[tuple[str, str]]:
    word = f"(?:(?:{_any_of('item')}) ?)?"
    if first := re.fullmatch(rf"{word}0?(\d\d?)(?!\d) ?(.+)", header):
        number, label = first.groups()
        yield number, label
        if letter := re.fullmatch(r"([ab]) (.+)", label):
            yield number + letter[1], letter[2]
            yield number, letter[2]
        if line := re.fullmatch(r"(\d) (.+)", label):
            yield f"{number}.{line[1]}", line[2]
            yield number, line[2]
    last = re.fullmatch(rf"(.+?) {word}(\d\d)([ab]?)", header)
    if last and int(last[2]) >= _LOWEST_ITEM_AFTER_A_LABEL:
        yield last[2] + last[3], last[1]


def split_formation(parts: Sequence[str]) -> tuple[int, list[str]] | None:
    """Split a header such as "Formation 2 length" into the formation's number and the label."""
    header, formation = " ".join(parts), _any_of("formation")
    for pattern in (
        rf"(?P<before>.*?)\b(?:{formation}) ?(?:n[or]? )?(?P<number>\d\d?)(?!\d)(?P<after>.*)",
        rf"(?P<before>.*?)\b(?:{formation}) (?P<after>.+) (?P<number>\d\d?)",
    ):
        if found := re.fullmatch(pattern, header):
            return int(found["number"]), f"{found['before']} {found['after']}".split()
    return None


def without_repeat_number(parts: Sequence[str]) -> list[str]:
    """Remove the digit that a database adds to a repeated header, as in "Totaal gewicht_2"."""
    return re.sub(r"(?<!\bm)\d$", "", " ".join(parts)).split()


@cache
def _any_of(kind: str) -> str:
    return "|".join(sorted(words(kind), key=lambda word: (-len(word), word)))
