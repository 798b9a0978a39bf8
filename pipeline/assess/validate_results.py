"""The last gate before anything is written or shown: the results against their own schemas."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from hawse.pipeline.assess.inputs import CELL
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.model.results import Assessment, no_changes
from hawse.rules.editions.model import Edition
from hawse.validators.findings import rejecting_codes
from hawse.validators.item_schema import items_schema
from hawse.validators.outputs import COLUMNS
from hawse.validators.pandera_config import pa
from hawse.validators.results import UNIQUE_VESSELS, schema_faults, schemas, table_schema
from hawse.validators.trials import trial_schema

R = TypeVar("R", bound=Assessment)
Sheets = Sequence[tuple[str, str]]

_TRIALS = ("stopping_trials", "evasion_trials", "couplings")


@cache
def load_schemas() -> None:
    """Ahead of their use. pandera also loads its back end only when it first validates."""
    for name in COLUMNS:
        table_schema(name)
    validate_changes(no_changes())


def validate_results(results: R, findings: Callable[[R], pd.DataFrame]) -> None:
    """Raises `ResultError` unless the results hold. `findings` gives theirs, with messages."""
    rows = _row_counts(results)
    for part in results.in_parts():
        validate_tables(result_tables(part, findings(part)) | {"rows": rows}, results.sheets)
    whole = {"vessels": results.vessels[["vessel_id"]], "inputs": results.workings["inputs"]}
    _validate([UNIQUE_VESSELS], whole, results.sheets)


def result_tables(results: Assessment, findings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Every table that the schemas look at, by name."""
    terms = pd.DataFrame(map(_terms, results.rulebook.editions.values()))
    return {
        # The columns of the setting `keep` are the user's own, and follow the others.
        "vessels": results.vessels.iloc[:, : len(COLUMNS["vessels"])],
        "formations": results.formations,
        "findings": findings,
        "cures": results.cures,
        "rows": _row_counts(results),
        "convoys": results.workings["formations"],
        "terms": terms.assign(as_of=np.datetime64(results.as_of)),
        "former": _crafts(results.rulebook.former_edition),
    } | {
        name: results.workings[name]
        for name in ("inputs", "hulls", "ends", "checks", "items", *_TRIALS)
    }


def _row_counts(results: Assessment) -> pd.DataFrame:
    noted = results.workings["findings"]
    explained = noted.loc[noted["code"].isin(rejecting_codes()), "row"].unique()
    # For the message: a row that is rejected without a reason, or has a reason and is not rejected.
    odd = np.setxor1d(explained, np.fromiter(results.rejected, dtype=np.int64))[:1]
    source = next(iter(addresses(odd, results.sheets).to_pylist()), None)
    return pd.DataFrame([asdict(results.rows) | {"explained": len(explained), "source": source}])


def _crafts(edition: Edition) -> pd.DataFrame:
    rows = (
        (name, it.bow != "none", it.stern != "none", it.pusher)
        for name, it in edition.craft.items()
    )
    return pd.DataFrame(rows, columns=["vessel_type", "by_formula", "astern", "pusher"])


def _terms(edition: Edition) -> dict[str, str | float]:
    """The numbers of an edition that bound what the results may say. NaN where it has none."""
    kn_per_kg = [np.nan]
    if rule := edition.chain_strength:
        tapered = rule.light_kn_per_kg - (rule.heavy_above_kg - rule.light_up_to_kg) / rule.taper_kg
        kn_per_kg = [rule.light_kn_per_kg, tapered, rule.heavy_kn_per_kg]
        kn_per_kg += [1 / edition.canal_barge.kg_per_kn] if edition.canal_barge else []
    grades, transition = edition.chain_grades, edition.transition
    return {
        "edition": edition.name,
        "slenderness": edition.bow.slenderness or np.nan,
        "least_bow_kg": max((craft.least_kg or 0.0 for craft in edition.craft.values()), default=0),
        "single_share": edition.single_anchor.share if edition.single_anchor else 1.0,
        "lighter_share": edition.lighter_anchor.share if edition.lighter_anchor else 0.0,
        "least_kn_per_kg": min(kn_per_kg),
        "most_kn_per_kg": max(kn_per_kg),
        "term_years": transition.validity_years if transition else np.nan,
        "passenger_term_years": transition.passenger_validity_years if transition else np.nan,
        "cable_factor": edition.cable.factor if edition.cable else 1.0,
        "swivel_factor": edition.swivel.factor if edition.swivel else np.nan,
        "kn_per_mm2": grades.kn_per_mm2 * grades.stud_link[grades.usual] if grades else np.nan,
        "stud_base": grades.base if grades else np.nan,
        "stud_taper": grades.taper_per_mm if grades else np.nan,
    }


def validate_tables(tables: Mapping[str, pd.DataFrame], sheets: Sheets = ()) -> None:
    """As `validate_results`, for its tables. With the input's `sheets`, a fault names the file."""
    trials = (trial_schema(kind) for kind in _TRIALS if len(tables[kind]))
    _validate([*schemas(tables), items_schema(), *trials], tables, sheets)


def validate_trials(kind: str, figures: pd.DataFrame) -> None:
    """Raises `ResultError` unless the figures of one kind of trial hold."""
    _validate([trial_schema(kind)], {kind: figures})


def validate_changes(changes: pd.DataFrame) -> None:
    """Raises `ResultError` unless the changes between two runs are well formed."""
    _validate([table_schema("changes")], {"changes": changes})


def _describe_row(
    tables: Mapping[str, pd.DataFrame], sheets: Sheets, row: "pd.Series[Any]"
) -> str | None:
    """The vessel that a row of any table is about, and where the input lists that vessel."""
    vessel_id = row.get("vessel_id")
    ids = tables["vessels"]["vessel_id"].to_numpy() if "vessels" in tables else np.array([])
    if pd.isna(vessel_id) and 0 <= row.get("vessel", -1) < len(ids):
        vessel_id = ids[int(row["vessel"])]
    if pd.isna(vessel_id):
        return str(row["source"]) if pd.notna(row.get("source")) else None
    places = []
    if sheets:
        cells = tables["inputs"][CELL.format("row")].to_numpy()[ids == vessel_id]
        places = addresses(cells, sheets).to_pylist()
    return ", ".join([f"vessel {vessel_id}", *places])


def _validate(
    guards: Iterable[pa.DataFrameSchema], tables: Mapping[str, pd.DataFrame], sheets: Sheets = ()
) -> None:
    describe_row = partial(_describe_row, tables, sheets)
    faults = [
        fault
        for guard in guards
        for fault in schema_faults(guard, tables[str(guard.name)], describe_row)
    ]
    if faults:
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise ResultError(f"The results failed their own validation. What does not hold:{listed}")
