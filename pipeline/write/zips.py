"""A zip file deflated by zlib-ng, which `zipfile` cannot be given.

In the same time it makes a workbook a third smaller. The layout is the one that `zipfile` writes.
"""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from zlib_ng import zlib_ng

from hawse.pipeline.model.errors import HawseError

_LEVEL, _VERSION, _DEFLATED, _FIRST_DAY_OF_1980 = 5, 20, 8, 0x21
_MOST_BYTES = 0xFFFF_FFFE


class Zip:
    """Parts are added one after the other. Their names are ASCII."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._directory: list[bytes] = []

    def add(self, name: str, pieces: Iterable[bytes | memoryview]) -> None:
        """Writes one part, which never lies whole in memory."""
        packer = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
        check, size, packed = 0, 0, []
        for piece in pieces:
            check, size = zlib_ng.crc32(piece, check), size + len(piece)
            packed.append(packer.compress(piece))
        packed.append(packer.flush())
        if size > _MOST_BYTES:
            raise HawseError(f"{name}: is too large for a workbook. Run with `--parquet-only`.")
        sizes = (sum(map(len, packed)), size, len(name), 0)
        about = struct.pack("<5H3L2H", _VERSION, 0, _DEFLATED, 0, _FIRST_DAY_OF_1980, check, *sizes)
        place = struct.pack("<3H2L", 0, 0, 0, 0, self._file.tell())
        made_by = struct.pack("<H", _VERSION)
        self._directory.append(b"PK\1\2" + made_by + about + place + name.encode("ascii"))
        self._file.writelines([b"PK\3\4", about, name.encode("ascii"), *packed])

    def finish(self) -> None:
        """Writes the list of the parts."""
        listed, count = b"".join(self._directory), len(self._directory)
        end = struct.pack("<4H2LH", 0, 0, count, count, len(listed), self._file.tell(), 0)
        self._file.write(listed + b"PK\5\6" + end)


@contextmanager
def zip_file(path: Path) -> Iterator[Zip]:
    """A new zip file, whole once the block ends."""
    with path.open("wb") as file:
        yield (archive := Zip(file))
        archive.finish()
