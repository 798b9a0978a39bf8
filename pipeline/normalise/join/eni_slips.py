"""Lists the ENIs that a mistyped ENI may stand for."""

import re
from collections.abc import Iterator, Sequence
from string import digits

import numpy as np
import pandas as pd

from hawse.pipeline.normalise.values.enis import read_eni

_ENI_LENGTH = 8
# With fewer digits, a cell is no attempt at an ENI.
_FEWEST_DIGITS = 6
_LABEL = re.compile(r"^[^\W\d_]{2,}\W*|\s")
_WHOLE_ENIS = re.compile(r"(?<!\d)\d{7,8}(?!\d)")


def resembles_eni(typed: str) -> bool:
    """Return whether a text has enough digits to be a mistyped ENI."""
    return sum(map(str.isdigit, typed)) >= _FEWEST_DIGITS


def possible_enis(typed: Sequence[str]) -> pd.DataFrame:
    """Return a row for each `eni` that a `row` of `typed` may mean, and if that was `malformed`.

    A malformed ENI may be any that is one typing slip away. A well-formed one is more likely that
    of a vessel which has left the register, so only swapped neighbouring digits are considered.
    """
    guesses = [(text, *guess) for text in dict.fromkeys(typed) for guess in _guesses(text)]
    by_text = pd.DataFrame(guesses, columns=["typed", "eni", "malformed"], dtype=object)
    rows = pd.DataFrame({"typed": list(typed)}, dtype=object).reset_index(names="row")
    return rows.merge(by_text).drop(columns="typed").astype({"row": np.intp, "malformed": bool})


def _guesses(typed: str) -> Iterator[tuple[str, bool]]:
    """Yield each ENI that the text may mean, and whether the text is malformed."""
    if not resembles_eni(typed):
        return
    text, read = _LABEL.sub("", typed[:40]), read_eni(typed)
    if read and read.value:
        yield from ((eni, False) for eni in swaps(read.value))
        # Seven digits are read as having lost their zero, but they may have lost another digit.
        if len(text) == _ENI_LENGTH - 1:
            yield from ((eni, False) for eni in _one_slip_from(text))
        return
    # A spreadsheet drops the leading zero, and a cell may name two vessels.
    meant = [*_one_slip_from(text), *_one_slip_from(f"0{text}"), *_WHOLE_ENIS.findall(typed)]
    yield from ((eni.zfill(_ENI_LENGTH), True) for eni in meant)


def swaps(text: str) -> list[str]:
    """Return the text once for each pair of neighbouring characters, with that pair swapped."""
    return [text[:at] + text[at + 1] + text[at] + text[at + 2 :] for at in range(len(text) - 1)]


def _one_slip_from(text: str) -> list[str]:
    """Return each ENI that one lost, extra, wrong or swapped character turns into this text."""
    cuts = [(text[:at], text[at:]) for at in range(len(text) + 1)]
    if len(text) == _ENI_LENGTH - 1:
        return [start + digit + end for start, end in cuts for digit in digits]
    if len(text) == _ENI_LENGTH + 1:
        return [start + end[1:] for start, end in cuts[:-1]]
    if len(text) == _ENI_LENGTH:
        wrong = [start + digit + end[1:] for start, end in cuts[:-1] for digit in digits]
        return wrong + swaps(text)
    return []
