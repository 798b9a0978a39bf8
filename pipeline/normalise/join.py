"""Joins every table to the vessels, and accounts for each row: used, merged or rejected."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table, Texts
from hawse.pipeline.normalise.identity import stated_ids, vessel_ids
from hawse.pipeline.normalise.merge import merge_rows
from hawse.rules.bounds import Flags
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import ENDS


@dataclass
class Join:
    """`ranks` says for each sheet how far it is trusted."""

    ranks: Sequence[int]
    log: FindingLog
    merged: int = 0
    rejected: list[Cells] = field(default_factory=list)
    owners: list["pd.Series[int]"] = field(default_factory=list)

    def run(self, parsed: dict[str, Table], lost_anchors: list[str]) -> dict[str, Table]:
        """`lost_anchors` are the ENIs in rows of a survey that could not be parsed."""
        vessels = self._vessels(parsed["vessels"])
        ids = pd.Index(vessels.texts("vessel_id"), dtype=object)
        tables = {
            kind: self._attach(table, ids)
            for kind, table in parsed.items()
            if kind not in ("vessels", "anchor_tests")
        }
        tests = parsed["anchor_tests"]
        self._reject(tests, np.ones(len(tests), dtype=bool), "row_not_data")
        lost = ids.isin([*lost_anchors, *_followed_by_no_eni(parsed["anchors"])])
        tables["anchors"], vessels = self._surveys(tables["anchors"], vessels, lost)
        formations = tables["formations"] = self._formations(tables["formations"])
        for kind in ("stopping_trials", "evasion_trials"):
            tables[kind] = self._trials(tables[kind], formations)
        tables["decisions"] = self._decisions(tables["decisions"])
        return {"vessels": vessels, **tables}

    def _reject(
        self, table: Table, where: Flags, code: str, name: str = "", typed: Texts | None = None
    ) -> Table:
        self.log.add(code, where, cell=table.cell(name), field=name or None, typed=typed)
        self.rejected.append(table.rows[where])
        return table.take(~where) if where.any() else table

    def _merge(self, table: Table, group: NDArray[np.intp]) -> Table:
        merged = merge_rows(table, group, self.ranks, self.log)
        self.merged += len(table) - len(merged)
        return merged

    def _vessels(self, rows: Table) -> Table:
        ids = vessel_ids(rows)
        group = pd.factorize(ids)[0]
        self.owners.append(pd.Series(group, rows.rows))
        return self._merge(rows.with_values(vessel_id=ids, vessel=group), group)

    def _attach(self, table: Table, ids: "pd.Index[str]") -> Table:
        # Indexing a whole fleet is not free, and most kinds of table are absent.
        known = ids if len(table) else ids[:0]
        table = table.with_values(
            vessel=known.get_indexer(pd.Index(stated_ids(table), dtype=object))
        )
        self.owners.append(pd.Series(table.vessel, table.rows))
        table = self._reject(table, pd.isna(stated_ids(table)), "row_incomplete", "eni")
        return self._reject(table, table.vessel < 0, "row_without_vessel", "eni", stated_ids(table))

    def _surveys(self, anchors: Table, vessels: Table, lost: Flags) -> tuple[Table, Table]:
        """Where a row is lost, the vessel may carry more than is known, and that is marked."""
        unplaced = ~anchors.given("position")
        incomplete = np.tile(lost, (len(ENDS), 1)).astype(float)
        incomplete[:, anchors.vessel[unplaced]] = 1
        anchors = self._reject(anchors, unplaced, "row_incomplete", "position")
        repeated, disputed = _repeated_and_disputed(anchors, self.ranks)
        for at, end in enumerate(ENDS):
            incomplete[at, anchors.vessel[disputed & (anchors.texts("position") == end)]] = 1
        self.merged += int(repeated.sum())
        anchors = self._reject(anchors.take(~repeated), disputed[~repeated], "survey_conflict")
        marks = {f"{end}_survey_incomplete": incomplete[at] for at, end in enumerate(ENDS)}
        return anchors, vessels.with_values(**marks)

    def _formations(self, rows: Table) -> Table:
        """Formations without a number are numbered by size, so that row order decides nothing."""
        if not len(rows):
            return rows
        facts = sorted(name for name in rows.cells if rows.values[name].dtype == float)
        unnamed = np.flatnonzero(~rows.given("formation"))
        keys = [rows.numbers(name)[unnamed] for name in (*facts, "breadth_m", "length_m")]
        unnamed = unnamed[np.lexsort(keys)]
        numbers = pd.Series(unnamed).groupby(rows.vessel[unnamed]).cumcount() + 1
        labels = rows.texts("formation").copy()
        labels[unnamed] = [f"#{number}" for number in numbers]
        group = pd.factorize(_formation_keys(rows.with_values(formation=labels)))[0]
        return self._merge(rows.with_values(formation=labels), group)

    def _trials(self, trials: Table, formations: Table) -> Table:
        """A trial belongs to the formation of its number or, without one, of its size."""
        if not len(trials):
            return trials
        by_number = pd.Index(_formation_keys(formations)).get_indexer(_formation_keys(trials))
        sizes = pd.Series(np.arange(len(formations)), _size_keys(formations))
        by_size = sizes[~sizes.index.duplicated(keep=False)].reindex(_size_keys(trials))
        place = np.where(trials.given("formation"), by_number, by_size.fillna(-1)).astype(np.intp)
        trials = self._reject(
            trials.with_values(place=place), place < 0, "row_without_formation", "formation"
        )
        return trials.with_values(formation=formations.texts("formation")[trials.values["place"]])

    def _decisions(self, decisions: Table) -> Table:
        """A decision needs an end date, and a finding's code unless it is a hardship for all."""
        decisions = self._reject(decisions, ~decisions.given("until"), "row_incomplete", "until")
        codes = np.array([code and code.lower() for code in decisions.texts("code")], dtype=object)
        known = np.array([code in finding_kinds() for code in codes], dtype=bool)
        for_all = ~decisions.given("code") & (decisions.texts("decision") == "hardship")
        return self._reject(
            decisions.with_values(code=codes), ~(known | for_all), "row_incomplete", "code"
        )


def _followed_by_no_eni(anchors: Table) -> list[str]:
    """Where the ENI is typed once for all of a vessel's anchors, the later rows are lost."""
    ids = stated_ids(anchors)
    same_sheet = sheet_of(anchors.rows[1:]) == sheet_of(anchors.rows[:-1])
    return list(ids[:-1][pd.notna(ids[:-1]) & pd.isna(ids[1:]) & same_sheet])


def _repeated_and_disputed(anchors: Table, ranks: Sequence[int]) -> tuple[Flags, Flags]:
    """Two equal rows in one sheet are two anchors; in two sheets they are one survey twice."""
    sheet = sheet_of(anchors.rows)
    if len(np.unique(sheet)) < 2:
        return np.zeros(len(anchors), dtype=bool), np.zeros(len(anchors), dtype=bool)
    facts = {n: anchors.values[n] for n in anchors.cells if n not in ("eni", "vessel_id")}
    rows = pd.DataFrame(
        {
            "end": anchors.vessel * 2 + (anchors.texts("position") == "stern"),
            "sheet": sheet,
            "rank": np.array(ranks)[sheet],
            "said": pd.util.hash_pandas_object(pd.DataFrame(facts), index=False),
        }
    )
    trusted = rows[rows["rank"] == rows.groupby("end")["rank"].transform("min")]
    survey = trusted.groupby(["end", "sheet"])["said"].transform("sum")
    versions = survey.groupby(trusted["end"]).transform("nunique")
    kept = trusted["sheet"] == trusted.groupby("end")["sheet"].transform("min")
    disputed = (versions > 1).reindex(rows.index, fill_value=False).to_numpy()
    return ~kept.reindex(rows.index, fill_value=False).to_numpy() & ~disputed, disputed


def _formation_keys(table: Table) -> "pd.Index[str]":
    """One program writes the number 1 as 01, and another as 1.0."""
    labels = pd.Series(table.texts("formation"), dtype="str").fillna("").str.casefold()
    numbers = labels.str.replace(r"^0*(\d+)([.,]0+)?$", r"\1", regex=True)
    pairs = zip(table.vessel.tolist(), numbers.tolist(), strict=True)
    return pd.Index([f"{vessel} {number}" for vessel, number in pairs], dtype=object)


def _size_keys(table: Table) -> "pd.Index[str]":
    sizes = zip(table.vessel, table.numbers("length_m"), table.numbers("breadth_m"), strict=True)
    return pd.Index([f"{v} {length} {breadth}" for v, length, breadth in sizes], dtype=object)
