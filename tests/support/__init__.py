"""What many tests need: the real command, and small registers."""

import csv
import io
import os
import subprocess
import sys
from contextlib import chdir
from contextvars import copy_context
from pathlib import Path
from unittest.mock import patch

import pytest

from hawse.cli import main

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
EXAMPLE = ROOT / "data" / "raw"
COMMAND = [sys.executable, "-m", "hawse"]


def environment(**changes):
    """The user's own Prefect server and notices must never hear of a test."""
    # Nor may each of hundreds of commands compile Hawse anew.
    own = ("PREFECT_", "HAWSE_", "PYTHONDONTWRITEBYTECODE")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    return kept | {"COLUMNS": "120"} | changes


def hawse(*arguments, cwd, env=None, expect=0):
    """Runs the command as a user does, and checks its exit code unless `expect` is None.

    A command that uses Prefect, or is given `env`, gets a process of its own. Any other runs in
    this process, which saves two seconds of imports.
    """
    words = [str(argument) for argument in arguments]
    uses_prefect = words[:1] in (["run"], ["serve"]) and "--direct" not in words
    if uses_prefect or env is not None:
        done = subprocess.run(
            [*COMMAND, *words],
            cwd=cwd,
            env=environment(**(env or {})),
            capture_output=True,
            encoding="utf-8",
            timeout=600,
            check=False,
        )
    else:
        done = _in_this_process(words, cwd)
    assert expect is None or done.returncode == expect, done.stderr
    return done


def _in_this_process(words, cwd):
    stdout, stderr = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2))
    with (
        chdir(cwd),
        patch.dict(os.environ, environment(), clear=True),
        patch.multiple(sys, argv=["hawse", *words], stdout=stdout, stderr=stderr),
        pytest.raises(SystemExit) as ended,
    ):
        copy_context().run(main)  # The language that the command sets ends with it.
    for stream in (stdout, stderr):
        stream.seek(0)
    return subprocess.CompletedProcess(words, ended.value.code, stdout.read(), stderr.read())


def write_csv(path, rows):
    """Rows are dicts. A key that a row lacks is an empty cell."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path
