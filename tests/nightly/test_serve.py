"""Against a real Prefect server on loopback: the one that a single `hawse serve` starts."""

import json
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from urllib.error import HTTPError
from zoneinfo import ZoneInfo

import psutil
import pytest

from support import COMMAND, ROOT, environment, hawse
from support.nightly.office import SOUND, Office, eventually, fleet, holding, manifest_of, whole_run
from support.nightly.receivers import SECRET, Webhook
from support.nightly.watched import Serving, Watch

pytestmark = pytest.mark.server

# They are 25 hours apart, so their dates always differ.
EAST, WEST = "Pacific/Kiritimati", "Pacific/Pago_Pago"
# Each task in its order, with the tasks whose results it takes.
GRAPH = {
    "read": set(),
    "normalise-and-join": {"read"},
    "validate": {"normalise-and-join"},
    "assess": {"validate"},
    "validate-results": {"assess"},
    "compare": {"read", "normalise-and-join", "validate-results"},
    "write": {"compare"},
    "publish": {"write"},
}


@pytest.fixture(scope="module")
def notices():
    with Webhook() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def serving(tmp_path_factory, notices):
    with Serving(Office(tmp_path_factory.mktemp("served")), HAWSE_NOTIFY=notices.address) as served:
        served.start("--time-zone", EAST, "--port", str(free_port()))
        yield served


@pytest.fixture
def named(serving, office):
    """The environment of another program that uses this server."""
    office.settings("nightly.settle_seconds = 0")
    return Watch(office.path).variables | serving.access


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def day_in(zone, moment):
    return str(datetime.fromisoformat(moment).astimezone(ZoneInfo(zone)).date())


def test_a_run_on_a_named_server_shows_the_pipeline_as_a_graph_and_has_artifacts(
    office, serving, named, first_night
):
    office.export(fleet({SOUND: dict(name="<b>|*", draught_m=3)}))
    done = hawse(
        "run", "--out", office.out, "--fail-on", "upgrade", cwd=office.path, env=named, expect=1
    )
    assert done.stderr.startswith("5 vessels rechecked")
    (flow_run,) = serving.flow_runs(office.out, "COMPLETED")

    def completed():
        tasks = serving.of_run("task_runs", flow_run)
        return [task["state_type"] for task in tasks] == ["COMPLETED"] * len(GRAPH) and tasks

    tasks = sorted(eventually(completed, "the tasks"), key=lambda task: task["end_time"])
    names = {task["id"]: task["name"].rpartition("-")[0] for task in tasks}
    graph = {
        names[task["id"]]: {names[it["id"]] for ids in task["task_inputs"].values() for it in ids}
        for task in tasks
    }
    assert list(graph.items()) == list(GRAPH.items())
    artifacts = serving.of_run("artifacts", flow_run)
    shown = {each["key"].rpartition("-")[2]: each["data"] for each in artifacts}
    assert "upgrade 2, unknown 0, amend 0, compliant 3" in shown["summary"]
    assert rf"| {SOUND} | \<b\>\|\* | input | " in shown["changes"]
    assert "was compliant, now upgrade" in shown["changes"]


def test_a_bad_input_fails_the_flow_run_at_once_with_one_notice(office, serving, named, webhook):
    (office.raw / "fleet.csv").write_bytes(b"")
    variables = named | {"HAWSE_NOTIFY": webhook.address}
    done = hawse("run", "--out", office.out, "-v", cwd=office.path, env=variables, expect=2)
    assert done.stderr.endswith("hawse: fleet.csv: it is empty.\n")
    assert "Beginning flow run" in done.stderr
    assert "tried again" not in done.stderr
    (flow_run,) = serving.flow_runs(office.out, "FAILED")
    assert "fleet.csv: it is empty" in flow_run["state"]["message"]
    assert [notice["type"] for notice in webhook.received] == ["failure"]
    logs = eventually(lambda: serving.call("/logs/filter"), "the log")
    assert SECRET not in done.stderr + json.dumps([logs, flow_run])


@pytest.fixture(scope="module")
def program(serving, tmp_path_factory):
    """One program that calls the flows itself, since Prefect takes seconds to import."""
    script = """if True:
        import gc, json, pathlib, sys, weakref
        from datetime import UTC, datetime, timedelta
        from hawse import flows
        from hawse.pipeline import steps
        from hawse.pipeline.model.errors import HawseError
        from prefect.settings import PREFECT_API_URL, temporary_settings

        seen = {}
        def attempt(call, *arguments):
            try:
                return str(call(*arguments))
            except HawseError as error:
                return str(error)

        with temporary_settings({PREFECT_API_URL: sys.argv[1]}):
            seen["login"] = attempt(flows.client.require_server)
        for cron in ("nightly", "0 4 30 2 *", "0 4 29 2 *", "@yearly"):
            seen[cron] = attempt(flows.client.next_run, cron, "Europe/Vienna")

        flows.client.make_up_missed_runs(sys.argv[2])
        flows.client.make_up_missed_runs(sys.argv[2])

        seen["failed night"] = attempt(flows.recheck_flow, ["absent.csv"], "failed")

        note, read_files, normalise = flows.progress.note, steps.read_files, steps.normalise
        def share_comes_back(line):
            flows.progress.note = note
            seen["note"] = str(line)
            pathlib.Path("data/raw").rename("share")
        def watched_read(*arguments):
            global cells
            cells = weakref.ref(reading := read_files(*arguments))
            return reading
        def watched_normalise(reading, *arguments):
            seen["same cells"] = reading is cells()
            return normalise(reading, *arguments)
        def watched_pruning(*_):
            gc.collect()
            seen["cells freed"] = cells() is None
        flows.progress.note, steps.prune.keep_last = share_comes_back, watched_pruning
        steps.read_files, steps.normalise = watched_read, watched_normalise
        flows.read = flows.read.with_options(retry_delay_seconds=0.1)
        flows.recheck_flow(["share"], parquet_only=True)
        flows.migrate_flow("migrated", unsigned=True)

        due = datetime.now(UTC) + timedelta(seconds=0.5)
        flows.runtime.flow_run.FIELDS["scheduled_start_time"] = lambda: due
        def first_step(*_):
            raise HawseError("os_error", reason="early" if datetime.now(UTC) < due else "due")
        steps.run = first_step
        seen["start"] = attempt(flows.recheck_flow.fn)
        print(json.dumps(seen))
    """
    office = Office(tmp_path_factory.mktemp("program"))
    office.settings("nightly.keep_runs = 1\nnightly.settle_seconds = 0")
    variables = environment(**Watch(office.path).variables, **serving.access)
    # A deployment that nobody serves, with two nights missed and one run left by a power cut.
    flow = serving.call("/flows/", name="hawse")["id"]
    nightly = dict(schedules=[dict(schedule=dict(cron="0 4 * * *"))], parameters=dict(out="idle"))
    idle = serving.call("/deployments/", name="idle", flow_id=flow, **nightly)["id"]
    serving.miss_nights(idle, 2)
    serving.call(f"/deployments/{idle}/create_flow_run", state={"type": "RUNNING"})
    with Webhook() as refusing:
        refusing.status = 401
        call = [sys.executable, "-c", script, f"http://127.0.0.1:{refusing.port}/api", idle]
        done = subprocess.run(call, cwd=office.path, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return office, json.loads(done.stdout) | {"log": done.stderr}


def test_a_share_that_is_away_is_tried_again_and_its_run_migrated(program):
    office, seen = program
    assert seen["note"] == "share: there is no such file or folder. It will be tried again."
    assert (office.path / "migrated/migration/changes.csv").is_file()
    whole_run(office.latest, office.out)


def test_missed_and_cut_off_runs_are_made_up_once_however_often_serve_starts(serving, program):
    runs = serving.flow_runs("idle", "SCHEDULED", "RUNNING", "CRASHED")
    due = [
        run
        for run in runs
        if datetime.fromisoformat(run["expected_start_time"]) < datetime.now(UTC)
    ]
    found = sorted((run["state_type"], run["auto_scheduled"]) for run in due)
    assert found == [("CRASHED", False), ("SCHEDULED", False)]


def test_an_unattended_failure_is_a_failed_run_and_a_line_in_the_log(serving, program):
    _, seen = program
    (failed,) = serving.flow_runs("failed", "FAILED")
    assert seen["failed night"] in failed["state"]["message"]
    assert re.search("^hawse: .*absent.csv: there is no such file", seen["log"], re.MULTILINE)


def test_prefect_neither_copies_nor_keeps_a_tasks_data(program):
    _, seen = program
    assert (seen["same cells"], seen["cells freed"]) == (True, True)


def test_a_refused_login_a_bad_schedule_and_an_early_start(program):
    _, seen = program
    login, word, never = seen["login"], seen["nightly"], seen["0 4 30 2 *"]
    leap, yearly, start = seen["0 4 29 2 *"], seen["@yearly"], seen["start"]
    assert "“401 Unauthorized”. It wants a login: set PREFECT_API_AUTH_STRING" in login
    assert all("is not a valid cron schedule" in refusal for refusal in (word, never))
    assert (leap[4:], yearly[4:]) == ("-02-29 04:00:00+01:00", "-01-01 00:00:00+01:00")
    assert start == "due."  # else a run at midnight would take the date of the day before


def test_a_named_server_that_is_down_is_exit_3_and_its_password_is_not_shown(office, webhook):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unanswered.getsockname()[1]}/api"
        variables = Watch(office.path).variables | {
            "PREFECT_API_URL": f"http://me:{SECRET}@{address}",
            "HAWSE_NOTIFY": webhook.address,
        }
        done = hawse("run", cwd=office.path, env=variables, expect=3)
    assert done.stderr.startswith(f"hawse: Prefect's server at http://{address} does not answer")
    assert [notice["type"] for notice in webhook.received] == ["failure"]
    assert f"server at http://{address} does not answer" in office.status()[1]


def test_a_process_worker_picks_up_a_run_of_the_shipped_deployments(office, serving, named):
    shutil.copy(ROOT / "prefect.yaml", office.path)
    shutil.copytree(office.raw, office.path / "danube/in")
    variables = environment(**named, DO_NOT_TRACK="1", HAWSE_REGISTERS=str(office.path))

    def prefect(*arguments):
        call = [sys.executable, "-m", "prefect", "--no-prompt", *arguments]
        done = subprocess.run(call, env=variables, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    template = {"job_configuration": {"stream_output": True}, "variables": {"properties": {}}}
    serving.call("/work_pools/", name="hawse", type="process", base_job_template=template)
    prefect("deploy", "--all")
    rhine = serving.deployment("rhine")
    assert rhine["schedules"][0]["schedule"]["cron"] == "0 4 * * *"
    assert rhine["global_concurrency_limit"] is None
    serving.start_run("danube")
    said = prefect("worker", "start", "--pool", "hawse", "--run-once")
    out = office.path / "danube/out"
    assert serving.flow_runs(out, "COMPLETED"), said
    whole_run(out / "latest", out)
    assert manifest_of(out / "latest")["language"] == "de"


@pytest.fixture(scope="module")
def night(serving):
    """The run that follows a sleep in which two scheduled nights were missed, and the other one."""
    missed = serving.miss_nights(serving.deployment("nightly")["id"], 2)

    def ended():
        runs = {run["id"]: run for run in serving.flow_runs(serving.office.out, "COMPLETED")}
        return runs.keys() >= set(missed) and [runs[each] for each in missed]

    skipped, last = serving.until(ended, "both nights")
    serving.until(lambda: not serving.processes_of_runs(), "their processes to end")
    return last | {"night_before": skipped}


def test_after_a_sleep_one_run_is_made_with_the_date_of_its_zone(serving, notices, night):
    assert (night["night_before"]["state_name"], night["state_name"]) == ("Skipped", "Completed")
    assert night["parameters"]["as_of"] is None
    first = manifest_of(serving.office.runs()[0])
    assert first["as_of"] in {day_in(EAST, night["start_time"]), day_in(EAST, first["created"])}
    assert notices.received[0]["title"] == "Hawse: 1 to upgrade, 0 changed"
    assert "5 vessels rechecked" in serving.said()
    assert "flow run" not in serving.said().lower()


def test_everything_listens_on_loopback_and_calls_nobody(serving):
    connections = [each for it in serving.watch.running() for each in _connections(it)]
    assert {each.laddr.ip for each in connections if each.status == "LISTEN"} == {"127.0.0.1"}
    assert serving.watch.outside_hosts() == set()


def test_the_server_wants_a_password_that_only_its_account_can_read(serving, monkeypatch):
    assert serving.password_file.stat().st_mode & 0o777 == 0o600
    assert serving.login not in serving.said() + json.dumps(serving.deployment("nightly"))
    monkeypatch.setattr(serving, "login", "hawse:")
    with pytest.raises(HTTPError, match="401") as refusal:
        serving.deployment("nightly")
    refusal.value.close()


def _connections(process):
    try:
        return process.net_connections()
    except psutil.NoSuchProcess:
        return []


def test_a_folder_or_a_port_that_is_served_already_is_refused(office, serving):
    refusal = hawse("serve", cwd=serving.office.path, env=serving.variables, expect=2).stderr
    assert "another `hawse serve` is using it" in refusal
    port = serving.api.removesuffix("/api").rpartition(":")[2]
    refusal = hawse(
        "serve", "--port", port, cwd=office.path, env=Watch(office.path).variables, expect=2
    ).stderr
    assert f"Port {port} cannot be used" in refusal


def failures(notices):
    return [notice["message"] for notice in notices.received if notice["type"] == "failure"]


@contextmanager
def waiting_run(serving):
    """The process of a run that has started, and waits for the folder that the test holds."""
    out, waits = serving.office.out, serving.said().count("Waiting for another run")
    with holding(out):
        serving.start_run("nightly")
        serving.until(lambda: serving.said().count("Waiting for another run") > waits, "a run")
        yield serving.process_of_run()


def test_a_night_that_is_killed_is_a_crashed_run_and_a_notice(serving, notices):
    before = len(failures(notices))
    with waiting_run(serving) as process:
        process.kill()
        serving.until(lambda: serving.flow_runs(serving.office.out, "CRASHED"), "the crash")
        serving.until(lambda: failures(notices)[before:], "the notice")
        assert "ended unexpectedly" in serving.office.status()[1]
    assert "ended unexpectedly" in failures(notices)[before]
    assert "SIGKILL" in serving.said()


def test_a_stop_is_reported_and_leaves_no_process_and_a_restart_makes_up_for_it(
    serving, notices, night
):
    office, login, before = serving.office, serving.login, len(failures(notices))
    with waiting_run(serving):
        serving.process.terminate()
        assert serving.process.wait(300) == 0, serving.said()
        eventually(lambda: not serving.watch.running(), "every process to end")
    assert "Traceback" not in serving.said()
    with closing(sqlite3.connect(serving.state / "prefect.db")) as database:
        assert database.execute("select distinct active from deployment_schedule").fetchall() == [
            (1,)
        ]
    (notice,) = failures(notices)[before:]
    for text in (notice, office.status()[1]):
        assert "stopped before it had finished" in text
    office.export(fleet({SOUND: dict(draught_m=3)}))

    serving.start("--cron", "0 4 29 2 *", "--time-zone", WEST, "--port", str(free_port()))
    assert (serving.state / "prefect.db").is_file()
    assert serving.login == login

    def since_restart():
        runs = serving.flow_runs(office.out, "COMPLETED")
        return [run for run in runs if run["parameters"]["time_zone"] == WEST]

    runs = serving.until(since_restart, "a run after the restart")
    assert [run["auto_scheduled"] for run in runs] == [False]
    assert night["id"] in {run["id"] for run in serving.flow_runs(office.out, "COMPLETED")}
    latest = office.manifest()
    assert latest["as_of"] in {day_in(WEST, runs[0]["start_time"]), day_in(WEST, latest["created"])}
    assert latest["statuses"]["upgrade"] == 2


def test_a_server_ends_with_its_killed_parent_and_is_given_up(office, serving, named, webhook):
    """By another `hawse serve`, and by a run once it has published. This ends the shared server."""
    # One retry is left, because a server whose database is busy answers 503.
    impatient = {"PREFECT_CLIENT_MAX_RETRIES": "1", "PREFECT_EVENTS_WORKER_MAX_QUEUE_SIZE": "1"}
    out = office.path / "by-hand"
    variables = impatient | serving.access | {"HAWSE_NOTIFY": webhook.address}
    with Serving(office, **variables) as other:
        with holding(out):
            call = [*COMMAND, "run", "--parquet-only", "--out", out, "--fail-on", "upgrade"]
            run = subprocess.Popen(
                call, env=environment(**named, **impatient), stderr=subprocess.PIPE, text=True
            )
            other.start("--name", "other")
            assert (other.api, serving.deployment("other")["paused"]) == (serving.api, False)
            assert not (office.path / "prefect-home/serve").exists()
            assert run.stderr.readline().startswith("Waiting for another run")
            serving.process.kill()
            eventually(lambda: not serving.watch.running(), "the server to end")
            assert other.process.wait(300) == 3
        _, said = run.communicate(timeout=300)
    assert f"hawse: Prefect's server at {serving.api} does not answer" in other.said()
    assert "`hawse run --direct` needs no server" in office.status()[1]
    assert [notice["type"] for notice in webhook.received] == ["failure"]
    assert run.returncode == 1, said
    assert said.startswith("Warning: the run is published, but Prefect's server has not heard")
    whole_run(out / "latest", out)
