"""Lists each certificate entry that the new pages change. A migration applies just these."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.assess.anchors.page_entries import PageEntries
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases.certificate import figure_provisions
from hawse.pipeline.assess.formations.lines import WAYS
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules import rounding
from hawse.rules.bounds import Flags, Floats, Texts

_BY_STATUS = {"upgrade": "gear_fails", "unknown": "gear_undecided"}
# Of a vessel's reasons, the first is given. The last is no reason.
_REASONS = np.array(["evasion_failed", "record_unclear", "assumption", "figure_unknown", None])
_EVASION, _UNCLEAR, _ASSUMPTION, _UNKNOWN, _NONE = range(len(_REASONS))


def find_amendments(
    calculation: Calculation, ends: Mapping[str, PageEntries], status: Texts, surveyed: Flags
) -> list[Rows]:
    """Returns a row for each entry of items 15, 37 and 38 that must change.

    A vessel is migrated whole or not at all, so a reason to hold back one row holds back its
    others. An empty entry is filled only where new pages are issued, since otherwise nobody knows
    what the paper says. `surveyed` marks the vessels that get new pages for having passed a survey.
    Their entries are filled even in a register that has no such column yet.

    `ends` has the new entries for the bow and the stern. In the result, `before` and `after` are
    the old and the new entry, and `held_back` is the reason not to migrate the row, or None.
    """
    batches = [
        *_item_15_amendments(calculation, status, surveyed),
        *_gear_amendments(calculation, ends, status, surveyed),
    ]
    reason = np.full(len(status), _NONE)
    for batch in batches:
        np.minimum.at(reason, batch.columns["vessel"], batch.columns.pop("reason"))
    for batch in batches:
        batch.columns["held_back"] = _REASONS[reason[batch.columns["vessel"]]]
    return batches


def held_by_status(table: pd.DataFrame, status: "pd.Series[str]") -> pd.DataFrame:
    """Holds back all amendments of the vessels whose status is `upgrade` or `unknown`.

    The column `held_back` becomes `gear_fails` or `gear_undecided`, in place of any other reason.
    """
    own = status.map(_BY_STATUS).astype("str").array.take(table["vessel"].to_numpy())
    return table.assign(held_back=pd.Series(own, table.index).fillna(table["held_back"]))


def _changed_rows(
    table: Facts, name: str, before: Floats, after: Floats, fills: Flags, held: Any, **about: Any
) -> Rows:
    """Returns the rows where an entry on record changes, or where `fills` marks an empty one.

    `before` and `after` are the old and the new values of the field `name`. `held` is a reason to
    hold the row back that the caller already knows, as an index into `_REASONS`. `about` has
    further columns, except for `among`, which marks the only rows to consider.
    """
    on_record = table.on_record(name)
    reason = np.select([on_record & np.isnan(before), np.isnan(after)], [_UNCLEAR, _UNKNOWN], _NONE)
    return rows_where(
        np.where(on_record, before != after, fills) & about.pop("among", True),
        vessel=table.vessel,
        field=name,
        before=before,
        after=after,
        cell=table.cell(name),
        row=table.rows,
        reason=np.minimum(reason, held),
        **about,
    )


def _has_column(table: Facts, name: str) -> Flags:
    """Marks the rows whose source has a column for this field."""
    return np.asarray(table.cell(name) != table.rows)


def _gear_amendments(
    calculation: Calculation, ends: Mapping[str, PageEntries], status: Texts, surveyed: Flags
) -> Iterator[Rows]:
    """Yields the changes to items 37 (anchors) and 38 (chains).

    The column `stays` marks the entries that could be lowered only on an assumption, so that the
    new page keeps the old figure.
    """
    vessels, required = calculation.vessels, calculation.required
    amended = status == "amend"
    passes = amended | (status == "compliant")
    asked = required.crafts.known & (~required.exempt | passes)
    for end, entered in ends.items():
        fields, cites = entered.variants["draft"], figure_provisions(calculation, end)
        weaker, on_page = fields.weaker, fields.values["weaker_chain_kn"]
        # Where the page shows one strength, that is the weaker chain's too.
        one_strength = np.where(weaker.says.known, fields.values["chain_kn"], np.nan)
        values = fields.values | {
            "weaker_chain_kn": np.where(np.isnan(on_page), one_strength, on_page)
        }
        for name, figure in (fields.figures | {"weaker_chain_kn": weaker}).items():
            lower = entered.lower.get(name, np.nan)
            after = np.where(np.isnan(lower), values[name], lower)
            assumed = ~np.isnan(lower) | (fields.count_assumed & (name not in ("mass", "chain_m")))
            has_column = _has_column(vessels, figure.column)
            fills = ((has_column & amended) | surveyed) & (after > 0) & (~assumed | surveyed)
            if name == "count":  # "2 x 700" gives a number that has no column of its own
                of_mass = vessels.cell(fields.figures["mass"].column)
                fills &= ~has_column | (vessels.cell(figure.column) != of_mass)
            yield _changed_rows(
                vessels,
                figure.column,
                figure.says.exact,
                after,
                fills & (figure is not weaker),
                np.where(assumed, _ASSUMPTION, _NONE),
                among=asked,
                item="37" if name in ("count", "mass") else "38",
                provision=cites[name],
                stays=np.broadcast_to(~np.isnan(lower), after.shape),
            )


def _item_15_amendments(calculation: Calculation, status: Texts, surveyed: Flags) -> Iterator[Rows]:
    """Yields the changes to each formation's sections, loads and permitted direction."""
    table, lines = calculation.certified, calculation.lines["draft"]
    failed = table.truth("evasion_failed").sure
    cite: Texts = np.array(
        [
            calculation.edition.cite("formations", "pusher_section"),
            calculation.part.law.rulebook.instructions.evasion.provision,
        ],
        dtype=object,
    )
    about = {"formation": table.texts("formation"), "item": "15", "provision": cite[failed * 1]}
    held, of = np.where(failed, _EVASION, _NONE), table.vessel
    replaced = (Groups(of, len(status)).any(lines.changes) & ((status == "amend") | surveyed))[of]
    for way in WAYS:
        name, after = f"cert_section_{way}_m2", getattr(lines, way)
        # A restriction is entered even in a register that has no such column yet.
        wanted = ((_has_column(table, name) | surveyed[of]) & replaced) | (lines.limit > 0)
        before = rounding.hundredths(table.bounds(name)).exact
        yield _changed_rows(
            table, name, before, after, (wanted & (after > 0)) | failed, held, **about
        )
        name, after = f"cert_load_{way}_t", getattr(lines, f"load_{way}")
        fills = _has_column(table, name) & (after > 0) & replaced
        yield _changed_rows(
            table, name, table.numbers(name), after, fills, held, among=lines.changes, **about
        )
    before, barred = table.numbers("downstream"), lines.withdrawn
    yield _changed_rows(
        table, "downstream", before, 0 * before, barred, held, among=barred, **about
    )
