"""A database server, read through SQLAlchemy.

The answers to its queries are copied into a SQLite file in memory. From then on they are an input
file like any other: the run keeps that file, so `verify` and `explain` need no server.
"""

import json
import os
import re
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy.exc import ArgumentError, DBAPIError

from hawse.pipeline.model.errors import InputBusyError, InputError
from hawse.pipeline.read import limits
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.formats.sqlite_files import quoted
from hawse.pipeline.read.grid import as_text, plain
from hawse.pipeline.read.layout.nested import cell_of
from hawse.pipeline.read.refusals import UnusableError
from hawse.pipeline.setup.settings import Database

_READ_ONLY_SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
# For each kind of server, the statements after which all queries see one state of the database
# and cannot change it. SQL Server has no read-only transaction. No transaction is ever committed.
_TRANSACTION_START = {
    "postgresql": [_READ_ONLY_SNAPSHOT, "SET LOCAL lock_timeout = '5min'"],
    "mysql": [_READ_ONLY_SNAPSHOT],
    "mariadb": [_READ_ONLY_SNAPSHOT],
    "oracle": ["SET TRANSACTION READ ONLY"],
    "mssql": ["SET TRANSACTION ISOLATION LEVEL SERIALIZABLE"],
    "sqlite": ["PRAGMA query_only = ON", "BEGIN"],
}
# Drivers raise the same class of error for a server that is down and for one that refuses the
# login, so only the message tells them apart. A refusal that is missed here is merely tried again.
_REFUSAL = re.compile(
    r"passwor[dt]|wachtwoord|mot de passe|authenti|login failed|denied|pg_hba"
    r"|does not exist|existiert nicht|n'existe pas|unknown database|invalid connection option",
    re.IGNORECASE,
)
_ROWS_AT_ONCE = 10_000
_STORED_AS_THEY_ARE = {type(None), str, float, bytes}


def read_database(name: str, database: Database) -> InputFile:
    """Runs all queries in one transaction, and returns a SQLite file with a table for each.

    No error of the driver is chained to the errors raised here, since it may quote the URL.
    """
    engine = engine_for(name, database)
    with _connect(name, engine) as connection, closing(sqlite3.connect(":memory:")) as copy:
        place = name
        try:
            for statement in _TRANSACTION_START.get(engine.dialect.name, []):
                connection.exec_driver_sql(statement)
            if engine.dialect.driver == "psycopg":
                _receive_dates_as_text(connection)
            for table, query in database.queries.items():
                place = f"{name}, {table}"
                _copy_answer(connection, query, copy, table)
        except DBAPIError as error:
            error_class = InputBusyError if error.connection_invalidated else InputError
            cause = _cause(error, hidden=[engine.url.password])
            raise error_class("query_failed", place=place, cause=cause) from None
        except UnusableError as error:
            raise InputError("problem_in", place=place, problem=error) from None
        return InputFile(name, copy.serialize())


def engine_for(name: str, database: Database) -> sqlalchemy.Engine:
    """Return an engine for the database, after checking its URL and driver. It does not connect."""
    url = os.environ.get(database.url_env, "").strip()
    if not url:
        raise InputError("database_url_not_set", name=name, variable=database.url_env)
    try:
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    except (ArgumentError, ValueError):
        raise InputError("database_url_invalid", name=name, variable=database.url_env) from None
    except ModuleNotFoundError as error:
        raise InputError("database_driver_missing", name=name, driver=error.name) from None


def _connect(name: str, engine: sqlalchemy.Engine) -> sqlalchemy.Connection:
    url = engine.url
    # SQLite would create a file that is absent.
    if engine.dialect.name == "sqlite" and not Path(url.database or "").is_file():
        raise InputBusyError("no_such_path", path=name)
    try:
        return engine.connect()
    except DBAPIError as error:
        options = [value for values in url.normalized_query.values() for value in values]
        cause = _cause(error, hidden=[*url.translate_connect_args().values(), *options])
        if _REFUSAL.search(cause):
            raise InputError("database_login_refused", name=name, cause=cause) from None
        raise InputBusyError("database_unreachable", name=name, cause=cause) from None


def _receive_dates_as_text(connection: sqlalchemy.Connection) -> None:
    """Have psycopg return dates as text, since Python has no date for PostgreSQL's `infinity`."""
    from psycopg.types.string import TextLoader

    connection.exec_driver_sql("SET LOCAL DateStyle = ISO")
    for kind in ("date", "timestamp", "timestamptz"):
        connection.connection.adapters.register_loader(kind, TextLoader)


def _cause(error: DBAPIError, hidden: Iterable[object]) -> str:
    """Return the first line of the driver's message, with the `hidden` parts of the URL masked."""
    message = str(error.orig)
    for part in sorted((str(part) for part in hidden if part), key=len, reverse=True):
        message = re.sub(rf"(?<!\w){re.escape(part)}(?!\w)", "…", message)
    return " ".join(message.strip().partition("\n")[0].split()).rstrip(".")


def _copy_answer(
    connection: sqlalchemy.Connection, query: str, copy: sqlite3.Connection, table: str
) -> None:
    """Run one query, and store its rows as `table` in the SQLite copy."""
    # With `no_parameters`, a % or a colon in the query is not taken for a placeholder.
    options = {"no_parameters": True, "stream_results": True}
    with connection.exec_driver_sql(query, execution_options=options) as answer:
        names = list(answer.keys()) if answer.returns_rows else []
        if not names:
            raise UnusableError("query_without_columns")
        limits.check("columns", len(names))
        copy.execute(f"create table {quoted(table)} ({', '.join(map(quoted, _distinct(names)))})")
        insert = f"insert into {quoted(table)} values ({', '.join('?' * len(names))})"
        count = 0
        for rows in answer.partitions(_ROWS_AT_ONCE):
            count += len(rows)
            limits.check_span(count, len(names))
            copy.executemany(insert, ([_storable(value) for value in row] for row in rows))
    copy.commit()


def _distinct(names: Sequence[str]) -> list[str]:
    """Pad repeated column names with spaces. SQLite forbids repeats, and headers get trimmed."""
    folded = [name.lower() for name in names]
    return [name + " " * folded[:at].count(folded[at]) for at, name in enumerate(names)]


def _storable(value: Any) -> Any:
    """Convert a value from the driver to one that SQLite can hold."""
    if type(value) in _STORED_AS_THEY_ARE:
        return value
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, Decimal) and value.is_finite() and value == int(value):
        value = int(value)  # a long key keeps all its digits
    cell = plain(cell_of(value))
    return cell if isinstance(cell, float) else as_text(cell)
