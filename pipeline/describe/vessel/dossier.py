"""A dossier holds all that a run knows of one vessel, as plain rows.

Documents and explanations are made from dossiers, whether the results are fresh or stored.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.vessel.check_lines import CheckLine, check_lines
from hawse.pipeline.describe.vessel.cures import cure_texts
from hawse.pipeline.describe.wording.findings import messages
from hawse.pipeline.describe.wording.sentences import Wording, all_visible
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.items import ItemRow
from hawse.pipeline.model.workings import (
    AmendmentRow,
    BlankRow,
    CouplingRow,
    DecisionRow,
    EndRow,
    FindingRow,
    FormationRow,
    HullRow,
    OptionRow,
)
from hawse.rules.editions.model import Edition, Record
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.outputs import ALTERNATIVE_CURES

# One row of a table, by column name. A missing figure is NaN, and any other missing value is None.
Row = dict[str, Any]

TABLES = (
    "inputs", "anchors", "hulls", "ends", "checks", "formations", "couplings", "decisions", "cures",
    "findings",
)  # fmt: skip
# A run of format 1 has none of these tables.
CASE_TABLES = ("amendments", "blanks", "items")
# The certificate's items whose entries Hawse calculates, besides those on anchors and formations.
OTHER_ITEMS = ("35", "39", "40")
_FINDING_COLUMNS = ["vessel", "code", "severity", "part", "provision", "decided_until"]
_OPTIONS = [name for name in ALTERNATIVE_CURES if name != "special"]
_BATCH_SIZE = 500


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
    """One vessel's rows of each table. `cure` has a line of text for each thing to do."""

    def __init__(self, basis: RunMetadata, rows: Mapping[str, list[Any]], cure: list[str]) -> None:
        self.basis = basis
        self.cure = cure
        self.vessel: Row = rows["vessels"][0]
        self.inputs: Row = rows["inputs"][0]
        self.hull: HullRow = rows["hulls"][0]
        self.ends: dict[str, EndRow] = {row["position"]: row for row in rows["ends"]}
        self.anchors: list[Row] = rows["anchors"]
        self.checks: list[CheckLine] = rows["checks"]
        self.formations: list[FormationRow] = rows["formations"]
        self.couplings: list[CouplingRow] = rows["couplings"]
        self.decisions: list[DecisionRow] = rows["decisions"]
        self.options: list[OptionRow] = rows["options"]
        self.all_findings: list[FindingRow] = rows["findings"]
        # Runs of an older format lack the next four tables.
        self.amendments: list[AmendmentRow] = rows.get("amendments", [])
        self.blanks: list[BlankRow] = rows.get("blanks", [])
        self.items: list[ItemRow] = rows.get("items", [])
        # The vessel's rows in the register that do not count, the last issued first.
        self.other_certificates: list[Row] = rows.get("other_certificates", [])
        self.edition = basis.rulebook.editions[self.vessel["edition"]]
        self.codes = {row["code"] for row in self.all_findings}

    def findings(self, *codes: str) -> list[FindingRow]:
        """Return the vessel's findings that have any of these codes."""
        return [row for row in self.all_findings if row["code"] in codes]

    def address(self, cell: int) -> str:
        """Return the address of an input cell, as a spreadsheet writes it."""
        return str(addresses(np.array([cell]), self.basis.sheets)[0].as_py() or "")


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
        """Yield the dossier of each vessel, with its findings, checks and remedies in words."""
        tables = dict(self.tables)
        findings, cures = tables["findings"], tables.pop("cures")
        tables["findings"] = (
            findings.select(_FINDING_COLUMNS)
            .append_column("source", all_visible(findings["source"]))
            .append_column("message", messages(findings, wording))
        )
        tables["checks"] = check_lines(tables["checks"], wording)
        options = cures.filter(pc.field("option").isin(_OPTIONS))
        tables["options"] = options.select(list(OptionRow.__annotations__))
        rows = {name: _rows_by_vessel(table) for name, table in tables.items()}
        for place, cure in zip(self.places, self._cure_texts(cures, wording), strict=True):
            own_rows = {name: by_vessel[place] for name, by_vessel in rows.items()}
            yield Dossier(self.basis, own_rows, cure.split("\n") if cure else [])

    def _cure_texts(self, cures: pa.Table, wording: Wording) -> list[str | None]:
        """Return each vessel's remedies as one text. `cure_texts` counts the vessels from zero."""
        in_batch = pa.array(np.searchsorted(self.places, cures["vessel"].to_numpy()))
        cures = cures.set_column(0, "vessel", in_batch)
        return list(cure_texts(cures, len(self.places), self.basis.rulebook, wording).to_pylist())


def batches(
    tables: Mapping[str, pa.Table], places: Sequence[int], basis: RunMetadata
) -> Iterator[Batch]:
    """Split the rows of the vessels at `places` into batches.

    `places` is in ascending order, and each table has a column `vessel` with such row numbers.
    """
    for start in range(0, len(places), _BATCH_SIZE):
        chosen = places[start : start + _BATCH_SIZE]
        selected = {
            name: table.filter(np.isin(table["vessel"].to_numpy(), chosen))
            for name, table in tables.items()
        }
        yield Batch(selected, chosen, basis)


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
