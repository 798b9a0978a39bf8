"""How large an input may be. Each limit lies far above a real register."""

from hawse.pipeline.read.refusals import UnusableError

MIB = 1024 * 1024

# Each limit has a message, whose key is `limit_` and the limit's name.
LIMITS = {
    "file_size": 512 * MIB,
    "unpacked_size": 512 * MIB,
    # JSON, HTML and XML take many times their size in memory once they are parsed.
    "document_size": 128 * MIB,
    "members": 10_000,
    "rows": 3_000_000,
    "columns": 700,
    "cells": 100_000_000,
    "sheet_cells": 30_000_000,
    "cell_length": 32_767,
}


def check(limit: str, found: int) -> None:
    """Refuse the file if `found` exceeds the limit of this name."""
    if found > LIMITS[limit]:
        raise UnusableError(f"limit_{limit}", count=found, most=LIMITS[limit])


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    check("rows", rows)
    check("columns", columns)
    check("cells", rows * columns)


def check_span(rows: int, columns: int) -> None:
    """Refuse a sheet that is too large. Its cells cost more memory than a text file's."""
    check_shape(rows, columns)
    check("sheet_cells", rows * columns)
