"""Inputs for the rules, from rows of plain values."""

import numpy as np
import pandas as pd
from msgspec.structs import replace

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.table import Table, is_text
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.recheck import fleet_in
from hawse.pipeline.setup.settings import ReadOptions


def eni(place):
    return f"023{place:05d}"


def register_of(rows, settings):
    """The facts of these rows."""
    return fleet_in(normalised(rows, settings), settings)


def normalised(rows, settings):
    """`rows` holds a list of dicts for each sheet. They are read as a user's would be.

    A sheet is named after its kind of table. `other` and `other.KIND` are a second source.
    """
    frames = [(kind, pd.DataFrame(listed)) for kind, listed in rows.items() if listed]
    kinds = {name: name.removeprefix("other").lstrip(".") or "vessels" for name, _ in frames}
    settings = replace(settings, files={name: ReadOptions(table=it) for name, it in kinds.items()})
    return normalise(read(frames, settings), settings)


def anchor_test(curve):
    """The rows of a whole test, from one pair of curves that its runs repeat.

    On sand the candidate has the forces `sand_kn`, if there are any.
    """
    rows = [
        {
            "run": str(run),
            "bed": bed,
            "anchor": anchor,
            "mass_kg": point[f"{anchor}_kg"],
            "speed_kmh": point["speed_kmh"],
            "force_kn": point.get(f"{bed}_kn" * (anchor == "candidate"), point[f"{anchor}_kn"]),
        }
        for bed in ("gravel", "sand")
        for run in range(int(curve[0][f"{bed}_runs"]))
        for anchor in ("reference", "candidate")
        for point in curve
    ]
    values = {
        name: np.array([row[name] for row in rows], dtype=object if is_text(name) else float)
        for name in rows[0]
    }
    return Facts.of(Table.from_arrays("anchor_tests", np.arange(len(rows)), values))
