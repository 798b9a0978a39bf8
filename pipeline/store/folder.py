"""The output folder as readers see it: its runs, the latest, and the inputs that they keep."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.manifest import MANIFEST
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.run import StoredRun

# The number orders runs even where the clock was set back.
RUN_ID = re.compile(r"\d{8}T\d{6}Z-(\d{4,})")


@dataclass(frozen=True)
class OutputFolder:
    path: Path

    @classmethod
    def around(cls, run: StoredRun) -> "OutputFolder":
        """The folder that `run` is in, as `latest` or in `runs`."""
        parent = run.path.parent
        return cls(parent.parent if parent.name == "runs" else parent)

    @property
    def latest_path(self) -> Path:
        return self.path / "latest"

    @property
    def runs_path(self) -> Path:
        return self.path / "runs"

    @property
    def inputs_path(self) -> Path:
        return self.path / "kept-inputs"

    @property
    def edited_path(self) -> Path:
        return self.path / "edited"

    def runs(self) -> list[StoredRun]:
        """Only what Hawse made, the oldest first."""
        folders = self.runs_path.iterdir() if self.runs_path.is_dir() else ()
        own = (path for path in folders if RUN_ID.fullmatch(path.name) and not path.is_symlink())
        return [StoredRun(path) for path in sorted(own, key=_number) if (path / MANIFEST).is_file()]

    def next_run_id(self, now: datetime) -> str:
        """The time, and a number above that of every run here."""
        names = self.runs_path.glob("*Z-*")
        last = max((_number(path) for path in names if RUN_ID.fullmatch(path.name)), default=0)
        return f"{now:%Y%m%dT%H%M%S}Z-{last + 1:04}"

    def latest(self) -> StoredRun | None:
        """The run that `latest` leads to. Were that link lost, the newest run."""
        if not (self.latest_path / MANIFEST).is_file():
            return next(reversed(self.runs()), None)
        if self.latest_path.is_symlink():
            return StoredRun(self.path / self.latest_path.readlink())
        # Without symbolic links, `latest` is a copy, which someone may have opened and saved.
        copy = StoredRun(self.latest_path)
        original = self.runs_path / copy.manifest.run_id
        return StoredRun(original) if (original / MANIFEST).is_file() else copy

    def copy_of(self, run: StoredRun) -> StoredRun | None:
        """`latest`, where that is a copy of `run` and not a link."""
        is_copy = self.latest_path.is_dir() and not self.latest_path.is_symlink()
        return StoredRun(self.latest_path) if is_copy and self.latest() == run else None

    def kept_inputs(self, run: StoredRun) -> list[InputFile]:
        """The files that a run was made from."""
        return [
            InputFile(kept.name, (self.inputs_path / kept.sha256).read_bytes(), kept.required)
            for kept in run.manifest.inputs
        ]

    def find(self, name: str | None) -> StoredRun:
        """A run by its id, the start of its id, its number or its path. None is the latest."""
        if name is None or name == self.latest_path.name:
            if run := self.latest():
                return run
            raise InputError(
                f"{self.path}: holds no run. Start with `hawse run`, or name another --out."
            )
        runs = self.runs()
        by_number = [run for run in runs if name.isdecimal() and _number(run.path) == int(name)]
        # A short number that no run has must not pass for the start of a year.
        is_date = len(name) >= len("YYYYMMDD")
        found = by_number or [run for run in runs if is_date and run.path.name.startswith(name)]
        if len(found) == 1:
            return found[0]
        if (Path(name) / MANIFEST).is_file():
            return StoredRun(Path(name).resolve())
        known = ", ".join(run.path.name for run in (found or runs)[-5:]) or "none"
        problem = "several runs" if found else "no run"
        raise InputError(f"{self.path}: has {problem} `{name}`. The latest: {known}.")


def _number(run: Path) -> int:
    return int(run.name.rpartition("-")[2])
