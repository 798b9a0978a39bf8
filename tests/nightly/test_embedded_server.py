"""`hawse run` where no server is named."""

import sqlite3
from contextlib import closing

import pytest

from support import EXAMPLE, hawse
from support.nightly.office import DAY, manifest_of
from support.nightly.watched import Watch


@pytest.mark.server
def test_the_flow_gives_the_result_of_direct_quietly_and_on_this_machine_alone(office, run):
    direct = run(EXAMPLE, "--out", "direct", whole=True)
    watch = Watch(office.path)
    done = hawse("run", EXAMPLE, "--as-of", DAY, cwd=office.path, env=watch.variables)

    def lasting(manifest):
        """A workbook and the index of drafts hold the time at which they were saved."""
        timed = (".xlsx", "drafts.json")
        files = {name: name.endswith(timed) or it for name, it in manifest["files"].items()}
        return manifest | dict(run_id=None, created=None, files=files)

    assert lasting(office.manifest()) == lasting(manifest_of(office.path / "direct/latest"))
    assert done.stderr.splitlines()[:-1] == direct.stderr.splitlines()[:-1]
    assert done.stdout == ""
    with closing(sqlite3.connect(office.path / "prefect-home/prefect.db")) as database:
        assert database.execute("select state_type from flow_run").fetchall() == [("COMPLETED",)]
    assert watch.outside_hosts() == set()
    assert watch.running() == []


def test_a_wrong_call_does_not_wait_for_a_server(office):
    watch = Watch(office.path)
    done = hawse("run", "absent.csv", cwd=office.path, env=watch.variables, expect=2)
    assert done.stderr == "hawse: absent.csv: there is no such file or folder.\n"
    assert not (office.path / "prefect-home").exists()
