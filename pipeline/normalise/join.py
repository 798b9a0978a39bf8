"""Gives each row its vessel and its formation, or rejects it with a reason."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register, RowCount, Table
from hawse.pipeline.normalise import formations
from hawse.pipeline.normalise.identity import stated_ids, vessel_ids
from hawse.rules.bounds import Flags, Texts
from hawse.rules.groups import Groups
from hawse.rules.transition import day
from hawse.validators.findings import finding_kinds
from hawse.validators.plausibility import SAME_SIZE
from hawse.validators.vocabulary import ENDS


class Join:
    """`set_aside` has, by kind of table, the ENIs in rows that could not be parsed."""

    def __init__(
        self, parsed: Mapping[str, Table], set_aside: Mapping[str, list[str]], log: FindingLog
    ) -> None:
        self._log = log
        self.rejected: list[Cells] = []
        ids = vessel_ids(parsed["vessels"])
        place, distinct = pd.factorize(ids)
        self._ids = pd.Index(distinct, dtype=object)
        self._owners = [pd.Series(place, parsed["vessels"].rows)]
        self._tables = {"vessels": parsed["vessels"].with_values(vessel_id=ids, vessel=place)}
        for kind, table in parsed.items():
            if kind == "anchor_tests":
                self._reject(table, np.ones(len(table), dtype=bool), "row_not_data")
            elif kind != "vessels":
                self._tables[kind] = self._attach(table)
        self._lost = {
            part: self._ids.isin([*set_aside.get(kind, ()), *_followed_by_no_eni(parsed[kind])])
            for part, kind in (*((end, "anchors") for end in ENDS), ("formations", "formations"))
        }
        self._place_anchors()
        self._place_in_formations()
        self._tables["decisions"] = self._decisions(self._tables["decisions"])

    def register(
        self, sheets: list[tuple[str, str]], rows: RowCount, rejected: dict[int, list[str]]
    ) -> Register:
        """The joined tables, with the account of all rows."""
        count, owners = len(self._ids), pd.concat(self._owners)
        return Register(self._tables, count, self._lost, sheets, self._log, rows, rejected, owners)

    def _reject(
        self, table: Table, where: Flags, code: str, name: str = "", typed: Texts | None = None
    ) -> Table:
        self._log.add(code, where, cell=table.cell(name), field=name or None, typed=typed)
        self.rejected.append(table.rows[where])
        return table.take(~where) if where.any() else table

    def _attach(self, table: Table) -> Table:
        # Indexing a whole fleet is not free, and most kinds of table are absent.
        known = self._ids if len(table) else self._ids[:0]
        table = table.with_values(
            vessel=known.get_indexer(pd.Index(stated_ids(table), dtype=object))
        )
        self._owners.append(pd.Series(table.vessel, table.rows))
        table = self._reject(table, pd.isna(stated_ids(table)), "row_incomplete", "eni")
        return self._reject(table, table.vessel < 0, "row_without_vessel", "eni", stated_ids(table))

    def _place_anchors(self) -> None:
        anchors = self._tables["anchors"]
        unplaced = ~anchors.given("position")
        days = np.nan_to_num(anchors.numbers("surveyed_on"), nan=-1)
        survey = pd.MultiIndex.from_arrays([anchors.vessel, sheet_of(anchors.rows), days])
        for end in ENDS:
            self._lost[end][anchors.vessel[unplaced]] = True
            # Where no other row has its sheet and day, it may be all of a better survey.
            alone = unplaced & ~survey.isin(survey[anchors.texts("position") == end])
            self._lost[f"{end}_survey"] = np.isin(np.arange(len(self._ids)), anchors.vessel[alone])
        self._tables["anchors"] = self._reject(anchors, unplaced, "row_incomplete", "position")

    def _place_in_formations(self) -> None:
        listed = self._tables["formations"] = formations.numbered(self._tables["formations"])
        joints, vessels = self._tables["couplings"], self._tables["vessels"]
        self._tables["couplings"] = joints.with_values(place=formations.place_of(joints, listed))
        own_length = Groups(vessels.vessel, len(self._ids)).max(vessels.numbers("length_m"))
        for kind in ("stopping_trials", "evasion_trials"):
            trials = self._tables[kind]
            place = formations.place_of(trials, listed)
            alone = trials.numbers("length_m") <= own_length[trials.vessel] * SAME_SIZE
            alone |= trials.numbers("single_vessel") == 1
            # A trial with a formation that is not listed shows that there is one.
            lost = trials.take((place < 0) & ~alone)
            self._lost["formations"][lost.vessel] = True
            if kind == "stopping_trials" and len(lost):
                self._tables["formations"] = formations.with_lost_trials(listed, lost)
            self._tables[kind] = self._reject(
                trials.with_values(place=place), place < 0, "row_without_formation", "formation"
            )

    def _decisions(self, decisions: Table) -> Table:
        """A decision needs a finding's code, unless it is a hardship for all. It needs no end."""
        unread = decisions.is_spoiled("until")
        decisions = self._reject(decisions, unread, "row_incomplete", "until")
        decisions = decisions.put("until", ~decisions.given("until"), day(date.max))
        codes = np.array([code and code.lower() for code in decisions.texts("code")], dtype=object)
        known = np.array([code in finding_kinds() for code in codes], dtype=bool)
        for_all = ~decisions.on_record("code") & (decisions.texts("decision") == "hardship")
        return self._reject(
            decisions.with_values(code=codes), ~(known | for_all), "row_incomplete", "code"
        )


def _followed_by_no_eni(rows: Table) -> list[str]:
    """Where the ENI is typed once for all of a vessel's rows, the later ones are lost."""
    ids = stated_ids(rows)
    same_sheet = sheet_of(rows.rows[1:]) == sheet_of(rows.rows[:-1])
    return list(ids[:-1][pd.notna(ids[:-1]) & pd.isna(ids[1:]) & same_sheet])
