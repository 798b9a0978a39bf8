"""Times whole processes side by side, for docs/performance.md.

    python benchmarks/speed.py [fleet] [history] [migration] [server] [pdf] [scale] [single]

The jobs of a group take turns, so that a machine whose speed drifts treats them alike. Hawse must
be installed as for a user: a checkout that keeps no bytecode is compiled anew by each job.
HAWSE_ROUNDS sets the number of rounds.
"""

import itertools
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

HERE = Path(__file__).resolve().parent
HAWSE = [sys.executable, "-m", "hawse"]
EUROPE = 15_000
ROUNDS = int(os.environ.get("HAWSE_ROUNDS", "3"))
_numbers = itertools.count()


def register(size, suffix, versions=1):
    """Made in a process of its own: a child's peak memory starts at that of its parent."""
    path = Path(f"fleet-{size}-{versions}.{suffix}")
    if not path.exists():
        make = [sys.executable, HERE / "fleet.py", str(size), path, str(versions)]
        subprocess.run(make, check=True)
    return path


def run(path, *options, day=1):
    return [*HAWSE, "run", path, "--as-of", f"2026-12-{day:02}", *options]


def night_after_night(path, *options):
    """A job that runs into the same folder, each time a day later."""
    days = itertools.count(1)
    return lambda: run(path, *options, "--out", f"nights-{path.stem}", day=next(days))


def measure(command):
    """Seconds on the clock, seconds of CPU, and peak GiB of all its processes together.

    Without --out, a run is a first one.
    """
    command = command() if callable(command) else command
    start, peaks = time.perf_counter(), [0]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    threading.Thread(target=watch_memory, args=(process.pid, peaks), daemon=True).start()
    said = process.stderr.read()
    _, status, used = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(said.decode())
    # Moved, not deleted: a file system that is still freeing 10,000 files slows the next job.
    if Path("data").exists():
        shutil.move("data", f"done-{next(_numbers)}")
    return seconds, used.ru_utime + used.ru_stime, max(used.ru_maxrss / 2**20, max(peaks) / 2**30)


def watch_memory(pid, peaks):
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        while parent.is_running():
            with suppress(psutil.NoSuchProcess):
                family = [parent, *parent.children(recursive=True)]
                peaks.append(sum(each.memory_info().rss for each in family))
            time.sleep(0.2)


def mebibytes(folder):
    """On disk, with a file that has several names counted once."""
    files = {it.stat().st_ino: it.stat().st_blocks for it in Path(folder).rglob("*")}
    return sum(files.values()) * 512 / 2**20


def side_by_side(jobs, rounds):
    """The ratio is to the first job, round by round."""
    taken = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, command in jobs.items():
            taken[name].append(measure(command))
    first = next(iter(taken.values()))
    print("\n| Job | Seconds | Range | CPU seconds | GiB | Ratio |\n|---|---|---|---|---|---|")
    for name, runs in taken.items():
        clock, cpu, memory = zip(*runs, strict=True)
        ratio = statistics.median(own[0] / base[0] for own, base in zip(runs, first, strict=True))
        print(
            f"| {name} | {statistics.median(clock):.2f} | {min(clock):.2f}–{max(clock):.2f} "
            f"| {statistics.median(cpu):.1f} | {max(memory):.2f} | {ratio:.2f} |",
            flush=True,
        )


def fleet():
    path = register(EUROPE, "xlsx")
    jobs = {
        "the plain script": [sys.executable, HERE / "baseline.py", path, "data"],
        "`--direct --drafts none`": run(path, "--direct", "--drafts", "none"),
        "`--direct`, HTML drafts": run(path, "--direct"),
        "the next night": night_after_night(path, "--direct"),
    }
    nights = f"nights-{path.stem}"
    measure(jobs["the next night"])
    first = mebibytes(nights)
    side_by_side(jobs, rounds=ROUNDS)
    more = (mebibytes(nights) - first) / ROUNDS
    print(
        f"\nThe first night takes {first:.0f} MiB on disk, and each next one {more:.1f} MiB more."
    )


def history():
    options = ("--direct", "--drafts", "none")
    jobs = {
        "the current rows alone": run(register(EUROPE, "xlsx"), *options),
        "three versions of each": run(register(EUROPE, "xlsx", versions=3), *options),
    }
    side_by_side(jobs, rounds=ROUNDS)


def migration():
    for suffix in ("xlsx", "csv"):
        path = register(EUROPE, suffix)
        measure(run(path, "--direct", "--parquet-only", "--out", suffix))
        jobs = {
            f"a run from {suffix}, no drafts": run(path, "--direct", "--drafts", "none"),
            "its migration": [*HAWSE, "migrate", "--unsigned", "--out", suffix, "--to", "data"],
        }
        side_by_side(jobs, rounds=ROUNDS)


@contextmanager
def prefect_server():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"http://127.0.0.1:{port}/api"
    os.environ.update(
        PREFECT_HOME=str(Path("prefect").resolve()),
        PREFECT_API_URL=address,
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        DO_NOT_TRACK="1",
    )
    start = [sys.executable, "-m", "prefect", "server", "start", "--port", str(port), "--no-ui"]
    process = subprocess.Popen(start, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while not answers(f"{address}/health"):
            if process.poll() is not None:
                sys.exit("Prefect's server did not start.")
            time.sleep(1)
        yield
    finally:
        process.terminate()
        process.wait()
        del os.environ["PREFECT_API_URL"]


def answers(address):
    try:
        with urllib.request.urlopen(address, timeout=5):
            return True
    except OSError:
        return False


def server():
    flow = run(register(EUROPE, "xlsx"), "--drafts", "none")
    with prefect_server():
        measure(flow)
        side_by_side(
            {"`--direct`": [*flow, "--direct"], "on a running server": flow}, rounds=ROUNDS
        )
    side_by_side({"on the embedded server": flow}, rounds=ROUNDS)


def pdf():
    command = run(register(1500, "csv"), "--direct", "--drafts", "pdf", "--out", "pdf")
    side_by_side({"1,500 vessels, PDF drafts": command, "the next night": command}, rounds=1)


def scale():
    path = register(10 * EUROPE, "csv")
    side_by_side({"150,000 vessels, HTML drafts": run(path, "--direct")}, rounds=1)


def single():
    measure(run(register(EUROPE, "csv"), "--direct", "--parquet-only", "--out", "single"))
    size = ["--length", "80", "--breadth", "9.5", "--draught", "2.5", "--deadweight", "1350"]
    jobs = {
        "`import pandas`": [sys.executable, "-c", "import pandas"],
        "`hawse calc`": [*HAWSE, "calc", "--type", "cargo", *size],
        "`hawse explain`, one of 15,000": [*HAWSE, "explain", "Tern 400", "--out", "single"],
        "`hawse --help`": [*HAWSE, "--help"],
    }
    side_by_side(jobs, rounds=ROUNDS)


GROUPS = {
    group.__name__: group for group in (fleet, history, migration, server, pdf, scale, single)
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or GROUPS
    if not set(chosen) <= set(GROUPS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in chosen:
            GROUPS[name]()
