"""Writes a run's folders `drafts`, `final` and `letters`.

A draft or a final page that has not changed since the previous run keeps its date: the new run
gets a hard link to the previous run's file.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import joblib
import msgspec
import numpy as np

from hawse.pipeline.describe.certificate.case import final, final_places
from hawse.pipeline.describe.certificate.document import Document
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import Batch, Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model import progress
from hawse.pipeline.model.manifest import PAGE_INDEX
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.documents.letters import letter
from hawse.pipeline.write.documents.render import as_html, as_pdf, undated_hash

# The statuses of the vessels that get a draft.
DRAFTED = ("upgrade", "amend")
# A worker process takes about as long to start as this many files take to make.
_FILES_PER_WORKER = {"html": 1500, "pdf": 50}
# Each worker loads the whole program, so their number is limited to save memory.
_MAX_WORKERS = 4


@dataclass(frozen=True)
class _Folder:
    """One folder of documents: its name, its file format, and how a document is made."""

    name: str
    file_format: str
    make: Callable[[Dossier, Wording], Document]
    keeps_date: bool = True

    def file_name(self, vessel_id: str) -> str:
        return f"{self.name}/{vessel_id}.{self.file_format}"


class _File(NamedTuple):
    """A written file, with the hash of its content and the hash of its undated document."""

    path: Path
    sha256: str
    document_hash: str


def write_pages(
    results: Results, plan: Plan, run: Path, previous: StoredRun | None
) -> dict[str, str]:
    """Write the documents that the plan asks for. Return each file's SHA-256, by its name."""
    folders = dict(_folders(results, plan))
    if not folders:
        return {}
    for folder in folders:
        (run / folder.name).mkdir()
    reusable = _reusable_files(previous, results)

    def tasks() -> Iterator[Any]:
        for folder, places in folders.items():
            for batch in results.batches(places):
                names = map(folder.file_name, batch.vessel_ids) if folder.keeps_date else ()
                earlier = {name: reusable[name] for name in names if name in reusable}
                yield joblib.delayed(_write_batch)(folder, batch, results.language, run, earlier)

    # Unlike multiprocessing, joblib does not run the calling script again in each worker.
    pool = joblib.Parallel(_worker_count(folders), return_as="generator", max_nbytes=None)
    label = ", ".join(folder.name for folder in folders).capitalize()
    total = sum(map(len, folders.values()))
    files = dict(progress.counted(chain.from_iterable(pool(tasks())), total, label))
    index = {name: file.document_hash for name, file in files.items()}
    (run / PAGE_INDEX).write_bytes(msgspec.json.encode(index))
    return {name: file.sha256 for name, file in files.items()}


def _folders(results: Results, plan: Plan) -> Iterator[tuple[_Folder, list[int]]]:
    """Yield each folder that the run writes, with the row numbers of its vessels."""
    status = results.vessels["status"]
    if plan.drafts != "none":
        yield _Folder("drafts", plan.drafts, draft), np.flatnonzero(status.isin(DRAFTED)).tolist()
    if closed := final_places(results.workings):
        yield _Folder("final", "pdf" if plan.drafts == "pdf" else "html", final), closed
    if plan.job.letters and (failing := np.flatnonzero(status == "upgrade").tolist()):
        make = partial(letter, template=plan.letter_template)
        yield _Folder("letters", "html", make, keeps_date=False), failing


def _worker_count(folders: dict[_Folder, list[int]]) -> int:
    """Return how many processes are worth starting. With one, joblib starts none."""
    worthwhile = sum(
        len(places) // _FILES_PER_WORKER[folder.file_format] for folder, places in folders.items()
    )
    return max(1, min(worthwhile, int(joblib.cpu_count()), _MAX_WORKERS))


def _reusable_files(previous: StoredRun | None, results: Results) -> dict[str, _File]:
    """Return the previous run's pages by name, unless that run is dated later than this one."""
    if previous is None or previous.manifest.as_of > results.as_of:
        return {}
    return {
        name: _File(previous.path / name, previous.manifest.files[name], document_hash)
        for name, document_hash in previous.page_index().items()
    }


def _write_batch(
    folder: _Folder, batch: Batch, language: str, run: Path, earlier: dict[str, _File]
) -> list[tuple[str, _File]]:
    """Write the document of each vessel in the batch. Return the files with their names."""
    say = Wording.of(language)
    written = []
    for dossier in batch.dossiers(say):
        name = folder.file_name(dossier.vessel["vessel_id"])
        written.append((name, _write(folder.make(dossier, say), run / name, earlier.get(name))))
    return written


def _write(document: Document, path: Path, earlier: _File | None) -> _File:
    """Write one document, or reuse the earlier file if it has the same document and no edits."""
    document_hash = undated_hash(document)
    if earlier and earlier.document_hash == document_hash and (content := _unedited(earlier)):
        try:
            os.link(earlier.path, path)
        except OSError:  # The disk has no hard links, or the file has as many as it may have.
            path.write_bytes(content)
        return _File(path, earlier.sha256, document_hash)
    content = as_pdf(document) if path.suffix == ".pdf" else as_html(document)
    path.write_bytes(content)
    return _File(path, hashlib.sha256(content).hexdigest(), document_hash)


def _unedited(file: _File) -> bytes | None:
    """Return the file's content, or None if somebody has edited, locked or deleted the file."""
    with suppress(OSError):
        content = file.path.read_bytes()
        if hashlib.sha256(content).hexdigest() == file.sha256:
            return content
    return None


def get_ready(others: object, vessels: int) -> None:
    """Do nothing."""


@contextmanager
def writing_pages(
    results: Results, plan: Plan, run: Path, previous: Any, others: object
) -> Iterator[dict[str, str]]:
    """Call `write_pages`."""
    yield write_pages(results, plan, run, previous)
