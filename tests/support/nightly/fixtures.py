import os
import shutil
import sys
from contextvars import copy_context
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from hawse.cli import main
from support.nightly.office import DAY, Office
from support.nightly.receivers import Webhook


@pytest.fixture(scope="session", autouse=True)
def _no_wait_for_the_input():
    """No run in this process waits for its input to settle. For a subprocess, use the setting."""
    with patch("hawse.pipeline.read.files.sleep", lambda _: None):
        yield


@pytest.fixture
def office(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("HAWSE_", "PREFECT_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    return Office(tmp_path)


@pytest.fixture
def command(office, monkeypatch, capsys):
    """The real command in this process, which spares each call the imports."""

    def call(*arguments, expect=0):
        monkeypatch.setattr(sys, "argv", ["hawse", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            copy_context().run(main)  # the language that it sets ends with it
        stdout, stderr = capsys.readouterr()
        assert expect is None or ended.value.code == expect, stderr
        return SimpleNamespace(returncode=ended.value.code, stdout=stdout, stderr=stderr)

    return call


@pytest.fixture
def run(command):
    """`hawse run --direct`. It writes only the tables unless `whole` is set."""

    def call(*arguments, as_of=DAY, whole=False, expect=0):
        options = ["--direct", "--as-of", as_of, *([] if whole else ["--parquet-only"])]
        return command("run", *options, *arguments, expect=expect)

    return call


@pytest.fixture
def first_night(office, run, tmp_path_factory):
    """The output folder after one `run()` of the usual export. Only the first test computes it."""
    kept = tmp_path_factory.getbasetemp() / "first-night"
    if kept.exists():
        shutil.copytree(kept, office.out)
    else:
        run()
        shutil.copytree(office.out, kept)


@pytest.fixture
def webhook():
    with Webhook() as receiver:
        yield receiver
