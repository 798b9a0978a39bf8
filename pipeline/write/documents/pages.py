"""A run's folders `drafts`, `final` and `letters`, made on every core.

A draft or a final page that has not changed is shared with the last run.
"""

import os
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

import msgspec
import numpy as np

from hawse.pipeline.describe.certificate.case import final, final_places
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model import memory, progress
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import PAGE_INDEX, file_stamp
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.write.documents.files import Kind, Written, one_by_one, write_document
from hawse.pipeline.write.documents.fingerprints import fingerprints
from hawse.pipeline.write.documents.letters import letter
from hawse.pipeline.write.documents.processes import Processes
from hawse.pipeline.write.tables import write_or_share

T = TypeVar("T")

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


@contextmanager
def writing_pages(
    results: Results, plan: Plan, run: Path, previous: EarlierRun | None, others: Processes
) -> Iterator[dict[str, str]]:
    """Other processes begin on them, and this one joins in at the end of the block.

    What it gives then has the hash of each file, by its name within the run.
    """
    wanted, hashes = dict(_wanted(results, plan)), dict[str, str]()
    if not wanted:
        yield hashes
        return
    for kind in wanted:
        (run / kind.folder).mkdir()
    ids = results.vessels["vessel_id"].tolist()
    sources = _sources(results, wanted, ids)
    memory.give_back()
    # A later date may take over an earlier page, never the other way round.
    earlier = previous if previous and previous.manifest.as_of <= results.as_of else None
    written = {it.name: it for it in _shared(sources, earlier, run)} if earlier else {}
    new = {
        kind: [place for place in places if kind.name(ids[place]) not in written]
        for kind, places in wanted.items()
    }
    with _making(new, results, run, others) as made:
        yield hashes
        label = ", ".join(kind.folder for kind in new).capitalize()
        counted = progress.counted(made, sum(map(len, new.values())), label)
        written |= {it.name: it for it in counted}
    index = {name: f"{source} {written[name].stamp}" for name, source in sources.items()}
    write_or_share(PAGE_INDEX, msgspec.json.encode(index), run, previous)
    hashes |= {name: it.sha256 for name, it in written.items()}


def _sources(results: Results, wanted: Mapping[Kind, list[int]], ids: list[str]) -> dict[str, str]:
    """For each file that nights may share, a fingerprint of what it is made from."""
    lasting = {kind: places for kind, places in wanted.items() if not kind.dated}
    places = sorted(set(chain(*lasting.values())))
    made_from = dict(zip(places, fingerprints(results, places).tolist(), strict=True))
    return {
        kind.name(ids[place]): f"{made_from[place]:x}"
        for kind, own in lasting.items()
        for place in own
    }


def _wanted(results: Results, plan: Plan) -> Iterator[tuple[Kind, list[int]]]:
    """Each kind of document that the run makes, with the places of its vessels."""
    status = results.vessels["status"]
    if plan.drafts != "none":
        yield Kind("drafts", plan.drafts), np.flatnonzero(status.isin(DRAFTED)).tolist()
    if closed := final_places(results.workings):
        yield (
            Kind("final", "pdf" if plan.drafts == "pdf" else "html", partial(one_by_one, final)),
            closed,
        )
    if plan.job.letters and (failing := np.flatnonzero(status == "upgrade").tolist()):
        worded = partial(one_by_one, partial(letter, template=plan.letter_template))
        yield Kind("letters", "html", worded, dated=True), failing


def _shared(sources: Mapping[str, str], previous: EarlierRun, run: Path) -> Iterator[Written]:
    """A hard link is a file of each run alike, so either may be deleted."""
    index, hashes = previous.page_index(), previous.manifest.files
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


@contextmanager
def _making(
    wanted: Mapping[Kind, list[int]], results: Results, run: Path, others: Processes
) -> Iterator[Iterator[Written]]:
    say = results.wording
    html = {kind: places for kind, places in wanted.items() if kind.form == "html"}
    _start(others, sum(map(len, html.values())), len(results.vessels))
    batches = (
        partial(kind.write_all, batch, say, run)
        for kind, places in html.items()
        for batch in results.batches(places)
    )
    pdfs = (
        partial(kind.render, [dossier], say)
        for kind, places in wanted.items()
        if kind not in html
        for dossier in results.dossiers(places)
    )
    # typst lets go of the interpreter while it works, so threads use every core.
    files = chain.from_iterable(_in_threads(pdfs, os.cpu_count() or 1))
    printed = (write_document(*file, run) for file in files)
    # The others end here, so that their memory is free before the manifest takes its own.
    with others, others.sharing(batches) as done:
        yield chain(chain.from_iterable(done), printed)


def _in_threads(tasks: Iterable[Callable[[], T]], threads: int) -> Iterator[T]:
    """Unlike an executor's `map`, this takes only a few tasks ahead."""
    with ThreadPoolExecutor(threads) as pool:
        started: deque[Future[T]] = deque()
        for task in tasks:
            started.append(pool.submit(task))
            if len(started) > 2 * threads:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
