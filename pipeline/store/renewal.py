"""The renewal checklist of a vessel in a stored run, from the table that the run kept."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from hawse.pipeline.assess.renewal.checklists import checklists
from hawse.pipeline.assess.renewal.profiles import profiles
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.renewal_sheet import Checklist, checklist
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.errors import DamagedRunError
from hawse.pipeline.model.manifest import PROVISIONS
from hawse.pipeline.model.table import Table, is_text
from hawse.pipeline.model.workings import stack
from hawse.pipeline.setup.provisions import ProvisionTable, built_in_table, parse_table
from hawse.pipeline.store.run import StoredRun
from hawse.validators.fields import table_kinds


def stored_checklist(run: StoredRun, place: int, say: Wording) -> Checklist:
    """Return a vessel's checklist. A run that kept no provisions gets the built-in table."""
    dossier, is_stored = run.dossier(place, say), PROVISIONS in run.manifest.files
    if is_stored:
        table, profile = _kept_table(run), run.table("workings/renewal", vessel=place).to_pandas()
    else:
        table, profile = built_in_table(), _profile_from_inputs(dossier)
    own = checklists(profile, table.rows, run.basis.rulebook, run.basis.as_of)
    return checklist(dossier, own, is_stored, say)


def stored_items(run: StoredRun, vessel_id: str) -> list[dict[str, Any]]:
    """Return the vessel's rows of `items`. A run of format 1 has none."""
    if "items.parquet" not in run.manifest.files:
        return []
    items = run.table("items")
    return list(items.filter(pc.equal(items["vessel_id"], vessel_id)).to_pylist())


def _kept_table(run: StoredRun) -> ProvisionTable:
    if (content := run.intact(PROVISIONS)) is None:
        raise DamagedRunError("run_file_altered", path=run.path, file=PROVISIONS)
    return parse_table(content, str(run.path / PROVISIONS))


def _profile_from_inputs(dossier: Dossier) -> pd.DataFrame:
    """Work out the vessel's renewal profile for a run of format 1, which did not store one."""
    known = dossier.inputs | {"sails_rhine": dossier.hull["sails_rhine"]}
    values = {
        name: np.array([known[name]], dtype=object if is_text(name) else float)
        for name in table_kinds()["vessels"].columns
        if name in known
    }
    only = np.zeros(1, dtype=np.intp)
    vessels = Facts.of(Table.from_arrays("vessels", only, values | {"vessel": only}))
    return stack([profiles(vessels, dossier.edition, dossier.basis.as_of)])
