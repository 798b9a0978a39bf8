"""For each vessel, a number that changes whenever anything changes that its pages are made from."""

import hashlib
from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import pairwise
from typing import TYPE_CHECKING

import msgspec
import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.rows import rows_of
from hawse.pipeline.model.columns import categories, flat

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

Hashes = NDArray[np.uint64]

_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
_ROWS_AT_ONCE, _NO_NUMBER = 100_000, 2**63
# An installation from git changes without a new version number, so the code itself is hashed.
_MAKERS = ("hawse.pipeline.describe", "hawse.pipeline.write", "hawse.templates", "hawse.validators")


def fingerprints(results: Results, places: Sequence[int]) -> Hashes:
    """Of these vessels' rows, and of all that holds for the run but its date. `places` rise."""
    total = np.full(len(results.vessels), _of_run(results), dtype=np.uint64)
    for name, whole in results.dossier_tables().items():
        table = whole[: (whole["vessel"].to_numpy() >= 0).sum()]
        if 0 < len(places) < len(total) // 4:
            table = rows_of(places, table, table["vessel"].to_numpy())
        salt = _number(" ".join([name, *table.column_names]))
        for some in _whole_vessels(table):
            np.add.at(total, some["vessel"].to_numpy(), _of_rows(some, salt))
    return total[list(places)]


def _whole_vessels(table: pa.Table) -> Iterator[pa.Table]:
    """A few rows at a time, which saves memory, and keeps them in the processor's cache."""
    owner = table["vessel"].to_numpy()
    starts = np.unique(owner.searchsorted(owner[::_ROWS_AT_ONCE])).tolist()
    return (table[start:end] for start, end in pairwise([*starts, len(owner)]))


def _of_rows(table: pa.Table, salt: np.uint64) -> Hashes:
    owner = table["vessel"].to_numpy()
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    # Its place among the vessel's rows counts, and the vessel's place in the fleet does not.
    place = np.arange(len(owner)) - np.repeat(starts, np.diff(starts, append=len(owner)))
    rows = place.astype(np.uint64)
    _mix(rows, salt)
    for column in table.drop_columns("vessel").columns:
        _mix(rows, _bits(flat(column)))
    return rows


def _of_run(results: Results) -> np.uint64:
    basis = msgspec.structs.asdict(results.basis) | {"as_of": None, "language": results.language}
    digest = hashlib.sha256(msgspec.json.encode(basis, order="sorted"))

    def take(entry: "Traversable") -> None:
        if not entry.is_dir():
            digest.update(entry.read_bytes())
        elif entry.name != "__pycache__":
            for each in sorted(entry.iterdir(), key=lambda it: it.name):
                take(each)

    for package in _MAKERS:
        take(files(package))
    return _number(digest.hexdigest())


def _number(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(hashlib.sha256(text.encode()).digest()[:8]))


def _mix(state: Hashes, values: Hashes | np.uint64) -> None:
    state ^= values
    for _ in range(2):
        state *= _ODD
        state ^= state >> _HALF


def _bits(column: pa.Array) -> Hashes:
    if pa.types.is_floating(column.type):
        return np.asarray(column.to_numpy(zero_copy_only=False), np.float64).view(np.uint64)
    if pa.types.is_integer(column.type):
        return np.asarray(column.cast(pa.uint64(), safe=False).fill_null(_NO_NUMBER))
    codes, distinct = categories(column)
    texts = ["\0" if it is None else str(it) for it in distinct.to_pylist()]
    hashed: Hashes = pd.util.hash_array(np.array(texts, dtype=object), categorize=False)
    return hashed.take(codes)
