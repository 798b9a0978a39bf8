"""One kind of document, from dossiers to files. This is all that another process loads."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hawse.pipeline.describe.document import Document
from hawse.pipeline.describe.dossier import Batch, Dossier
from hawse.pipeline.describe.draft import draft
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model.manifest import file_stamp
from hawse.pipeline.write.render import as_html, as_pdf

# With a size given, `open` asks the system nothing about the file.
_BUFFER = 4096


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
    make: Callable[[Dossier, Wording], Document] = draft
    dated: bool = False

    def name(self, vessel_id: str) -> str:
        """Of a vessel's file, within the run."""
        return f"{self.folder}/{vessel_id}.{self.form}"

    def render(self, dossier: Dossier, say: Wording) -> tuple[str, bytes]:
        """A file's name and content."""
        content = (as_html if self.form == "html" else as_pdf)(self.make(dossier, say))
        return self.name(dossier.vessel["vessel_id"]), content

    def write_all(self, batch: Batch, say: Wording, run: Path) -> list[Written]:
        """Makes and writes the document of each vessel in the batch."""
        # Taking turns with the disk would slow both.
        files = [self.render(dossier, say) for dossier in batch.dossiers(say)]
        return [write_document(*file, run) for file in files]


def write_document(name: str, content: bytes, run: Path) -> Written:
    """Writes one file of the run, and notes what shows it untouched later."""
    with open(path := f"{run}/{name}", "wb", _BUFFER) as file:  # noqa: PTH123  (see `file_stamp`)
        file.write(content)
    return Written(name, hashlib.sha256(content).hexdigest(), file_stamp(path))
