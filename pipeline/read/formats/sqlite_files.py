"""A SQLite file, read like a workbook: each table is a sheet, with its column names in row 1."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from hawse.pipeline.model.errors import InputBusyError
from hawse.pipeline.read import limits
from hawse.pipeline.read.grid import Column, Grid
from hawse.pipeline.read.layout.nested import cell_of
from hawse.pipeline.read.refusals import UnusableError

SQLITE = b"SQLite format 3\0"
# The endings of the files that SQLite keeps beside a database while a program has it open.
SIDE_FILES = ("-wal", "-journal", "-shm")

_STATED_SIZE = "select page_count * page_size from pragma_page_count, pragma_page_size"
# Views and virtual tables have no root page: they store no rows of their own.
_STORED_TABLES = """
    select name from sqlite_master
    where type = 'table' and rootpage > 0 and name not glob 'sqlite_*'
"""


def read_sqlite(content: bytes) -> list[Grid]:
    """Return a grid for each stored table."""
    # Bytes 18 and 19 say whether a write-ahead log is used, which a database in memory cannot do.
    without_log = content[:18] + b"\1\1" + content[20:]
    with closing(sqlite3.connect(":memory:")) as database:
        database.text_factory = bytes  # text that is not UTF-8 then costs only its own cell
        try:
            database.deserialize(without_log)
            [(size,)] = database.execute(_STATED_SIZE)
            if len(content) < size:  # SQLite would take the rest of the last page for empty
                raise UnusableError("file_damaged")
            names = [name.decode() for (name,) in database.execute(_STORED_TABLES)]
            return [_grid(database, name) for name in names]
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            raise UnusableError("file_damaged") from error


def is_in_use(path: Path) -> bool:
    """Return whether a journal lies beside the file, which may then lack recent changes."""
    return any(path.with_name(path.name + ending).exists() for ending in SIDE_FILES)


def committed_content(path: Path) -> bytes:
    """Return the bytes of the database as of its last finished transaction."""
    try:
        with closing(sqlite3.connect(f"file:{quote(bytes(path))}?mode=ro", uri=True)) as database:
            # A query waits for a writer and reports a lock, which `serialize` does not.
            database.executescript("begin; select count(*) from sqlite_master")
            return database.serialize()
    except sqlite3.DatabaseError as error:
        raise InputBusyError("input_unreadable", path=path.name, reason=error) from error


def quoted(name: str) -> str:
    """Quote the name of a table or column for use in SQL."""
    return '"' + name.replace('"', '""') + '"'


def _grid(database: sqlite3.Connection, table: str) -> Grid:
    [(count,)] = database.execute(f"select count(*) from {quoted(table)}")
    # Without an index, the rows come in the table's own order.
    cursor = database.execute(f"select * from {quoted(table)} not indexed")
    names = [column[0] for column in cursor.description]
    limits.check_span(count, len(names))
    return Grid(table, [_column(cells) for cells in zip(names, *cursor, strict=True)])


def _column(cells: Sequence[Any]) -> Column:
    codes, distinct = pd.factorize(np.fromiter(cells, object, len(cells)))
    # A NULL has the code -1, and so takes the empty text at the end.
    values = Column.of([*map(cell_of, distinct), ""])
    return Column(values.codes[codes], values.distinct)
