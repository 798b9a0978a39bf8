"""Passes a vessel's identity on to the rows that are nested in its row or linked to it by a key."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import row_number, row_of
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import stated_ids
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.layout.joined import SameRows
from hawse.pipeline.read.layout.shared_keys import parent_rows
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import table_kinds
from hawse.validators.inputs import OWN_KEY, WRITTEN_ON, date_uncertainty

_VESSEL_REFERENCES = ("eni", "vessel_id")


def link_rows(parsed: Mapping[str, Table], sheets: Sequence[Sheet]) -> dict[str, Table]:
    """Fill in the ENI or id of each row that refers to a row of the vessels by a shared key."""
    links = pd.concat([parent_rows(sheets), *_links_of_repeats(sheets)], ignore_index=True)
    links = links[links["parent"].isin(parsed["vessels"].rows)]
    # The vessels go first: an anchor may name a certificate, which in turn names the vessel.
    vessels = _with_linked_vessels(parsed["vessels"], parsed["vessels"], links)
    return {
        kind: vessels if kind == "vessels" else _with_linked_vessels(table, vessels, links)
        for kind, table in parsed.items()
    }


def _links_of_repeats(sheets: Sequence[Sheet]) -> Iterator[pd.DataFrame]:
    """Link each repeat of a vessel in a joined table to its first row, as it may have no ENI."""
    index_of = {sheet.layout: sheet.index for sheet in sheets}
    for outer in (sheet.layout.outer for sheet in sheets):
        if isinstance(outer, SameRows) and outer.layout in index_of:
            rows = outer.layout.cell(index_of[outer.layout], np.arange(len(outer.rows)) + 1)
            yield pd.DataFrame({"row": rows, "parent": rows[outer.rows]}).query("row != parent")


def _with_linked_vessels(table: Table, vessels: Table, links: pd.DataFrame) -> Table:
    """Copy the ENI or id from each row's linked parent.

    A row keeps an ENI of its own, and gets none if its keys lead to different vessels.
    """
    if len(links):
        links = links[links["row"].isin(table.rows[pd.isna(stated_ids(table))])]
    if links.empty:
        return table
    parents = vessels.take(pd.Index(vessels.rows).get_indexer(pd.Index(links["parent"])))
    # A vessel without an ENI is known by its own row, which is where its `vessel_id` lies.
    ids, parent_addresses = stated_ids(parents), row_of(parents.cell("vessel_id"))
    named = links.assign(
        vessel=np.where(pd.isna(ids), parent_addresses, ids), at=np.arange(len(links))
    )
    by_row = named.groupby("row")
    at = by_row["at"].first()[by_row["vessel"].nunique() == 1].reindex(table.rows, fill_value=-1)
    linked, parent = at.to_numpy() >= 0, parents.take(at.to_numpy())
    table = table.put("eni", linked & parent.given("eni"), parent.texts("eni"), parent.cell("eni"))
    unnumbered = linked & ~parent.given("eni")
    return table.put("vessel_id", unnumbered, parent.texts("vessel_id"), parent.cell("vessel_id"))


def inherit(table: Table, outer: Table, outer_rows: RowIndex) -> Table:
    """Copy the vessel, formation and survey date to each nested row from its parent in `outer`.

    The cell of `vessel_id` then lies in the vessel's own row, which identifies even a vessel
    without an id.
    """
    numbers = row_number(outer.rows) - 1
    at = np.searchsorted(numbers, outer_rows).clip(max=len(outer) - 1)
    has_parent, parent = numbers[at] == outer_rows, outer.take(at)
    # An ENI in a formation's record may be that of a lighter in it.
    for name in _VESSEL_REFERENCES:
        table = _copy_field(table, parent, name, has_parent)
    table = table.with_values(
        **{OWN_KEY: np.where(has_parent, parent.texts(OWN_KEY), np.array(None))}
    )
    if outer.kind == "formations" and "formation" in table_kinds()[table.kind].fields:
        table = _copy_field(table, parent, "formation", has_parent & ~table.on_record("formation"))
    if "surveyed_on" in table_kinds()[table.kind].fields:
        undated = has_parent & ~table.on_record("surveyed_on")
        table = _copy_field(table, parent, "surveyed_on", undated & parent.on_record("surveyed_on"))
        for name in (date_uncertainty("surveyed_on"), WRITTEN_ON):
            table = table.put(name, undated & parent.given(name), parent.numbers(name))
    return table


def _copy_field(table: Table, parent: Table, name: str, where: Flags) -> Table:
    """Copy a field's value, cell and invalid mark from `parent` in the rows `where`."""
    if not where.any():
        return table
    invalid = np.where(where, parent.is_invalid(name), table.is_invalid(name))
    table = table.put(name, where, parent.column(name), parent.cell(name))
    return replace(table, invalid=table.invalid | {name: invalid})
