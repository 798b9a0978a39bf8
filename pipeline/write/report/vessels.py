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
from hawse.pipeline.describe.derivation import FINDINGS_IN_CALCULATION, calculation
from hawse.pipeline.describe.derivation.remedies import remedies
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import CASE_TABLES, FORMAT_3_TABLES, Dossier, batches
from hawse.pipeline.describe.vessel.explanation import (
    assumptions,
    offers_special_anchors,
    required_gear,
)
from hawse.pipeline.describe.vessel.letter import gets_letter
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.cells import NO_CELL, addresses, column_number
from hawse.pipeline.write.documents.pages import DRAFTED
from hawse.validators.fields import PERSONAL, all_fields, table_kinds
from hawse.validators.findings import asking_codes

VESSELS_IN_BLOCK = 500
# The page says only whether these fields are on record. Item 52 may well name the owner.
WITHHELD = (*PERSONAL, "cert_item_52")
# The facts at the head of a vessel's page.
_MAIN_FACTS = (
    "vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3",
    "certificate_number", "certificate_expires", "office",
)  # fmt: skip
_ITEM_COLUMNS = [
    "vessel", "item", "field", "part", "limit", "required", "required_high", "found", "found_high",
    "verdict", "provision", "cell",
]  # fmt: skip


def vessel_blocks(results: Results, drafts: str, letters: bool) -> Iterator[dict[str, Any]]:
    """Yield, for each block of vessels, their sentences and their rows of each table."""
    tables = {name: _with_numbers(it) for name, it in _tables(results, drafts, letters).items()}
    dossiers = _dossiers(results)
    for start in range(0, len(results.vessels), VESSELS_IN_BLOCK):
        sentences = [_sentences(it, results.wording) for it in islice(dossiers, VESSELS_IN_BLOCK)]
        columns = {name: _columns_of_block(table, start) for name, table in tables.items()}
        cells = np.array(sorted(_cited_cells(sentences, columns) - {NO_CELL}), dtype=np.int64)
        texts = addresses(cells, results.sheets).to_pylist()
        yield {
            "sentences": sentences,
            "tables": columns,
            "addresses": dict(zip(cells.tolist(), texts, strict=True)),
        }


def _cited_cells(sentences: list[dict[str, Any]], columns: dict[str, dict[str, Any]]) -> set[int]:
    """Return the input cells that a block's facts, items, events and calculations cite."""
    steps = (step for own in sentences for _, steps in own["calculation"] for step in steps)
    of_facts = (cells for name, cells in columns["cells"].items() if name != "vessel")
    of_rows = {*columns["items"]["cell"], *columns["events"]["cell"]}
    return of_rows.union(*of_facts, *(step.cells for step in steps))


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
        "remedies": remedies(dossier),
        "offersSpecialAnchors": offers_special_anchors(dossier, say),
        "calculation": calculation(dossier, say),
    }


def _tables(results: Results, drafts: str, letters: bool) -> dict[str, pd.DataFrame]:
    """Return the tables that the page and its survey form show. Each is sorted by `vessel`."""
    workings, findings = results.workings, results.findings
    findings = findings.assign(vessel=workings["findings"]["vessel"].to_numpy())
    findings = findings[is_shown(findings) & (findings["vessel"] >= 0)]
    items = workings["items"][_ITEM_COLUMNS]
    return {
        "vessels": _vessels(results, drafts, letters),
        "inputs": _inputs(results),
        "cells": _cells_of_main_facts(workings["inputs"]),
        "hulls": workings["hulls"][
            ["vessel", "deadline_provision", "formations_missing", "last_survey"]
        ],
        "ends": workings["ends"][["vessel", "position", "needed"]],
        "anchors": _catalogue_fields(workings["anchors"]),
        "formations": _catalogue_fields(workings["formations"], "restricted_down", "restricted_up"),
        "couplings": _catalogue_fields(workings["couplings"], "required_wire_kn"),
        "gear": workings["gear"],
        "blanks": workings["blanks"][["vessel", "table", "field", "formation", "awaited"]],
        "cases": workings["cases"][["vessel", "reply_by", "letter_reference", "pages_code"]],
        "events": workings["events"],
        # A decision's reason may be about the owner.
        "decisions": workings["decisions"][["vessel", "decision", "reference", "until"]],
        "items": items.assign(cell=items["cell"].where(items["found"].notna(), NO_CELL)),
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
        has_letter=gets_letter(results.vessels) & letters,
        has_final=np.isin(places, final_places(results.workings)),
    )


def _inputs(results: Results) -> pd.DataFrame:
    """Return the input columns that the results lack."""
    inputs = results.workings["inputs"]
    names = [name for name in table_kinds()["vessels"].columns if name not in results.vessels]
    on_record = {
        name: np.where(inputs[name].isna(), np.nan, 1) for name in WITHHELD if name in inputs
    }
    return inputs.filter(["vessel", *names]).assign(**on_record)


def _cells_of_main_facts(inputs: pd.DataFrame) -> pd.DataFrame:
    """Return the cell that gave each main fact, or NO_CELL if it has no value or no cell."""
    cells = pd.DataFrame(NO_CELL, inputs.index, list(_MAIN_FACTS))
    for name in (name for name in _MAIN_FACTS if f"{name}@" in inputs):
        cell = inputs[f"{name}@"].to_numpy()
        cells[name] = np.where(inputs[name].notna() & (column_number(cell) > 0), cell, NO_CELL)
    return cells.assign(vessel=inputs["vessel"])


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
    """Yield each vessel's dossier, without the tables, columns and rows that `_sentences` skips."""
    skipped = (*CASE_TABLES, *FORMAT_3_TABLES)
    tables = {name: it for name, it in results.dossier_tables().items() if name not in skipped}
    inputs, findings = tables["inputs"], tables["findings"]
    tables["inputs"] = inputs.select([it for it in inputs.column_names if not it.endswith("@")])
    tables["findings"] = findings.filter(
        results.workings["findings"]["code"].isin(FINDINGS_IN_CALCULATION).to_numpy()
    )
    for batch in batches(tables, range(len(results.vessels)), results.basis):
        yield from batch.dossiers(results.wording)
