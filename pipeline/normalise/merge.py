"""Rows about one thing become one. What agrees or completes is kept; the rest is unknown."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table, shown, slack
from hawse.rules.bounds import Flags, Floats
from hawse.validators.fields import DATE_KINDS, field, table_kinds
from hawse.validators.plausibility import TONNAGES
from hawse.validators.vocabulary import anchor_key, fold, words

Places = NDArray[np.intp]


def merge_rows(table: Table, group: Places, ranks: Sequence[int], log: FindingLog) -> Table:
    """One row a group. Groups are numbered in order of first appearance; `ranks` is by sheet."""
    first = np.unique(group, return_index=True)[1]
    if len(first) == len(table):
        return table
    merged = table.take(first)
    rank = np.array(ranks)[sheet_of(table.rows)]
    repeated = np.flatnonzero(np.bincount(group)[group] > 1)
    by_trust = repeated[np.lexsort((rank[repeated], group[repeated]))]
    for name in table_kinds()[table.kind].columns:
        if name in table.values:
            order = _best_first(table, name, by_trust[table.given(name)[by_trust]], group, rank)
            merged = _merge_field(merged, table, name, order, group, rank, log)
    return merged


def _best_first(rows: Table, name: str, by_trust: Places, group: Places, rank: Places) -> Places:
    """The most trusted, then the most exact, then by value: the order of rows never decides."""
    values, vagueness = rows.column(name)[by_trust], _vagueness(rows, name)[by_trust]
    groups = group[by_trust]
    unlike = (values[1:] != values[:-1]) | (vagueness[1:] != vagueness[:-1])
    # Sorting is slow, and most groups have a single value.
    mixed = np.isin(groups, groups[1:][unlike & (groups[1:] == groups[:-1])])
    by_value = pd.factorize(values[mixed], sort=True)[0]
    keys = (by_value, vagueness[mixed], rank[by_trust][mixed], groups[mixed])
    return _placed(by_trust, np.flatnonzero(mixed), by_trust[mixed][np.lexsort(keys)])


def _merge_field(
    merged: Table,
    rows: Table,
    name: str,
    order: Places,
    group: Places,
    rank: Places,
    log: FindingLog,
) -> Table:
    """`order` has the rows that give the field, group by group, and each group's best first."""
    values, starts = rows.column(name), np.diff(group[order], prepend=-1) != 0
    winners = order[starts]
    groups, winner = group[winners], winners[np.cumsum(starts) - 1]

    differs = ~_agree(rows, name, winner, order)
    tied = differs & (rank[order] == rank[winner])
    in_conflict = np.zeros(len(merged), dtype=bool)
    in_conflict[group[order][tied]] = True
    outranked = differs & ~in_conflict[group[order]]
    for code, where in (("conflict", tied), ("conflict_ranked", outranked)):
        if where.any():
            log.add(
                code,
                where,
                field=name,
                cell=rows.cell(name)[winner],
                other_cell=rows.cell(name)[order],
                typed=shown(name, values[winner], where),
                other=shown(name, values[order], where),
            )

    spoiled = merged.is_spoiled(name).copy()
    spoiled[group[rows.is_spoiled(name)]] = True
    spoiled[groups] = False
    carried = [column for column in (name, slack(name)) if column in rows.values]
    merged = replace(
        merged.with_values(
            **{c: _placed(merged.values[c], groups, rows.values[c][winners]) for c in carried}
        ),
        cells=merged.cells | {name: _placed(merged.cell(name), groups, rows.cell(name)[winners])},
        spoiled=merged.spoiled | {name: spoiled},
    )
    return merged.spoil(name, in_conflict)


def _placed(column: NDArray[Any], places: Places, values: NDArray[Any]) -> NDArray[Any]:
    column = column.copy()
    column[places] = values
    return column


def _is_whole(values: Floats) -> Flags:
    return np.asarray(values == np.floor(values))


def _vagueness(rows: Table, name: str) -> NDArray[Any]:
    if field(name).kind in DATE_KINDS:
        return rows.numbers(slack(name))
    if name in TONNAGES:
        return _is_whole(rows.numbers(name))
    if field(name).kind == "anchor_type":
        codes, names = pd.factorize(rows.texts(name))
        return np.array([*(-len(anchor_key(text)) for text in names), 0])[codes]
    return np.zeros(len(rows))


def _agree(rows: Table, name: str, best: Places, others: Places) -> Flags:
    """A vaguer value agrees with an exact one inside it: 2029 with a day, 1115 t with 1115.19 t."""
    kind, a, b = field(name).kind, rows.column(name)[best], rows.column(name)[others]
    if kind in DATE_KINDS:
        period = rows.period(name)
        return (period.low[others] <= a) & (period.low[best] <= b)
    if name in TONNAGES:
        return np.asarray((a == b) | ((_is_whole(a) | _is_whole(b)) & (np.abs(a - b) <= 0.5)))
    same = np.asarray(a == b)
    for at in np.flatnonzero(~same).tolist() if kind in ("text", "anchor_type") else ():
        if kind == "text":
            same[at] = fold(a[at]) == fold(b[at])
        else:
            one, other = anchor_key(a[at]), anchor_key(b[at])
            same[at] = one == other or (other in words("anchor_families") and one.startswith(other))
    return same
