"""What a column that Hawse does not read is about, as far as its header's words tell."""

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.read.grid import Column
from hawse.pipeline.read.layout.headers.item_numbers import FORMATIONS_ITEM, numbered_labels
from hawse.pipeline.read.layout.headers.matching import camel_case_words
from hawse.validators.vocabulary import fold, words

_LONGEST_HEADER = 200
_ITEMS_ON_GEAR = ("37", "38")


def could_change_a_verdict(header: str) -> bool:
    """Whether a header is about pushing, formations, anchors, chains or a status."""
    said = [word.replace("tanker", "") for word in _words(header)]
    parts = words("gear_parts") | words("status_parts")
    return (
        speaks_of_pushing(header)
        or _has_item(header, *_ITEMS_ON_GEAR)
        or fold(header) in words("quantity") | words("unit")
        or any(
            word.startswith(tuple(words("gear_stems") | words("pushing_stems"))) for word in said
        )
        or any(part in word for word in said for part in parts)
        or not words("status_words").isdisjoint(said)
    )


def speaks_of_pushing(header: str) -> bool:
    """Whether a header is about pushing or formations. Being pushed is another matter."""
    said = set(_words(header)) - words("not_pushing")
    stems = tuple(words("pushing_stems"))
    return _has_item(header, FORMATIONS_ITEM) or any(word.startswith(stems) for word in said)


def says_something(column: Column) -> NDArray[np.bool_]:
    """The rows that hold more than no, zero, a dash or "not applicable". A question mark counts."""
    return column.spread([_is_an_answer(text) for text in column.texts.to_pylist()], bool)


def _is_an_answer(text: str) -> bool:
    word = fold(text)
    if not word:
        return bool(text.strip("-–—_./ ☐"))
    return bool(word.strip("0")) and word not in words("no") and word not in words("not_applicable")


def _words(header: str) -> list[str]:
    return camel_case_words(header[:_LONGEST_HEADER])


def _has_item(header: str, *numbers: str) -> bool:
    return any(item.number in numbers for item, _ in numbered_labels(_words(header)))
