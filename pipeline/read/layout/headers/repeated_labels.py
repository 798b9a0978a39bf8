"""Labels that the certificate prints twice. The columns' order tells the bow from the stern."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hawse.pipeline.read.layout.headers.matching import Meaning, header_words
from hawse.validators.vocabulary import ENDS, words

Meanings = tuple[Meaning, ...]


def with_ends(texts: Sequence[str], options: Sequence[Meanings]) -> list[Meanings]:
    """Assign repeated labels to the bow or the stern. Drop a meaning whose end is unclear."""
    repeats: dict[str, list[int]] = defaultdict(list)
    for column, found in enumerate(options):
        for name in {meaning.field for meaning in found if meaning.either_end}:
            repeats[name].append(column)
    taken = {meaning.field for found in options for meaning in found if not meaning.either_end}
    end_of: dict[tuple[int, str], str] = {}
    for name, columns in repeats.items():
        ends = _ends(name, columns, texts)
        for column, end in zip(columns, ends, strict=False):
            if name.replace("bow", end) not in taken:
                end_of[column, name] = end
    return [
        tuple(
            _at_end(meaning, end_of[column, meaning.field]) if meaning.either_end else meaning
            for meaning in found
            if not meaning.either_end or (column, meaning.field) in end_of
        )
        for column, found in enumerate(options)
    ]


def _at_end(meaning: Meaning, end: str) -> Meaning:
    return replace(meaning, field=meaning.field.replace("bow", end), either_end=False)


def _ends(name: str, columns: list[int], texts: Sequence[str]) -> Sequence[str]:
    """Return the end of each column that has this label, or none if the table does not tell."""
    subject = "chain" if "chain" in name else "anchor"
    is_numbered = name.startswith("cert_")
    if len(columns) == 1:
        before = texts[: columns[0]]
        # After "Aantal boegankers" and "Aantal hekankers", one total may be that of both ends.
        named = _ends_named(before, subject)
        belongs = is_numbered or _ends_named(before[-1:], subject)
        return named if len(named) == 1 and belongs else ()
    named = _ends_named(texts, subject) or _ends_named(texts, "anchor")
    # With no item's number and no word of anchors, "Total weight" may be anything's.
    if len(columns) > len(ENDS) or not (named or is_numbered):
        return ()
    return ENDS[::-1] if named == ["stern", "bow"] else ENDS


def _ends_named(texts: Sequence[str], subject: str) -> list[str]:
    """Return the ends that the headers about anchors or chains name, in their order."""
    named = [
        end
        for in_header in map(header_words, texts)
        if any(part in "".join(in_header) for part in words(f"{subject}_parts"))
        for end in ENDS
        if any(word.startswith(tuple(words(f"{end}_stems"))) for word in in_header)
    ]
    return list(dict.fromkeys(named))
