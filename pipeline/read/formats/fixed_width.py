"""Recognises text whose columns are lined up with spaces, so that it is refused by name."""

import re

from hawse.pipeline.read.formats.delimited import SEPARATORS
from hawse.pipeline.read.layout.headers.matching import recognised

_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 30
_GAP = re.compile(r" {2,}")


def is_fixed_width(text: str) -> bool:
    """Return whether a text has headers above padded rows, or only padded rows of one length."""
    lines = [line for line in text[:_SAMPLE_CHARACTERS].splitlines() if line.strip()]
    lines = lines[:_SAMPLE_LINES]
    rows = [line for line in lines if _GAP.search(line.strip()) and re.search(r"\d", line)]
    if len(rows) * 3 < len(lines):
        return False
    unseparated = [line for line in lines if not set(line) & set(SEPARATORS)]
    has_headers = any(
        max(recognised(_GAP.split(line)), recognised(line.split())) > 2 for line in unseparated[:5]
    )
    one_length = len(rows) == len(unseparated) > 2 and len(set(map(len, lines))) == 1
    return has_headers or one_length
