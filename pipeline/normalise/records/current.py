"""Applies the record columns to the rows that count, before later stages get those rows."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.model.table import Table, is_text
from hawse.pipeline.normalise.records.certificates import describes_hull
from hawse.pipeline.normalise.records.columns import (
    TITLED_RHINE,
    is_uncertain,
    without_record_columns,
)
from hawse.rules.bounds import Flags
from hawse.validators.fields import NUMERIC_KINDS, all_fields
from hawse.validators.inputs import date_uncertainty


def apply_record_columns(table: Table, hull_only: Cells, log: FindingLog) -> Table:
    """Apply extensions, titles and unreadable statuses to a table, and drop its record columns.

    The rows `hull_only` keep their description of the vessel and lose their certificate.
    """
    uncertain = is_uncertain(table)
    log.add("row_uncertain", uncertain, cell=table.rows)
    if table.kind == "vessels":
        other = np.isin(table.rows, hull_only)
        table = _without_certificate(with_extension(_with_regime(table, ~other)), other)
        # The dates of a document that may be any kind of certificate must not set a deadline.
        unknown = table.is_invalid("certificate_kind") & ~describes_hull(table)
        for name in CERTIFICATE[1:]:
            table = table.invalidate(name, unknown & table.given(name))
    else:
        # Nothing may pass or fail on the figures of an anchor that may have been removed.
        for name, spec in all_fields().items():
            if spec.kind in NUMERIC_KINDS or name in ("decision", "value"):
                table = table.invalidate(name, uncertain & table.given(name))
    return without_record_columns(table)


def with_extension(rows: Table) -> Table:
    """Replace the expiry date of item 11 by the extension of item 49, where there is one."""
    source, target = "extended_until", "certificate_expires"
    extended = rows.on_record(source)
    if not extended.any():
        return rows
    invalid = np.where(extended, rows.is_invalid(source), rows.is_invalid(target))
    rows = rows.put(target, extended, rows.numbers(source), rows.cell(source))
    rows = rows.put(date_uncertainty(target), extended, rows.numbers(date_uncertainty(source)))
    return replace(rows, invalid=rows.invalid | {target: invalid})


def _with_regime(rows: Table, counts: Flags) -> Table:
    """Take the regime from the certificate's title in the rows that count and state none."""
    unstated, cells = counts & ~rows.on_record("regime"), rows.cell("certificate_kind")
    regimes = np.where(rows.numbers(TITLED_RHINE) == 1, "rhine", "union").astype(object)
    rows = rows.put("regime", unstated & rows.given(TITLED_RHINE), regimes, cells)
    # A default regime must not stand in for a title that Hawse does not know.
    unknown = unstated & rows.is_invalid("certificate_kind")
    return rows.invalidate("regime", unknown, cells)


def _without_certificate(rows: Table, where: Flags) -> Table:
    """Empty all fields of the certificate in the rows `where`."""
    if not where.any():
        return rows
    names = [name for name in rows.frame.columns if name.startswith(("cert_", "certificate_"))]
    for name in names:
        rows = rows.put(name, where, None if is_text(name) else np.nan)
    invalid = {name: rows.invalid[name] & ~where for name in names if name in rows.invalid}
    return replace(rows, invalid=rows.invalid | invalid)
