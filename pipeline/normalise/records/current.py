"""What the record columns add to the rows that count, before later stages get those rows."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.model.table import Table, is_text, slack
from hawse.pipeline.normalise.records.certificates import describes_hull
from hawse.pipeline.normalise.records.columns import (
    TITLED_RHINE,
    is_uncertain,
    without_record_columns,
)
from hawse.rules.bounds import Flags
from hawse.validators.fields import NUMERIC_KINDS, all_fields


def as_current(table: Table, hull_only: Cells, log: FindingLog) -> Table:
    """The table without its record columns. The rows `hull_only` lose their certificate."""
    uncertain = is_uncertain(table)
    log.add("row_uncertain", uncertain, cell=table.rows)
    if table.kind == "vessels":
        other = np.isin(table.rows, hull_only)
        table = _without_certificate(with_extension(_with_regime(table, ~other)), other)
        # The dates of a document that may be any kind of certificate must not set a deadline.
        unknown = table.is_spoiled("certificate_kind") & ~describes_hull(table)
        for name in CERTIFICATE[1:]:
            table = table.spoil(name, unknown & table.given(name))
    else:
        # Nothing may pass or fail on the figures of an anchor that may have been removed.
        for name, spec in all_fields().items():
            if spec.kind in NUMERIC_KINDS or name in ("decision", "value"):
                table = table.spoil(name, uncertain & table.given(name))
    return without_record_columns(table)


def with_extension(rows: Table) -> Table:
    """An extension in item 49 replaces the expiry in item 11."""
    source, target = "extended_until", "certificate_expires"
    extended = rows.on_record(source)
    if not extended.any():
        return rows
    spoiled = np.where(extended, rows.is_spoiled(source), rows.is_spoiled(target))
    rows = rows.put(target, extended, rows.numbers(source), rows.cell(source))
    rows = rows.put(slack(target), extended, rows.numbers(slack(source)))
    return replace(rows, spoiled=rows.spoiled | {target: spoiled})


def _with_regime(rows: Table, counts: Flags) -> Table:
    """The certificate's title gives the regime where the row does not state one."""
    unstated, cells = counts & ~rows.on_record("regime"), rows.cell("certificate_kind")
    regimes = np.where(rows.numbers(TITLED_RHINE) == 1, "rhine", "union").astype(object)
    rows = rows.put("regime", unstated & rows.given(TITLED_RHINE), regimes, cells)
    # A default regime must not stand in for a title that Hawse does not know.
    unknown = unstated & rows.is_spoiled("certificate_kind")
    return rows.put("regime", unknown, None, cells).spoil("regime", unknown)


def _without_certificate(rows: Table, where: Flags) -> Table:
    if not where.any():
        return rows
    names = [name for name in rows.values if name.startswith(("cert_", "certificate_"))]
    for name in names:
        rows = rows.put(name, where, None if is_text(name) else np.nan)
    spoiled = {name: rows.spoiled[name] & ~where for name in names if name in rows.spoiled}
    return replace(rows, spoiled=rows.spoiled | spoiled)
