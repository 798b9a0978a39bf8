"""The word lists in `catalogue/joins.toml`."""

from functools import cache

from hawse.validators.vocabulary import alternatives, catalogue, fold, spellings, tokens


@cache
def join_words(kind: str) -> frozenset[str]:
    """Return the folded words of one list, in all languages."""
    listed = alternatives(catalogue("joins")["words"][kind])
    return frozenset(fold(form) for word in listed for form in spellings(word))


def has_stem(text: str, kind: str) -> bool:
    """Return whether a word starts with a stem of this list, as "Eignerliste" with "Eigner"."""
    stems = tuple(join_words(kind))
    return any(word.startswith(stems) for word in tokens(text))
