"""A file that is unusable as a whole stops the run, with its name and the cause."""

import io
import os
import sys
import tracemalloc
import zipfile

import pandas as pd
import pytest

from hawse.pipeline.read.limits import LIMITS, MIB
from support import DATA, hawse
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, edited, refusal

FILES = DATA / "reading" / "files"
CSV, XLSX, FRAME = as_csv(FLEET), as_xlsx(FLEET), pd.DataFrame(ROWS, columns=HEADER)


def zipped(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


UNUSABLE = {
    "empty.csv": (b"", "empty"),
    "blank.csv": (b"\xef\xbb\xbf \r\n\r\n", "empty"),
    "empty.xlsx": (b"", "empty"),
    "blank.xlsx": (as_xlsx([]), "empty"),
    "header.csv": (as_csv([HEADER]), "no vessels"),
    "survey.csv": ("eni,position,mass_kg\n02390001,bow,900\n", "only anchors"),
    "cut.csv": (CSV[:-15], "cut off"),
    "cut in a character.csv": (CSV.encode("utf-16")[:-1], "cut off"),
    "padded.csv": (CSV.encode() + bytes(4096), "cut off"),
    "cut.xlsx": (XLSX[:-200], "cut off"),
    "cut sheet.xlsx": (edited(XLSX, b"</row></sheetData>", b""), "cut off"),
    "cut.parquet": (FRAME.to_parquet()[:-50], "cut off"),
    "cut.json": (FRAME.to_json(orient="records")[:-9], "cut off"),
    "cut page.xls": (FRAME.to_html()[:-60], "cut off"),
    "login.xls": ("<html><body>Please sign in</body></html>", "without a table"),
    "login.csv": ("<!DOCTYPE html>\n<html><body>Please sign in</body></html>", "without a table"),
    "archive.zip": (zipped(photo="", notes="Dear all"), "holds no table"),
    "binary.xlsb": (zipped(**{"xl/workbook.bin": ""}), "cut off"),
    "cut.xls": ((FILES / "locked.xls").read_bytes()[:1000], "cut off"),
    "scan.pdf": (b"%PDF-1.7\n1 0 obj\n<< /Length 8 >>\n", "PDF"),
    "noise.csv": (bytes(range(256)) * 8, "neither text nor"),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_the_message_names_the_file_and_the_cause(name):
    content, cause = UNUSABLE[name]
    file, _, message = refusal({name: content}).partition(": ")
    assert (file, cause in message) == (name, True), message


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_that_libreoffice_saved_with_a_password(suffix):
    path = FILES / f"locked.{suffix}"
    assert refusal(path) == f"{path.name}: it is protected by a password. Save a copy without one."


@pytest.mark.parametrize("name", ["empty.csv", "cut.xlsx", "absent.csv"])
def test_the_command_exits_with_2_and_publishes_nothing(name, tmp_path):
    if name in UNUSABLE:
        (tmp_path / name).write_bytes(UNUSABLE[name][0])
        os.utime(tmp_path / name, (0, 0))
    done = hawse("run", name, "--direct", "--out", "out", cwd=tmp_path, expect=2)
    assert f"hawse: {name}: " in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out" / "latest").exists()


def most(limit):
    return LIMITS[limit]


def with_cell_at(place):
    far = f'<row r="{place.lstrip("ABCDFXZ")}"><c r="{place}"><v>1</v></c></row></sheetData>'
    return edited(XLSX, b"</sheetData>", far.encode())


def unpacking_to(size):
    content = io.BytesIO(XLSX)
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings2.xml", "w") as part,
    ):
        for _ in range(size // MIB + 1):
            part.write(b" " * MIB)
    return content.getvalue()


LINES = "\nx" * (most("cell_length") // 2 + 1)
TOO_LARGE = {
    "rows.csv": ("rows", lambda: CSV + "1\n" * most("rows")),
    "columns.csv": ("columns", lambda: "," * most("columns") + CSV),
    "late wide line.csv": ("columns", lambda: CSV + "\n" * 500 + "," * 1_000_000 + "\n"),
    "cells.csv": ("cells", lambda: "," * 600 + CSV + "1\n" * 500_000),
    "cell.csv": ("cell_length", lambda: CSV.replace("Grèbe", f'"x{LINES}"')),
    "huge cell.csv": ("cell_length", lambda: CSV.replace("Grèbe", "x" * 20 * MIB)),
    "corner.xlsx": ("columns", lambda: with_cell_at("XFD1048576")),
    "span.xlsx": ("sheet_cells", lambda: with_cell_at("CA1000000")),
    "unpacked.xlsx": ("unpacked_size", lambda: unpacking_to(most("unpacked_size"))),
    "span.xls": ("columns", lambda: '<table><tr><td colspan="999999999">x<td>y</table>'),
    "keys.json": ("columns", lambda: str([{f"k{n}": 1} for n in range(9999)]).replace("'", '"')),
    "long.json": ("document_size", lambda: b"[{" + b" " * most("document_size")),
    "rows.parquet": (
        "rows",
        lambda: pd.DataFrame({"eni": 1}, range(most("rows") + 1)).to_parquet(),
    ),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_past_a_limit_a_file_is_refused_before_it_is_laid_out(name):
    limit, make = TOO_LARGE[name]
    content = make()
    tracemalloc.start()
    try:
        message = refusal({name: content})
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert message.startswith(f"{name}: ")
    assert f"{most(limit):,}" in message
    assert peak < 150 * MIB


@pytest.mark.skipif(sys.platform == "win32", reason="the file would not be sparse")
def test_a_file_over_the_size_limit_is_not_opened(tmp_path):
    with (tmp_path / "fleet.csv").open("wb") as file:
        file.truncate(most("file_size") + 1)
    assert f"the limit is {most('file_size'):,}" in refusal(tmp_path)
