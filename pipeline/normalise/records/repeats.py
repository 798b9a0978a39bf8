"""Finds the records that an export repeats, through paging or a join."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.history import History
from hawse.pipeline.normalise.values.enis import parse_enis
from hawse.pipeline.read import Sheet
from hawse.rules.bounds import Flags, RowIndex


def repeated_rows(sheets: Sequence[Sheet], rows: Mapping[int, RowIndex]) -> "pd.Series[int]":
    """Map the address of each repeated row to its first copy. `rows` has each sheet's data rows.

    A record is repeated if it has a key and equals an earlier record of its sheet in every cell,
    and in all that is nested in it. Two equal anchors without a key are two anchors.
    """
    hashes = _content_hashes(sheets, rows)
    # By layout, for each row of its grid: the first row with the same record.
    firsts: dict[object, RowIndex] = {}
    repeats = []
    for sheet in sheets:
        own, outer = rows[sheet.index], sheet.layout.outer
        record = pd.DataFrame({"content": hashes[sheet.layout][own], "holder": 0, "copy": 0})
        if outer and outer.layout in firsts:
            record["holder"] = outer.rows[own]
        # Equal records without a key are told apart by their order within their holder.
        keyless = ~_has_key(sheet, own)
        record.loc[keyless, "copy"] = record[keyless].groupby(["content", "holder"]).cumcount()
        if outer and outer.layout in firsts:
            record["holder"] = firsts[outer.layout][outer.rows[own]]
        first = record.assign(row=own).groupby(list(record))["row"].transform("first").to_numpy()
        firsts[sheet.layout] = np.arange(sheet.grid.height)
        firsts[sheet.layout][own] = first
        again = first != own
        repeats.append(
            pd.Series(addresses_of(sheet, first[again]), addresses_of(sheet, own[again]))
        )
    return pd.concat(repeats) if repeats else History.empty().repeats


def addresses_of(sheet: Sheet, rows: RowIndex) -> Cells:
    """Return the addresses of rows of a sheet's grid, which are counted from 0."""
    return sheet.layout.cell(sheet.index, rows + 1)


def _has_key(sheet: Sheet, rows: RowIndex) -> Flags:
    """Return which rows have a record id or, in a table of vessels, an ENI or a vessel number."""
    layout, columns = sheet.layout, sheet.grid.columns
    keys = [layout.used.get("record_id")]
    keyed = np.zeros(len(rows), dtype=bool)
    if layout.kind.name == "vessels":
        keys += [layout.used.get("vessel_id"), layout.companion("key", "vessel_id")]
        if eni := layout.used.get("eni"):
            keyed |= pd.notna(parse_enis(columns[eni.column].take(rows)).values)
    for key in filter(None, keys):
        keyed |= columns[key.column].filled[rows]
    return keyed


def _content_hashes(
    sheets: Sequence[Sheet], rows: Mapping[int, RowIndex]
) -> dict[object, NDArray[np.uint64]]:
    """Hash each row's cells together with its nested records in any order, by sheet layout."""
    hashes: dict[object, NDArray[np.uint64]] = {}
    for sheet in sheets:
        cells = pd.DataFrame(dict(enumerate(column.codes for column in sheet.grid.columns)))
        hashed = pd.util.hash_pandas_object(cells.assign(sheet=sheet.index), index=False)
        hashes[sheet.layout] = np.array(hashed, dtype=np.uint64)
    for sheet in reversed(sheets):  # a nested table comes after the one that holds it
        if (outer := sheet.layout.outer) and outer.layout in hashes:
            own = rows[sheet.index]
            nested = pd.util.hash_array(hashes[sheet.layout][own])
            np.add.at(hashes[outer.layout], outer.rows[own], nested)
    return hashes
