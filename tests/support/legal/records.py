"""A record is all that the files say of one vessel: its rows by file name, without their ENI."""

from collections import defaultdict

from hawse.validators.findings import codes_with_effect
from support.legal import wild
from support.legal.registers import eni

FAULTS, UNDECIDED, WRONG_ENTRIES = (
    set(codes_with_effect(effect)) for effect in ("upgrade", "unknown", "amend")
)
# Values that cannot be, or cannot be together, fill nothing in.
NO_FILLING = {
    "cell_implausible", "cells_contradict", "conflict", "formation_size", "gear_implausible",
    "date_in_future", "load_cannot_float", "tonnage_high", "tonnage_impossible", "trial_disagrees",
}  # fmt: skip


def copied(record):
    return {name: [dict(row) for row in rows] for name, rows in record.items()}


def as_files(records):
    """The rows of all records by file. A vessel's place in the results is that of its record."""
    files = defaultdict(list, vessels=[])
    for place, record in enumerate(records):
        for name, rows in record.items():
            files[name] += [{"eni": eni(place)} | row for row in rows]
    return dict(files)


def as_records(files):
    """The other way round."""
    records = {row["eni"]: {name: [] for name in files} for row in files["vessels"]}
    for name, rows in files.items():
        for row in rows:
            records[row["eni"]][name].append({k: v for k, v in row.items() if k != "eni"})
    return list(records.values())


def recheck(records, edition="auto"):
    return wild.recheck(as_files(records), edition)


def codes(results):
    """The codes of each vessel's findings."""
    found = [set() for _ in range(len(results.vessels))]
    findings = results.workings["findings"].query("vessel >= 0")
    for place, code in zip(findings["vessel"], findings["code"], strict=True):
        found[place].add(code)
    return found
