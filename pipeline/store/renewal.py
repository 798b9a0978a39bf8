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
from hawse.pipeline.model.frames import stack
from hawse.pipeline.model.manifest import PROVISIONS
from hawse.pipeline.model.table import Table, is_text
from hawse.pipeline.setup.provisions import ProvisionTable, built_in_table, parse_table
from hawse.pipeline.store.run import StoredRun
from hawse.validators.fields import table_kinds


def stored_checklist(run: StoredRun, place: int, say: Wording) -> Checklist:
    """A run from before there were checklists gets the table that ships, and says so."""
    dossier, is_stored = run.dossier(place, say), PROVISIONS in run.manifest.files
    if is_stored:
        table, profile = _kept_table(run), run.table("workings/renewal", vessel=place).to_pandas()
    else:
        table, profile = built_in_table(), _profile_from_inputs(dossier)
    own = checklists(profile, table.rows, run.basis.rulebook, run.basis.as_of)
    return checklist(dossier, own, is_stored, say)


def stored_items(run: StoredRun, vessel_id: str) -> list[dict[str, Any]]:
    """The vessel's rows of `items`. An older run has none."""
    if "items.parquet" not in run.manifest.files:
        return []
    items = run.table("items")
    return list(items.filter(pc.equal(items["vessel_id"], vessel_id)).to_pylist())


def _kept_table(run: StoredRun) -> ProvisionTable:
    if (content := run.intact(PROVISIONS)) is None:
        raise DamagedRunError(f"{run.path}: the run is damaged; {PROVISIONS} is lost or altered.")
    return parse_table(content, str(run.path / PROVISIONS))


def _profile_from_inputs(dossier: Dossier) -> pd.DataFrame:
    """Format 1 took the sailing area from the kind of certificate."""
    known = dossier.inputs | {"sails_rhine": dossier.hull["sails_rhine"]}
    values = {
        name: np.array([known[name]], dtype=object if is_text(name) else float)
        for name in table_kinds()["vessels"].columns
        if name in known
    }
    only = np.zeros(1, dtype=np.intp)
    vessels = Facts.of(Table("vessels", only, values | {"vessel": only}))
    return stack([profiles(vessels, dossier.edition, dossier.basis.as_of)])
