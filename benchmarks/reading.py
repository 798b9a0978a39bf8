"""Times the reading of a plain workbook, and of one with formatting in every tenth row.

    python benchmarks/reading.py [VESSELS] [--keep FOLDER]

LibreOffice, if it is installed, saves both again as xlsx and ods, with shared texts as Excel has.
The two files take turns, and the time is that of the processor. To compare two versions of Hawse,
run this with each on the same kept files.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.setup.settings import Settings

ROUNDS = 7
NAMES = ("plain", "formatted")


def add_formatting(plain, target):
    """In turn: a struck row, a footnote mark, a merged cell, and a unit in the number format."""
    book = openpyxl.load_workbook(plain)
    sheet = book.worksheets[0]
    for turn, at in enumerate(range(2, sheet.max_row, 10)):
        row = [sheet.cell(at, column) for column in range(1, len(sheet[1]) + 1)]
        figure = next(cell for cell in row[3:] if isinstance(cell.value, int | float))
        if turn % 4 == 0:
            for cell in row:
                cell.font = Font(strike=True)
        elif turn % 4 == 1:
            mark = TextBlock(InlineFont(vertAlign="superscript"), "1")
            figure.value = CellRichText(str(figure.value), mark)
        elif turn % 4 == 2:
            sheet.merge_cells(f"{figure.coordinate}:{figure.column_letter}{at + 1}")
        else:
            figure.number_format = '0.00" m"'
    book.save(target)


def make(size, folder):
    plain, formatted = (folder / f"{name}.xlsx" for name in NAMES)
    fleet = Path(__file__).with_name("fleet.py")
    subprocess.run([sys.executable, fleet, str(size), plain], check=True)
    add_formatting(plain, formatted)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix in ("xlsx", "ods") if shutil.which("soffice") else ():
        options = ["--headless", "--convert-to", suffix, "--outdir", folder / "office"]
        subprocess.run(
            ["soffice", profile, *options, plain, formatted], check=True, capture_output=True
        )


def seconds(path):
    file = InputFile(path.name, path.read_bytes())
    start = time.process_time()
    read([file], Settings())
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vessels", type=int, nargs="?", default=15_000)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve() / str(options.vessels)
        if not folder.exists():
            folder.mkdir(parents=True)
            make(options.vessels, folder)
        print("| File | Plain, s | Formatted, s | Ratio |\n|---|---|---|---|")
        for plain in sorted(folder.rglob("plain.*")):
            pair = [plain.with_stem(name) for name in NAMES]
            rounds = [[seconds(path) for path in pair] for _ in range(ROUNDS)]
            first, second = map(statistics.median, zip(*rounds, strict=True))
            name = plain.relative_to(folder)
            print(f"| {name} | {first:.3f} | {second:.3f} | {second / first:.2f} |")


if __name__ == "__main__":
    main()
