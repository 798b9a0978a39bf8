"""The folder of drafts, made on every core. An unchanged one is shared with the last run."""

import hashlib
import os
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

import msgspec
import numpy as np

from hawse.pipeline.describe.dossier import Batch, Dossier, batches
from hawse.pipeline.describe.draft import draft
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model import progress
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import DRAFT_INDEX, file_stamp
from hawse.pipeline.write.fingerprints import fingerprints
from hawse.pipeline.write.processes import Processes
from hawse.pipeline.write.render import as_html, as_pdf

A = TypeVar("A")
B = TypeVar("B")

DRAFTED = ("upgrade", "amend")
# A process takes as long to start as a thousand HTML drafts take to make.
_DRAFTS_A_PROCESS, _MOST_PROCESSES = 1000, 3


class Written(NamedTuple):
    """A draft's name within the run, its hash, and the size and time that show it untouched."""

    name: str
    sha256: str
    stamp: str


def write_drafts(
    results: Results, folder: Path, form: str, previous: EarlierRun | None, others: Processes
) -> dict[str, str]:
    """Returns the hash of each draft, by its name within the run."""
    (folder / "drafts").mkdir()
    tables, ids = results.dossier_tables(), results.vessels["vessel_id"].tolist()
    places = np.flatnonzero(results.vessels["status"].isin(DRAFTED)).tolist()
    names = {place: f"drafts/{ids[place]}.{form}" for place in places}
    sources = dict(zip(names.values(), fingerprints(results, tables)[places].tolist(), strict=True))
    # A later date may take over an earlier draft, never the other way round.
    earlier = previous if previous and previous.manifest.as_of <= results.as_of else None
    written = {it.name: it for it in _shared(sources, earlier, folder)} if earlier else {}

    wanted = [place for place in places if names[place] not in written]
    parts, language = batches(tables, wanted, results.basis), results.language
    if form == "html":
        others.start(min(_MOST_PROCESSES, len(wanted) // _DRAFTS_A_PROCESS))
        tasks = (partial(_write_html, batch, language, folder) for batch in parts)
        made: Iterator[Written] = chain.from_iterable(others.share(tasks))
    else:
        made = _write_pdfs(parts, Wording.of(language), folder)
    written |= {it.name: it for it in progress.counted(made, len(wanted), "Drafts")}
    index = {name: f"{source:x} {written[name].stamp}" for name, source in sources.items()}
    (folder / DRAFT_INDEX).write_bytes(msgspec.json.encode(index))
    return {name: it.sha256 for name, it in written.items()}


def _shared(sources: dict[str, int], previous: EarlierRun, folder: Path) -> Iterator[Written]:
    """A hard link is a file of each run alike, so either may be deleted."""
    index, hashes = previous.draft_index(), previous.manifest.files
    for name, source in sources.items():
        made_from, _, stamp = index.get(name, "").partition(" ")
        if made_from != f"{source:x}":
            continue
        old, new = f"{previous.path}/{name}", f"{folder}/{name}"
        try:
            now = file_stamp(old)
        except OSError:
            continue
        if now != stamp and previous.intact(name) is None:
            continue
        try:
            os.link(old, new)
        except OSError:  # the disk has no links, or the file has all that it may have
            now = file_stamp(shutil.copyfile(old, new))
        yield Written(name, hashes[name], now)


def _write(dossier: Dossier, form: str, say: Wording, folder: Path) -> Written:
    name = f"drafts/{dossier.vessel['vessel_id']}.{form}"
    content = (as_html if form == "html" else as_pdf)(draft(dossier, say))
    (path := folder / name).write_bytes(content)
    return Written(name, hashlib.sha256(content).hexdigest(), file_stamp(str(path)))


def _write_html(batch: Batch, language: str, folder: Path) -> list[Written]:
    say = Wording.of(language)
    return [_write(dossier, "html", say, folder) for dossier in batch.dossiers(say)]


def _write_pdfs(parts: Iterator[Batch], say: Wording, folder: Path) -> Iterator[Written]:
    dossiers = (dossier for batch in parts for dossier in batch.dossiers(say))
    # typst lets go of the interpreter while it works, so threads use every core.
    return _in_threads(lambda it: _write(it, "pdf", say, folder), dossiers, os.cpu_count() or 1)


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
