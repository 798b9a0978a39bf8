"""What differs between two runs: vessels, their figures, their formations and their findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.fleet.changes import FINDING, FORMATION
from hawse.pipeline.model.columns import flat, joined, kinds_of
from hawse.pipeline.store.causes import Conditions, causes
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Flags
from hawse.validators.findings import finding_kinds
from hawse.validators.outputs import COLUMNS, FORMATION_RESULTS, VESSEL_INPUTS

# A finding is the same while it is about the same thing, wherever its cell has moved.
FINDING_KEY = ["vessel_id", "code", "field", "part"]
FINDING_COLUMNS = [*FINDING_KEY, "decided_until"]

_Texts: TypeAlias = pa.Array | str | None


@dataclass(frozen=True)
class Snapshot:
    conditions: Conditions
    vessels: pa.Table
    formations: pa.Table
    findings: pa.Table
    # A hash of each vessel's input as it was understood.
    fingerprints: pa.Array
    left_out: pa.Table

    @classmethod
    def of(cls, run: StoredRun) -> "Snapshot":
        """Read from a run's files."""
        about = run.manifest
        inputs = frozenset(each.sha256 for each in about.inputs)
        version = (about.version, about.format_version)
        return cls(
            Conditions(inputs, run.basis.rulebook, version, run.settings, about.as_of),
            run.table("vessels"),
            run.table("formations"),
            run.table("findings", FINDING_COLUMNS),
            run.table("workings/inputs", ["fingerprint"])["fingerprint"],
            run.left_out(),
        )


def compare(before: Snapshot, after: Snapshot) -> pd.DataFrame:
    """The table of changes, each with its cause."""
    was = pc.index_in(after.vessels["vessel_id"], flat(before.vessels["vessel_id"]))
    old_places, stays = was.drop_null(), was.is_valid()
    old, new = before.vessels.take(old_places), after.vessels.filter(stays)
    left = np.ones(len(before.vessels), dtype=bool)
    left[old_places.to_numpy()] = False
    gone, come = before.vessels.filter(left), after.vessels.filter(was.is_null())
    of_parts = pa.concat_tables(
        [
            *_formation_changes(before.formations, after.formations),
            *_finding_changes(before.findings, after.findings),
        ]
    )
    rows = [
        _rows(come, "added", None, None, come["status"], read=True),
        _rows(gone, "removed", None, gone["status"], _why_left_out(gone, after), read=True),
        *_vessel_changes(old, new),
        of_parts.filter(pc.is_in(of_parts["vessel_id"], flat(new["vessel_id"]))),
    ]
    changes = pa.concat_tables(rows).sort_by("vessel_id")
    differs = pc.not_equal(before.fingerprints.take(old_places), after.fingerprints.filter(stays))
    altered = pc.is_in(changes["vessel_id"], flat(new["vessel_id"].filter(differs)))
    marks = changes["read"].to_numpy(), altered.to_numpy(), _ran_out(changes, before, after)
    cause = causes(*marks, before.conditions, after.conditions)
    listed: pd.DataFrame = changes.append_column("cause", cause).to_pandas()
    return listed[list(COLUMNS["changes"])].astype("str")


def _why_left_out(gone: pa.Table, after: Snapshot) -> pa.Array:
    """The reason of each vessel that is left out, and null for one that the input lacks."""
    listed = flat(after.left_out["vessel_id"]).cast(gone["vessel_id"].type)
    return after.left_out["reason"].take(pc.index_in(gone["vessel_id"], listed))


def _ran_out(changes: pa.Table, before: Snapshot, after: Snapshot) -> Flags:
    """The changes that come of a certificate or a decision reaching its end between the runs."""
    first, last = sorted(each.conditions.as_of for each in (before, after))

    def about(pattern: str) -> Flags:
        return np.asarray(pc.match_substring_regex(changes["field"], pattern).fill_null(False))

    def of(vessels: pa.Array) -> Flags:
        return np.asarray(pc.is_in(changes["vessel_id"], flat(vessels)))

    def ending(table: pa.Table, name: str) -> Flags:
        between = pc.and_(pc.greater_equal(table[name], first), pc.less(table[name], last))
        return of(table["vessel_id"].filter(between))

    expired = ending(before.vessels, "certificate_expires")
    expired &= ending(after.vessels, "certificate_expires")
    ended = ending(before.findings, "decided_until") | ending(after.findings, "decided_until")
    # A decision that was extended in time has not ended.
    ended &= of(changes["vessel_id"].filter(about(f"^{FINDING}decision_ended$")))
    of_decision = about(f"^(decided_until$|{FINDING}decision_)")
    return (expired & about(f"^{FINDING}certificate_lapsed$")) | (ended & of_decision)


def _rows(
    of: pa.Table,
    change: str,
    field: _Texts,
    before: _Texts,
    after: _Texts,
    *,
    read: pa.Array | bool = False,
) -> pa.Table:
    """`read` marks a change in what was read, which no rule and no date can cause."""

    def column(value: pa.Array | str | bool | None, kind: pa.DataType) -> pa.Array:
        if value is None or isinstance(value, str | bool):
            return pa.repeat(pa.scalar(value, kind), len(of))
        return value.cast(kind)

    texts = {"change": change, "field": field, "before": before, "after": after}
    return pa.table(
        {"vessel_id": of["vessel_id"], "read": column(read, pa.bool_())}
        | {name: column(value, pa.large_string()) for name, value in texts.items()}
    )


def _differs(old: pa.Array, new: pa.Array) -> pa.Array:
    return pc.coalesce(pc.not_equal(old, new), pc.xor(old.is_null(), new.is_null()))


def _vessel_changes(old: pa.Table, new: pa.Table) -> Iterator[pa.Table]:
    # A column that only one of the runs has comes from another version, and is no change.
    shared = [name for name in new.column_names if name in old.column_names]
    for name in sorted(shared, key=lambda name: name != "status"):
        where = _differs(old[name], new[name])
        vessels = new.select(["vessel_id"]).filter(where)
        was, now = old[name].filter(where), new[name].filter(where)
        yield _rows(vessels, "changed", name, was, now, read=name in VESSEL_INPUTS)


def _formation_changes(before: pa.Table, after: pa.Table) -> Iterator[pa.Table]:
    keys = ["vessel_id", "formation", "twin"]
    before, after = _told_apart(before, after)
    shared = [n for n in FORMATION_RESULTS if n in before.column_names and n in after.column_names]
    both = before.select(keys + shared).join(
        after.select(keys + shared), keys, join_type="full outer", left_suffix=" old"
    )
    for name in shared:
        rows = both.filter(_differs(both[f"{name} old"], both[name])).sort_by("formation")
        subject = joined(FORMATION, rows["formation"], f":{name}")
        yield _rows(rows, "changed", subject, rows[f"{name} old"], rows[name])


def _told_apart(*runs: pa.Table) -> Iterator[pa.Table]:
    """Where a vessel has a number twice in either run, each such formation is named by its size.

    `twin` counts those that even this leaves alike.
    """
    keys = ["vessel_id", "formation"]
    frames = [run.select([*keys, "length_m", "breadth_m"]).to_pandas() for run in runs]
    twice = pd.MultiIndex.from_frame(pd.concat(it.loc[it.duplicated(keys), keys] for it in frames))
    for run, frame in zip(runs, frames, strict=True):
        shared = frame[pd.MultiIndex.from_frame(frame[keys]).isin(twice)]
        for row, _, number, length, breadth in shared.dropna().itertuples():
            frame.loc[row, "formation"] = f"{number} ({length:g} × {breadth:g} m)"
        names = pa.array(frame["formation"], pa.large_string())
        twin = pa.array(frame.groupby(keys).cumcount(), pa.int64())
        yield (
            run.drop_columns("formation")
            .append_column("formation", names)
            .append_column("twin", twin)
        )


def _finding_changes(before: pa.Table, after: pa.Table) -> Iterator[pa.Table]:
    of_reading = [kind.code for kind in finding_kinds().values() if kind.of_reading]
    both = pa.concat_tables(it.select(FINDING_KEY) for it in (before, after))
    numbers = kinds_of(both.columns)
    old, new = numbers[: len(before)], numbers[len(before) :]
    for table, own, other, (was, now) in (
        (before, old, new, ("present", None)),
        (after, new, old, (None, "present")),
    ):
        only = table.filter(~np.isin(own, other, kind="table"))
        only = only.group_by(["vessel_id", "code"], use_threads=False).aggregate([])
        read = pc.is_in(only["code"], pa.array(of_reading, pa.large_string()))
        yield _rows(only, "changed", joined(FINDING, only["code"]), was, now, read=read)
