"""Gives each row its vessel and its formation, or rejects it with a reason."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register, RowCount, Table
from hawse.pipeline.normalise import formations
from hawse.pipeline.normalise.known_vessels import KnownVessels, named_as
from hawse.rules.bounds import Flags, Texts
from hawse.rules.groups import Groups
from hawse.rules.transition import day
from hawse.validators.fields import OVERALL
from hawse.validators.findings import finding_kinds
from hawse.validators.plausibility import SAME_SIZE
from hawse.validators.vocabulary import ENDS


class Join:
    """`set_aside` has, by kind of table, the ENIs in rows that could not be parsed.

    `files` has the file of each sheet.
    """

    def __init__(
        self,
        parsed: Mapping[str, Table],
        set_aside: Mapping[str, list[str]],
        log: FindingLog,
        files: Sequence[str] = (),
    ) -> None:
        self._log = log
        self.rejected: list[Cells] = []
        self._known = KnownVessels(parsed["vessels"], files)
        self._ids = self._known.ids
        vessels = self._listed(parsed["vessels"])
        self._owners = [pd.Series(vessels.vessel, vessels.rows)]
        self._tables = {"vessels": vessels}
        for kind, table in parsed.items():
            if kind == "anchor_tests":
                self._reject(table, np.ones(len(table), dtype=bool), "row_not_data")
            elif kind != "vessels":
                self._tables[kind] = self._attach(table)
        self._lost = {
            part: self._ids.isin([*set_aside.get(kind, ()), *self._cut_short(parsed[kind])])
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

    def _listed(self, vessels: Table) -> Table:
        place = self._known.places
        typed = named_as(vessels) if (place < 0).any() else None
        vessels = vessels.with_values(vessel=place, vessel_id=self._ids.to_numpy()[place])
        return self._reject(vessels, place < 0, "survey_without_vessel", "eni", typed)

    def _attach(self, table: Table) -> Table:
        table = table.with_values(vessel=self._known.places_of(table))
        self._owners.append(pd.Series(table.vessel, table.rows))
        silent = (table.vessel < 0) & pd.isna(named_as(table))
        table = self._reject(table, silent, "row_incomplete", "eni")
        return self._reject(table, table.vessel < 0, "row_without_vessel", "eni", named_as(table))

    def _cut_short(self, rows: Table) -> list[str]:
        """Where the ENI is typed once for all of a vessel's rows, the later ones are lost."""
        place = self._known.places_of(rows)
        silent = (place < 0) & pd.isna(named_as(rows))
        same_sheet = sheet_of(rows.rows[1:]) == sheet_of(rows.rows[:-1])
        return list(self._ids[place[:-1][(place[:-1] >= 0) & silent[1:] & same_sheet]])

    def _place_anchors(self) -> None:
        anchors = self._tables["anchors"]
        unplaced = ~anchors.given("position")
        undated = np.where(anchors.is_spoiled("surveyed_on"), -np.inf, np.inf)
        days = np.where(anchors.given("surveyed_on"), anchors.numbers("surveyed_on"), undated)
        survey = pd.MultiIndex.from_arrays([anchors.vessel, sheet_of(anchors.rows), days])
        for end in ENDS:
            self._lost[end][anchors.vessel[unplaced]] = True
            # Where no other row has its sheet and day, it may be all of a better survey.
            alone = unplaced & ~survey.isin(survey[anchors.texts("position") == end])
            alone |= unplaced & anchors.is_spoiled("surveyed_on")
            self._lost[f"{end}_survey"] = np.isin(np.arange(len(self._ids)), anchors.vessel[alone])
        self._tables["anchors"] = self._reject(anchors, unplaced, "row_incomplete", "position")

    def _place_in_formations(self) -> None:
        listed = self._tables["formations"] = formations.numbered(self._tables["formations"])
        joints, vessels = self._tables["couplings"], self._tables["vessels"]
        self._tables["couplings"] = joints.with_values(place=formations.place_of(joints, listed))
        own = Groups(vessels.vessel, len(self._ids))
        longest, widest = (own.max(vessels.numbers(name)) * SAME_SIZE for name in OVERALL)
        for kind in ("stopping_trials", "evasion_trials"):
            trials = self._tables[kind]
            place = formations.place_of(trials, listed)
            alone = trials.numbers("length_m") <= longest[trials.vessel]
            as_narrow = trials.numbers("breadth_m") <= widest[trials.vessel]
            alone &= as_narrow | ~trials.on_record("breadth_m")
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
        """A decision needs a finding's code, unless it is on all the gear. It needs no end."""
        for name in ("decision", "until"):  # the word may be "refused"
            decisions = self._reject(decisions, decisions.is_spoiled(name), "row_incomplete", name)
        decisions = decisions.put("until", ~decisions.given("until"), day(date.max))
        codes = np.array([code and code.lower() for code in decisions.texts("code")], dtype=object)
        known = np.array([code in finding_kinds() for code in codes], dtype=bool)
        on_the_gear = np.isin(decisions.texts("decision"), ("hardship", "restrict"))
        for_all = ~decisions.on_record("code") & on_the_gear
        return self._reject(
            decisions.with_values(code=codes), ~(known | for_all), "row_incomplete", "code"
        )
