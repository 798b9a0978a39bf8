"""Reads the tables of cases. cases/README.md describes their form."""

import re
from dataclasses import dataclass

from support import DATA

CASES = DATA / "legal" / "cases"
EXPECTED = "→ "


@dataclass(frozen=True)
class Case:
    name: str
    given: dict[str, str]
    expected: dict[str, str]
    remarks: dict[str, str]


@dataclass(frozen=True)
class CaseTable:
    id: str
    source: str
    cases: list[Case]


def case_tables():
    stock = {row["name"]: row["stands for"] for row in rows_of(read(CASES / "README.md"))}
    return [
        _table(f"{path.name}#{slug(heading)}", text, stock)
        for path in sorted(CASES.glob("*.md"))
        if path.name != "README.md"
        for heading, text in re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", read(path), re.MULTILINE)
    ]


def read(path):
    return path.read_text(encoding="utf-8")


def slug(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def rows_of(text):
    """The one Markdown table in `text`, a dict a row."""
    lines = [line.strip()[1:-1] for line in text.splitlines() if line.startswith("|")]
    header, _, *rows = [[cell.strip() for cell in line.split("|")] for line in lines]
    return [dict(zip(header, row, strict=True)) for row in rows]


def _table(table_id, text, stock):
    common = _values(_paragraph("Given:", text), stock)
    cases = [_case(row, common, stock) for row in rows_of(text)]
    return CaseTable(table_id, _paragraph("Source:", text), cases)


def _paragraph(opening, text):
    found = (each for each in text.strip().split("\n\n") if each.startswith(opening))
    return " ".join(next(found, "").removeprefix(opening).split())


def _case(row, common, stock):
    given, expected, remarks = common | _values(row.pop("also", ""), stock), {}, {}
    for header, cell in row.items():
        if header.startswith(EXPECTED):
            name = re.sub(r"\(\w+\)", lambda remark: row[remark[0]], header.removeprefix(EXPECTED))
            expected |= {name: cell} if cell else {}
        elif header == "case" or header.startswith("("):
            remarks[header] = cell
        elif cell:
            given[header] = cell
    return Case(next(iter(row.values())), given, expected, remarks)


def _values(text, stock):
    values = {}
    for part in filter(None, map(str.strip, text.split(";"))):
        name, equals, value = part.partition(" = ")
        values |= {name: value} if equals else _values(stock[name], stock)
    return values
