"""Completes the anchors of a saved survey form from what the form showed as on record.

For each anchor and each chain, the inspector says that it is as recorded, corrects it, or replaces
it. The saved form holds those answers, the values that were typed, and the values on record.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from hawse.pipeline.read.grid import as_text
from hawse.validators.fields import field, table_kinds
from hawse.validators.vocabulary import choice_names, fold

Values = dict[str, Any]

# The figures by which each piece is recognised, under the field that holds the inspector's answer.
_FIGURES = {"anchor_change": ("mass_kg",), "chain_change": ("chain_m", "chain_kn", "chain_mm")}


def completed_anchors(lines: Sequence[tuple[Values, Values]]) -> tuple[list[Values | None], Values]:
    """Complete each line, which is a pair of what was typed and what was on record.

    Return each line's anchor, or None if it lists none, and what follows for the vessel's own
    fields. An end at which nothing was typed was not surveyed. At any other end, a line without an
    answer is as recorded.
    """
    surveyed_ends = {_end(typed) for typed, _ in lines if typed.keys() - {"position"}}
    anchors = [
        _completed(typed, recorded) if _end(typed) in surveyed_ends else None
        for typed, recorded in lines
    ]
    ends_with_anchors = {_end(anchor) for anchor in anchors if anchor}
    ends_with_removals = {_end(typed) for typed, _ in lines if _is_removed(typed)}
    vessel: Values = {f"{end}_anchor_count": 0 for end in ends_with_removals - ends_with_anchors}
    if any(_answer(it, name) == "replaced" for it in anchors if it for name in _FIGURES):
        vessel["gear_replaced"] = "yes"
    return anchors, vessel


def fields_of_piece(answer_field: str) -> list[str]:
    """Return the fields of the piece that `anchor_change` or `chain_change` is about."""
    piece = answer_field.removesuffix("_change")
    return [
        name
        for name in table_kinds()["anchors"].columns
        if name in _FIGURES[answer_field] or field(name).piece == piece
    ]


def _completed(typed: Values, recorded: Values) -> Values | None:
    """Return one anchor with its chain. A piece that stays keeps each value that was not typed."""
    if _is_removed(typed):
        return None
    lapsed = {
        name
        for answer_field in _FIGURES
        if not _stays(answer_field, typed, recorded)
        for name in fields_of_piece(answer_field)
    }
    anchor = {name: value for name, value in recorded.items() if name not in lapsed} | typed
    is_replaced = any(_answer(typed, name) == "replaced" for name in _FIGURES)
    return anchor if is_replaced or recorded or typed.keys() - {"position", *_FIGURES} else None


def _stays(answer_field: str, typed: Values, recorded: Values) -> bool:
    """Return whether a piece is the one on record. With no answer, other figures say it is not."""
    if answer_field in typed:
        return _answer(typed, answer_field) in ("as_recorded", "corrected")
    both = [name for name in _FIGURES[answer_field] if name in typed and name in recorded]
    return all(as_text(typed[name]) == as_text(recorded[name]) for name in both)


def _is_removed(typed: Values) -> bool:
    return _answer(typed, "anchor_change") == "removed"


def _answer(typed: Mapping[str, Any], name: str) -> str | None:
    """Return the answer about a piece, in whichever language it was given."""
    return choice_names("gear_change").get(fold(str(typed.get(name, ""))))


def _end(typed: Mapping[str, Any]) -> str | None:
    return choice_names("position").get(fold(str(typed.get("position", ""))))
