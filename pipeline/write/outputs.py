"""Every file of one run but its manifest, into one folder."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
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

Writer = Callable[[], None]

_WRITERS = ("discrepancies", "summary", "report", "upgrades", "pages")
# A smaller fleet is done before another process has started. For a larger one, memory counts more
# than time, and its files are written one after the other.
_FEWEST_ROWS_TO_SHARE, _MOST_VESSELS_TO_SHARE = 3000, 40_000


def load_writers(plan: Plan) -> None:
    """Imports the writers that the plan needs, ahead of their use."""
    for name in () if plan.job.parquet_only else _WRITERS:
        import_module(f"{__package__}.{name}")


def prepare(others: Processes, plan: Plan, rows: int) -> None:
    """Has another process get ready to write, while this one assesses so many rows."""
    if _FEWEST_ROWS_TO_SHARE <= rows <= 3 * _MOST_VESSELS_TO_SHARE and not plan.job.parquet_only:
        others.start(1, *(f"{__package__}.{name}" for name in _WRITERS))


def write_outputs(
    results: Results,
    changes: pd.DataFrame | None,
    plan: Plan,
    folder: Path,
    previous: EarlierRun | None,
    others: Processes,
) -> dict[str, str]:
    """`changes` is None on a first run. Returns the hashes that are known already, by file."""
    listed = no_changes() if changes is None else changes
    (folder / "workings").mkdir()
    if plan.letter_template:
        (folder / LETTER_TEMPLATE).write_text(plan.letter_template, encoding="utf-8")
    here: list[Writer] = [partial(write_tables, results, listed, folder, previous)]
    away: list[Writer] = []
    if not plan.job.parquet_only:
        from hawse.pipeline.write import discrepancies, report, summary, upgrades

        earlier = [previous.table("vessels", NAMES)] if previous else []
        named = with_names(listed, results.public("vessels"), *earlier)
        shown = None if changes is None else named
        workbook, page = folder / "discrepancies.xlsx", folder / "report.html"
        here += [
            partial(discrepancies.write_discrepancies, results, named, workbook),
            partial(summary.write_summary, results, folder / "summary.xlsx"),
        ]
        away = [
            partial(report.write_report, results, shown, plan.drafts, page, plan.job.letters),
            partial(upgrades.write_upgrades, results, folder / "upgrades.xlsx"),
        ]
    if len(results.vessels) > _MOST_VESSELS_TO_SHARE:
        _write_each(away + here)
        away = here = []
    elif len(others):
        away = [partial(others.call, partial(_write_each, away))]
    # Arrow and zlib do most of this work, and neither holds the interpreter.
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(_write_each, writers) for writers in (away, here)]
        hashes = _write_pages(results, plan, folder, previous, others)
        for each in started:
            each.result()
    return hashes


def _write_pages(
    results: Results, plan: Plan, folder: Path, previous: EarlierRun | None, others: Processes
) -> dict[str, str]:
    if plan.job.parquet_only and plan.drafts == "none":
        return {}
    from hawse.pipeline.write.pages import write_pages

    return write_pages(results, plan, folder, previous, others)


def _write_each(writers: Iterable[Writer]) -> None:
    for writer in writers:
        writer()
        memory.give_back()
