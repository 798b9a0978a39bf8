"""Every file of one run but its manifest, into one folder."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.changes import NAMES, with_names
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model import memory
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.results import no_changes
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.setup.letter_template import LETTER_TEMPLATE
from hawse.pipeline.setup.provisions import built_in_table
from hawse.pipeline.write.background import background, later
from hawse.pipeline.write.documents.processes import Processes
from hawse.pipeline.write.tables import PackedTables, write_tables


def loaders(plan: Plan) -> list[Callable[[], object]]:
    """Each loads a part of what the writers need whatever the fleet, ahead of its use."""
    modules = () if plan.job.parquet_only else ("sheets", "pages", "summary", "report")
    return [*(partial(import_module, f"{__package__}.{it}") for it in modules), built_in_table]


def write_outputs(
    results: Results,
    packed: PackedTables,
    changes: pd.DataFrame | None,
    plan: Plan,
    folder: Path,
    previous: EarlierRun | None,
    others: Processes,
) -> dict[str, str]:
    """`changes` is None on a first run. Returns the hashes that are known already, by file."""
    (folder / "workings").mkdir()
    if plan.letter_template:
        (folder / LETTER_TEMPLATE).write_text(plan.letter_template, encoding="utf-8")
    listed = no_changes() if changes is None else changes
    tables = partial(write_tables, results, packed, listed, folder, previous)
    if plan.job.parquet_only:
        tables()
        return {}
    from hawse.pipeline.write.documents import pages
    from hawse.pipeline.write.report import page as report
    from hawse.pipeline.write.workbooks import discrepancies, summary, upgrades

    earlier = [previous.table("vessels", NAMES)] if previous else []
    named = with_names(listed, results.public("vessels"), *earlier)
    shown, page = None if changes is None else named, folder / "report.html"
    writers = (
        partial(discrepancies.write_discrepancies, results, named, folder / "discrepancies.xlsx"),
        partial(summary.write_summary, results, folder / "summary.xlsx"),
        partial(upgrades.write_upgrades, results, folder / "upgrades.xlsx"),
        # Last, as both threads can share in what it puts off.
        partial(report.write_report, results, shown, plan.drafts, page, plan.job.letters),
    )
    _ = results.messages  # made now, and not on top of what a writer holds
    with_pages = pages.writing_pages(results, plan, folder, previous, others)
    if len(results.vessels) > memory.LARGE_FLEET:
        for write in (tables, *writers):
            write()
            memory.give_back()
        with with_pages as hashes:
            return hashes
    with background():
        later(tables)
        with with_pages as hashes:
            for write in writers:
                write()
    return hashes
