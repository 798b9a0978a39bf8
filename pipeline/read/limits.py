"""How large an input may be. Each limit lies far above a real register."""

from hawse.pipeline.read.refusals import UnusableError

MIB = 1024 * 1024

LIMITS = {
    "file_size": (512 * MIB, "the file has {found:,} bytes"),
    "unpacked_size": (512 * MIB, "unpacked, the file has {found:,} bytes or more"),
    # Parsed, these take many times their size in memory.
    "document_size": (128 * MIB, "as JSON, HTML or XML, the file has {found:,} bytes"),
    "members": (10_000, "the archive holds {found:,} files or more"),
    "rows": (3_000_000, "a table has {found:,} rows"),
    "columns": (700, "a table has {found:,} columns"),
    "cells": (100_000_000, "a table spans {found:,} cells"),
    "sheet_cells": (30_000_000, "a sheet spans {found:,} cells"),
    "cell_length": (32_767, "a cell holds {found:,} characters"),
}


def check(limit: str, found: int) -> None:
    """Refuses the file where `found` is beyond this one of the `LIMITS`."""
    most, what = LIMITS[limit]
    if found > most:
        raise UnusableError(f"{what.format(found=found)}, and the limit is {most:,}")


def check_shape(rows: int, columns: int) -> None:
    """Refuses a table with too many rows, columns or cells."""
    check("rows", rows)
    check("columns", columns)
    check("cells", rows * columns)


def check_span(rows: int, columns: int) -> None:
    """A workbook's cells cost more memory than a text file's."""
    check_shape(rows, columns)
    check("sheet_cells", rows * columns)
