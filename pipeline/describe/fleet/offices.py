"""The authority's offices. A register may spell one office in several ways."""

import re
from collections.abc import Iterable
from itertools import count
from typing import Any

import pandas as pd
from pathvalidate import sanitize_filename

from hawse.pipeline.describe.wording.sentences import visible
from hawse.pipeline.setup.authority import office_key

_NUMBER = re.compile(r"[0-9]+")
_WITHOUT_OFFICE = "no-office"
# Windows limits a whole path to 260 characters.
_LONGEST_FILE_NAME = 60


def offices(vessels: pd.DataFrame) -> "pd.Series[Any]":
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


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """Return a file name for each office that is valid on any system and unique in any case.

    The empty name stands for the vessels that have no office.
    """
    stems: dict[str, str] = {}
    for name in names:
        safe = sanitize_filename(name, replacement_text="_", max_len=_LONGEST_FILE_NAME)
        safe = safe.lstrip(". ") or _WITHOUT_OFFICE
        taken = {stem.casefold() for stem in stems.values()}
        numbered = (f"{safe} ({number})" if number > 1 else safe for number in count(1))
        stems[name] = next(it for it in numbered if it.casefold() not in taken)
    return stems


def _alphabetical(key: str) -> str:
    """Pad numbers with zeros, so that "District 2" comes before "District 10"."""
    return _NUMBER.sub(lambda number: number[0].zfill(12), key)
