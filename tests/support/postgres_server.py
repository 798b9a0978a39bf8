"""A PostgreSQL server of the tests' own, on a free port of the loopback address."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg

USER, PASSWORD = "registrar", "s3cret-of-the-tests"


def find_programs():
    """The folder that holds `initdb`, or None. Debian keeps it off the PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).parent
    return max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class PostgresServer:
    def __init__(self, programs):
        self.programs, self.port, self.numbers = programs, free_port(), count(1)
        # PostgreSQL refuses to run as root.
        self.account = "nobody" if os.name == "posix" and os.geteuid() == 0 else None

    def __enter__(self):
        # No other account may enter pytest's own temporary folders.
        self.folder = Path(tempfile.mkdtemp(prefix="hawse-postgres-"))
        (self.folder / "password").write_text(PASSWORD)
        if self.account:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self.account)
        login = ["--username", USER, "--pwfile", "password", "--auth", "scram-sha-256"]
        self._run("initdb", *login, "--encoding", "UTF8", "--no-locale", "--no-sync")
        with (self.folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self.port}\n")
            settings.write("unix_socket_directories = ''\nfsync = off\n")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log", "server.log")

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode", "fast")

    def new_database(self):
        """Creates an empty database, and returns its URL."""
        name = f"register_{next(self.numbers)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"create database {name}")
        return self.url(name)

    def url(self, database):
        return f"postgresql://{USER}:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def _run(self, program, *arguments):
        command = [self.programs / program, *arguments, "--pgdata", "data"]
        subprocess.run(
            command, cwd=self.folder, user=self.account, check=True, stdout=subprocess.DEVNULL
        )
