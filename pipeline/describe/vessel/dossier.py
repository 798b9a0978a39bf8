"""A dossier holds all that a run knows of one vessel, as plain rows.

Documents and explanations are made from dossiers, whether the results are fresh or stored.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.vessel.cures import cure_sentences
from hawse.pipeline.describe.wording.findings import finding_message
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.workings import Row
from hawse.rules.editions.model import Edition, Record
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.schemas import ALTERNATIVE_CURES

TABLES = (
    "inputs", "anchors", "hulls", "ends", "checks", "formations", "couplings", "decisions", "cures",
    "findings",
)  # fmt: skip
# A run of format 1 has none of these tables.
CASE_TABLES = ("amendments", "blanks", "items")
# Runs of formats 1 and 2 have none of these.
FORMAT_3_TABLES = ("cases", "events", "gear")
# The certificate's items whose entries Hawse calculates, besides those on anchors and formations.
OTHER_ITEMS = ("35", "39", "40")
_OPTIONS = [name for name in ALTERNATIVE_CURES if name != "special"]
_BATCH_SIZE = 200


class RunMetadata(Record, frozen=True, kw_only=True):
    """The facts about a whole run that are needed to put its tables into words."""

    as_of: date
    rulebook: Rulebook
    sheets: list[tuple[str, str]]
    special_anchors: list[tuple[float, list[str]]]

    @property
    def verified(self) -> bool:
        """Whether the text of every edition in use has been verified."""
        return all(each.verified for each in self.rulebook.editions.values())

    def imprint(self, wording: Wording) -> str:
        """Return the line that names the run's editions and its as-of date."""
        return wording("explain.basis", edition=self.editions(wording), as_of=self.as_of)

    def editions(self, wording: Wording) -> str:
        """Return the names of the editions in use, separated by slashes."""
        return " / ".join(edition_name(each, wording) for each in self.rulebook.editions.values())


def edition_name(edition: Edition, wording: Wording) -> str:
    """Return the edition's name, with a remark if its text has not been verified."""
    name = wording.format(edition.name, "")
    return name if edition.verified else f"{name} ({wording('explain.unverified')})"


class Dossier:
    """One vessel's rows of each table, with its findings and remedies in one language.

    In a row, a missing figure is NaN, and any other missing value is None.
    """

    def __init__(self, basis: RunMetadata, rows: Mapping[str, list[Row]], say: Wording) -> None:
        self.basis = basis
        self.rows = rows
        self.vessel = rows["vessels"][0]
        self.inputs = rows["inputs"][0]
        self.hull = rows["hulls"][0]
        self.ends: dict[str, Row] = {row["position"]: row for row in rows["ends"]}
        self.anchors = rows["anchors"]
        self.checks = rows["checks"]
        self.formations = rows["formations"]
        self.couplings = rows["couplings"]
        self.decisions = rows["decisions"]
        self.options = [row for row in rows["cures"] if row["option"] in _OPTIONS]
        # Runs of an older format lack the next tables.
        self.amendments = rows.get("amendments", [])
        self.blanks = rows.get("blanks", [])
        self.items = rows.get("items", [])
        # The blanks that the pages to sign wait for.
        self.awaited = [row for row in self.blanks if row.get("awaited")]
        self.case: Row | None = next(iter(rows.get("cases", [])), None)
        self.gear = rows.get("gear", [])
        self.events = rows.get("events", [])
        # The vessel's rows in the register that do not count, the last issued first.
        self.other_certificates = rows.get("other_certificates", [])
        self.edition = basis.rulebook.editions[self.vessel["edition"]]
        self.codes: set[str] = {row["code"] for row in rows["findings"]}
        self._findings = rows["findings"]
        self.cures = rows["cures"]
        self._say = say

    @cached_property
    def cure(self) -> list[str]:
        """A line of text for each thing that the owner can or must do."""
        return cure_sentences(self.cures, self.basis.rulebook, self._say)

    @cached_property
    def all_findings(self) -> list[Row]:
        """The vessel's findings, each with its `message`."""
        return [self._worded(row) for row in self._findings]

    def findings(self, *codes: str) -> list[Row]:
        """Return the findings that have any of these codes, each with its `message`."""
        return [self._worded(row) for row in self._findings if row["code"] in codes]

    def address(self, cell: int) -> str:
        """Return the address of an input cell, as a spreadsheet writes it."""
        return str(addresses(np.array([cell]), self.basis.sheets)[0].as_py() or "")

    def _worded(self, finding: Row) -> Row:
        source = finding["source"] and visible(finding["source"])
        return finding | {"source": source, "message": finding_message(finding, self._say)}


def span(row: Mapping[str, Any], name: str, scale: float = 1) -> tuple[float, float]:
    """Return the range in the columns `<name>` and `<name>_high`, multiplied by `scale`."""
    return row[name] * scale, row[f"{name}_high"] * scale


def figure(row: Mapping[str, Any], variant: str, name: str) -> float:
    """Return a figure for one variant of a draft, such as the column `restricted_mass`."""
    return float(row[f"{variant}_{name}"])


class Anchor(NamedTuple):
    """One of the two heaviest anchors at an end, and its chain if the diameter is known."""

    kg: float
    kind: str | None
    reduction_pct: tuple[float, float]
    equivalent: tuple[float, float]
    chain_mm: float
    chain_grade: str | None
    chain_kn: tuple[float, float]


def anchors_of(end: Mapping[str, Any]) -> Iterator[Anchor]:
    """Yield an end's two heaviest anchors, the heavier first.

    An anchor that is absent or was not weighed has no mass.
    """
    for anchor in ("first", "second"):
        yield Anchor(
            kg=end[f"{anchor}_kg"],
            kind=end[f"{anchor}_type"],
            reduction_pct=span(end, f"{anchor}_reduction", 100),
            equivalent=span(end, f"{anchor}_equivalent"),
            chain_mm=end[f"{anchor}_chain_mm"],
            chain_grade=end[f"{anchor}_chain_grade"],
            chain_kn=span(end, f"{anchor}_chain_kn"),
        )


@dataclass(frozen=True)
class Batch:
    """The rows of a few hundred vessels at most. `places` are their row numbers in the fleet."""

    tables: dict[str, pa.Table]
    places: Sequence[int]
    basis: RunMetadata

    @property
    def vessel_ids(self) -> list[str]:
        return list(self.tables["vessels"]["vessel_id"].to_pylist())

    def dossiers(self, wording: Wording) -> Iterator[Dossier]:
        """Yield the dossier of each vessel in the batch."""
        rows = {name: _rows_by_vessel(table) for name, table in self.tables.items()}
        for place in self.places:
            vessel_rows = {name: by_vessel[place] for name, by_vessel in rows.items()}
            yield Dossier(self.basis, vessel_rows, wording)


def batches(
    tables: Mapping[str, pa.Table], places: Sequence[int], basis: RunMetadata
) -> Iterator[Batch]:
    """Split the rows of the vessels at `places` into batches.

    Each table has a column `vessel`, which holds such row numbers of the fleet.
    """
    rows_by_batch = {}
    for name, table in tables.items():
        # The rows of all other vessels get the number -1, which no batch has.
        numbers = pd.Index(places).get_indexer(table["vessel"].to_numpy()) // _BATCH_SIZE
        rows_by_batch[name] = pd.Series(numbers).groupby(numbers).indices
    no_rows = np.array([], dtype=np.intp)
    for number, start in enumerate(range(0, len(places), _BATCH_SIZE)):
        selected = {
            name: _decoded(table.take(rows_by_batch[name].get(number, no_rows)))
            for name, table in tables.items()
        }
        yield Batch(selected, places[start : start + _BATCH_SIZE], basis)


def _decoded(table: pa.Table) -> pa.Table:
    """Turn categories into plain values, which are faster to read and to send to a worker."""
    columns = [
        column.cast(column.type.value_type) if pa.types.is_dictionary(column.type) else column
        for column in table.columns
    ]
    return pa.table(columns, names=table.column_names)


def _rows_by_vessel(table: pa.Table) -> defaultdict[int, list[Row]]:
    """Return a table's rows, grouped by the column `vessel`."""
    # NumPy turns a missing figure into NaN, where Arrow would give None.
    columns = [
        column.to_numpy().tolist() if pa.types.is_floating(column.type) else column.to_pylist()
        for column in table.columns
    ]
    names = table.column_names
    grouped = defaultdict(list)
    for values in zip(*columns, strict=True):
        row = dict(zip(names, values, strict=True))
        grouped[row["vessel"]].append(row)
    return grouped
