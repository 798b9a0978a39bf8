"""Writes a run's folders `drafts` and `final`.

A draft or a final page that has not changed since the previous run keeps its date: the new run
gets a hard link to the previous run's file.
"""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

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
from hawse.pipeline.write.documents.render import as_html, as_pdf, undated_hash

# The statuses of the vessels that get a draft.
DRAFTED = ("upgrade", "amend")
# A worker process is only worth starting for at least this many files.
_FILES_PER_WORKER = {"html": 1000, "pdf": 150}
# Each worker loads the whole program, so their number is limited to save memory.
_MAX_WORKERS = 4


@dataclass(frozen=True)
class _Folder:
    """One folder of documents: its name, its file format, and how a document is made."""

    name: str
    file_format: str
    make: Callable[[Dossier, Wording], Document]

    def file_name(self, vessel_id: str) -> str:
        return f"{self.name}/{vessel_id}.{self.file_format}"


class _Rendered(NamedTuple):
    """A worker's answer for one file. `content` is None if the previous run's file will do."""

    name: str
    document_hash: str
    content: bytes | None


def write_pages(
    results: Results, plan: Plan, run: Path, previous: StoredRun | None
) -> dict[str, str]:
    """Write the documents that the plan asks for. Return each file's SHA-256, by its name."""
    folders = dict(_folders(results, plan))
    if not folders:
        return {}
    for folder in folders:
        (run / folder.name).mkdir()
    # Unlike multiprocessing, joblib does not run the calling script again in each worker.
    pool = joblib.Parallel(
        _worker_count(folders), return_as="generator", max_nbytes=None, idle_worker_timeout=5
    )
    rendered = chain.from_iterable(pool(_tasks(results, folders, previous)))
    label = ", ".join(folder.name for folder in folders).capitalize()
    total = sum(map(len, folders.values()))
    index, file_hashes = {}, {}
    for name, document_hash, content in progress.counted(rendered, total, label):
        index[name] = document_hash
        if content is None:
            assert previous is not None
            _link_or_copy(previous.path / name, run / name)
            file_hashes[name] = previous.manifest.files[name]
        else:
            (run / name).write_bytes(content)
            file_hashes[name] = hashlib.sha256(content).hexdigest()
    (run / PAGE_INDEX).write_bytes(msgspec.json.encode(index))
    return file_hashes


def _folders(results: Results, plan: Plan) -> Iterator[tuple[_Folder, list[int]]]:
    """Yield each folder that the run writes, with the row numbers of its vessels."""
    status = results.vessels["status"]
    if plan.drafts != "none":
        yield _Folder("drafts", plan.drafts, draft), np.flatnonzero(status.isin(DRAFTED)).tolist()
    if closed := final_places(results.workings):
        yield _Folder("final", "pdf" if plan.drafts == "pdf" else "html", final), closed


def _worker_count(folders: dict[_Folder, list[int]]) -> int:
    """Return how many processes are worth starting. With one, joblib starts none."""
    worthwhile = sum(
        len(places) // _FILES_PER_WORKER[folder.file_format] for folder, places in folders.items()
    )
    return max(1, min(worthwhile, int(joblib.cpu_count()), _MAX_WORKERS))


def _tasks(
    results: Results, folders: dict[_Folder, list[int]], previous: StoredRun | None
) -> Iterator[object]:
    """Yield a call of `_render_batch` for each batch of each folder."""
    # A page must not bear a later date than its run.
    is_earlier = previous is not None and previous.manifest.as_of <= results.as_of
    index = previous.page_index() if previous and is_earlier else {}
    for folder, places in folders.items():
        for batch in results.batches(places):
            reusable = {
                name: index[name]
                for name in map(folder.file_name, batch.vessel_ids)
                if previous and name in index and previous.intact(name)
            }
            yield joblib.delayed(_render_batch)(folder, batch, results.language, reusable)


def _render_batch(
    folder: _Folder, batch: Batch, language: str, reusable: dict[str, str]
) -> list[_Rendered]:
    """Make each vessel's document, and render it unless `reusable` has its hash under its name."""
    say = Wording.of(language)
    render = as_pdf if folder.file_format == "pdf" else as_html
    files = []
    for dossier in batch.dossiers(say):
        name = folder.file_name(dossier.vessel["vessel_id"])
        document = folder.make(dossier, say)
        document_hash = undated_hash(document)
        content = None if reusable.get(name) == document_hash else render(document)
        files.append(_Rendered(name, document_hash, content))
    return files


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # The disk has no hard links, or the file has as many as it may have.
        shutil.copyfile(source, target)
