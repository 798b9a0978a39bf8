"""Prints for the commands. Users' text cannot control a terminal or become a formula."""

import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.messages import Message

if TYPE_CHECKING:
    import pyarrow as pa

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDEST_CELL = 44


def _without_controls(text: str) -> str:
    """Replace control characters, so that a terminal does not obey them."""
    return _CONTROL.sub("\ufffd", text).replace("\u00a0", " ")


def tell(text: Message | str) -> None:
    """Print a remark to standard error. A `Message` is worded in the language of `--lang`."""
    line = text.worded() if isinstance(text, Message) else text
    print(_without_controls(line), file=sys.stderr, flush=True)


def show(text: str) -> None:
    """Print the command's result to standard output."""
    with _ignoring_closed_pipe():
        print(_without_controls(text))


@contextmanager
def _ignoring_closed_pipe() -> Iterator[None]:
    """Ignore a closed pipe, so that a reader such as `head` does not change the exit code."""
    try:
        with platform.pipe_errors():
            yield
            sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show_json(result: Any) -> None:
    """Print a result as JSON, with null for what is unknown."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list):
            return [plain(item) for item in value]
        if isinstance(value, float) and not math.isfinite(value):
            return None
        if isinstance(value, float):
            return int(value) if value.is_integer() else round(value, 6)
        return value.isoformat() if isinstance(value, date) else value

    with _ignoring_closed_pipe():
        print(json.dumps(plain(result), indent=2))


def show_csv(table: "pa.Table") -> None:
    """Print a table as CSV. Texts are made safe to open in a spreadsheet."""
    import pyarrow as pa

    from hawse.pipeline.describe.wording.sentences import visible

    def cells(column: pa.Array) -> list[str]:
        texts = column.cast(pa.string()).fill_null("").to_pylist()
        kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
        if kind not in (pa.string(), pa.large_string()):
            return list(texts)
        return [_csv_text(visible(text)) for text in texts]

    with _ignoring_closed_pipe():
        print(",".join(table.column_names))
        for batch in table.to_batches(20_000):
            for row in zip(*map(cells, batch.columns), strict=True):
                print(",".join(row))


def _csv_text(text: str) -> str:
    """Return a text as a CSV cell. What a spreadsheet would run as a formula gets an apostrophe.

    A semicolon is quoted too, unlike in the `csv` module: a European Excel splits cells there.
    """
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text


def aligned(rows: Iterable[Sequence[str | None]], indent: str = "") -> str:
    """Return rows as aligned text. Long cells are shortened, except in the last column."""

    def short(cell: str | None) -> str:
        text = cell or ""
        return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 1]}…"

    lines = [[*map(short, row[:-1]), row[-1] or ""] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        indent
        + "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        for line in lines
    )


def new_file(path: Path, *suffixes: str) -> Path:
    """Check that `path` has one of the suffixes and does not exist, and create its folder."""
    if path.suffix.lower() not in suffixes:
        raise InputError("wrong_suffix", path=path, suffixes=suffixes)
    if path.exists():
        raise InputError("file_exists", path=path)
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
