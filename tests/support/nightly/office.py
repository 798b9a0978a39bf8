"""An authority's working folder, with a small invented register whose figures are round."""

import errno
import hashlib
import json
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from unittest.mock import patch

import pyarrow.parquet as pq
from lxml import html

from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import Publisher
from support import write_csv

DAY = "2026-03-02"
ENIS = ["02300001", "02300002", "02300003", "02300004", "02300005"]
SOUND, SHORT = ENIS[:2]
TABLES = ("vessels", "formations", "findings", "cures", "changes")
# Windows removes this file when the lock is let go, and other systems leave it.
LOCK = ".hawse-lock"
AT_REST = {"kept-inputs", "latest", "runs", "status.html"}


def vessel(eni, **changes):
    """L = 8 B, so the bow needs 70 · B · T = 1750 kg, and the stern a quarter of that."""
    hull = dict(vessel_type="cargo", length_m=80, breadth_m=10, draught_m=2.5, deadweight_t=1200)
    papers = dict(regime="rhine", year_built=2005, certificate_expires="2029-06-30")
    bow = dict(bow_anchor_count=2, bow_anchor_kg=1800, bow_chain_m=60, bow_chain_kn=400)
    stern = dict(stern_anchor_count=1, stern_anchor_kg=600, stern_chain_m=60, stern_chain_kn=300)
    types = dict(bow_anchor_type="ordinary", stern_anchor_type="ordinary")
    return dict(eni=eni, name=f"Tern {eni[-1]}") | hull | papers | bow | stern | types | changes


def fleet(changes=None, without=()):
    """Five vessels, of which `SHORT` lacks 150 kg at the bow. `changes` go by ENI."""
    changes = {SHORT: dict(bow_anchor_kg=1600)} | (changes or {})
    enis = [eni for eni in dict.fromkeys([*ENIS, *changes]) if eni not in without]
    return [vessel(eni, **changes.get(eni, {})) for eni in enis]


class Office:
    """Its export is in data/raw and its runs are in data/out, so commands need no paths."""

    def __init__(self, path):
        self.path, self.raw, self.out = path, path / "data/raw", path / "data/out"
        self.latest = self.out / "latest"
        self.export(fleet())

    def export(self, rows, name="fleet.csv"):
        return write_csv(self.raw / name, rows)

    def settings(self, text):
        (self.path / "hawse.toml").write_text(text, encoding="utf-8")

    def runs(self):
        return sorted((self.out / "runs").glob("*"), key=lambda run: run.name[-4:])

    def status(self):
        """The state that status.html shows, and its text."""
        page = html.fromstring((self.out / "status.html").read_bytes())
        shown = page.xpath("//main/*[not(@hidden)]//text()")
        return page.get_element_by_id("attempt").get("class"), " ".join(" ".join(shown).split())

    def manifest(self):
        return manifest_of(self.latest)

    def rows(self, table):
        return pq.read_table(self.latest / f"{table}.parquet").to_pylist()

    def by_vessel(self, column):
        return {row["vessel_id"]: row[column] for row in self.rows("vessels")}

    def changes(self):
        return {tuple(row.values()) for row in self.rows("changes")}


def manifest_of(run):
    return json.loads((run / "manifest.json").read_text(encoding="utf-8"))


def rewrite_manifest(run, **changes):
    (run / "manifest.json").write_text(json.dumps(manifest_of(run) | changes), encoding="utf-8")


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def contents(folder):
    """Each file's hash and each link's target, but for the page that every attempt rewrites."""
    return {
        path.relative_to(folder).as_posix(): path.readlink() if path.is_symlink() else sha256(path)
        for path in Path(folder).rglob("*")
        if (path.is_symlink() or path.is_file()) and path.name not in ("status.html", LOCK)
    }


def whole_run(run, out):
    """Its id, once it is found to have exactly the files and inputs that its manifest lists."""
    manifest, found = manifest_of(run), contents(run.resolve())
    del found["manifest.json"]
    assert found == manifest["files"]
    for kept in manifest["inputs"]:
        assert sha256(out / "kept-inputs" / kept["sha256"]) == kept["sha256"]
    return manifest["run_id"]


@contextmanager
def holding(out):
    """Lock the output folder, as a run does."""
    with closing(Publisher(OutputFolder(out))) as publisher:
        publisher.lock()
        yield publisher


@contextmanager
def locked(path):
    """As an export holds a file on Windows. Elsewhere, opening it fails as it does there."""
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(
            str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return
    really_open = Path.open

    def unless_locked(opened, *arguments, **options):
        if opened.absolute() == path:
            raise PermissionError(errno.EACCES, "Permission denied", str(opened))
        return really_open(opened, *arguments, **options)

    with (
        patch.object(Path, "open", unless_locked),
        patch("hawse.pipeline.model.platform.WINDOWS", True),
    ):
        yield


def eventually(condition, what, seconds=180):
    """The limit is for a busy machine: a test goes on as soon as the condition holds."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.25)
    return found
