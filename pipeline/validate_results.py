"""Validates the results against their schemas, before anything is written or shown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.assess.inputs import CELL
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.model.messages import Message
from hawse.validators.findings import rejecting_codes
from hawse.validators.schemas import PUBLISHED, Failure, columns_of, failures
from hawse.validators.schemas.across_tables import ACROSS_TABLES, joined_tables
from hawse.validators.schemas.pandera_config import DataFrameSchema
from hawse.validators.schemas.records import RECORDS
from hawse.validators.schemas.trials import TRIALS
from hawse.validators.schemas.workings import WORKINGS

Tables = Mapping[str, pd.DataFrame]
Sheets = Sequence[tuple[str, str]]


def validate_results(results: Results) -> None:
    """Raise `ResultError` unless every table obeys its schema and agrees with the others."""
    validate_tables(result_tables(results), results.sheets)


def validate_table(schema: DataFrameSchema, table: pd.DataFrame) -> None:
    """Raise `ResultError` unless a table that stands alone obeys its schema."""
    _validate([schema], {str(schema.name): table}, ())


def validate_trials(kind: str, figures: pd.DataFrame) -> None:
    """Raise `ResultError` unless the figures of one kind of trial obey their schema."""
    validate_table(TRIALS[kind], figures)


def validate_changes(changes: pd.DataFrame) -> None:
    """Raise `ResultError` unless the changes between two runs obey their schema."""
    validate_table(PUBLISHED["changes"], changes)


def result_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Return all tables of the results, each by the name of its schema."""
    return {
        # The columns of the setting `keep` are the user's own, and follow the others.
        "vessels": results.vessels.iloc[:, : len(columns_of("vessels"))],
        "formations": results.formations,
        "findings": results.findings,
        "cures": results.cures,
        "items": results.items,
        "left_out": results.left_out,
        "rows": _row_counts(results),
        **{f"workings/{name}": table for name, table in results.workings.items()},
    }


def validate_tables(tables: Tables, sheets: Sheets = ()) -> None:
    """Validate what `result_tables` returns. With the input's `sheets`, an error names the file."""
    published = [schema for schema in PUBLISHED.values() if schema.name in tables]
    # Most registers leave many of the workings empty, and an empty one holds nothing to check.
    workings = [
        schema
        for schema in (*WORKINGS.values(), *RECORDS, *TRIALS.values())
        if len(tables.get(str(schema.name), ()))
    ]
    _validate([*published, *workings], tables, sheets)
    # Only tables that are well formed can be joined.
    _validate(ACROSS_TABLES, {**tables, **joined_tables(tables)}, sheets)


def _row_counts(results: Results) -> pd.DataFrame:
    """Return the counts of input rows, and how many rejected rows a finding explains."""
    findings = results.workings["findings"]
    explained = findings.loc[findings["code"].isin(rejecting_codes()), "row"].unique()
    # For the message: a row that is rejected without a reason, or has a reason and is not rejected.
    mismatch = np.setxor1d(explained, np.fromiter(results.rejected, dtype=np.int64))[:1]
    source = next(iter(addresses(mismatch, results.sheets).to_pylist()), None)
    return pd.DataFrame([asdict(results.rows) | {"explained": len(explained), "source": source}])


def _validate(schemas: Iterable[DataFrameSchema], tables: Tables, sheets: Sheets) -> None:
    failed = [it for schema in schemas for it in failures(schema, tables[str(schema.name)])]
    if failed:
        raise ResultError("results_invalid", checks=[_message(it, tables, sheets) for it in failed])


def _message(failure: Failure, tables: Tables, sheets: Sheets) -> Message | str:
    """Name the check, the first vessel that fails it, and where the input lists that vessel."""
    row: Any = {} if failure.row is None else failure.row
    ids = tables["vessels"]["vessel_id"].to_numpy() if "vessels" in tables else np.array([])
    vessel_id = ids[int(row["vessel"])] if 0 <= row.get("vessel", -1) < len(ids) else None
    vessel_id = row.get("vessel_id", vessel_id)
    if pd.isna(vessel_id):
        return (
            f"{failure.check} ({row['source']})" if pd.notna(row.get("source")) else failure.check
        )
    places = []
    if sheets:
        cells = tables["workings/inputs"][CELL.format("row")].to_numpy()[ids == vessel_id]
        places = addresses(cells, sheets).to_pylist()
    return Message("check_failed_for_vessel", check=failure.check, vessel=[vessel_id, *places])
