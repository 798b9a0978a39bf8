"""Joins the parsed tables into a register, and rejects the rows that cannot be joined."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, row_of, sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Register, RowCount, Table
from hawse.pipeline.normalise.join import formations
from hawse.pipeline.normalise.join.identity import KnownVessels, vessel_references
from hawse.pipeline.normalise.join.lost_rows import LostRows, invalidate_contested
from hawse.pipeline.read import Sheet
from hawse.rules.bounds import Flags, Texts
from hawse.rules.transition import day
from hawse.validators.fields import OVERALL, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.plausibility import SAME_SIZE
from hawse.validators.vocabulary import ENDS

# The keys of `Register.lost`.
_LOST_PARTS = (*ENDS, *(f"{end}_survey" for end in ENDS), "formations")
_FORMATION_TABLES = ("formations", "couplings", "stopping_trials", "evasion_trials")


def _survey_keys(anchors: Table) -> pd.MultiIndex:
    """Return the vessel, the sheet and the survey date of each anchor."""
    undated = np.where(anchors.is_invalid("surveyed_on"), -np.inf, np.inf)
    days = np.where(anchors.given("surveyed_on"), anchors.numbers("surveyed_on"), undated)
    return pd.MultiIndex.from_arrays([anchors.vessel, sheet_of(anchors.rows), days])


class Join:
    """Gives each row its vessel and its formation, or rejects it with a finding.

    `set_aside` has, by kind of table, the ENIs in rows that could not be parsed. `files` has the
    file name of each sheet, and `sheets` have the ENIs as they were typed.
    """

    def __init__(
        self,
        parsed: Mapping[str, Table],
        set_aside: Mapping[str, list[str]],
        log: FindingLog,
        files: Sequence[str] = (),
        sheets: Sequence[Sheet] = (),
    ) -> None:
        self._log = log
        self.rejected: list[Cells] = []
        self._known = KnownVessels(parsed["vessels"], files)
        self._ids = self._known.ids
        self._lost = {part: np.zeros(len(self._ids), dtype=bool) for part in _LOST_PARTS}
        placed = {
            kind: table.with_values(
                vessel=self._known.places if kind == "vessels" else self._known.places_of(table)
            )
            for kind, table in parsed.items()
        }
        tests = placed.pop("anchor_tests")
        self._reject(tests, np.ones(len(tests), dtype=bool), "row_not_data")
        self._vessel_by_row = [pd.Series(table.vessel, table.rows) for table in placed.values()]
        finder = LostRows(placed["vessels"], self._ids, sheets)
        self._tables = {kind: self._rows_with_vessel(table) for kind, table in placed.items()}
        lost = {kind: finder.candidates(table) for kind, table in placed.items()}
        del lost["events"]  # no figure depends on an event, so a lost one leaves nothing open
        for kind, rows in lost.items():
            self._log.add("row_may_be_lost", rows.vessel >= 0, vessel=rows.vessel, cell=rows.rows)
            self._tables[kind] = invalidate_contested(self._tables[kind], rows)
        for kind in _FORMATION_TABLES:
            self._lost["formations"][lost[kind].vessel] = True
            self._lost["formations"] |= self._ids.isin(set_aside.get(kind, ()))
        for end in ENDS:
            self._lost[end] |= self._ids.isin(set_aside.get("anchors", ()))
        self._assign_anchors_to_ends(lost["anchors"], lost["vessels"])
        self._assign_formations(lost["stopping_trials"])
        self._tables["decisions"] = self._valid_decisions(self._tables["decisions"])
        self._tables["events"] = self._valid_events(self._tables["events"])

    def register(
        self, sheets: list[tuple[str, str]], rows: RowCount, rejected: dict[int, list[str]]
    ) -> Register:
        """Return the joined tables as a register, with the given counts and rejected rows."""
        count, vessel_by_row = len(self._ids), pd.concat(self._vessel_by_row)
        return Register(
            self._tables, count, self._lost, sheets, self._log, rows, rejected, vessel_by_row
        )

    def _reject(
        self, table: Table, where: Flags, code: str, name: str = "", typed: Texts | None = None
    ) -> Table:
        """Log the rows `where` under `code`, blaming the field `name`, and return the rest."""
        # A nested row has its ENI from another row's cell, but the reason must name its own row.
        cells = np.where(row_of(table.cell(name)) == table.rows, table.cell(name), table.rows)
        self._log.add(code, where, cell=cells, field=name or None, typed=typed)
        self.rejected.append(table.rows[where])
        return table.take(~where) if where.any() else table

    def _rows_with_vessel(self, table: Table) -> Table:
        """Reject the rows whose vessel was not found, and return the others."""
        if table.kind == "vessels":
            typed = vessel_references(table) if (table.vessel < 0).any() else None
            table = table.with_values(vessel_id=self._ids.to_numpy()[table.vessel])
            return self._reject(table, table.vessel < 0, "survey_without_vessel", "eni", typed)
        unidentified = (table.vessel < 0) & pd.isna(vessel_references(table))
        table = self._reject(table, unidentified, "row_incomplete", "eni")
        return self._reject(
            table, table.vessel < 0, "row_without_vessel", "eni", vessel_references(table)
        )

    def _assign_anchors_to_ends(self, lost_anchors: Table, lost_vessels: Table) -> None:
        """Reject anchors without an end and repeated lists, and note which ends may lack a row."""
        anchors = self._tables["anchors"]
        unplaced = ~anchors.given("position")
        lost = Table.stack("anchors", [anchors.take(unplaced), lost_anchors])
        anchors = self._reject(anchors, unplaced, "row_incomplete", "position")
        repeated = _repeated_anchors(anchors)
        for end in ENDS:
            here = anchors.texts("position") == end
            rows = lost.take(~lost.given("position") | (lost.texts("position") == end))
            # If no other row has the same sheet and date, the rejected row may be a whole, newer
            # survey.
            alone = ~_survey_keys(rows).isin(_survey_keys(anchors)[here]) | rows.is_invalid(
                "surveyed_on"
            )
            surveyed = lost_vessels.vessel[lost_vessels.on_record(f"{end}_anchor_kg")]
            self._lost[end][[*rows.vessel, *surveyed, *anchors.vessel[repeated & here]]] = True
            self._lost[f"{end}_survey"][[*rows.vessel[alone], *surveyed]] = True
        self._tables["anchors"] = self._reject(anchors, repeated, "anchor_maybe_repeated")

    def _assign_formations(self, lost_trials: Table) -> None:
        """Give each formation, coupling and trial its formation, and reject trials without one."""
        listed = self._tables["formations"] = formations.with_formation_index(
            self._tables["formations"]
        )
        joints, vessels = self._tables["couplings"], self._tables["vessels"]
        self._tables["couplings"] = joints.with_values(
            place=formations.find_formations(joints, listed)
        )
        by_vessel = Groups(vessels.vessel, len(self._ids))
        longest, widest = (by_vessel.max(vessels.numbers(name)) * SAME_SIZE for name in OVERALL)
        for kind in ("stopping_trials", "evasion_trials"):
            trials = self._tables[kind]
            place = formations.find_formations(trials, listed)
            alone = trials.numbers("length_m") <= longest[trials.vessel]
            as_narrow = trials.numbers("breadth_m") <= widest[trials.vessel]
            alone &= as_narrow | ~trials.on_record("breadth_m")
            alone |= trials.numbers("single_vessel") == 1
            # A trial with a formation that is not listed shows that there is one.
            lost = trials.take((place < 0) & ~alone)
            self._lost["formations"][lost.vessel] = True
            if kind == "stopping_trials" and (len(lost) or len(lost_trials)):
                lost = Table.stack(kind, [lost, lost_trials])
                self._tables["formations"] = formations.with_lost_trials(listed, lost)
            self._tables[kind] = self._reject(
                trials.with_values(place=place), place < 0, "row_without_formation", "formation"
            )

    def _valid_decisions(self, decisions: Table) -> Table:
        """Reject incomplete decisions, and give the others an end date and a lower-case code.

        A decision needs a finding's code, unless it covers all the gear. Without an end date it
        never ends.
        """
        for name in ("decision", "until"):  # the word may be "refused"
            decisions = self._reject(decisions, decisions.is_invalid(name), "row_incomplete", name)
        decisions = decisions.put("until", ~decisions.given("until"), day(date.max))
        codes = np.array([code and code.lower() for code in decisions.texts("code")], dtype=object)
        known = np.array([code in finding_kinds() for code in codes], dtype=bool)
        on_the_gear = np.isin(
            decisions.texts("decision"), ("hardship", "restrict", "restriction_withdrawn")
        )
        for_all = ~decisions.on_record("code") & on_the_gear
        return self._reject(
            decisions.with_values(code=codes), ~(known | for_all), "row_incomplete", "code"
        )

    def _valid_events(self, events: Table) -> Table:
        """Reject the events that do not say what happened, or when.

        A signature whose code is unreadable is rejected too: without a code it would count for
        any entries.
        """
        for name in ("event", "event_on"):
            events = self._reject(events, ~events.given(name), "row_incomplete", name)
        return self._reject(events, events.is_invalid("pages"), "row_incomplete", "pages")


def _repeated_anchors(anchors: Table) -> Flags:
    """Return the anchors under a vessel's later records, if all its records list the same anchors.

    A join with a third table, such as the owners, repeats a vessel's whole list of anchors.
    """
    record = row_of(anchors.cell("eni"))
    nested = np.flatnonzero(record != anchors.rows)
    repeated = np.zeros(len(anchors), dtype=bool)
    if not len(nested):
        return repeated
    names = [name for name in table_kinds()["anchors"].columns if name in anchors]
    content = anchors.frame[names].iloc[nested].reset_index(drop=True)
    rows = pd.DataFrame(
        {
            "vessel": anchors.vessel[nested],
            "sheet": sheet_of(anchors.rows[nested]),
            "record": record[nested],
            "anchor": pd.util.hash_pandas_object(content, index=False),
        }
    )
    rows["list"] = rows.groupby(["sheet", "record"])["anchor"].transform("sum")
    of_vessel = rows.groupby(["vessel", "sheet"])
    all_alike = of_vessel["list"].transform("nunique") == 1
    repeated[nested] = all_alike & (rows["record"] != of_vessel["record"].transform("min"))
    return repeated
