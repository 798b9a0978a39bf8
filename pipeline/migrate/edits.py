"""What is to be written into one cell, and how the rewriter of a format is asked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from hawse.pipeline.read.grid import Value


@dataclass(frozen=True)
class Edit:
    """`number` is for a cell that holds a number, `text` for any other. Empty text clears it."""

    was: Value
    text: str
    number: float | None = None


# By sheet, row and column, which count from 1.
Edits: TypeAlias = Mapping[str, Mapping[tuple[int, int], Edit]]
Rewriter: TypeAlias = Callable[[bytes, Edits], bytes]


class LossError(Exception):
    """The file cannot be rewritten without loss. The argument is the key of the reason."""
