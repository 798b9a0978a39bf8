"""For each vessel, a number that changes whenever anything changes that its pages are made from."""

import hashlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING

import msgspec
import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.describe.results import Results

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

Hashes = NDArray[np.uint64]

_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
# An installation from git changes without a new version number, so the code itself is hashed.
_MAKERS = ("hawse.pipeline.describe", "hawse.pipeline.write", "hawse.templates", "hawse.validators")


def fingerprints(results: Results, tables: Mapping[str, pa.Table], places: Sequence[int]) -> Hashes:
    """Of these vessels' rows in `tables`, and of all that holds for the run but its date."""
    total = np.full(len(results.vessels), _of_run(results), dtype=np.uint64)
    wanted = np.isin(np.arange(len(total)), places)
    for name, whole in tables.items():
        table = whole[: (whole["vessel"].to_numpy() >= 0).sum()]
        if len(places) < len(total) // 4:
            table = table.filter(wanted[table["vessel"].to_numpy()])
        owner = table["vessel"].to_numpy()
        starts = np.flatnonzero(np.diff(owner, prepend=-1))
        # Its place among the vessel's rows counts, and the vessel's place in the fleet does not.
        place = np.arange(len(owner)) - np.repeat(starts, np.diff(starts, append=len(owner)))
        rows = _mixed(place.astype(np.uint64), _number(" ".join([name, *table.column_names])))
        for column in table.drop_columns("vessel").columns:
            rows = _mixed(rows, _bits(column))
        np.add.at(total, owner, rows)
    return total[list(places)]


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


def _mixed(state: Hashes, values: Hashes | np.uint64) -> Hashes:
    state = (state ^ values) * _ODD
    state = (state ^ (state >> _HALF)) * _ODD
    return state ^ (state >> _HALF)


def _bits(column: pa.ChunkedArray) -> Hashes:
    if pa.types.is_floating(column.type):
        return np.asarray(column.to_numpy(), dtype=np.float64).view(np.uint64)
    if pa.types.is_integer(column.type) and not column.null_count:
        return np.asarray(column.to_numpy()).astype(np.uint64)
    coded = column.combine_chunks()
    coded = coded if pa.types.is_dictionary(coded.type) else coded.dictionary_encode()
    texts = np.array([*map(str, coded.dictionary.to_pylist()), "\0"], dtype=object)
    hashed: Hashes = pd.util.hash_array(texts, categorize=False)
    return hashed.take(np.asarray(coded.indices.fill_null(-1), dtype=np.intp))
