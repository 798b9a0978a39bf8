"""Works out the value that a person reads in a formatted cell, for all file formats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntFlag, auto
from itertools import pairwise
from typing import Any, NamedTuple

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.number_formats import UNCLEAR, adds_meaning, formatted
from hawse.pipeline.read.grid import BrokenCell, Grid, Value, as_text, plain
from hawse.pipeline.read.marks import Marks, Omission, Place

STRUCK_OUT, NOT_TEXT = "cell_struck_out", "cell_not_text"
_SYMBOL_FONTS = ("wingdings", "webdings", "marlett", "zapf")
_METRES = re.compile(r"(?<![^\W\d_])[cdkm]?m$")
_ABBREVIATION_ENDS = {"o", "os", "r", "e", "er", "re", "te", "me"}


class Look(IntFlag):
    """The kinds of lettering that change what a text says."""

    PLAIN = 0
    STRUCK = auto()
    RAISED = auto()
    LOWERED = auto()
    HIDDEN = auto()
    # Hidden beside other text. Alone in a cell, it stands on a dark fill.
    WHITE = auto()
    # In such a font, "o" is an empty box and "J" a smile.
    SYMBOL = auto()

    @classmethod
    def of(
        cls, struck: bool = False, shift: float = 0, white: bool = False, font: str = ""
    ) -> "Look":
        """Build a look. `shift` is above 0 for raised text, and below 0 for lowered text."""
        symbol = font.strip("'\" ").lower().startswith(_SYMBOL_FONTS)
        return cls(
            cls.STRUCK * struck | cls.RAISED * (shift > 0) | cls.LOWERED * (shift < 0)
            | cls.WHITE * white | cls.SYMBOL * symbol
        )  # fmt: skip

    @property
    def matters(self) -> bool:
        """Whether this look changes the meaning of a cell that has it throughout."""
        return self not in (Look.PLAIN, Look.WHITE)


class Run(NamedTuple):
    """A stretch of a cell's text that has one look."""

    text: str
    look: Look


def runs_of(text: str, look: Look, changes: Sequence[tuple[int, Look]]) -> list[Run]:
    """Split a text into runs. `changes` lists each offset at which a new look starts."""
    starts = [(0, look), *sorted(changes), (len(text), look)]
    return [Run(text[start:end], each) for (start, each), (end, _) in pairwise(starts)]


class Shown(NamedTuple):
    """How a cell shows its stored value. `runs`, where it has any, are its whole text."""

    look: Look = Look.PLAIN
    number_format: str = ""
    runs: Sequence[Run] = ()
    # What the cell holds instead of a value.
    broken: BrokenCell | None = None

    @property
    def changes_meaning(self) -> bool:
        """Whether a cell in this style may show something other than its stored value."""
        return self.look.matters or adds_meaning(self.number_format)


PLAIN = Shown()


@dataclass
class ShownSheet:
    """The formatting found in a sheet. Only the cells that are not plain are listed."""

    cells: dict[Place, Shown] = field(default_factory=dict)
    marks: Marks = field(default_factory=Marks)

    def grid(self, name: str, rows: list[list[Any]], from_1904: bool = False) -> Grid:
        """Return the grid with each cell as it is seen. This changes `rows` in place."""
        for (row, column), shown in self.cells.items():
            if row >= len(rows) or column >= len(rows[row]):
                if not shown.broken and not shown.runs:
                    continue
                limits.check_span(max(row + 1, len(rows)), column + 1)
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
            value, omission = seen(plain(rows[row][column]), shown)
            rows[row][column] = value
            if omission:
                self.marks.omissions[row, column] = omission
            elif isinstance(value, BrokenCell) and value.code == STRUCK_OUT:
                self.marks.struck.add((row, column))
        limits.check_span(len(rows), max(map(len, rows), default=0))
        return Grid.of_rows(name, rows, from_1904, self.marks)


class Scan(NamedTuple):
    """A workbook's sheets by name, before their values are read."""

    sheets: dict[str, ShownSheet]
    from_1904: bool


def seen(stored: Value, shown: Shown) -> tuple[Value, Omission | None]:
    """Return the value that a person reads in a cell, and what was left out of it."""
    looks = {run.look for run in shown.runs if run.text.strip()} or {shown.look}
    value = shown.broken or ("".join(run.text for run in shown.runs) if shown.runs else stored)
    if not as_text(value):
        return value, None
    if len(looks) > 1 and isinstance(value, str):
        kept, omission = _without_omissions(shown.runs, value.strip())
        return formatted(kept, shown.number_format), omission
    look = looks.pop()
    if look.matters:
        code = STRUCK_OUT if Look.STRUCK in look else NOT_TEXT if Look.SYMBOL in look else UNCLEAR
        return BrokenCell(as_text(value), code), None
    return formatted(value, shown.number_format), None


def _without_omissions(runs: Sequence[Run], whole: str) -> tuple[Value, Omission | None]:
    """Return a text without its struck-out, hidden and raised parts, and what was left out.

    The cell is broken instead if dropping those parts could change a figure.
    """
    on_dark = all(Look.WHITE in run.look for run in runs if run.text.strip())
    kept, left_out, gap = "", Look.PLAIN, Look.PLAIN
    for text, look in _joined(runs):
        look &= ~Look.WHITE if on_dark else look
        if not text.strip() and Look.HIDDEN not in look:
            look = Look.PLAIN
        if look and (spelt := _part_of_a_word(kept, text, look)):
            text, look = spelt, Look.PLAIN
        in_figure = kept[-1:].isdigit() and text[:1].isdigit()
        # 8²⁰ is how builders write 8.20, and a digit struck out of a figure may be a slip.
        raised_decimals = look == Look.RAISED and re.fullmatch(r"\d{2,3}", text)
        if in_figure and (raised_decimals or (not look and Look.STRUCK in gap)):
            return BrokenCell(whole, UNCLEAR), None
        if look:
            left_out, gap = left_out | look, gap | look
            kept += "\n" * ("\n" in text and Look.HIDDEN not in look)
        else:
            kept, gap = kept + text, Look.PLAIN
    kept = "\n".join(filter(None, (" ".join(line.split()) for line in kept.splitlines())))
    struck = Look.STRUCK in left_out
    if Look.SYMBOL in left_out:
        return BrokenCell(whole, NOT_TEXT), None
    # A dash or a bracket that is left must not pass for an empty cell.
    if left_out and not any(map(str.isalnum, kept)):
        return BrokenCell(whole, STRUCK_OUT if struck else UNCLEAR), None
    code = "cell_partly_struck" if struck else "cell_mark_ignored"
    return kept, Omission(code, whole) if left_out else None


def _joined(runs: Sequence[Run]) -> list[Run]:
    """Merge neighbouring runs that have the same look."""
    joined: list[Run] = []
    for run in (run for run in runs if run.text):
        same = joined and joined[-1].look == run.look
        joined.append(Run(joined.pop().text + run.text, run.look) if same else run)
    return joined


def _part_of_a_word(before: str, text: str, look: Look) -> str:
    """Return raised or lowered text that belongs to a word, as in m², Nº or t₄. Else return ""."""
    if not before[-1:].isalpha():
        return ""
    if look == Look.RAISED and text.strip() in ("2", "3") and _METRES.search(before[-3:]):
        return text.replace("2", "²").replace("3", "³")
    is_ending = look == Look.RAISED and text.strip() in _ABBREVIATION_ENDS
    return text if is_ending or look == Look.LOWERED else ""
