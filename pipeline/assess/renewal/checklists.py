"""Builds the renewal checklists. Vessels that answer every question alike share one list."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from functools import reduce

import numpy as np
import pandas as pd

from hawse.pipeline.assess.renewal.profiles import transition_of
from hawse.rules.bounds import RowIndex
from hawse.rules.editions.model import Transition
from hawse.rules.editions.rulebook import Rulebook
from hawse.rules.renewal.profile import Profile
from hawse.rules.renewal.provision import Provision, with_anchor_dates
from hawse.rules.renewal.questions import Answers, Question, When, combine_answers, questions

# With the number of a class, this many answers fit into 64 bits.
_ANSWERS_A_WORD = 8


class Note(IntEnum):
    """Facts about a vessel that are printed above its list, as bits."""

    LAPSED = 1
    BARE_LIGHTER = 2
    FERRY = 4


@dataclass(frozen=True, eq=False)
class Checklists:
    """The checklists of a fleet.

    `lists` has a row for each distinct list, and a column for each group of provisions that ask the
    same questions. `column_of` gives each provision's column.
    """

    provisions: list[Provision]
    column_of: RowIndex
    lists: Answers
    # For each vessel, its row in `lists`, and its `Note` bits.
    list_of: RowIndex
    notes: RowIndex
    vessels: Profile
    rules: dict[str, Transition]
    as_of: date


def checklists(
    workings: pd.DataFrame, table: Sequence[Provision], rulebook: Rulebook, as_of: date
) -> Checklists:
    """Works out whether each provision in `table` is due for each vessel at its next renewal.

    The answers are codes, not dates: a `When`, such as `DUE` or `LATER`, with a bit for each
    `Uncertainty`. `workings` is the table `renewal`, which has a row of facts for each vessel.

    Each distinct question is put to all vessels once. The provisions are then answered for one
    vessel of each class of vessels with the same answers.
    """
    vessels = Profile({str(name): values.to_numpy() for name, values in workings.items()})
    editions = {"rhine": rulebook.edition, "union": rulebook.union_edition}
    rules = {area: transition_of(edition) for area, edition in editions.items()}
    rows = [each for row in table for each in with_anchor_dates(row, rules[row.area])]
    rows.sort(key=lambda row: row.order)
    columns: dict[tuple[tuple[Question, ...], bool], int] = {}
    keys = ((tuple(questions(row)), bool(row.condition)) for row in rows)
    column_of = np.array([columns.setdefault(key, len(columns)) for key in keys])
    distinct = dict.fromkeys(question for own, _ in columns for question in own)

    class_of = _classes((ask(vessels, as_of, *given) for ask, given in distinct), len(vessels))
    members = vessels[np.unique(class_of, return_index=True)[1]]
    answers = {(ask, given): ask(members, as_of, *given) for ask, given in distinct}
    lists = np.empty((len(members), len(columns)), dtype=np.uint16, order="F")
    for at, (own, conditional) in enumerate(columns):
        lists[:, at] = combine_answers(
            reduce(np.bitwise_or, map(answers.__getitem__, own)), conditional
        )
    lists = np.ascontiguousarray(lists)

    # Classes that differ only in what no provision asks of them share a list too.
    list_of, _ = pd.factorize(np.array([each.tobytes() for each in lists], dtype=object))
    notes = np.sum([vessels.truth(note.name.lower()).sure * int(note) for note in Note], axis=0)
    kept = lists[np.unique(list_of, return_index=True)[1]]
    return Checklists(rows, column_of, kept, list_of[class_of], notes, vessels, rules, as_of)


def _classes(answers: Iterable[Answers], count: int) -> RowIndex:
    """Numbers the vessels so that those with the same answers have the same number."""
    classes = np.zeros(count, dtype=np.intp)
    for number, each in enumerate(answers, 1):
        # A question has one doubt at most, so four bits tell its answers apart.
        classes = classes << 4 | (each & int(When.NOT)) << 1 | (each > int(When.NOT))
        if number % _ANSWERS_A_WORD == 0:
            classes = pd.factorize(classes)[0]
    return pd.factorize(classes)[0]
