"""What Windows does otherwise. Elsewhere its errors are played; `.ci/windows` has the real ones."""

import errno
import os
import subprocess
import sys
from pathlib import Path
from urllib import request

import pytest

from hawse.pipeline import steps
from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import InputBusyError, OutputBusyError
from hawse.pipeline.nightly import environment, notice
from hawse.pipeline.read.files import gather
from hawse.pipeline.setup.job import Job
from support.nightly.office import locked, whole_run
from support.nightly.receivers import Webhook


def test_a_locked_input_can_pass_by_itself(office):
    with locked(office.raw / "fleet.csv"), pytest.raises(InputBusyError, match=r"fleet\.csv"):
        gather([office.raw], settle_seconds=0)


@pytest.mark.parametrize(
    ("windows", "number", "code", "passes"),
    [
        (True, errno.EACCES, None, True),  # from `open`, which has no code
        (True, errno.EACCES, 32, True),
        (True, errno.EACCES, 5, False),
        (True, errno.EINVAL, 64, True),
        (False, errno.EACCES, None, False),
        (False, errno.ESTALE, None, True),
        (False, errno.ENOSPC, None, False),
    ],
)
def test_which_faults_can_pass(monkeypatch, windows, number, code, passes):
    monkeypatch.setattr(platform, "WINDOWS", windows)
    error = OSError(number, "")
    error.winerror = code
    assert platform.may_pass(error) == passes


def test_a_closed_pipe_is_a_broken_pipe(monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with pytest.raises(BrokenPipeError), platform.pipe_errors():
        os.write(writing, b"x")
    os.close(writing)
    monkeypatch.setattr(platform, "WINDOWS", True)
    with pytest.raises(BrokenPipeError), platform.pipe_errors():
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.skipif(platform.WINDOWS, reason="Windows cannot be asked for a process's group")
def test_a_helping_process_is_outside_the_terminals_group():
    call = [sys.executable, "-S", "-c", "import os; print(os.getpgrp())"]
    assert int(subprocess.check_output(call, **platform.apart_from_ctrl_c())) != os.getpgrp()


@pytest.mark.parametrize("refusals", [1, 4])
def test_a_scanner_that_holds_the_new_run_costs_a_pause_or_a_retry(office, monkeypatch, refusals):
    replace, left, retries = Path.replace, list(range(refusals)), []

    def scanned(path, target):
        if path.name == "run" and left:
            left.pop()
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    def with_retry(step, *arguments):
        try:
            return step(*arguments)
        except OutputBusyError:
            retries.append(step.__name__)
            return step(*arguments)

    monkeypatch.setattr(Path, "replace", scanned)
    monkeypatch.setattr(platform, "WINDOWS", True)
    monkeypatch.setattr(platform, "_SCANNER_PAUSES_SECONDS", (0, 0, 0))
    steps.run(Job((office.raw,), office.out, parquet_only=True), with_retry)
    assert retries == ["publish"] * (refusals > 3)
    whole_run(office.latest, office.out)


@pytest.mark.skipif(not platform.WINDOWS, reason="only Windows minds an open file")
def test_a_file_that_is_really_open_in_latest(office, run, first_night):
    with locked(office.latest / "vessels.parquet"):
        run(expect=3)
    assert office.status()[0] == "failed"
    assert len(office.runs()) == 1
    run()
    assert whole_run(office.latest, office.out) == office.runs()[1].name


@pytest.fixture
def no_proxy_variables(office, monkeypatch):
    """`prepare` writes to the environment, so it gets a copy."""
    kept = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", kept)


@pytest.mark.usefixtures("no_proxy_variables")
def test_prefect_goes_round_the_systems_proxy_and_a_notice_through_it(office, monkeypatch, webhook):
    with Webhook() as proxy:
        # As urllib has it on Windows and macOS.
        system = {"http": f"http://127.0.0.1:{proxy.port}"}
        for module in ("urllib.request", "requests.utils"):
            monkeypatch.setattr(
                f"{module}.getproxies", lambda: request.getproxies_environment() or system
            )
        environment.prepare()
        os.environ["HAWSE_NOTIFY"] = webhook.address
        notice.of_failure(MemoryError(), Job((), office.out))
    assert [posted["path"] for posted in proxy.received] == [webhook.address]
    assert request.getproxies() == {"no": "127.0.0.1"}


@pytest.mark.usefixtures("no_proxy_variables")
def test_without_a_proxy_no_variable_is_set_and_a_users_own_is_added_to():
    environment.prepare()
    assert request.getproxies_environment() == {}
    os.environ.update(HTTP_PROXY="http://127.0.0.1:9", NO_PROXY="localhost")
    environment.prepare()
    with environment.system_proxy():
        assert os.environ["NO_PROXY"] == "localhost,127.0.0.1"
