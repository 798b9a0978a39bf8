"""A zip file deflated by zlib-ng, which `zipfile` cannot be given.

In the same time it makes a workbook a third smaller. The layout is the one that `zipfile` writes.
"""

import struct
from collections.abc import Iterable, Mapping
from pathlib import Path

from zlib_ng import zlib_ng

from hawse.pipeline.model.errors import HawseError

_LEVEL, _VERSION, _DEFLATED, _FIRST_DAY_OF_1980 = 5, 20, 8, 0x21
_MOST_BYTES = 0xFFFF_FFFE


class Part:
    """One file in the archive. Only its packed form lies whole in memory."""

    def __init__(self, start: bytes = b"") -> None:
        self._packer = zlib_ng.compressobj(_LEVEL, wbits=-zlib_ng.MAX_WBITS)
        self._packed: list[bytes] = []
        self.check = self.size = 0
        self.add([start])

    def add(self, pieces: Iterable[bytes | memoryview]) -> None:
        """Appends content."""
        for piece in pieces:
            self.check, self.size = zlib_ng.crc32(piece, self.check), self.size + len(piece)
            self._packed.append(self._packer.compress(piece))

    def finished(self) -> list[bytes]:
        """All its packed bytes. Nothing can be added afterwards."""
        return [*self._packed, self._packer.flush()]


def write_zip(path: Path, parts: Mapping[str, Part | bytes]) -> None:
    """The names are ASCII."""
    directory = []
    with path.open("wb") as file:
        for name, given in parts.items():
            part = given if isinstance(given, Part) else Part(given)
            if part.size > _MOST_BYTES:
                raise HawseError(f"{name}: is too large for a workbook. Run with `--parquet-only`.")
            packed = part.finished()
            sizes = (part.check, sum(map(len, packed)), part.size, len(name), 0)
            about = struct.pack("<5H3L2H", _VERSION, 0, _DEFLATED, 0, _FIRST_DAY_OF_1980, *sizes)
            place = struct.pack("<3H2L", 0, 0, 0, 0, file.tell())
            made_by = struct.pack("<H", _VERSION)
            directory.append(b"PK\1\2" + made_by + about + place + name.encode("ascii"))
            file.writelines([b"PK\3\4", about, name.encode("ascii"), *packed])
        listed, count = b"".join(directory), len(directory)
        end = struct.pack("<4H2LH", 0, 0, count, count, len(listed), file.tell(), 0)
        file.write(listed + b"PK\5\6" + end)
