"""The table of items is some twenty rows a vessel, so its words stay codes from first to last."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.frames import Rows, stack
from hawse.rules.bounds import Flags, Texts
from hawse.validators.items import FIGURES, WORDS


class Coded(NamedTuple):
    """Each row's place among `words`, or -1."""

    codes: NDArray[Any]
    words: Iterable[str | None]

    def texts(self) -> Texts:
        """One a row."""
        return np.asarray(np.array([*self.words, None], dtype=object)[self.codes])


def named(flags: Mapping[str, Flags], count: int) -> Coded:
    """For each of `count` rows the names whose flag is set, with commas between."""
    names = sorted(name for name, where in flags.items() if np.any(where))
    if not names:
        return Coded(np.full(count, -1, dtype=np.int8), [])
    masks = np.zeros(count, dtype=np.int64)
    for bit, name in enumerate(names):
        masks |= np.asarray(flags[name], dtype=np.int64) << bit
    codes, distinct = pd.factorize(masks)
    listed = (", ".join(n for bit, n in enumerate(names) if mask >> bit & 1) for mask in distinct)
    return Coded(codes, [text or None for text in listed])


def items_table(batches: list[Rows]) -> pd.DataFrame:
    """In order of vessel, and within one as the checks gave them."""
    words: dict[str, dict[str, int]] = {name: {} for name in WORDS}

    def coded(name: str, value: Coded | str | None) -> Any:
        if value is None:
            return None
        own = value if isinstance(value, Coded) else Coded(np.array(0), [value])
        known = words[name]
        places = [-1 if word is None else known.setdefault(word, len(known)) for word in own.words]
        return np.array([*places, -1], dtype=np.int32)[own.codes]

    numbered = [
        Rows(it.size, it.columns | {name: coded(name, it.columns.get(name)) for name in WORDS})
        for it in batches
    ]
    types = {name: np.min_scalar_type(-len(words[name]) - 2) for name in WORDS}
    table = stack(numbered, types | dict.fromkeys(FIGURES, float) | {"cell": np.int64})
    for name, known in words.items():
        categories = pd.Index(list(known), dtype="str")
        table[name] = pd.Categorical.from_codes(table[name].to_numpy(), categories, validate=False)
    return table
