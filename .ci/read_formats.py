"""Reads the same three vessels from a file of each format, with the Hawse that is installed."""

import os
from pathlib import Path

import hawse

FORMATS = Path(__file__).resolve().parent.parent / "tests" / "data" / "reading" / "formats"
VESSELS = [["02390011", "Grèbe"], ["04090012", "Säbelschnäbler"], ["06090013", "Smient 2"]]


def _check(label: str, *inputs: Path, settings: dict[str, object] | None = None) -> None:
    found = hawse.recheck(*inputs, settings=settings).vessels[["eni", "name"]].to_numpy().tolist()
    if found != VESSELS:
        raise SystemExit(f"{label} gives {found}")
    print(f"{label} is read")


for path in sorted(FORMATS.iterdir()):
    _check(path.name, path)

os.environ["REGISTER_URL"] = f"sqlite:///{FORMATS / 'fleet.sqlite'}"
database = {"url_env": "REGISTER_URL", "queries": {"vessels": "select * from fleet"}}
_check("A query through SQLAlchemy", settings={"databases": {"register": database}})
