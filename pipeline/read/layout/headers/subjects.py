"""Tells from its header what an unread column is about."""

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.read.grid import Column
from hawse.pipeline.read.layout.headers.item_numbers import FORMATIONS_ITEM, numbered_labels
from hawse.pipeline.read.layout.headers.matching import camel_case_words
from hawse.validators.vocabulary import fold, words

_LONGEST_HEADER = 200
_ITEMS_ON_GEAR = ("37", "38")


def could_change_a_verdict(header: str) -> bool:
    """Return whether a header is about pushing, formations, anchors, chains or a status."""
    in_header = [word.replace("tanker", "") for word in _words(header)]
    parts = words("gear_parts") | words("status_parts")
    return (
        speaks_of_pushing(header)
        or _has_item(header, *_ITEMS_ON_GEAR)
        or fold(header) in words("quantity") | words("unit")
        or any(
            word.startswith(tuple(words("gear_stems") | words("pushing_stems")))
            for word in in_header
        )
        or any(part in word for word in in_header for part in parts)
        or not words("status_words").isdisjoint(in_header)
    )


def speaks_of_pushing(header: str) -> bool:
    """Return whether a header is about pushing or formations. Being pushed does not count."""
    in_header = set(_words(header)) - words("not_pushing")
    stems = tuple(words("pushing_stems"))
    return _has_item(header, FORMATIONS_ITEM) or any(word.startswith(stems) for word in in_header)


def says_something(column: Column) -> NDArray[np.bool_]:
    """Mark the rows that hold more than no, zero, a dash or "not applicable". A "?" counts."""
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
