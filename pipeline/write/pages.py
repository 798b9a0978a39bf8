"""A run's folders `drafts`, `final` and `letters`, made on every core.

A draft or a final page that has not changed is shared with the last run.
"""

import os
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

import msgspec
import numpy as np

from hawse.pipeline.describe.case import final, final_places
from hawse.pipeline.describe.dossier import Batch, batches
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model import memory, progress
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import DRAFT_INDEX, file_stamp
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.write.documents import Kind, Written, write_document
from hawse.pipeline.write.fingerprints import fingerprints
from hawse.pipeline.write.letters import letter
from hawse.pipeline.write.processes import Processes
from hawse.pipeline.write.tables import write_or_share

A = TypeVar("A")
B = TypeVar("B")

DRAFTED = ("upgrade", "amend")
# A process takes as long to start as 1,500 HTML drafts take to make.
_PAGES_A_PROCESS, _MOST_PROCESSES = 1500, 3


def get_ready(others: Processes, vessels: int) -> None:
    """For a first night. While this process assesses, another core is free to load the others."""
    if vessels <= memory.LARGE_FLEET:
        _start(others, pages=vessels // 2, vessels=vessels)


def _start(others: Processes, pages: int, vessels: int) -> None:
    most = 1 if vessels > memory.LARGE_FLEET else _MOST_PROCESSES
    others.start(min(most, pages // _PAGES_A_PROCESS), Kind.__module__)


def write_pages(
    results: Results, plan: Plan, run: Path, previous: EarlierRun | None, others: Processes
) -> dict[str, str]:
    """Returns the hash of each file, by its name within the run."""
    wanted, ids = dict(_wanted(results, plan)), results.vessels["vessel_id"].tolist()
    if not wanted:
        return {}
    tables = results.dossier_tables()
    lasting = sorted({it for kind, places in wanted.items() if not kind.dated for it in places})
    made_from = dict(zip(lasting, fingerprints(results, tables, lasting).tolist(), strict=True))
    sources = {
        kind.name(ids[place]): f"{made_from[place]:x}"
        for kind, places in wanted.items()
        if not kind.dated
        for place in places
    }
    memory.give_back()
    for kind in wanted:
        (run / kind.folder).mkdir()
    # A later date may take over an earlier page, never the other way round.
    earlier = previous if previous and previous.manifest.as_of <= results.as_of else None
    written = {it.name: it for it in _shared(sources, earlier, run)} if earlier else {}
    for kind, places in wanted.items():
        new = [place for place in places if kind.name(ids[place]) not in written]
        if kind.form == "html":
            _start(others, len(new), len(ids))
        made = _made(kind, batches(tables, new, results.basis), results.wording, run, others)
        written |= {it.name: it for it in progress.counted(made, len(new), kind.folder.title())}
    index = {name: f"{source} {written[name].stamp}" for name, source in sources.items()}
    write_or_share(DRAFT_INDEX, msgspec.json.encode(index), run, previous)
    return {name: it.sha256 for name, it in written.items()}


def _wanted(results: Results, plan: Plan) -> Iterator[tuple[Kind, list[int]]]:
    """Each kind of document that the run makes, with the places of its vessels."""
    status = results.vessels["status"]
    if plan.drafts != "none":
        yield Kind("drafts", plan.drafts), np.flatnonzero(status.isin(DRAFTED)).tolist()
    if closed := final_places(results.workings):
        yield Kind("final", "pdf" if plan.drafts == "pdf" else "html", final), closed
    if plan.job.letters and (failing := np.flatnonzero(status == "upgrade").tolist()):
        worded = partial(letter, template=plan.letter_template)
        yield Kind("letters", "html", worded, dated=True), failing


def _shared(sources: Mapping[str, str], previous: EarlierRun, run: Path) -> Iterator[Written]:
    """A hard link is a file of each run alike, so either may be deleted."""
    index, hashes = previous.draft_index(), previous.manifest.files
    for name, source in sources.items():
        made_from, _, stamp = index.get(name, "").partition(" ")
        if made_from != source:
            continue
        old, new = f"{previous.path}/{name}", f"{run}/{name}"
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


def _made(
    kind: Kind, parts: Iterable[Batch], say: Wording, run: Path, others: Processes
) -> Iterator[Written]:
    if kind.form == "pdf":
        dossiers = (dossier for batch in parts for dossier in batch.dossiers(say))
        # typst lets go of the interpreter while it works, so threads use every core.
        files = _in_threads(partial(kind.render, say=say), dossiers, os.cpu_count() or 1)
        return (write_document(*file, run) for file in files)
    return chain.from_iterable(others.share(partial(kind.write_all, it, say, run) for it in parts))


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
