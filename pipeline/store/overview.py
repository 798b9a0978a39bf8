"""The overview of a stored run, for the whole fleet or for one office."""

import pandas as pd

from hawse.pipeline.assess.anchors.purchases import preferred, purchases
from hawse.pipeline.describe.fleet.exhibits import Overview
from hawse.pipeline.describe.fleet.offices import offices
from hawse.pipeline.describe.fleet.overview import fleet_overview
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.authority import office_key
from hawse.pipeline.store.development import development_up_to
from hawse.pipeline.store.run import StoredRun
from hawse.validators.schemas import PUBLISHED, dtypes_of


def stored_overview(run: StoredRun, say: Wording, office: str | None) -> Overview:
    """Return the overview. Raises InputError if no vessel belongs to the `office`."""
    vessels, runs = _vessels(run), development_up_to(run)
    if office is not None:
        names = offices(vessels)
        if not (own := _is_office(names, office)).any():
            known = list(names.cat.categories)
            if not known:
                raise InputError("run_has_no_offices", name=office)
            raise InputError("office_not_found", name=office, known=known)
        vessels, runs = vessels[own], runs[_is_office(runs["office"], office)]
        office = names[own].iloc[0]
    return fleet_overview(vessels, runs, run.basis, run.settings.prices, say, office)


def _is_office(names: "pd.Series[str]", office: str) -> "pd.Series[bool]":
    return names.isin(
        [it for it in names.dropna().unique() if office_key(it) == office_key(office)]
    )


def _vessels(run: StoredRun) -> pd.DataFrame:
    """Return the run's vessels. What formats 1 and 2 must buy is worked out from their cures."""
    vessels = _table(run, "vessels")
    if run.manifest.format_version >= 3:
        return vessels
    ids = pd.Index(vessels["vessel_id"])
    cures, findings = (
        table.assign(vessel=ids.get_indexer(pd.Index(table["vessel_id"])))
        for table in (_table(run, "cures"), _table(run, "findings"))
    )
    bought = purchases(vessels, cures.assign(preferred=preferred(cures)), findings, None)
    return vessels.drop(columns=bought.columns).join(bought)


def _table(run: StoredRun, name: str) -> pd.DataFrame:
    """Read a published table with today's columns. Those that the run lacks are empty."""
    stored = run.table(name).to_pandas(date_as_object=False)
    dtypes = dtypes_of(PUBLISHED[name])
    return pd.DataFrame(stored.reindex(columns=list(dtypes)).astype(dtypes))
