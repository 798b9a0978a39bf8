"""A stored run's changes with the names of their vessels, for people to read."""

from contextlib import suppress

import pandas as pd

from hawse.pipeline.describe.fleet.changes import NAMES, with_names
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun


def named_changes(run: StoredRun) -> pd.DataFrame:
    """A vessel that is gone has its name from the run before, for as long as that is kept."""
    fleets = [run.table("vessels", NAMES)]
    if before := run.manifest.previous_run:
        with suppress(InputError):
            fleets.append(OutputFolder.around(run).find(before).table("vessels", NAMES))
    return with_names(run.table("changes").to_pandas(), *fleets)
