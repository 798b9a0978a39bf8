"""Tables packed for a page's script, which unpacks a block when a vessel in it is opened.

A block is deflated and in base64. It holds the length of its index, that index as JSON, and then
for each column the distinct numbers, unless the index lists its texts, and a code for each row.
templates/report/data.js reads it.
"""

import base64
import json
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording import flat

VESSELS_IN_BLOCK = 4000


def packed_blocks(tables: Mapping[str, pa.Table], vessels: int) -> Iterator[str]:
    """Each table rises by its column `vessel`. A date becomes a day number, and a flag 1 or 0."""
    owners = {name: table["vessel"].to_numpy() for name, table in tables.items()}
    for start in range(0, vessels, VESSELS_IN_BLOCK):
        index: dict[str, Any] = {}
        data: list[bytes] = []
        for name, table in tables.items():
            last = min(start + VESSELS_IN_BLOCK, vessels)
            edges = owners[name].searchsorted(np.arange(start, last + 1))
            part = table[edges[0] : edges[-1]].drop_columns("vessel")
            index[name] = {
                "counts": _column(pa.array(np.diff(edges)), data),
                "columns": {it: _column(_values(part, it), data) for it in part.column_names},
            }
        head = json.dumps(index, separators=(",", ":")).encode()
        block = b"".join([len(head).to_bytes(4, "little"), head, *data])
        yield base64.b64encode(zlib.compress(block, 1)).decode()


def _values(table: pa.Table, name: str) -> pa.Array:
    """The top of a range is left out where it equals the bottom."""
    values, low = flat(table[name]), name.removesuffix("_high")
    if low != name and low in table.column_names:
        return pc.if_else(pc.equal(values, flat(table[low])), None, values)
    return values.cast(pa.int32()) if pa.types.is_date32(values.type) else values


def _column(values: pa.Array, data: list[bytes]) -> dict[str, Any]:
    """Appends the column's bytes, and returns its entry in the index. Code 0 is unknown."""
    encoded = values.dictionary_encode()
    distinct = encoded.dictionary
    entry: dict[str, Any] = {"rows": len(values)}
    if pa.types.is_string(distinct.type) or pa.types.is_large_string(distinct.type):
        entry["texts"] = distinct.to_pylist()
    else:
        entry["numbers"] = len(distinct)
        data.append(distinct.cast(pa.float64()).to_numpy(zero_copy_only=False).tobytes())
    codes = encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy() + 1
    width = np.min_scalar_type(len(distinct))
    data.append(codes.astype(width.newbyteorder("<")).tobytes())
    return entry | {"width": width.itemsize}
