"""Commands that involve Prefect, with a record of their processes and of the hosts they use."""

import base64
import json
import os
import re
import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from support import COMMAND, DATA, environment
from support.nightly.office import eventually


class Watch:
    def __init__(self, folder):
        self.log, self.since = folder / "watch.log", time.time()
        paths = [str(DATA / "nightly" / "watch"), os.environ.get("PYTHONPATH")]
        self.variables = {
            "PYTHONPATH": os.pathsep.join(filter(None, paths)),
            "WATCH_LOG": str(self.log),
            "PREFECT_HOME": str(folder / "prefect-home"),
            # A proxy on loopback would hide where a request goes.
            "no_proxy": "*",
        }

    def _recorded(self, kind):
        return set(re.findall(f"^{kind} (.*)$", self.log.read_text(), re.MULTILINE))

    def outside_hosts(self):
        hosts = self._recorded("host")
        assert "127.0.0.1" in hosts
        return hosts - {"127.0.0.1", "::1", "localhost"}

    def running(self):
        found = []
        for pid in self._recorded("process"):
            # The system may since have given the number to another process.
            with suppress(psutil.Error):
                process = psutil.Process(int(pid))
                if process.environ().get("WATCH_LOG") == str(self.log):
                    found.append(process)
        return found


class Serving:
    """`hawse serve` in an office."""

    def __init__(self, office, **variables):
        self.office, self.watch, self.log = office, Watch(office.path), office.path / "serve.log"
        self.variables = self.watch.variables | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"} | variables
        office.settings("nightly.settle_seconds = 0")

    def start(self, *arguments):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*COMMAND, "serve", *arguments],
                cwd=self.office.path,
                env=environment(**self.variables),
                stdout=log,
                stderr=log,
            )
        self.api = self.until(lambda: re.search(r"Prefect is at (\S+)\.", self.said()), "start")[1]
        self.api += "/api"
        if named := re.search(r"It is in (.+), which only this account", self.said()):
            self.password_file = Path(named[1])
            self.login = self.password_file.read_text().strip()

    @property
    def access(self):
        """The variables with which another program uses this server."""
        return {"PREFECT_API_URL": self.api, "PREFECT_API_AUTH_STRING": self.login}

    def said(self):
        return self.log.read_text(encoding="utf-8")

    def until(self, condition, what):
        def still_serving():
            assert self.process.poll() is None, self.said()
            return condition()

        return eventually(still_serving, what)

    @property
    def state(self):
        """The folder of its own server."""
        (folder,) = self.office.path.glob("prefect-home/serve/*")
        return folder

    def miss_nights(self, deployment, count):
        """Moves the next nights that were planned into the past, as a machine's sleep does."""
        planned = (
            "select id from flow_run where state_type = 'SCHEDULED' and auto_scheduled "
            "and deployment_id = ? order by expected_start_time limit ?"
        )
        move = "update flow_run set next_scheduled_start_time = ?1, expected_start_time = ?1"
        # The server holds a run back until the time in its state.
        restate = "update flow_run_state set state_details = "
        restate += "json_set(state_details, '$.scheduled_time', ?) where flow_run_id = ?"
        with closing(sqlite3.connect(self.state / "prefect.db", timeout=120)) as database, database:

            def nights():
                found = [each for (each,) in database.execute(planned, [deployment, count])]
                return len(found) == count and found

            missed = eventually(nights, "the scheduler")
            for day, run in enumerate(missed, 1):
                database.execute(f"{move} where id = ?2", [f"2020-01-0{day} 04:00:00.000000", run])
                database.execute(restate, [f"2020-01-0{day}T04:00:00Z", run])
        return missed

    def processes_of_runs(self):
        found = []
        for each in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                found += [each] * ("prefect.engine" in each.cmdline())
        return found

    def process_of_run(self):
        (found,) = self.processes_of_runs()
        return found

    def call(self, path, **body):
        request = Request(self.api + path, json.dumps(body).encode())
        request.add_header("Content-Type", "application/json")
        request.add_header(
            "Authorization", f"Basic {base64.b64encode(self.login.encode()).decode()}"
        )

        def answer():
            try:
                with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
                    return response.read()
            except HTTPError as error:
                if error.code != 503:  # its database is busy, and every client asks again
                    raise

        return json.loads(eventually(answer, path))

    def deployment(self, name):
        (found,) = self.call("/deployments/filter", deployments={"name": {"any_": [name]}})
        return found

    def start_run(self, name, **parameters):
        path = f"/deployments/{self.deployment(name)['id']}/create_flow_run"
        return self.call(path, parameters=parameters)["id"]

    def flow_runs(self, out, *states):
        """Those that write to `out`, the oldest first."""
        chosen = {"state": {"type": {"any_": states}}}
        runs = self.call("/flow_runs/filter", flow_runs=chosen, sort="START_TIME_ASC")
        return [run for run in runs if run["parameters"].get("out") == str(out)]

    def of_run(self, kind, run):
        """Its artifacts or its task runs."""
        return self.call(f"/{kind}/filter", flow_runs={"id": {"any_": [run["id"]]}})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.watch.running():
            with suppress(psutil.Error):
                process.kill()
        if hasattr(self, "process"):
            self.process.wait()
