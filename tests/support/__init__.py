"""What many tests need: the real command, and small registers."""

import csv
import os
import subprocess
import sys
from pathlib import Path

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
    """Runs the command as a user does, and checks its exit code unless `expect` is None."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(**(env or {})),
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        check=False,
    )
    assert expect is None or done.returncode == expect, done.stderr
    return done


def write_csv(path, rows):
    """Rows are dicts. A key that a row lacks is an empty cell."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path
