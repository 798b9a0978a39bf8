"""A register in a SQLite file, and on a real PostgreSQL server."""

import sqlite3
import traceback
from contextlib import closing
from datetime import date

import pandas as pd
import psycopg
import pytest
import sqlalchemy

import hawse
from hawse.pipeline import reruns, steps
from hawse.pipeline.model.errors import BusyError, InputError
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.setup.job import Job
from hawse.pipeline.setup.settings import settings_from
from support import hawse as command
from support.postgres_server import PASSWORD, USER, free_port
from support.reading.samples import HEADER, ROWS, load, refusal

VARIABLE = "HAWSE_REGISTER_URL"
ALL_VESSELS = "select * from certificates"
SETTINGS = f"""
[databases.register]
url_env = "{VARIABLE}"
queries = {{ vessels = "{ALL_VESSELS}" }}
"""


def store_fleet(connection):
    pd.DataFrame(ROWS, columns=HEADER).to_sql("certificates", connection, index=False)


@pytest.fixture
def url(postgres, monkeypatch):
    """That of a database with three vessels, which is also in the environment."""
    store_fleet(postgres)
    monkeypatch.setenv(VARIABLE, postgres)
    return postgres


def settings_for(**queries):
    return {"databases": {"register": {"url_env": VARIABLE, "queries": queries}}}


def snapshot(**queries):
    [file], _ = take_in([], settings_from(settings_for(**queries), "settings"))
    return file


def queried(**queries):
    return load({"register": snapshot(**queries).content}, **settings_for(**queries))


def failure(query=ALL_VESSELS):
    with pytest.raises(InputError) as raised:
        snapshot(vessels=query)
    # Prefect logs the whole traceback.
    logged = "".join(traceback.format_exception(raised.value))
    assert not any(secret in logged for secret in (PASSWORD, USER, "127.0.0.1", "://"))
    return raised.value


def test_each_table_of_a_sqlite_file_is_a_sheet(tmp_path):
    with closing(sqlite3.connect(tmp_path / "register.db")) as database:
        store_fleet(database)
        database.executescript("""
            create table "my ""anchors"" list" (eni, position, mass_kg);
            insert into "my ""anchors"" list" values (2390011, 'bow', 900), (2390011, 'bow', x'ff');
            create view tankers as select * from certificates where vessel_type = 'tanker';
        """)
    (tmp_path / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0 pictures")
    loaded = load(tmp_path)
    assert loaded.rows() == ROWS
    assert loaded.register.rows.read == 5
    assert loaded.column("mass_kg", "anchors") == [900, None]
    assert loaded.sources("cell_unreadable") == ['register.db, my "anchors" list!C3']


def test_a_sqlite_file_in_use_is_read_as_of_its_last_commit(tmp_path):
    with closing(sqlite3.connect(tmp_path / "register.sqlite")) as database:
        database.execute("pragma journal_mode = wal")
        store_fleet(database)
        database.execute("delete from certificates")
        loaded = load(tmp_path)
    assert loaded.rows() == ROWS
    assert "file_skipped" not in loaded.codes


def test_a_sqlite_file_that_is_cut_off_is_refused():
    with closing(sqlite3.connect(":memory:")) as database:
        store_fleet(database)
        assert "cut off" in refusal({"register.db": database.serialize()[:5000]})


def test_a_server_may_be_the_only_input_of_the_api(url):
    vessels = hawse.recheck(settings=settings_for(vessels=ALL_VESSELS)).vessels
    assert vessels["name"].tolist() == [row[1] for row in ROWS]


def test_the_types_of_a_server_keep_their_meaning(url):
    loaded = queried(
        vessels="""
        select 2390011 as eni, 1.832::numeric as draught_m, true as pushes, null as name,
            12345678901234567891::numeric as certificate_number, '{"a": 1}'::json as remarks,
            date '2022-05-01' as certificate_issued,
            timestamptz '2029-07-31 22:00+00' as certificate_expires
        where 'a:b' like '%:b';
        """
    )
    names = ["eni", "draught_m", "pushes", "name", "certificate_number"]
    assert loaded.rows(*names) == [["02390011", 1.832, True, None, "12345678901234567891"]]
    assert loaded.rows("certificate_issued", "certificate_expires") == [
        ["2022-05-01", "2029-08-01"]
    ]


def test_a_date_that_python_cannot_hold_does_not_stop_the_run(url):
    query = """
        select eni, length_m, date 'infinity' as certificate_expires,
            timestamptz '-infinity' as certificate_issued from certificates
    """
    assert (
        queried(vessels=query).rows("certificate_issued", "certificate_expires") == [[None] * 2] * 3
    )


def test_a_join_may_repeat_a_column(url):
    query = "select a.*, b.eni from certificates a join certificates b on a.eni = b.eni order by 1"
    assert queried(vessels=query).rows() == ROWS


def test_the_same_rows_give_the_same_file(url):
    assert snapshot(vessels=ALL_VESSELS).sha256 == snapshot(vessels=ALL_VESSELS).sha256


def test_all_queries_see_one_state_of_the_database(url):
    def delete_before_second_query(_connection, _cursor, statement, *_):
        if statement.endswith("-- second"):
            with psycopg.connect(url) as other:
                deleted.append(other.execute("delete from certificates").rowcount)

    deleted, event = [], (sqlalchemy.Engine, "before_cursor_execute", delete_before_second_query)
    sqlalchemy.event.listen(*event)
    try:
        loaded = queried(first=ALL_VESSELS, second=f"{ALL_VESSELS} -- second")
    finally:
        sqlalchemy.event.remove(*event)
    assert deleted == [3]
    assert loaded.register.rows.read == 6


@pytest.mark.parametrize(
    "query",
    [
        "delete from certificates returning *",
        "select * from emptied()",
        "select 1; commit; delete from certificates; commit",
    ],
)
def test_a_query_cannot_write(url, query):
    with psycopg.connect(url) as connection:
        body = "delete from certificates returning *"
        connection.execute(
            f"create function emptied() returns setof certificates language sql as '{body}'"
        )
    assert "the query failed" in str(failure(query))
    assert queried(vessels=ALL_VESSELS).rows() == ROWS


def test_a_wrong_query_is_named_and_not_tried_again(url):
    error = failure("select * from certifcates")
    assert (
        str(error) == 'register, vessels: the query failed: relation "certifcates" does not exist.'
    )
    assert not isinstance(error, BusyError)


def test_a_query_whose_columns_are_unknown_is_not_passed_over(url):
    queries = {"vessels": ALL_VESSELS, "formations": "select 1 as f1, 2 as f2"}
    message = refusal({"register": snapshot(**queries).content}, **settings_for(**queries))
    assert message.startswith("register: formations: no row has enough headers")


def test_a_wrong_password_is_named_and_not_tried_again(url, monkeypatch):
    monkeypatch.setenv(VARIABLE, url.replace(PASSWORD, f"{PASSWORD}-old"))
    error = failure()
    assert "password authentication failed" in str(error)
    assert not isinstance(error, BusyError)


def test_a_server_that_is_down_may_be_tried_again(postgres_server, url):
    postgres_server.stop()
    try:
        error = failure()
    finally:
        postgres_server.start()
    assert "the database cannot be reached" in str(error)
    assert isinstance(error, BusyError)
    assert queried(vessels=ALL_VESSELS).rows() == ROWS


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("", "is not set"),
        (f"Server=db;Password={PASSWORD}", "does not hold a SQLAlchemy URL"),
        (f"postgres://{USER}:{PASSWORD}@127.0.0.1/x", "does not hold a SQLAlchemy URL"),
        (f"postgresql://{USER}:pass:{PASSWORD}", "does not hold a SQLAlchemy URL"),
        (
            f"mysql+pymysql://{USER}:{PASSWORD}@127.0.0.1:{free_port()}/x",
            "`pymysql` is not installed",
        ),
    ],
    ids=["empty", "ADO", "unknown kind", "no host", "no driver"],
)
def test_an_unusable_url_is_refused_without_being_shown(monkeypatch, value, cause):
    monkeypatch.setenv(VARIABLE, value)
    assert cause in str(failure())


def test_a_url_in_the_settings_is_refused_without_being_shown():
    database = {"url_env": f"postgresql://{USER}:{PASSWORD}@db/x", "queries": {"a": "b"}}
    message = refusal(databases={"register": database})
    assert "not the URL" in message
    assert PASSWORD not in message


def test_a_run_keeps_what_it_read_and_not_the_url(url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hawse.toml").write_text(SETTINGS)
    job = Job.of(out="out", as_of=date(2026, 12, 22), parquet_only=True)
    run = steps.run(job)
    assert run.table("vessels")["eni"].to_pylist() == [row[0] for row in ROWS]
    shown = command("inspect", cwd=tmp_path, env={VARIABLE: url}).stdout
    assert "register, sheet vessels: vessels" in shown
    (folder := tmp_path / "folder").mkdir()
    (tmp_path / "hawse.toml").rename(folder / "hawse.toml")
    assert command("inspect", "folder", cwd=tmp_path, env={VARIABLE: url}).stdout == shown

    monkeypatch.delenv(VARIABLE)
    found = reruns.verify(run)
    assert (found.altered, found.recomputed) == ([], [])
    written = [path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()]
    assert not any(PASSWORD.encode() in content for content in written)
