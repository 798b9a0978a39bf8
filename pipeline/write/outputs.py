"""Every file of one run but its manifest, into one folder."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import msgspec
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.changes import NAMES, with_names
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model import memory
from hawse.pipeline.model.earlier_run import EarlierRun
from hawse.pipeline.model.manifest import BASIS, PROVISIONS
from hawse.pipeline.model.results import as_arrow, no_changes
from hawse.pipeline.setup.job import Plan

# Small groups let `hawse explain` read one vessel without reading the fleet.
_ROWS_IN_GROUP = 20_000


def write_outputs(
    results: Results,
    changes: pd.DataFrame | None,
    plan: Plan,
    folder: Path,
    previous: EarlierRun | None,
) -> dict[str, str]:
    """`changes` is None on a first run. Returns the hashes that are known already, by file."""
    hashes: dict[str, str] = {}
    listed = no_changes() if changes is None else changes
    (folder / "workings").mkdir()
    writers: list[Callable[[], None]] = [partial(_write_tables, results, listed, folder)]
    if not plan.job.parquet_only:
        from hawse.pipeline.write import discrepancies, report, summary, upgrades

        _ = results.cure_texts, results.findings  # once, before two threads each want them
        memory.give_back()
        earlier = [previous.table("vessels", NAMES)] if previous else []
        named = with_names(listed, results.public("vessels"), *earlier)
        changes = None if changes is None else named
        workbook = folder / "discrepancies.xlsx"
        writers += [
            partial(discrepancies.write_discrepancies, results, named, workbook),
            partial(summary.write_summary, results, folder / "summary.xlsx"),
            partial(upgrades.write_upgrades, results, folder / "upgrades.xlsx"),
            partial(report.write_report, results, changes, plan.drafts, folder / "report.html"),
        ]
    # Arrow and zlib do most of this work, and neither holds the interpreter.
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(_write_and_give_back, writer) for writer in writers]
        if plan.drafts != "none":
            from hawse.pipeline.write.drafts import write_drafts

            hashes = write_drafts(results, folder, plan.drafts, previous)
        for writer in started:
            writer.result()
    return hashes


def _write_and_give_back(writer: Callable[[], None]) -> None:
    writer()
    memory.give_back()


def _write_tables(results: Results, changes: pd.DataFrame, folder: Path) -> None:
    editions = results.basis.editions(Wording.of("en"))
    imprint = {"as_of": results.as_of.isoformat(), "edition": editions}

    def write(name: str, table: pa.Table) -> None:
        pq.write_table(
            table.replace_schema_metadata(imprint), folder / f"{name}.parquet", _ROWS_IN_GROUP
        )

    for name in ("vessels", "formations", "findings", "cures", "items"):
        write(name, results.public(name))
    write("changes", as_arrow(changes))
    for name in results.workings:
        write(f"workings/{name}", results.arrow(name))
    (folder / PROVISIONS).write_bytes(results.provisions.content)
    (folder / BASIS).write_bytes(msgspec.json.encode(results.basis))
