"""What differs between two runs: vessels, their figures, their formations and their findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.fleet.changes import FINDING, FORMATION
from hawse.pipeline.store.causes import Conditions, causes
from hawse.pipeline.store.run import StoredRun, cast_categories
from hawse.rules.bounds import Flags
from hawse.validators.findings import finding_kinds
from hawse.validators.schemas import FORMATION_RESULTS, VESSEL_INPUTS, columns_of
from hawse.validators.schemas.published import VESSEL_PURCHASES

# A finding is the same while it is about the same thing, wherever its cell has moved.
FINDING_KEY = ["vessel_id", "code", "field", "part"]
FINDING_COLUMNS = [*FINDING_KEY, "decided_until"]

_Texts: TypeAlias = pa.Array | str | None


@dataclass(frozen=True)
class Snapshot:
    """The parts of a run that are compared with another run."""

    conditions: Conditions
    vessels: pa.Table
    formations: pa.Table
    findings: pa.Table
    # A hash of each vessel's input as it was understood.
    fingerprints: pa.Array
    left_out: pa.Table

    @classmethod
    def of(cls, run: StoredRun) -> "Snapshot":
        """Read the snapshot of a stored run."""
        manifest = run.manifest
        inputs = frozenset(each.sha256 for each in manifest.inputs)
        version = (manifest.version, manifest.format_version)
        return cls(
            Conditions(inputs, run.basis.rulebook, version, run.settings, manifest.as_of),
            plain_table(run.table("vessels")),
            plain_table(run.table("formations")),
            plain_table(run.table("findings", FINDING_COLUMNS)),
            run.table("workings/inputs", ["fingerprint"])["fingerprint"],
            plain_table(run.left_out()),
        )


def plain_table(table: pa.Table) -> pa.Table:
    """Turn categorical columns into plain text, so that tables of two runs can be compared."""
    return cast_categories(table, pa.large_string())


def compare(before: Snapshot, after: Snapshot) -> pd.DataFrame:
    """Return the table of changes, each with its cause."""
    was = pc.index_in(after.vessels["vessel_id"], before.vessels["vessel_id"])
    old_places, stays = was.drop_null(), was.is_valid()
    old, new = before.vessels.take(old_places), after.vessels.filter(stays)
    left = np.ones(len(before.vessels), dtype=bool)
    left[old_places.to_numpy()] = False
    removed, added = before.vessels.filter(left), after.vessels.filter(was.is_null())
    of_parts = pa.concat_tables(
        [
            *_formation_changes(before.formations, after.formations),
            *_finding_changes(before.findings, after.findings),
        ]
    )
    rows = [
        _change_rows(added, "added", None, None, added["status"], read=True),
        _change_rows(
            removed, "removed", None, removed["status"], _why_left_out(removed, after), read=True
        ),
        *_vessel_changes(old, new),
        of_parts.filter(pc.is_in(of_parts["vessel_id"], new["vessel_id"])),
    ]
    changes = pa.concat_tables(rows).sort_by("vessel_id")
    differs = pc.not_equal(before.fingerprints.take(old_places), after.fingerprints.filter(stays))
    altered = pc.is_in(changes["vessel_id"], new["vessel_id"].filter(differs))
    marks = changes["read"].to_numpy(), altered.to_numpy(), _due_to_expiry(changes, before, after)
    cause = causes(*marks, before.conditions, after.conditions)
    listed: pd.DataFrame = changes.append_column("cause", cause).to_pandas()
    return listed[columns_of("changes")].astype("str")


def _why_left_out(removed: pa.Table, after: Snapshot) -> pa.Array:
    """Return why each removed vessel was left out, or null if the input no longer has it."""
    listed = after.left_out["vessel_id"].cast(removed["vessel_id"].type)
    return after.left_out["reason"].take(pc.index_in(removed["vessel_id"], listed))


def _due_to_expiry(changes: pa.Table, before: Snapshot, after: Snapshot) -> Flags:
    """Mark the changes that are due to a certificate or a decision expiring between the runs."""
    first, last = sorted(each.conditions.as_of for each in (before, after))

    def field_matches(pattern: str) -> Flags:
        return np.asarray(pc.match_substring_regex(changes["field"], pattern).fill_null(False))

    def of_vessels(vessels: pa.Array) -> Flags:
        return np.asarray(pc.is_in(changes["vessel_id"], vessels))

    def ending(table: pa.Table, name: str) -> Flags:
        between = pc.and_(pc.greater_equal(table[name], first), pc.less(table[name], last))
        return of_vessels(table["vessel_id"].filter(between))

    expired = ending(before.vessels, "certificate_expires")
    expired &= ending(after.vessels, "certificate_expires")
    ended = ending(before.findings, "decided_until") | ending(after.findings, "decided_until")
    # A decision that was extended in time has not ended.
    ended &= of_vessels(changes["vessel_id"].filter(field_matches(f"^{FINDING}decision_ended$")))
    of_decision = field_matches(f"^(decided_until$|case$|{FINDING}decision_)")
    return (expired & field_matches(f"^{FINDING}certificate_lapsed$")) | (ended & of_decision)


def _change_rows(
    of: pa.Table,
    change: str,
    field: _Texts,
    before: _Texts,
    after: _Texts,
    *,
    read: pa.Array | bool = False,
) -> pa.Table:
    """Make one change for each row of `of`. `read` marks a change in a value that was read."""

    def column(value: pa.Array | str | bool | None, kind: pa.DataType) -> pa.Array:
        if value is None or isinstance(value, str | bool):
            return pa.repeat(pa.scalar(value, kind), len(of))
        return value.cast(kind)

    texts = {"change": change, "field": field, "before": before, "after": after}
    return pa.table(
        {"vessel_id": of["vessel_id"], "read": column(read, pa.bool_())}
        | {name: column(value, pa.large_string()) for name, value in texts.items()}
    )


def _wrapped(prefix: str, texts: pa.Array, suffix: str) -> pa.Array:
    """Put a prefix before each text and a suffix after it."""
    return pc.binary_join_element_wise(prefix, texts.cast(pa.string()).fill_null(""), suffix, "")


def _differs(old: pa.Array, new: pa.Array) -> pa.Array:
    """Compare row by row. Two nulls are equal, and a null differs from any value."""
    return pc.coalesce(pc.not_equal(old, new), pc.xor(old.is_null(), new.is_null()))


def _vessel_changes(old: pa.Table, new: pa.Table) -> Iterator[pa.Table]:
    """Yield the changes in each column. Both tables hold the same vessels in the same order."""
    # A column that only one of the runs has comes from another version, and is no change.
    shared = [name for name in new.column_names if name in old.column_names]
    shared = [name for name in shared if name not in VESSEL_PURCHASES]
    for name in sorted(shared, key=lambda name: name != "status"):
        where = _differs(old[name], new[name])
        vessels = new.select(["vessel_id"]).filter(where)
        was, now = old[name].filter(where), new[name].filter(where)
        yield _change_rows(vessels, "changed", name, was, now, read=name in VESSEL_INPUTS)


def _formation_changes(before: pa.Table, after: pa.Table) -> Iterator[pa.Table]:
    """Yield the changes in each result of a formation, including formations that come or go."""
    keys = ["vessel_id", "formation", "twin"]
    before, after = _with_unique_names(before, after)
    shared = [n for n in FORMATION_RESULTS if n in before.column_names and n in after.column_names]
    both = before.select(keys + shared).join(
        after.select(keys + shared), keys, join_type="full outer", left_suffix=" old"
    )
    for name in shared:
        rows = both.filter(_differs(both[f"{name} old"], both[name])).sort_by("formation")
        subject = _wrapped(FORMATION, rows["formation"], f":{name}")
        yield _change_rows(rows, "changed", subject, rows[f"{name} old"], rows[name])


def _with_unique_names(*runs: pa.Table) -> Iterator[pa.Table]:
    """Add its size to a formation's name if its vessel has that name twice in either run.

    An example is "1 (193 × 11.4 m)". The new column `twin` numbers those that are still alike.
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
    """Yield the findings that have gone, and then those that are new."""
    of_reading = [kind.code for kind in finding_kinds().values() if kind.of_reading]
    both = pa.concat_tables(it.select(FINDING_KEY) for it in (before, after))
    numbers = both.to_pandas().groupby(FINDING_KEY, dropna=False, sort=False).ngroup().to_numpy()
    old, new = numbers[: len(before)], numbers[len(before) :]
    for table, own, other, (was, now) in (
        (before, old, new, ("present", None)),
        (after, new, old, (None, "present")),
    ):
        only = table.filter(~np.isin(own, other, kind="table"))
        only = only.group_by(["vessel_id", "code"], use_threads=False).aggregate([])
        read = pc.is_in(only["code"], pa.array(of_reading, pa.large_string()))
        yield _change_rows(
            only, "changed", _wrapped(FINDING, only["code"], ""), was, now, read=read
        )
