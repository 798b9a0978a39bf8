"""The data of the vessels' own pages in report.html.

It comes in blocks of a few hundred vessels, so that the browser unpacks only the block of the
vessel that is opened. templates/report/data.js reads a block.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.describe.certificate.case import final_places
from hawse.pipeline.describe.derivation import calculation
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.cures import OPTION_INDENT
from hawse.pipeline.describe.vessel.dossier import CASE_TABLES, Dossier, batches
from hawse.pipeline.describe.vessel.explanation import (
    assumptions,
    offers_special_anchors,
    required_gear,
)
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.write.documents.pages import DRAFTED
from hawse.validators.fields import PERSONAL, all_fields, table_kinds
from hawse.validators.findings import asking_codes

VESSELS_IN_BLOCK = 500
# The page says only whether these fields are on record. Item 52 may well name the owner.
WITHHELD = (*PERSONAL, "cert_item_52")
_ITEM_COLUMNS = [
    "vessel", "item", "field", "part", "limit", "required", "required_high", "found", "found_high",
    "verdict", "provision",
]  # fmt: skip


def vessel_blocks(results: Results, drafts: str, letters: bool) -> Iterator[dict[str, Any]]:
    """Yield, for each block of vessels, their sentences and their rows of each table."""
    tables = {name: _with_numbers(it) for name, it in _tables(results, drafts, letters).items()}
    dossiers = _dossiers(results)
    for start in range(0, len(results.vessels), VESSELS_IN_BLOCK):
        own = islice(dossiers, VESSELS_IN_BLOCK)
        yield {
            "sentences": [_sentences(dossier, results.wording) for dossier in own],
            "tables": {name: _columns_of_block(table, start) for name, table in tables.items()},
        }


def is_shown(findings: pd.DataFrame) -> "pd.Series[bool]":
    """Select the findings that ask for action and cannot quote personal data."""
    return findings["code"].isin(asking_codes()) & ~findings["field"].isin(WITHHELD)


def day_numbers(dates: "pd.Series[Any]") -> "pd.Series[Any]":
    """Convert dates to the number of days since 1970."""
    return (dates - pd.Timestamp("1970-01-01").as_unit("s")).dt.days


def _sentences(dossier: Dossier, say: Wording) -> dict[str, Any]:
    """Return the parts of a vessel's page that `explain` has too, from the same functions."""
    return {
        "required": list(required_gear(dossier, say)),
        "assumptions": list(assumptions(dossier, say)),
        "remedies": [(line.lstrip(), line.startswith(OPTION_INDENT)) for line in dossier.cure],
        "offersSpecialAnchors": offers_special_anchors(dossier, say),
        "calculation": calculation(dossier, say),
    }


def _tables(results: Results, drafts: str, letters: bool) -> dict[str, pd.DataFrame]:
    """Return the tables that the page and its survey form show. Each is sorted by `vessel`."""
    workings, findings = results.workings, results.findings
    findings = findings.assign(vessel=workings["findings"]["vessel"].to_numpy())
    findings = findings[is_shown(findings) & (findings["vessel"] >= 0)]
    return {
        "vessels": _vessels(results, drafts, letters),
        "inputs": _inputs(results),
        "hulls": workings["hulls"][["vessel", "deadline_provision", "formations_missing"]],
        "ends": workings["ends"][["vessel", "position", "needed"]],
        "anchors": _catalogue_fields(workings["anchors"]),
        "formations": _catalogue_fields(workings["formations"]),
        "couplings": _catalogue_fields(workings["couplings"], "required_wire_kn"),
        "blanks": workings["blanks"][["vessel", "table", "field", "formation"]],
        "items": workings["items"][_ITEM_COLUMNS],
        "otherCertificates": workings["other_certificates"],
        "findings": findings[["vessel", "severity", "message", "provision", "source"]],
    }


def _catalogue_fields(table: pd.DataFrame, *also: str) -> pd.DataFrame:
    """Keep `vessel`, the catalogue's fields except the withheld ones, and the columns `also`."""
    names = [name for name in table.columns if name in all_fields() and name not in WITHHELD]
    return table[["vessel", *names, *also]]


def _vessels(results: Results, drafts: str, letters: bool) -> pd.DataFrame:
    """Return the vessels' results, and whether each has a draft, a letter and pages to sign."""
    places, status = np.arange(len(results.vessels)), results.vessels["status"]
    vessels = results.vessels.drop(columns=["vessel_id", "name"]).assign(vessel=places)
    return _catalogue_fields(vessels).assign(
        has_draft=status.isin(DRAFTED) & (drafts != "none"),
        has_letter=(status == "upgrade") & letters,
        has_final=np.isin(places, final_places(results.workings)),
    )


def _inputs(results: Results) -> pd.DataFrame:
    """Return the input columns that the results lack, and the address of each vessel's row."""
    inputs = results.workings["inputs"]
    names = [name for name in table_kinds()["vessels"].columns if name not in results.vessels]
    on_record = {
        name: np.where(inputs[name].isna(), np.nan, 1) for name in WITHHELD if name in inputs
    }
    source = addresses(inputs["row@"].to_numpy(), results.sheets).to_pylist()
    return inputs.filter(["vessel", *names]).assign(**on_record, source=source)


def _with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Turn dates into day numbers and flags into 1 or 0, the only forms that the script reads."""
    dates = {str(name): day_numbers(it) for name, it in table.select_dtypes("datetime").items()}
    nullable = table.select_dtypes(["bool", "Int64"]).columns.drop("vessel", errors="ignore")
    return table.assign(**dates).astype(dict.fromkeys(nullable, "float"))


def _columns_of_block(table: pd.DataFrame, start: int) -> dict[str, list[Any]]:
    """Return the rows of the block that starts at the vessel `start`, as a list for each column."""
    first, end = table["vessel"].searchsorted([start, start + VESSELS_IN_BLOCK])
    return {str(name): it.to_numpy().tolist() for name, it in table.iloc[first:end].items()}


def _dossiers(results: Results) -> Iterator[Dossier]:
    """Yield each vessel's dossier, without the long tables that `_sentences` does not read."""
    tables = {name: it for name, it in results.dossier_tables().items() if name not in CASE_TABLES}
    for batch in batches(tables, range(len(results.vessels)), results.basis):
        yield from batch.dossiers(results.wording)
