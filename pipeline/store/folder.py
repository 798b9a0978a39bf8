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
        """Return the output folder that holds `run`, as `latest` or in `runs`."""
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
        """Return the stored runs, the oldest first. Other folders in `runs` are ignored."""
        folders = self.runs_path.iterdir() if self.runs_path.is_dir() else ()
        own = (path for path in folders if RUN_ID.fullmatch(path.name) and not path.is_symlink())
        return [
            StoredRun(path)
            for path in sorted(own, key=lambda run: run_number(run.name))
            if (path / MANIFEST).is_file()
        ]

    def next_run_id(self, now: datetime) -> str:
        """Return a new id: the time, and a number above that of every run here."""
        names = self.runs_path.glob("*Z-*")
        last = max(
            (run_number(path.name) for path in names if RUN_ID.fullmatch(path.name)), default=0
        )
        return f"{now:%Y%m%dT%H%M%S}Z-{last + 1:04}"

    def latest(self) -> StoredRun | None:
        """Return the run that `latest` is a copy of or, if `latest` is lost, the newest run."""
        if not (self.latest_path / MANIFEST).is_file():
            return next(reversed(self.runs()), None)
        copy = StoredRun(self.latest_path)
        original = self.runs_path / copy.manifest.run_id
        return StoredRun(original) if (original / MANIFEST).is_file() else copy

    def has_copy(self) -> bool:
        """Say whether `latest` is a folder of its own. Earlier releases made it a symbolic link."""
        return self.latest_path.is_dir() and not self.latest_path.is_symlink()

    def copy_of(self, run: StoredRun) -> StoredRun | None:
        """Return `latest` if it is a copy of `run`, and otherwise None."""
        return StoredRun(self.latest_path) if self.has_copy() and self.latest() == run else None

    def kept_inputs(self, run: StoredRun) -> list[InputFile]:
        """Return the input files that a run was made from."""
        return [
            InputFile(kept.name, (self.inputs_path / kept.sha256).read_bytes(), kept.required)
            for kept in run.manifest.inputs
        ]

    def find(self, name: str | None) -> StoredRun:
        """Find a run by its id, the start of its id, its number or its path. None is the latest."""
        if name is None or name == self.latest_path.name:
            if run := self.latest():
                return run
            raise InputError("folder_has_no_runs", path=self.path)
        runs = self.runs()
        by_number = [
            run for run in runs if name.isdecimal() and run_number(run.path.name) == int(name)
        ]
        # A short number that no run has must not pass for the start of a year.
        is_date = len(name) >= len("YYYYMMDD")
        found = by_number or [run for run in runs if is_date and run.path.name.startswith(name)]
        if len(found) == 1:
            return found[0]
        if (Path(name) / MANIFEST).is_file():
            return StoredRun(Path(name).resolve())
        if not runs:
            raise InputError("folder_has_no_runs", path=self.path)
        latest = [run.path.name for run in (found or runs)[-5:]]
        if found:
            raise InputError("run_name_ambiguous", path=self.path, name=name, latest=latest)
        raise InputError("run_not_found", path=self.path, name=name, latest=latest)


def run_number(run_id: str) -> int:
    """Return the number that a run's id ends in: 17 for `20261221T030004Z-0017`."""
    return int(run_id.rpartition("-")[2])
