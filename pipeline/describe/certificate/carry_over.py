"""The present entries of item 52, and which of them a new entry replaces.

To lose a restriction is worse than to repeat one, so an entry goes only where it plainly speaks of
the same thing: in Hawse's own sentence, or under the same item with the words of its subject.
"""

import re
from collections.abc import Sequence
from functools import cache
from string import Formatter
from typing import NamedTuple

from hawse import templates
from hawse.pipeline.describe.wording.sentences import visible
from hawse.validators.vocabulary import LANGUAGES, fold

_NOTHING = {"none", "nil", "geen", "nvt", "keine", "entfallt", "neant", "aucune", "aucun", ""}
_ITEM = re.compile(r"\W*(?:[^\W\d]+\W+){0,3}(15|37|38)\b(?![.,]\d)")
_ENDS = {"bow": r"\bbow|\bboeg|\bbug|\bavant\b", "stern": r"\bstern|\bhe[ck]|poupe|arrière"}
_SPECIAL = r"speci|spezial|spéci|bijzonder|redu[ck]t|réduct|verminder"
_LIMIT = r"(?=.*(anchor|anker|ancre))(?=.*(m²|m2|downstream|afvaart|zu tal|talfahrt|aval))"
_FORMATION = r"(?:formation|samenstel|formatie|verband|convoi|convoy)\W+(?:n\w*\.?\W+)?"
# By subject: the item, the words that a free text on it has, and Hawse's own sentences on it.
_SUBJECTS = {
    "limit": ("15", _LIMIT, ("restricted", "restricted_both", "withdrawn")),
    "special": ("37", _SPECIAL, ("special", "special_two")),
    "cable": ("38", r"cable|câble|kabel|seil|wire|draad", ("cable",)),
}


class Note(NamedTuple):
    """A new entry. `about` is the end or the formation that it concerns."""

    subject: str
    text: str
    about: str = ""
    # Something is still to be entered behind it.
    unfinished: bool = False


def present_entries(text: str | None) -> list[str] | None:
    """One a line. None where item 52 is not on record."""
    if not isinstance(text, str):
        return None
    lines = (visible(line).strip() for line in text.splitlines())
    return [line for line in lines if fold(line) not in _NOTHING]


def says_the_same(entry: str, note: Note) -> bool:
    """But for spaces and case."""
    return entry.casefold().split() == note.text.casefold().split()


def is_replaced(entry: str, notes: Sequence[Note]) -> bool:
    """Whether one of the new entries takes its place."""
    plain = " ".join(entry.casefold().split())
    return any(says_the_same(entry, note) or _same_subject(plain, note) for note in notes)


def _same_subject(entry: str, note: Note) -> bool:
    item, words, keys = _SUBJECTS.get(note.subject, (None, "", (note.subject,)))
    if not _own_sentences(keys).fullmatch(entry):
        under = _ITEM.match(entry)
        several = re.search(r"[.;] +[^\W\d]{3}", entry[under.end() + 2 :]) if under else None
        if not (under and under[1] == item and re.search(words, entry)) or several:
            return False
    if note.about in _ENDS:
        return [end for end, word in _ENDS.items() if re.search(word, entry)] == [note.about]
    named = _FORMATION + re.escape(note.about.casefold()) + r"(?!\w|[.,]\d|, ?\d| (and|en|und|et) )"
    return not note.about or re.search(named, entry) is not None


@cache
def _own_sentences(keys: tuple[str, ...]) -> re.Pattern[str]:
    """In any language, with any figures."""
    patterns = []
    for language in LANGUAGES:
        for key in keys:
            sentence = " ".join(templates.wording(language)[f"draft.note_{key}"].split())
            patterns.append(
                "".join(
                    re.escape(text.casefold()) + (".{1,200}" if name else "")
                    for text, name, _, _ in Formatter().parse(sentence)
                )
            )
    return re.compile("|".join(patterns))
