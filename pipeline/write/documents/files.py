"""One kind of document, from dossiers to files. This is all that another process loads."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hawse.pipeline.describe.certificate.document import Document
from hawse.pipeline.describe.certificate.draft import drafts
from hawse.pipeline.describe.vessel.dossier import Batch, Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import file_stamp
from hawse.pipeline.write.documents.render import as_html, as_pdf

# With a size given, `open` asks the system nothing about the file.
_BUFFER = 4096
# So many documents still fit into the processor's cache.
_AT_ONCE = 60


class Written(NamedTuple):
    """A file's name within the run, its hash, and the size and time that show it untouched."""

    name: str
    sha256: str
    stamp: str


@dataclass(frozen=True)
class Kind:
    """The documents of one folder. One that is `dated` is made anew each night."""

    folder: str
    form: str
    make: Callable[[Sequence[Dossier], Wording], list[Document]] = drafts
    dated: bool = False

    def name(self, vessel_id: str) -> str:
        """Of a vessel's file, within the run."""
        return f"{self.folder}/{vessel_id}.{self.form}"

    def render(self, dossiers: Sequence[Dossier], say: Wording) -> list[tuple[str, bytes]]:
        """Each one's file, as its name and content."""
        names = (self.name(dossier.vessel["vessel_id"]) for dossier in dossiers)
        contents = map(as_html if self.form == "html" else as_pdf, self.make(dossiers, say))
        return list(zip(names, contents, strict=True))

    def write_all(self, batch: Batch, say: Wording, run: Path) -> list[Written]:
        """Makes and writes the document of each vessel in the batch."""
        dossiers, written = batch.dossiers(say), list[Written]()
        while some := list(islice(dossiers, _AT_ONCE)):
            written += [write_document(*file, run) for file in self.render(some, say)]
        return written


def one_by_one(
    make: Callable[[Dossier, Wording], Document], dossiers: Sequence[Dossier], say: Wording
) -> list[Document]:
    """For a kind whose documents share no work."""
    return [make(dossier, say) for dossier in dossiers]


def write_document(name: str, content: bytes, run: Path) -> Written:
    """Writes one file of the run, and notes what shows it untouched later."""
    with open(path := f"{run}/{name}", "wb", _BUFFER) as file:  # noqa: PTH123  (see `file_stamp`)
        file.write(content)
    return Written(name, hashlib.sha256(content).hexdigest(), file_stamp(path))
