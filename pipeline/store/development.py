"""Collecting the counts of all runs so far.

Each run stores its own counts after those of all earlier runs. The series therefore stays whole
when `keep_runs` removes a run, and a published run never has to be changed.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hawse.pipeline.describe.fleet.development import counts_of
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.results import to_arrow
from hawse.pipeline.store.folder import OutputFolder, run_number
from hawse.pipeline.store.run import StoredRun

FILE = "development.parquet"


def write_development(results: Results, out: Path, staging: Path) -> pd.DataFrame:
    """Write and return the series for a new run, which is about to be published in `out`."""
    folder = OutputFolder(out)
    number = run_number(folder.next_run_id(datetime.now(UTC)))
    own = counts_of(number, results.as_of, results.vessels)
    series = pd.concat([*_collected(folder.runs()), own], ignore_index=True)
    table = to_arrow(series).replace_schema_metadata(results.table_metadata)
    pq.write_table(table, staging / FILE, compression="zstd")
    return series


def development_up_to(run: StoredRun) -> pd.DataFrame:
    """Return the series that ends with a stored run, of any format."""
    number = run_number(run.manifest.run_id)
    earlier = [it for it in OutputFolder.around(run).runs() if run_number(it.path.name) < number]
    return pd.concat(_collected([*earlier, run]), ignore_index=True)


def _collected(runs: Sequence[StoredRun]) -> list[pd.DataFrame]:
    """Count the runs from the newest back, until one has stored the series up to itself.

    Runs of earlier releases have stored none. A run that cannot be read is left out.
    """
    parts = []
    for run in reversed(runs):
        with suppress(InputError):
            if content := run.intact(FILE):
                parts.append(
                    pq.read_table(pa.BufferReader(content)).to_pandas(date_as_object=False)
                )
                break
            vessels = run.table("vessels").to_pandas()
            parts.append(counts_of(run_number(run.manifest.run_id), run.manifest.as_of, vessels))
    return parts[::-1]
