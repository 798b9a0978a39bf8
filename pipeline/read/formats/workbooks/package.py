"""The parts of an xlsx or xlsb file, found by their relations, whatever they are called."""

import io
import posixpath
import zipfile
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.archives import unzipped
from hawse.pipeline.read.formats.xml import parsed

_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Relation(NamedTuple):
    # The last word of its type, such as "worksheet".
    kind: str
    part: str


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.entries = {_key(entry.filename): entry for entry in archive.infolist()}
        named = [*self.related("", "officeDocument"), "xl/workbook.xml", "xl/workbook.bin"]
        self.book = next((part for part in named if part in self), "")

    def __contains__(self, part: str) -> bool:
        return _key(part) in self.entries

    def read(self, part: str) -> bytes:
        """Return a part's content, or no bytes if the part is absent."""
        return unzipped(self.archive, self.entries[_key(part)]) if part in self else b""

    def relations(self, part: str) -> dict[str, Relation]:
        """Return the parts that `part` refers to, by the id of the relation."""
        folder, name = posixpath.split(part)
        found = {}
        for link in parsed(self.read(f"{folder}/_rels/{name}.rels")).iterfind("{*}Relationship"):
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            kind = link.get("Type", "").rpartition("/")[2]
            found[link.get("Id", "")] = Relation(kind, posixpath.normpath(target).lstrip("/"))
        return found

    def related(self, part: str, kind: str) -> list[str]:
        """Return the parts of one kind that `part` refers to."""
        return [each.part for each in self.relations(part).values() if each.kind == kind]

    def of_book(self, kind: str) -> str:
        """Return the name of the part that holds the workbook's styles or shared strings."""
        return next(
            (part for part in self.related(self.book, kind) if part in self), self._usual(kind)
        )

    def _usual(self, kind: str) -> str:
        return f"xl/{kind}{'.bin' if self.book.endswith('.bin') else '.xml'}"

    def with_usual_names(self) -> bytes | None:
        """Return the file with its parts renamed as calamine expects, or None if they are so."""
        book = self._usual("workbook")
        moves = {self._usual(kind): self.of_book(kind) for kind in ("sharedStrings", "styles")}
        moves[book] = self.book
        sheets: dict[str, Relation] = {}
        for key, (kind, part) in self.relations(self.book).items():
            if kind.endswith("sheet"):
                in_place = part.startswith(f"xl/{kind}s/") and part == unquote(part)
                name = part if in_place else self._usual(f"{kind}s/moved{len(sheets)}")
                moves[name], sheets[key] = part, Relation(kind, name.removeprefix("xl/"))
        names = set(self.archive.namelist())
        moves = {new: old for new, old in moves.items() if old in self}
        if "_rels/.rels" in names and all(
            new == old and old in names for new, old in moves.items()
        ):
            return None
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("_rels/.rels", _written({"book": Relation("officeDocument", book)}))
            archive.writestr(f"xl/_rels/{posixpath.basename(book)}.rels", _written(sheets))
            for new, old in moves.items():
                archive.writestr(new, self.read(old))
                limits.check("unpacked_size", content.tell())
        return content.getvalue()


def _written(relations: dict[str, Relation]) -> bytes:
    root = etree.Element("Relationships")
    for key, (kind, part) in relations.items():
        etree.SubElement(root, "Relationship", Id=key, Type=f"{_KINDS}/{kind}", Target=part)
    return etree.tostring(root)


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()
