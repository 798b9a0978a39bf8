"""Searches that rule something out of a sheet's XML, several times faster than `in` and `re`."""

import numpy as np
from numpy.typing import NDArray

_AT_ONCE = 1 << 20
# After `r="`: two letters and six digits are enough to tell.
_ADDRESS = range(3, 11)


def holds(xml: bytes, text: bytes) -> bool:
    """As `text in xml`, for a text whose first two bytes are rare."""
    return len(_places(xml, text[:2])) > 0 and text in xml


def may_reach_far(xml: bytes) -> bool:
    """False only if no attribute `r` has three letters, or a row of 40,000 or more."""
    content, places = np.frombuffer(xml, np.uint8), _places(xml, b"r=")
    places = places[content[places - 1] <= ord(" ")]  # not the end of a longer name
    after = [content.take(places + offset, mode="clip") for offset in _ADDRESS]
    far = np.all([(each | 32) - ord("a") < 26 for each in after[:3]], axis=0)
    digit = [each - ord("0") < 10 for each in after]
    for letters in range(3):
        large = (after[letters] >= ord("4")) | digit[letters + 5]
        far |= large & np.all(digit[letters : letters + 5], axis=0)
    return bool(far.any())


def _places(xml: bytes, pair: bytes) -> NDArray[np.intp]:
    """Where two bytes stand, in no order."""
    wanted, found = np.frombuffer(pair, np.uint16)[0], [np.zeros(0, dtype=np.intp)]
    for start in range(0, len(xml) - 1, _AT_ONCE):
        for first in (start, start + 1):
            pairs = np.frombuffer(xml, np.uint16, min(_AT_ONCE, len(xml) - first) // 2, first)
            found.append(np.flatnonzero(pairs == wanted) * 2 + first)
    return np.concatenate(found)
