"""All that a run knows of one vessel, as plain rows, from fresh results or from stored ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
from msgspec import Struct

from hawse.pipeline.describe.rows import Row, by_vessel, rows_of
from hawse.pipeline.describe.vessel.check_lines import CheckLine, check_lines
from hawse.pipeline.describe.vessel.cures import cure_texts
from hawse.pipeline.describe.wording.findings import messages
from hawse.pipeline.describe.wording.sentences import Wording, all_visible
from hawse.pipeline.model import memory
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.columns import places_among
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

TABLES = (
    "inputs", "anchors", "hulls", "ends", "checks", "formations", "couplings", "decisions", "cures",
    "findings",
)  # fmt: skip
# A run of format 1 has none of these.
CASE_TABLES = ("amendments", "blanks", "items")
# Few documents read these, so their rows are only made when one does.
_ON_DEMAND = ("anchors", "amendments", "blanks", "items", "other_certificates")
# Beside those on anchors and formations, the items whose entries Hawse calculates.
OTHER_ITEMS = ("35", "39", "40")
_OF_FINDINGS = ["vessel", "code", "severity", "part", "provision", "decided_until"]
_OPTIONS = [name for name in ALTERNATIVE_CURES if name != "special"]
# A large batch costs less a vessel. The last ones are small, so that all processes end together.
_VESSELS_AT_ONCE, _FEWEST_AT_ONCE, _BATCHES_LEFT = 1200, 300, 4
_AT_ONCE_IN_A_LARGE_FLEET = 500


class RunMetadata(Record, frozen=True, kw_only=True):
    """What holds for a whole run, and is needed to put its tables into words."""

    as_of: date
    rulebook: Rulebook
    sheets: list[tuple[str, str]]
    special_anchors: list[tuple[float, list[str]]]

    @property
    def verified(self) -> bool:
        return all(each.verified for each in self.rulebook.editions.values())

    def imprint(self, wording: Wording) -> str:
        """The line that says under which rules and on which day."""
        return wording("explain.basis", edition=self.editions(wording), as_of=self.as_of)

    def editions(self, wording: Wording) -> str:
        """Their names, in one text."""
        return " / ".join(edition_name(each, wording) for each in self.rulebook.editions.values())


def edition_name(edition: Edition, wording: Wording) -> str:
    """With a mark where its text is not verified."""
    name = wording.format(edition.name, "")
    return name if edition.verified else f"{name} ({wording('explain.unverified')})"


class Dossier:
    """One vessel's rows of each table. `cure` has a line for each thing to do."""

    def __init__(
        self,
        basis: RunMetadata,
        rows: Mapping[str, list[Any]],
        cure: list[str],
        on_demand: Mapping[str, pa.Table],
    ) -> None:
        self.basis, self.cure, self._on_demand = basis, cure, on_demand
        self.vessel: Row = rows["vessels"][0]
        self.inputs: Row = rows["inputs"][0]
        self.hull: HullRow = rows["hulls"][0]
        self.ends: dict[str, EndRow] = {row["position"]: row for row in rows["ends"]}
        self.checks: list[CheckLine] = rows["checks"]
        self.formations: list[FormationRow] = rows["formations"]
        self.couplings: list[CouplingRow] = rows["couplings"]
        self.decisions: list[DecisionRow] = rows["decisions"]
        self.options: list[OptionRow] = rows["options"]
        self.amends_other_items = bool(rows.get("other_items"))
        self.all_findings: list[FindingRow] = rows["findings"]
        self.edition = basis.rulebook.editions[self.vessel["edition"]]
        self.codes = {row["code"] for row in self.all_findings}

    @cached_property
    def anchors(self) -> list[Row]:
        return self._rows("anchors")

    @cached_property
    def amendments(self) -> list[AmendmentRow]:
        return self._rows("amendments")

    @cached_property
    def blanks(self) -> list[BlankRow]:
        return self._rows("blanks")

    @cached_property
    def items(self) -> list[ItemRow]:
        return self._rows("items")

    @cached_property
    def other_certificates(self) -> list[Row]:
        """The vessel's rows that do not count, the last issued first."""
        return self._rows("other_certificates")

    def _rows(self, name: str) -> list[Any]:
        if name not in self._on_demand:
            return []
        table, place = self._on_demand[name], self.hull["vessel"]
        return next(by_vessel(rows_of([place], table, table["vessel"].to_numpy()), [place]))

    def findings(self, *codes: str) -> list[FindingRow]:
        """Those with any of these codes."""
        if self.codes.isdisjoint(codes):
            return []
        return [row for row in self.all_findings if row["code"] in codes]

    def address(self, cell: int) -> str:
        """A cell as a spreadsheet names it."""
        return str(addresses(np.array([cell]), self.basis.sheets)[0].as_py() or "")


def span(row: Mapping[str, Any], name: str, scale: float = 1) -> tuple[float, float]:
    """The range that the columns `name` and `name_high` hold."""
    low, high = row[name], row[name + "_high"]
    return (low, high) if scale == 1 else (low * scale, high * scale)


def figure(row: Mapping[str, Any], variant: str, name: str) -> float:
    """One of the columns that a row has for each variant of a draft."""
    return float(row[f"{variant}_{name}"])


class Anchor(Struct, frozen=True, gc=False):
    """One of the two heaviest anchors at an end, and its chain if that is known by diameter."""

    kg: float
    kind: str | None
    reduction_pct: tuple[float, float]
    equivalent: tuple[float, float]
    chain_mm: float
    chain_grade: str | None
    chain_kn: tuple[float, float]


def _columns_of(anchor: str) -> Callable[[Mapping[str, Any]], Any]:
    names = (
        "kg", "type", "reduction", "reduction_high", "equivalent", "equivalent_high", "chain_mm",
        "chain_grade", "chain_kn", "chain_kn_high",
    )  # fmt: skip
    return itemgetter(*(f"{anchor}_{name}" for name in names))


_ANCHORS = _columns_of("first"), _columns_of("second")


def anchors_of(end: Mapping[str, Any]) -> Iterator[Anchor]:
    """The heavier first. One that is not there, or not weighed, has no mass."""
    for columns in _ANCHORS:
        kg, kind, least, most, light, heavy, mm, grade, weak, strong = columns(end)
        yield Anchor(kg, kind, (least * 100, most * 100), (light, heavy), mm, grade, (weak, strong))


@dataclass(frozen=True)
class Batch:
    """The rows of some vessels, which are few enough to be turned into dossiers at once."""

    tables: dict[str, pa.Table]
    places: Sequence[int]
    basis: RunMetadata

    def dossiers(self, wording: Wording) -> Iterator[Dossier]:
        """One for each of its vessels, in their order."""
        part = dict(self.tables)
        on_demand = {name: part.pop(name) for name in _ON_DEMAND if name in part}
        if (changes := on_demand.get("amendments")) is not None:
            others = places_among(changes["item"], OTHER_ITEMS) >= 0
            part["other_items"] = changes.select(["vessel"]).filter(others)
        findings = part["findings"]
        part["findings"] = (
            findings.select(_OF_FINDINGS)
            .append_column("source", all_visible(findings["source"]))
            .append_column("message", messages(findings, wording))
        )
        part["checks"] = check_lines(part["checks"], wording)
        cures = part.pop("cures")
        offered = places_among(cures["option"], _OPTIONS) >= 0
        part["options"] = cures.select(list(OptionRow.__annotations__)).filter(offered)
        within = pa.array(np.searchsorted(self.places, cures["vessel"].to_numpy()))
        cures = cures.set_column(0, "vessel", within)
        texts = cure_texts(cures, len(self.places), self.basis.rulebook, wording)
        rows = (by_vessel(table, self.places) for table in part.values())
        for cure, *of_vessel in zip(texts.to_pylist(), *rows, strict=True):
            own = dict(zip(part, of_vessel, strict=True))
            yield Dossier(self.basis, own, cure.split("\n") if cure else [], on_demand)


def batches(
    tables: Mapping[str, pa.Table], places: Sequence[int], basis: RunMetadata
) -> Iterator[Batch]:
    """`tables` holds `vessels` and the workings. Like `places`, each rises by `vessel`."""
    owners = {name: table["vessel"].to_numpy() for name, table in tables.items()}
    owners["findings"] = owners["findings"][owners["findings"] >= 0]  # the others come last
    is_large = len(owners["vessels"]) > memory.LARGE_FLEET
    most = _AT_ONCE_IN_A_LARGE_FLEET if is_large else _VESSELS_AT_ONCE
    while places:
        shares = min(max(len(places) // _FEWEST_AT_ONCE, 1), _BATCHES_LEFT)
        count = min(len(places) // shares, most)
        some, places = places[:count], places[count:]
        part = {name: rows_of(some, table, owners[name]) for name, table in tables.items()}
        yield Batch(part, some, basis)
