"""Tables packed for a page's script, which unpacks a block when a vessel in it is opened.

A block is deflated and in base64, and templates/report/data.js reads it. It holds:

1. the length of its index, and that index as JSON, with every distinct text of the block;
2. every distinct number;
3. a code for each distinct text of each column, and then one for each of their distinct numbers;
4. for each column with more than one value, a code a row, which tells one of them.

Codes count from 1, and 0 is the lowest one not yet used. They lie byte by byte: all first bytes,
then all second ones. That, and the sorted texts, make a block a third smaller.
"""

import base64
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from zlib_ng import zlib_ng

from hawse.pipeline.model.columns import coded, flat
from hawse.pipeline.model.results import VESSELS_IN_PART
from hawse.pipeline.write.background import whenever

VESSELS_IN_BLOCK = VESSELS_IN_PART // 5


def packed_blocks(tables: Mapping[str, pa.Table], vessels: int) -> Iterator[Callable[[], str]]:
    """Each table rises by its column `vessel`. A date becomes a day number, and a flag 1 or 0."""
    owners = {name: table["vessel"].to_numpy() for name, table in tables.items()}
    for start in range(0, vessels, VESSELS_IN_BLOCK):
        places = np.arange(start, min(start + VESSELS_IN_BLOCK, vessels) + 1)
        edges = {name: owner.searchsorted(places) for name, owner in owners.items()}
        yield whenever(partial(_packed, tables, edges))


def _packed(tables: Mapping[str, pa.Table], edges: Mapping[str, NDArray[np.intp]]) -> str:
    """`edges` has, by table, where the rows of each of the block's vessels start, and their end."""
    block, index = _Block(), {}
    for name, table in tables.items():
        part = table[edges[name][0] : edges[name][-1]].drop_columns("vessel")
        index[name] = {
            "counts": block.add(pa.array(np.diff(edges[name]))),
            "columns": {it: block.add(_values(part, it)) for it in part.column_names},
        }
    return block.packed(index)


def _values(table: pa.Table, name: str) -> pa.Array:
    """The top of a range is left out where it equals the bottom."""
    values, low = flat(table[name]), name.removesuffix("_high")
    if low != name and low in table.column_names:
        if values.equals(bottom := flat(table[low])):
            return pa.nulls(len(values), values.type)
        return pc.if_else(pc.equal(values, bottom), None, values)
    return values.cast(pa.int32()) if pa.types.is_date32(values.type) else values


class _Block:
    def __init__(self) -> None:
        self._texts = [pa.array([], pa.large_string())]
        self._numbers = [pa.array([], pa.float64())]
        self._codes: list[bytes] = []

    def add(self, values: pa.Array) -> dict[str, Any]:
        """Takes a column in, and returns its entry in the index."""
        codes, distinct = coded(values)
        is_text = pa.types.is_string(distinct.type) or pa.types.is_large_string(distinct.type)
        pool = self._texts if is_text else self._numbers
        pool.append(distinct if distinct.type == pool[0].type else distinct.cast(pool[0].type))
        width = np.min_scalar_type(len(distinct)).itemsize if len(distinct) > 1 else 0
        if width:
            self._codes.append(
                _as_bytes(_in_order_of_use(codes) if width > 1 else codes + 1, width)
            )
        kind = "texts" if is_text else "numbers"
        return {"rows": len(values), "kind": kind, "distinct": len(distinct), "width": width}

    def packed(self, tables: Mapping[str, Any]) -> str:
        """`tables` holds the entries of the columns, in the order in which they were added."""
        return base64.b64encode(zlib_ng.compress(self._content(tables), 5)).decode()

    def _content(self, tables: Mapping[str, Any]) -> bytes:
        text_codes, texts = coded(pa.concat_arrays(self._texts))
        number_codes, numbers = coded(pa.concat_arrays(self._numbers))
        order = pc.sort_indices(texts).to_numpy()
        index = {
            "tables": tables,
            "texts": texts.take(order).to_pylist(),
            "numbers": len(numbers),
            "codes": {"texts": len(text_codes), "numbers": len(number_codes)},
        }
        head = msgspec.json.encode(index)
        return b"".join(
            [
                len(head).to_bytes(4, "little"),
                head,
                numbers.to_numpy(zero_copy_only=False).astype("<f8").tobytes(),
                _as_bytes(np.argsort(order)[text_codes] + 1, 4),
                _as_bytes(_in_order_of_use(number_codes), 4),
                *self._codes,
            ]
        )


def _in_order_of_use(codes: NDArray[Any]) -> NDArray[Any]:
    return np.where(np.diff(np.maximum.accumulate(codes), prepend=-1) > 0, 0, codes + 1)


def _as_bytes(codes: NDArray[Any], width: int) -> bytes:
    return codes.astype(f"<u{width}").view(np.uint8).reshape(-1, width).T.tobytes()
