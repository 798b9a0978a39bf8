"""What commands print. No user's text can steer a terminal or become a spreadsheet's formula."""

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
from hawse.pipeline.model.translation import translated

if TYPE_CHECKING:
    import pyarrow as pa

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDEST_CELL = 44


def _harmless(text: str) -> str:
    return _CONTROL.sub("\ufffd", text).replace("\u00a0", " ")


def tell(text: Message | str) -> None:
    """For the person at the terminal, in the language of `--lang`."""
    line = text.worded() if isinstance(text, Message) else translated(text)
    print(_harmless(line), file=sys.stderr, flush=True)


def show(text: str) -> None:
    """The result that the command was asked for."""
    with _until_unread():
        print(_harmless(text))


@contextmanager
def _until_unread() -> Iterator[None]:
    """A reader that has seen enough, such as `head`, must not change the exit code."""
    try:
        with platform.pipe_errors():
            yield
            sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show_json(result: Any) -> None:
    """Prints a result, with null for what is unknown."""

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

    with _until_unread():
        print(json.dumps(plain(result), indent=2))


def show_csv(table: "pa.Table") -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    import pyarrow as pa
    import pyarrow.compute as pc

    from hawse.pipeline.describe.wording.sentences import all_visible
    from hawse.pipeline.model.columns import joined

    def cells(values: pa.Array) -> pa.Array:
        if pa.types.is_dictionary(values.type):
            values = values.dictionary_decode()
        if not (pa.types.is_large_string(values.type) or pa.types.is_string(values.type)):
            return values
        texts = pc.replace_substring_regex(all_visible(values), r"^\s*[=+\-@]", r"'\0")
        quoted = joined('"', pc.replace_substring(texts, '"', '""'), '"')
        return pc.if_else(
            pc.match_substring_regex(texts, '[",;]'), quoted, texts.cast(pa.large_string())
        )

    with _until_unread():
        print(",".join(table.column_names))
        for batch in table.to_batches(20_000):
            if len(batch):
                print("\n".join(joined(*map(cells, batch.columns), separator=",").to_pylist()))


def aligned(rows: Iterable[Sequence[str | None]], indent: str = "") -> str:
    """Rows as columns of plain text. Only the last column may be long."""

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
    """A place to write to that costs the user nothing."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}.")
    if path.exists():
        raise InputError(f"{path}: exists already, and is left as it is. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
