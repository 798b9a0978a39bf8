"""Writing a run's tables, workbooks, report and pages into one folder."""

from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.changed_gear import with_changed_gear
from hawse.pipeline.describe.fleet.changes import NAMES, with_names
from hawse.pipeline.describe.fleet.post import post
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.results import no_changes
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.setup.letter_template import LETTER_TEMPLATE
from hawse.pipeline.store.development import write_development
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.tables import write_tables


def write_outputs(
    results: Results,
    changes: pd.DataFrame | None,
    plan: Plan,
    folder: Path,
    previous: StoredRun | None,
) -> dict[str, str]:
    """Write the files, and return the hashes of the pages by file name.

    `changes` and `previous` are None on a first run.
    """
    listed_changes = no_changes() if changes is None else changes
    write_tables(results, listed_changes, folder, previous)
    runs = write_development(results, plan.job.out, folder)
    if plan.letter_template:
        (folder / LETTER_TEMPLATE).write_text(plan.letter_template, encoding="utf-8")
    if plan.job.parquet_only:
        return {}
    from hawse.pipeline.write.documents.letters import LetterWriter
    from hawse.pipeline.write.documents.pages import write_pages
    from hawse.pipeline.write.documents.post import write_letters
    from hawse.pipeline.write.report.page import write_report
    from hawse.pipeline.write.workbooks.discrepancies import write_discrepancies
    from hawse.pipeline.write.workbooks.summary import write_summary
    from hawse.pipeline.write.workbooks.upgrades import write_upgrades

    earlier_names = [previous.table("vessels", NAMES)] if previous else []
    named_changes = with_names(listed_changes, results.vessels, *earlier_names)
    if previous:
        named_changes = with_changed_gear(named_changes, results, previous.table)
    write_discrepancies(results, named_changes, folder / "discrepancies.xlsx")
    write_summary(results, folder / "summary.xlsx", runs, plan.settings.prices)
    write_upgrades(results, folder / "upgrades.xlsx", previous)
    shown_changes = None if changes is None else named_changes
    bundles = post(results, plan.settings.authority) if plan.job.letters else []
    report = folder / "report.html"
    write_report(results, shown_changes, plan.drafts, report, plan.job.letters, bundles)
    hashes = write_pages(results, plan, folder, previous)
    if plan.job.letters:
        writer = LetterWriter(plan.settings.authority, plan.letter_template)
        hashes |= write_letters(results, bundles, writer, folder)
    return hashes
