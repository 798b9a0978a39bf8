"""Decides for every row of every table whether it counts, and if not, why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, sheet_of
from hawse.pipeline.model.history import CERTIFICATE, History
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import KnownVessels, stated_ids, vessel_ids
from hawse.pipeline.normalise.records.certificates import CertificateChoice, choose_certificates
from hawse.pipeline.normalise.records.current import with_extension
from hawse.pipeline.normalise.records.periods import RowState, first_reason, reasons_by_period
from hawse.pipeline.normalise.records.repeats import addresses_of
from hawse.pipeline.read import Reading
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Flags, RowIndex, Texts
from hawse.rules.transition import day
from hawse.validators.fields import field
from hawse.validators.inputs import OWN_KEY


@dataclass(frozen=True, eq=False)
class Selection:
    """`past` and `left_out` are as in `History`."""

    past: pd.DataFrame
    left_out: pd.DataFrame
    # Rows that count for their vessel, although the certificate in them does not.
    hull_only: Cells


def select_rows(
    tables: Mapping[str, Table],
    parents: pd.DataFrame,
    reading: Reading,
    settings: Settings,
    as_of: date,
) -> Selection:
    """Decide which rows count. `parents` has each `row` that refers to a `parent` row by a key."""
    today, vessels = day(as_of), with_extension(tables["vessels"])
    if not len(vessels):
        return Selection(History.empty().past, History.empty().left_out, vessels.rows)
    numbers = _vessel_numbers(tables, [file for file, _ in reading.places], today)
    choice = choose_certificates(
        tables["vessels"],
        numbers["vessels"],
        today,
        [settings.rank_of(*place) for place in reading.places],
        {
            sheet.index: frozenset(name for name in sheet.layout.used if not field(name).of_record)
            for sheet in reading.sheets
        },
    )
    rows = pd.concat(
        _row_decisions(table, numbers[kind], choice, today)
        for kind, table in tables.items()
        if len(table)
    ).set_index("row")
    of_left_out = rows["vessel"].isin(numbers["vessels"][choice.left_out])
    rows["reason"] = rows["reason"].mask(of_left_out & rows["reason"].isna(), "superseded")
    rows = _with_past_children(rows, pd.concat([parents, *_nested_rows(reading)]))

    counting = rows[rows["reason"].isna() & (rows["table"] == "vessels")].reset_index()
    current_row = counting.groupby("vessel")["row"].first()
    past = rows[rows["reason"].notna()].astype({"reason": "str"})
    past["current_row"] = current_row.reindex(past["vessel"], fill_value=-1).to_numpy()
    past = past.drop(columns="vessel").join(_certificates(vessels).set_index("row"))
    return Selection(past.reset_index(), _left_out(vessels, choice), vessels.rows[choice.hull_only])


def _row_decisions(
    table: Table, vessel: RowIndex, choice: CertificateChoice, today: float
) -> pd.DataFrame:
    """Return each row's `reason` for not counting, and the `column` that decided it."""
    state, of_vessels = RowState.of(table, vessel, today), table.kind == "vessels"
    reason = choice.reason if of_vessels else reasons_by_period(table, vessel, today)
    status, kind = table.texts("certificate_status"), table.texts("certificate_kind")
    replaced = pd.notna(reason) & (~choice.left_out if of_vessels else False)
    decided_by = first_reason(
        certificate_kind=table.given("certificate_kind") & (kind != "ordinary"),
        certificate_status=table.given("certificate_status") & (status != "valid"),
        deleted=state.deleted,
        is_current=state.not_current,
        valid_to=state.ran_out,
        valid_from=state.not_yet | (replaced & ~table.given("certificate_issued")),
        certificate_issued=replaced,
    )
    columns = {"row": table.rows, "table": table.kind, "vessel": vessel, "column": decided_by}
    return pd.DataFrame(columns | {"reason": pd.Series(reason, dtype=object)})


def _nested_rows(reading: Reading) -> list[pd.DataFrame]:
    """Pair each nested `row` with the row of its `parent` record."""
    by_layout = {sheet.layout: sheet for sheet in reading.sheets}
    return [
        pd.DataFrame(
            {
                "row": addresses_of(sheet, np.arange(len(outer.rows))),
                "parent": addresses_of(by_layout[outer.layout], outer.rows),
            }
        )
        for sheet in reading.sheets
        if (outer := sheet.layout.outer) and outer.layout in by_layout
    ]


def _with_past_children(rows: pd.DataFrame, parents: pd.DataFrame) -> pd.DataFrame:
    """Mark a row as past if all its parents are past, however deeply it is nested."""
    while True:
        inherited = parents.assign(reason=rows["reason"].reindex(parents["parent"]).to_numpy())
        kept = inherited.loc[inherited["reason"].isna(), "row"]
        orphans = inherited[~inherited["row"].isin(kept)].groupby("row")["reason"].first()
        reasons = rows["reason"].where(rows["reason"].notna(), orphans.reindex(rows.index))
        if reasons.count() == rows["reason"].count():
            return rows
        rows = rows.assign(reason=reasons)


def _certificates(vessels: Table) -> pd.DataFrame:
    """Return the address of each row, with its certificate's number and dates."""
    return pd.DataFrame(
        {"row": vessels.rows} | {name: vessels.series(name) for name in CERTIFICATE}
    )


def _left_out(vessels: Table, choice: CertificateChoice) -> pd.DataFrame:
    """Build the table of the vessels that are left out, each with its reason."""
    last = vessels.take(choice.gives_reason)
    # The row that ends a certificate may stand in a list of documents, which has no names.
    names = pd.Series(vessels.texts("name"), vessels.texts("eni")).dropna()
    names = names[names.index.notna() & ~names.index.duplicated(keep="last")]
    return _certificates(last).assign(
        vessel_id=pd.array(vessel_ids(last), dtype="str"),
        eni=last.series("eni"),
        name=last.series("name").fillna(last.series("eni").map(names).astype("str")),
        reason=pd.array(choice.reason[choice.gives_reason], dtype="str"),
    )[list(History.empty().left_out)]


def _vessel_numbers(
    tables: Mapping[str, Table], files: Sequence[str], today: float
) -> dict[str, RowIndex]:
    """Number the vessel of each row, by table, while past rows are still present.

    A row of no known vessel gets a number of its own. A row without an ENI is a version of the
    vessel with the same key in its sheet or, if it is marked as past, of the one with the same
    name.
    """
    rows = tables["vessels"]
    known = KnownVessels(rows, files)
    without_id = pd.isna(stated_ids(rows)) & (known.places >= 0)
    past = pd.notna(reasons_by_period(rows, known.places, today))
    past |= rows.texts("certificate_status") == "superseded"
    past |= rows.given("certificate_kind") & (rows.texts("certificate_kind") != "ordinary")

    same = np.arange(len(known.ids))
    for label, movable in (
        (OWN_KEY, without_id),
        ("name", without_id & past & ~rows.given(OWN_KEY)),
    ):
        target = _first_with_label(rows, rows.texts(label), movable)
        moved = movable & (target >= 0)
        same[known.places[moved]] = same[known.places[target[moved]]]

    numbers, count = {}, len(same)
    for kind, table in tables.items():
        places = known.places if kind == "vessels" else known.places_of(table)
        own = count + np.arange(len(table))
        numbers[kind] = np.where(places < 0, own, np.append(same, -1)[places])
        count += len(table)
    return numbers


def _first_with_label(rows: Table, labels: Texts, movable: Flags) -> RowIndex:
    """Return for each row the first row of its sheet with the same label, or -1.

    Rows that are not `movable` come first.
    """
    frame = pd.DataFrame({"sheet": sheet_of(rows.rows), "label": labels, "movable": movable})
    frame = frame.dropna().reset_index().sort_values("movable", kind="stable")
    first = np.full(len(rows), -1, dtype=np.intp)
    first[frame["index"]] = frame.groupby(["sheet", "label"])["index"].transform("first")
    return first
