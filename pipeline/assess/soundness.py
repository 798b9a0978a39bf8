"""The last gate before anything is written or shown: the results against their own schemas."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import pandas as pd
from pandera.pandas import DataFrameSchema

from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.model.results import Assessment
from hawse.validators.findings import rejecting_codes
from hawse.validators.results import schema_faults, schemas, table_schema
from hawse.validators.trials import trial_schema

_TRIALS = ("stopping_trials", "evasion_trials", "couplings")


def validate_results(results: Assessment, findings: pd.DataFrame) -> None:
    """Raises `ResultError` unless the results hold. `findings` are theirs, with messages."""
    validate_tables(result_tables(results, findings))


def result_tables(results: Assessment, findings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Every table that the schemas look at, by name."""
    noted = results.workings["findings"]
    explained = noted.loc[noted["code"].isin(rejecting_codes()), "row"].nunique()
    return {
        "vessels": results.vessels,
        "formations": results.formations,
        "findings": findings,
        "cures": results.cures,
        "rows": pd.DataFrame([asdict(results.rows) | {"explained": explained}]),
    } | {name: results.workings[name] for name in ("checks", *_TRIALS)}


def validate_tables(tables: Mapping[str, pd.DataFrame]) -> None:
    _validate([*schemas(tables), *(trial_schema(k) for k in _TRIALS if len(tables[k]))], tables)


def validate_trials(kind: str, figures: pd.DataFrame) -> None:
    _validate([trial_schema(kind)], {kind: figures})


def validate_changes(changes: pd.DataFrame) -> None:
    _validate([table_schema("changes")], {"changes": changes})


def _validate(guards: Iterable[DataFrameSchema], tables: Mapping[str, pd.DataFrame]) -> None:
    faults = [fault for each in guards for fault in schema_faults(each, tables[str(each.name)])]
    if faults:
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise ResultError(f"The results failed their own validation. What does not hold:{listed}")
