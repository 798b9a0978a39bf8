"""Do the tests bite? Changes one thing at a time, and sees whether a legal case notices.

    python benchmarks/mutate.py numbers          each number, date and flag in rules/editions
    python benchmarks/mutate.py code [FILE ...]  each operator in rules, facts, gear and remedies

`--sample N` tries N of the changes, drawn by `--seed`. A change that survives is then tried on a
generated fleet, since many compute the same.

No file is changed. The cases' input is read once; each change is then made in the memory of a
forked process, which ends at the first case that differs. So this needs Linux or macOS.
"""

import argparse
import os
import random
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from assess import test_safety
from mutate_code import code_changes, reloads
from mutate_numbers import number_changes

from rules import test_arithmetic
from support.legal import records
from support.legal.runner import fleets
from support.legal.tables import Case, case_tables

FOLDERS = ("rules", "rules/requirement", "pipeline/facts", "pipeline/assess/formations")
FOLDERS += ("pipeline/facts/sources", "pipeline/facts/gear", "pipeline/facts/vessel")
FOLDERS += ("pipeline/assess/anchors", "pipeline/assess/anchors/checks")
CODE = [
    *(path for folder in FOLDERS for path in sorted((ROOT / folder).glob("*.py"))),
    *(ROOT / "pipeline" / "assess" / f"{name}.py" for name in ("cases/certificate", "status")),
]
LONGEST_S, VESSELS = 120, 1000


def after(change: Callable[[], None], outcome: Callable[[], bytes]) -> bytes:
    """The outcome in a process that has the change. An error or a hang gives none."""
    answer, sent = os.pipe()
    if child := os.fork():
        os.close(sent)
        with os.fdopen(answer, "rb") as stream:
            told = stream.read()
        os.waitpid(child, 0)
        return told
    try:
        signal.alarm(LONGEST_S)
        warnings.simplefilter("ignore")
        change()
        with os.fdopen(sent, "wb") as stream:
            stream.write(outcome())
    finally:
        os._exit(0)


def effects() -> Callable[[Callable[[], None]], str]:
    """Gives a way to tell what a change alters on a fleet that is full of doubt."""
    fleet = test_safety.bad_register(test_safety.doubted_fleet(1, VESSELS // 2), 1)

    def as_text() -> bytes:
        got = records.recheck(fleet)
        tables = (got.vessels["status"], got.vessels, got.formations, got.findings, got.cures)
        return b"\0".join(it.to_csv().encode() for it in tables)

    def effect(change: Callable[[], None]) -> str:
        if not (changed := after(change, as_text)):
            return "whether the run ends"
        if changed.partition(b"\0")[0] != usual.partition(b"\0")[0]:
            return "a status"
        return "nothing" if changed == usual else "a figure or a finding"

    usual = after(lambda: None, as_text)
    return effect


class Judge:
    """Says whether any of these cases notices a change."""

    def __init__(self, cases: list[Case]) -> None:
        self._fleets = sorted(fleets(cases), key=len, reverse=True)

    def _objects(self) -> bool:
        for name, test in vars(test_arithmetic).items():
            if name.startswith("test_"):
                test()
        return any(any(fleet.differences()) for fleet in self._fleets)

    def notices(self, change: Callable[[], None]) -> bool:
        """A result that differs, an error and a hang all count."""
        return after(change, lambda: b"" if self._objects() else b"alike") == b""


def check_reloading(files: list[Path]) -> None:
    """A module that breaks merely by being run again would have each change counted as noticed."""
    judge = Judge(next(it.cases for it in case_tables() if it.id.startswith("cures.md")))
    for file, reload in reloads(ROOT, files):
        if judge.notices(reload):
            sys.exit(f"The cases fail once {file} is run again, unchanged.")


def score(changes: list[tuple[str, Callable[[], None]]]) -> None:
    """Prints each change that no case notices, and how many were noticed."""
    judge = Judge([case for table in case_tables() for case in table.cases])
    if judge.notices(lambda: None):
        sys.exit("The cases fail as they are. Run pytest tests/assess.")
    effect, survivors = effects(), Counter[str]()
    for name, change in changes:
        if not judge.notices(change):
            survivors[altered := effect(change)] += 1
            print(f"survives, and alters {altered}: {name}", flush=True)
    print(f"{len(changes) - survivors.total()} of {len(changes)} changes were noticed.")
    for altered, count in survivors.most_common():
        print(f"{count} of the others alter {altered} on {VESSELS} generated vessels.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Changes one thing at a time, and runs the cases.")
    parser.add_argument("what", choices=["numbers", "code"])
    parser.add_argument("files", nargs="*", type=Path, help="in place of the usual ones")
    parser.add_argument("--only", type=Path, help="an earlier output, to try its survivors again")
    parser.add_argument("--sample", type=int, metavar="N", help="only so many, drawn at random")
    parser.add_argument("--seed", type=int, default=1, help="of the sample (default: 1)")
    asked = parser.parse_args()
    files = [path.resolve().relative_to(ROOT) for path in asked.files or CODE]
    changes = list(number_changes() if asked.what == "numbers" else code_changes(ROOT, files))
    if asked.only:
        lines = asked.only.read_text(encoding="utf-8").splitlines()
        survivors = {line.partition(": ")[2] for line in lines}
        changes = [each for each in changes if each[0] in survivors]
    if asked.sample is not None and asked.sample < len(changes):
        print(f"{asked.sample} of {len(changes)} changes, drawn with seed {asked.seed}.")
        changes = random.Random(asked.seed).sample(changes, asked.sample)
    if asked.what == "code":
        check_reloading([it for it in files if any(n.startswith(f"{it}:") for n, _ in changes)])
    score(changes)
