"""Decides which of the present entries in item 52 a new entry replaces.

Losing a restriction is worse than repeating one. So an entry is replaced only if it is clearly
about the same thing: it is one of Hawse's own sentences, or it names the same item and has the
subject's keywords.
"""

import re
from collections.abc import Sequence
from functools import cache
from string import Formatter
from typing import NamedTuple

from hawse import templates
from hawse.pipeline.describe.wording.sentences import visible
from hawse.validators.vocabulary import LANGUAGES, fold

_WORDS_FOR_NONE = {
    "none",
    "nil",
    "geen",
    "nvt",
    "keine",
    "entfallt",
    "neant",
    "aucune",
    "aucun",
    "",
}
# The item that an entry starts with, as in "Re item 37: ...".
_LEADING_ITEM = re.compile(r"\W*(?:[^\W\d]+\W+){0,3}(15|37|38)\b(?![.,]\d)")
_WORDS_FOR_END = {
    "bow": r"\bbow|\bboeg|\bbug|\bavant\b",
    "stern": r"\bstern|\bhe[ck]|poupe|arrière",
}
_SPECIAL = r"speci|spezial|spéci|bijzonder|redu[ck]t|réduct|verminder"
_LIMIT = r"(?=.*(anchor|anker|ancre))(?=.*(m²|m2|downstream|afvaart|zu tal|talfahrt|aval))"
_FORMATION = r"(?:formation|samenstel|formatie|verband|convoi|convoy)\W+(?:n\w*\.?\W+)?"
# For each subject: its item, a pattern of its keywords, and the keys of Hawse's own sentences.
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
    # Whether somebody must still complete the entry by hand.
    unfinished: bool = False


def present_entries(text: str | None) -> list[str] | None:
    """Split item 52 into its entries, one for each line. Return None if it is not on record."""
    if not isinstance(text, str):
        return None
    lines = (visible(line).strip() for line in text.splitlines())
    return [line for line in lines if fold(line) not in _WORDS_FOR_NONE]


def says_the_same(entry: str, note: Note) -> bool:
    """Return whether an entry and a note have the same text, ignoring spaces and case."""
    return entry.casefold().split() == note.text.casefold().split()


def is_replaced(entry: str, notes: Sequence[Note]) -> bool:
    """Return whether one of the new notes takes the place of this entry."""
    return any(says_the_same(entry, note) or _is_about_the_same(entry, note) for note in notes)


def has_subject(entry: str, subject: str) -> bool:
    """Return whether an entry is about this subject, and about nothing else."""
    entry = _plain(entry)
    item, words, keys = _SUBJECTS.get(subject, ("", "", (subject,)))
    own = _pattern_of_own_sentences(keys)
    # The note on a decision may go on to give its reason.
    if own.fullmatch(entry) or (subject == "decision" and own.match(entry)):
        return True
    leading = _LEADING_ITEM.match(entry)
    if not (leading and leading[1] == item and re.search(words, entry)):
        return False
    # A second sentence may be about something else, which must not be lost.
    return not re.search(r"[.;] +[^\W\d]{3}", entry[leading.end() + 2 :])


def ends_named(entry: str) -> list[str]:
    """Return those of `bow` and `stern` that an entry names."""
    return [end for end, word in _WORDS_FOR_END.items() if re.search(word, _plain(entry))]


def names_formation(entry: str, name: str) -> bool:
    """Return whether an entry is about this formation alone."""
    # "Formation 1" must not match "formation 12", "formation 1.2" or "formation 1 and 2".
    named = _FORMATION + re.escape(name.casefold()) + r"(?!\w|[.,]\d|, ?\d| (and|en|und|et) )"
    return re.search(named, _plain(entry)) is not None


def _is_about_the_same(entry: str, note: Note) -> bool:
    """Return whether an entry has the note's subject, and concerns the same end or formation."""
    if not has_subject(entry, note.subject):
        return False
    if note.subject == "decision":
        return re.search(rf" {re.escape(note.about.casefold())}\)", _plain(entry)) is not None
    if note.about in _WORDS_FOR_END:
        return note.subject == "single" or ends_named(entry) == [note.about]
    return not note.about or names_formation(entry, note.about)


def _plain(entry: str) -> str:
    return " ".join(entry.casefold().split())


@cache
def _pattern_of_own_sentences(keys: tuple[str, ...]) -> re.Pattern[str]:
    """Return a pattern that matches these sentences in any language and with any figures."""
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
