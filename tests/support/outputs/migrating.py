"""A small fleet to migrate. The freighter needs 1300 and 325 kg, and chains of 221 and 114 kN."""

import csv
import io
from datetime import date

import openpyxl
import pandas as pd
from openpyxl.comments import Comment
from openpyxl.styles import Font

from hawse.pipeline import reruns, steps
from hawse.pipeline.setup.job import Job

TODAY = date(2026, 12, 22)
FREIGHTER = dict(
    vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900, pushes="no",
    bow_anchor_kg="2x650", bow_chain_m=60, bow_chain_kn=230,
    stern_anchor_kg="1x325", stern_chain_m=40, stern_chain_kn=120,
)  # fmt: skip
OLD = dict(cert_bow_anchor_kg=1100, cert_bow_chain_kn=190, cert_stern_anchor_kg=325)
FLEET = [
    dict(eni="02390001", name="Grèbe") | FREIGHTER | OLD,
    dict(eni="02390002", name="=Light") | FREIGHTER | OLD | dict(bow_anchor_kg="2x500"),
    dict(eni="02390003", name="Right")
    | FREIGHTER
    | OLD
    | dict(cert_bow_anchor_kg=1300, cert_bow_chain_kn=221),
]


def run(tmp_path, files, name="first", settings=""):
    """Runs a folder, or files given by name and content. Returns the output folder."""
    register = files if not isinstance(files, dict) else tmp_path / f"{name}-in"
    for file, content in files.items() if isinstance(files, dict) else ():
        register.mkdir(exist_ok=True)
        (register / file).write_bytes(content)
    (config := tmp_path / "hawse.toml").write_text(f"{settings}\n[nightly]\nsettle_seconds = 0\n")
    inputs, out = (register,) if files else (), tmp_path / f"{name}-out"
    steps.run(Job(inputs, out, TODAY, config=config, parquet_only=True))
    return out


def migrate(out, to, due_by=None, unsigned=True):
    """Most tests are about the files, and so record no signatures."""
    return reruns.migrate(out, None, to, due_by, None, unsigned=unsigned)


def migrated(tmp_path, files, name="first", due_by=None, settings=""):
    """Runs these files and migrates the run. Returns the new folder and what was said."""
    return tmp_path / name, migrate(run(tmp_path, files, name, settings), tmp_path / name, due_by)


def listed(folder, name, *columns):
    with (folder / "migration" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [tuple(row[it] for it in columns) for row in csv.DictReader(file)]


def as_csv(rows):
    return pd.DataFrame(rows).to_csv(index=False).encode()


def workbook(rows, formats=None, **cells):
    book = openpyxl.Workbook()
    for row in ([*rows[0]], *([*it.values()] for it in rows)):
        book.active.append(row)
    book.active["O2"].font, book.active["O2"].comment = Font(bold=True), Comment("seen", "office")
    for address, value in cells.items():
        book.active[address] = value
    for address, code in (formats or {}).items():
        book.active[address].number_format = code
    book.create_sheet("Notes")["A1"] = "Leave this"
    book.save(content := io.BytesIO())
    return content.getvalue()
