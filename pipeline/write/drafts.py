"""The folder of drafts, made on every core. A PDF that has not changed is taken over."""

import hashlib
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import msgspec
import numpy as np

from hawse import templates
from hawse.pipeline.describe.document import Document
from hawse.pipeline.describe.draft import draft
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model import progress
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import DRAFT_INDEX
from hawse.pipeline.write.processes import Processes
from hawse.pipeline.write.render import as_pdf, html_drafts

A = TypeVar("A")
B = TypeVar("B")

DRAFTED = ("upgrade", "amend")
# A process takes as long to start as a thousand HTML drafts take to make.
_DRAFTS_A_PROCESS, _MOST_PROCESSES = 1000, 4


def write_drafts(results: Results, folder: Path, form: str, previous: EarlierRun | None) -> None:
    places = np.flatnonzero(results.vessels["status"].isin(DRAFTED)).tolist()
    (folder / "drafts").mkdir()
    if form == "html":
        for vessel_id, page in progress.counted(_html(results, places), len(places), "Drafts"):
            (folder / f"drafts/{vessel_id}.html").write_bytes(page)
        return
    # A later date may take over an earlier draft, never the other way round.
    earlier = previous if previous and previous.manifest.as_of <= results.as_of else None
    made = progress.counted(_write_pdfs(results, places, folder, earlier), len(places), "Drafts")
    (folder / DRAFT_INDEX).write_bytes(msgspec.json.encode(dict(made)))


def _html(results: Results, places: list[int]) -> Iterator[tuple[str, bytes]]:
    count = min(os.cpu_count() or 1, _MOST_PROCESSES, len(places) // _DRAFTS_A_PROCESS)
    batches, language = results.batches(places), results.language
    if count < 2:
        for batch in batches:
            yield from html_drafts(batch, language)
        return
    with Processes(count) as others:
        for pages in _in_threads(lambda b: others.call(html_drafts, b, language), batches, count):
            yield from pages


def _write_pdfs(
    results: Results, places: list[int], folder: Path, previous: EarlierRun | None
) -> Iterator[tuple[str, str]]:
    before = previous.draft_index() if previous else {}
    documents = (
        (f"drafts/{dossier.vessel['vessel_id']}.pdf", draft(dossier, results.wording))
        for dossier in results.dossiers(places)
    )

    def write(named: tuple[str, Document]) -> tuple[str, str]:
        name, document = named
        undated = msgspec.json.encode(msgspec.structs.replace(document, as_of=""))
        content = hashlib.sha256(undated + templates.text("draft.typ").encode()).hexdigest()
        kept = previous.intact(name) if previous and before.get(name) == content else None
        (folder / name).write_bytes(kept or as_pdf(document))
        return name, content

    # typst lets go of the interpreter while it works, so threads use every core.
    return _in_threads(write, documents, os.cpu_count() or 1)


def _in_threads(work: Callable[[A], B], items: Iterable[A], threads: int) -> Iterator[B]:
    """Unlike an executor's `map`, this takes only a few items ahead."""
    with ThreadPoolExecutor(threads) as pool:
        started: deque[Future[B]] = deque()
        for item in items:
            started.append(pool.submit(work, item))
            if len(started) > 2 * threads:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
