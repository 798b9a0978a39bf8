"""The word lists in `catalogue/joins.toml`."""

from functools import cache

from hawse.validators.vocabulary import alternatives, catalogue, fold, spellings, tokens


@cache
def join_words(kind: str) -> frozenset[str]:
    """The folded words of one kind, in all languages."""
    listed = alternatives(catalogue("joins")["words"][kind])
    return frozenset(fold(form) for word in listed for form in spellings(word))


def has_stem(text: str, kind: str) -> bool:
    """Whether a word of the text starts with a stem of this kind, as "Eigner" in "Eignerliste"."""
    stems = tuple(join_words(kind))
    return any(word.startswith(stems) for word in tokens(text))
