"""Zip, gzip and tar: the files in an archive, within the limits on what is unpacked."""

import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from hawse.pipeline.read import limits
from hawse.pipeline.read.files import MAYBE_SUFFIXES, TABLE_SUFFIXES, InputFile
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.read.refusals import UnusableError

ZIP, _EMPTY_ZIP, _GZIP = b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b\x08"
DAMAGE = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, LookupError, NotImplementedError,
    OSError, OverflowError, ValueError,
)  # fmt: skip
_PARTS_OF_A_DOCUMENT = {
    "[content_types].xml", "_rels/.rels", "xl/workbook.xml", "xl/workbook.bin", "mimetype",
    "content.xml",
}  # fmt: skip
_DEEPEST = 3
_CHUNK = limits.MIB


def open_zip(content: bytes) -> zipfile.ZipFile:
    """Open a zip file or a workbook. Refuse it if it is too large, encrypted or oddly packed."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check("unpacked_size", _stated_size(archive))
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise UnusableError("file_locked")
    if {e.compress_type for e in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise UnusableError("zip_not_deflate")
    return archive


def unzipped(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Return a part's content. At most its stated size is unpacked, since that may be false."""
    with archive.open(entry) as part:
        return part.read(entry.file_size + 1)


def members_of(file: InputFile) -> list[InputFile] | None:
    """Return an archive's files, each named `archive.zip/member`, or None if it is no archive.

    A member whose name shows that it is no table is not unpacked, and has empty content.
    """
    try:
        return _Unpacker().members(file, depth=1)
    except DAMAGE as error:
        raise UnusableError("file_damaged") from error


def _stated_size(archive: zipfile.ZipFile) -> int:
    return sum(entry.file_size for entry in archive.infolist())


class _Unpacker:
    """Unpacks nested archives. All that one input unpacks to counts against one size limit."""

    def __init__(self) -> None:
        self.size = self.count = 0

    def members(self, file: InputFile, depth: int) -> list[InputFile] | None:
        entries = self._entries(file)
        if entries is None:
            return None
        if depth > _DEEPEST:
            raise UnusableError("file_nested_too_deep")
        files = []
        for name, content in entries:
            self.count += 1
            limits.check("members", self.count)
            path = PurePosixPath(name)
            if path.name.startswith((".", "~$")) or "__MACOSX" in path.parts:
                continue
            required = path.suffix.lower() in TABLE_SUFFIXES
            member = InputFile(f"{file.name}/{encodable(str(path))}", content, required)
            files += self.members(member, depth + 1) or [member]
        return files

    def _entries(self, file: InputFile) -> Iterator[tuple[str, bytes]] | None:
        if file.content.startswith(_GZIP):
            return self._gzipped(file)
        if not file.content.startswith((ZIP, _EMPTY_ZIP)):
            return None
        try:
            archive = open_zip(file.content)
        except zipfile.BadZipFile:
            return None  # refused under its own name, when it is read as a workbook
        self._count_size(_stated_size(archive))
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
        return None if names & _PARTS_OF_A_DOCUMENT else _zipped(archive)

    def _count_size(self, size: int) -> None:
        """Count `size` bytes against the limit on unpacked data."""
        self.size += size
        limits.check("unpacked_size", self.size)

    def _gzipped(self, file: InputFile) -> Iterator[tuple[str, bytes]]:
        # Measured before it is kept: gzip states no size that could be trusted.
        with gzip.GzipFile(fileobj=io.BytesIO(file.content)) as stream:
            while chunk := stream.read(_CHUNK):
                self._count_size(len(chunk))
        content = gzip.decompress(file.content)
        if content[257:262] != b"ustar":
            yield PurePosixPath(file.name).stem, content
            return
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as tar:
            for entry in tar:
                if entry.isreg() and not entry.issparse() and (part := tar.extractfile(entry)):
                    yield entry.name, part.read() if _may_be_table(entry.name) else b""


def _zipped(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    for entry in sorted(entries, key=lambda entry: entry.filename):
        name = entry.filename.replace("\\", "/").lstrip("/")
        yield name, unzipped(archive, entry) if len(entries) == 1 or _may_be_table(name) else b""


def _may_be_table(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in TABLE_SUFFIXES | MAYBE_SUFFIXES
