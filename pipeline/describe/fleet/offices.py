"""The authority's offices. A register may spell one office in several ways."""

import re

import pandas as pd

from hawse.pipeline.describe.wording.sentences import visible
from hawse.validators.vocabulary import tokens

# Unicode does not split these letters into a base letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_NUMBER = re.compile(r"[0-9]+")


def office_key(name: str) -> str:
    """Return what all spellings of an office share. Case, accents and punctuation do not count.

    "Liège-Nord" and "LIEGE NORD" both give "liege nord".
    """
    return " ".join(tokens(name)).translate(_PLAIN_LETTERS)


def offices(vessels: pd.DataFrame) -> "pd.Series[str]":
    """Return each vessel's office under one name, or a missing value if it has none.

    The name is the commonest spelling. The result is categorical, with the offices in
    alphabetical order, and has the index of `vessels`.
    """
    typed = vessels["office"].astype("str")
    counts = typed.value_counts()
    names: dict[str, str] = {}
    # Of spellings that are equally common, "North" goes before "NORTH" and "north".
    for name in sorted(counts.index, key=lambda it: (-counts[it], it.isupper(), it.islower(), it)):
        if key := office_key(name):
            names.setdefault(key, visible(name))
    unified = typed.map({name: names.get(office_key(name)) for name in counts.index})
    in_order = [names[key] for key in sorted(names, key=_alphabetical)]
    return unified.astype("str").astype(pd.CategoricalDtype(pd.Index(in_order, dtype="str")))


def _alphabetical(key: str) -> str:
    """Pad numbers with zeros, so that "District 2" comes before "District 10"."""
    return _NUMBER.sub(lambda number: number[0].zfill(12), key)
