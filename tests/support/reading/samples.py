"""Small inputs made in memory, and what reading makes of them, before any rule is applied."""

import csv
import io
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile, gather
from hawse.pipeline.recheck import fleet_in
from hawse.pipeline.setup.settings import settings_from

HEADER = ["eni", "name", "vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t"]
ROWS = [
    ["02390011", "Grèbe", "cargo", 80.5, 8.2, 2.55, 1120],
    ["04090012", "Säbelschnäbler", "tanker", 110, 11.45, 3.2, 2646],
    ["06090013", "Smient 2", "lighter", 76.5, 11.4, 3.9, 2810.5],
]
FLEET = [HEADER, *ROWS]


@dataclass
class Loaded:
    fleet: Fleet

    @property
    def register(self):
        return self.fleet.register

    def table(self, name):
        return self.fleet.anchors if name == "anchors" else self.fleet.tables[name].as_table()

    def column(self, name, table="vessels"):
        """Unknown is None, and a date is its ISO text."""
        values = self.table(table).series(name)
        if values.dtype.kind == "M":
            values = values.dt.strftime("%Y-%m-%d")
        return [None if pd.isna(value) else value for value in values.tolist()]

    def rows(self, *names, table="vessels"):
        columns = [self.column(name, table) for name in names or HEADER]
        return [list(row) for row in zip(*columns, strict=True)]

    @property
    def notes(self):
        notes = self.fleet.log.frame()
        sources = {
            name: addresses(notes[column].to_numpy(), self.register.sheets).to_pylist()
            for name, column in (("source", "cell"), ("other_source", "other_cell"))
        }
        return notes.assign(**sources)

    @property
    def codes(self):
        return sorted(self.notes["code"])

    def sources(self, code):
        return self.notes.query("code == @code")["source"].tolist()


def load(*inputs, **settings):
    """Each input is rows, text, bytes, a DataFrame, a path, or a mapping of file names to those."""
    chosen = settings_from(settings, "hawse.toml")
    sources, skipped = gather([each for each in inputs if isinstance(each, Path)], 0)
    for each in (each for each in inputs if not isinstance(each, Path)):
        named = each if isinstance(each, dict) else {"fleet.csv": each}
        sources += [_source(name, content) for name, content in named.items()]
    fleet = fleet_in(normalise(read(sources, chosen, skipped), chosen), chosen)
    count = fleet.register.rows
    assert count.read == count.used + count.merged + count.rejected + count.past
    assert len(fleet.register.rejected) == count.rejected
    return Loaded(fleet)


def _source(name, content):
    if isinstance(content, pd.DataFrame):
        return name, content
    content = as_csv(content) if isinstance(content, list) else content
    return InputFile(name, content.encode() if isinstance(content, str) else content)


def refusal(*inputs, **settings):
    with pytest.raises(InputError) as raised:
        load(*inputs, **settings)
    return str(raised.value)


def under(header, *typed, beside=None, **settings):
    """A vessel for each typed cell, with the same cells `beside` each."""
    beside = beside or {}
    rows = [[f"0239{at:04}", cell, *beside.values()] for at, cell in enumerate(typed)]
    return load([["eni", header, *beside], *rows], **settings)


def fill(folder, files):
    """The files are dated long ago, so that a run need not wait for them to settle."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        os.utime(path, (0, 0))
    return folder


def as_csv(rows, separator=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def workbook(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in (sheets or {"Fleet": rows}).items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_xlsx(rows=None, **sheets):
    return saved(workbook(rows, **sheets))


def edited(archive, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with its XML changed, to be as some other program writes it."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(result, "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == part else content)
    return result.getvalue()
