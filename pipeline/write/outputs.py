"""Every file of one run but its manifest, into one folder."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from functools import partial
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.changes import NAMES, with_names
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model import memory
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.results import no_changes
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.setup.letter_template import LETTER_TEMPLATE
from hawse.pipeline.write.processes import Processes
from hawse.pipeline.write.tables import write_tables

# A smaller input is done before another process has started. A larger fleet would fill its memory.
_LEAST_BYTES_TO_SHARE, _MOST_VESSELS_TO_COPY = 400_000, 40_000


def prepare(others: Processes, plan: Plan, input_bytes: int) -> None:
    """Has another process get ready to write, while this one reads and assesses."""
    if input_bytes >= _LEAST_BYTES_TO_SHARE and not plan.job.parquet_only:
        others.start(
            1, *(f"{__package__}.{it}" for it in ("report", "summary", "upgrades", "drafts"))
        )


def write_outputs(
    results: Results,
    changes: pd.DataFrame | None,
    plan: Plan,
    folder: Path,
    previous: EarlierRun | None,
    others: Processes,
) -> dict[str, str]:
    """`changes` is None on a first run. Returns the hashes that are known already, by file."""
    hashes: dict[str, str] = {}
    listed = no_changes() if changes is None else changes
    (folder / "workings").mkdir()
    if plan.letter_template:
        (folder / LETTER_TEMPLATE).write_text(plan.letter_template, encoding="utf-8")
    writers: list[Callable[[], None]] = [partial(write_tables, results, listed, folder, previous)]
    if not plan.job.parquet_only:
        from hawse.pipeline.write import discrepancies, report, summary, upgrades

        _ = results.cure_texts, results.findings  # once, before two threads each want them
        memory.give_back()
        earlier = [previous.table("vessels", NAMES)] if previous else []
        named = with_names(listed, results.public("vessels"), *earlier)
        changes = None if changes is None else named
        workbook = folder / "discrepancies.xlsx"
        writers.append(partial(discrepancies.write_discrepancies, results, named, workbook))
        own = copy(results)  # what is sent away must not gain cached tables meanwhile
        pages: list[Callable[[], None]] = [
            partial(
                report.write_report,
                own,
                changes,
                plan.drafts,
                folder / "report.html",
                plan.job.letters,
            ),
            partial(summary.write_summary, own, folder / "summary.xlsx"),
            partial(upgrades.write_upgrades, own, folder / "upgrades.xlsx"),
        ]
        if len(others) and len(results.vessels) <= _MOST_VESSELS_TO_COPY:
            pages = [partial(others.call, partial(_write_each, pages))]
        writers = pages + writers
    # Arrow and zlib do most of this work, and neither holds the interpreter.
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(_write_and_give_back, writer) for writer in writers]
        if plan.drafts != "none":
            from hawse.pipeline.write.drafts import write_drafts

            hashes = write_drafts(results, folder, plan.drafts, previous, others)
        if not plan.job.parquet_only:
            from hawse.pipeline.write.cases import write_final, write_letters

            write_final(results, folder, "pdf" if plan.drafts == "pdf" else "html")
            if plan.job.letters:
                write_letters(results, folder, plan.letter_template)
        for writer in started:
            writer.result()
    return hashes


def _write_and_give_back(writer: Callable[[], None]) -> None:
    writer()
    memory.give_back()


def _write_each(writers: list[Callable[[], None]]) -> None:
    for writer in writers:
        writer()
