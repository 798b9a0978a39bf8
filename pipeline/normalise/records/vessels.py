"""Which rows are about one vessel, while her earlier versions are still among them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import OWN_KEY, stated_ids
from hawse.pipeline.normalise.join.known_vessels import KnownVessels
from hawse.pipeline.normalise.records.periods import reasons_by_period
from hawse.rules.bounds import Flags, RowIndex, Texts


def vessel_numbers(
    tables: Mapping[str, Table], files: Sequence[str], today: float
) -> dict[str, RowIndex]:
    """By table, a number for the vessel of each row. A row of no known vessel has its own number.

    The join takes each row without an ENI for a vessel. Here such a row is a version of the vessel
    with the same key in its sheet or, if it is marked as past, of the one with the same name.
    """
    rows = tables["vessels"]
    known = KnownVessels(rows, files)
    nameless = pd.isna(stated_ids(rows)) & (known.places >= 0)
    past = pd.notna(reasons_by_period(rows, known.places, today))
    past |= rows.texts("certificate_status") == "superseded"
    past |= rows.given("certificate_kind") & (rows.texts("certificate_kind") != "ordinary")

    same = np.arange(len(known.ids))
    for label, movable in ((OWN_KEY, nameless), ("name", nameless & past & ~rows.given(OWN_KEY))):
        chief = _first_with_label(rows, rows.texts(label), movable)
        moved = movable & (chief >= 0)
        same[known.places[moved]] = same[known.places[chief[moved]]]

    numbers, count = {}, len(same)
    for kind, table in tables.items():
        places = known.places if kind == "vessels" else known.places_of(table)
        own = count + np.arange(len(table))
        numbers[kind] = np.where(places < 0, own, np.append(same, -1)[places])
        count += len(table)
    return numbers


def _first_with_label(rows: Table, labels: Texts, movable: Flags) -> RowIndex:
    """For each row, the first row of its sheet with the same label, an unmovable one if any."""
    frame = pd.DataFrame({"sheet": sheet_of(rows.rows), "label": labels, "movable": movable})
    frame = frame.dropna().reset_index().sort_values("movable", kind="stable")
    first = np.full(len(rows), -1, dtype=np.intp)
    first[frame["index"]] = frame.groupby(["sheet", "label"])["index"].transform("first")
    return first
