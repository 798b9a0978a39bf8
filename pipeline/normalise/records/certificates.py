"""Which of a vessel's rows hold the certificate that counts, and which vessels are left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import in_register
from hawse.pipeline.normalise.records.columns import DELETED_ON, DELETES_VESSEL, LAPSED
from hawse.pipeline.normalise.records.periods import RowState, first_reason
from hawse.rules.bounds import Flags, Floats, RowIndex, Texts


@dataclass(frozen=True, eq=False)
class Choice:
    """The decision on each row of the table of vessels."""

    # Why the row does not count, or None if it counts.
    reason: Texts
    # The row describes its vessel, but the certificate in it is not the one that counts.
    hull_only: Flags
    left_out: Flags
    # The one row of each left-out vessel that says why.
    says_why: Flags


def describes_hull(rows: Table) -> Flags:
    """The rows that describe a vessel, unlike those of a mere list of documents."""
    return rows.on_record("length_m") | rows.on_record("length_overall_m")


def choose_certificates(
    rows: Table,
    vessel: RowIndex,
    today: float,
    ranks: Sequence[int],
    columns: Mapping[int, frozenset[str]],
) -> Choice:
    """Decide on each row. `ranks` and `columns` give each sheet's rank and the fields it has."""
    versions = _Versions(rows, vessel, today)
    standing = versions.standing()
    ending = versions.ending(standing)
    terminated = versions.of_any_row(ending)

    rank = np.array(ranks, dtype=np.intp)[sheet_of(rows.rows)]
    replacement = versions.replacements(standing, rank)
    replaced = replacement >= 0
    # An old row stays for what only its sheet has, such as a hull beside a list of certificates.
    hull_only = replaced & _has_other_columns(versions.sheet, replacement, columns)
    counts = (standing & ~replaced) | hull_only
    # A vessel that has only a provisional certificate or an application is still in the fleet.
    spare = versions.in_force & ~versions.ordinary & versions.hull
    stand_in = versions.last(spare & ~versions.of_any_row(counts & versions.hull))
    counts |= stand_in

    described = versions.of_any_row(counts & versions.hull) | ~versions.of_any_row(versions.hull)
    # A list of documents may be all that the register has of a vessel.
    only_documents = versions.in_force & ~versions.ordinary & ~versions.of_any_row(versions.hull)
    stand_in |= versions.last(only_documents & ~versions.of_any_row(counts & versions.listed))
    counts |= stand_in
    stays = versions.of_any_row(counts & versions.listed) & described & ~terminated
    left_out = ~stays & versions.of_any_row(versions.listed)
    counts &= ~left_out

    says_why = versions.last(
        left_out & ~counts & versions.listed, first=np.select([ending, ~standing], [0, 1], 2)
    )
    reason = np.where(counts, np.array(None), versions.reasons())
    return Choice(reason, (hull_only | stand_in) & counts, left_out, says_why)


def _has_other_columns(
    sheet: RowIndex, replacement: RowIndex, columns: Mapping[int, frozenset[str]]
) -> Flags:
    """Where a row's sheet has a column that the sheet of its replacement lacks."""
    codes, pairs = pd.MultiIndex.from_arrays([sheet, sheet[replacement]]).factorize()
    has_more = np.array([not columns[old] <= columns[new] for old, new in pairs], dtype=bool)
    return np.asarray(has_more[codes])


class _Versions:
    """The rows of the table of vessels, with what each one says of itself."""

    def __init__(self, rows: Table, vessel: RowIndex, today: float) -> None:
        self.rows, self.vessel, self.sheet = rows, vessel, sheet_of(rows.rows)
        self.groups = Groups(vessel, int(vessel.max(initial=-1)) + 1)
        self.listed = in_register(rows)
        self.hull = describes_hull(rows) & self.listed
        self.state = RowState.of(rows, vessel, today)

        self.status, kind = rows.texts("certificate_status"), rows.texts("certificate_kind")
        self.other_kind = rows.given("certificate_kind") & (kind != "ordinary")
        self.ordinary = ~self.other_kind & (self.status != "pending")
        self.is_certificate = np.any([rows.on_record(name) for name in CERTIFICATE], axis=0)
        self.is_certificate &= self.listed & self.ordinary

        issued = rows.period("certificate_issued")
        dated, starts = rows.given("certificate_issued"), rows.period("valid_from")
        self.earliest = np.where(dated, issued.low, starts.low)
        self.latest = np.where(dated, issued.high, starts.high)

        # A vessel's only certificate stays, whatever its date: the date may be a typing error.
        begun = self.is_certificate & ~self.state.deleted & (self.earliest <= today)
        self.not_yet = self.state.not_yet | ((self.earliest > today) & self.of_any_row(begun))
        # "Scrapped", with a date after the as-of date, has not happened yet.
        self.closed = (self.status == "withdrawn") | (self.status == "ended")
        self.closed &= ~(rows.numbers(DELETED_ON) > today)
        self.deregistered = self.state.deleted & rows.given(DELETES_VESSEL)
        self.marked_old = self.state.not_current | (self.status == "superseded")
        self.void = self.state.deleted | self.not_yet | self.closed
        self.in_force = ~self.void & ~self.state.ran_out & ~self.marked_old

    def of_any_row(self, holds: Flags) -> Flags:
        """For each row, whether this holds for some row of its vessel."""
        return np.asarray(self.groups.any(holds)[self.vessel])

    def last(self, among: Flags, first: RowIndex | None = None) -> Flags:
        """Of these rows, the last issued of each vessel. A lower `first` goes before the date."""
        keys = [] if first is None else [first]
        chosen = self.groups.first(among, *keys, -np.nan_to_num(self.earliest))
        return np.isin(np.arange(len(among)), chosen)

    def standing(self) -> Flags:
        """The rows that count, unless a later certificate has replaced them."""
        standing = self.in_force & self.ordinary
        # On an earlier as-of date, the row that was current then is marked as old by now.
        awaited = self.of_any_row(self.not_yet & self.ordinary & ~self.state.deleted)
        was_current = self.ordinary & self.marked_old & ~self.void & ~self.state.ran_out
        standing |= was_current & awaited & ~self._in_own_sheet(standing)
        # A row that ends only because its certificate has lapsed does not take its vessel along.
        ends, expires = self.rows.numbers("valid_to"), self.rows.numbers("certificate_expires")
        lapsed = (ends == expires) | ~self.rows.on_record("certificate_expires")
        lapsed &= self.state.ran_out & self.ordinary & self.hull & ~self.void & ~self.marked_old
        return np.asarray(standing | (lapsed & ~self.of_any_row(standing & self.hull)))

    def ending(self, standing: Flags) -> Flags:
        """The withdrawn and ended rows that no other certificate of their vessel outlives."""
        erased = np.isneginf(self.rows.numbers(DELETED_ON)) & ~self.deregistered
        ending = (self.closed | self.deregistered) & self.ordinary & ~self.not_yet & ~erased
        if not ending.any():
            return np.asarray(ending)
        # A row that says nothing of its status yields to one of the same day that does.
        has_status = self.rows.on_record("certificate_status") | self.rows.given("is_current")
        has_status |= self.rows.given(DELETES_VESSEL)
        day = np.where(has_status, self.latest, self.earliest - 1)
        competing = standing & self.is_certificate & (has_status | np.isfinite(self.earliest))
        last_day, starts = self._greatest(day, competing), self.rows.period("valid_from")
        # The ending row may be a later version of the certificate that another row calls valid.
        amends = (last_day == self.earliest) & (starts.low > self._greatest(starts.high, competing))
        outlived = (last_day >= self.earliest) & ~amends
        # An undated row speaks of the vessel itself, and only its own sheet can contradict it.
        undated = ~np.isfinite(self.earliest) & ~self.is_certificate
        outlived = np.where(
            undated, self._in_own_sheet(standing), outlived & self.of_any_row(competing)
        )
        # A row that was closed is history, if the vessel has an open one.
        history = (self.state.ran_out | self.state.not_current) & self._in_own_sheet(standing)
        return np.asarray(ending & ~outlived & ~history)

    def replacements(self, standing: Flags, rank: RowIndex) -> RowIndex:
        """For each standing row, the row that replaces it, or -1.

        Sources of different rank do not replace each other: the ranking decides between them.
        """
        # A document of an unknown kind may be no successor of the certificate at all.
        among = standing & self.listed & ~self.rows.is_invalid("certificate_kind")
        starts = self.rows.period("valid_from")
        valid = np.where(self.rows.numbers(LAPSED) == 1, 0.0, 1.0)
        replacement = np.full(len(among), -1, dtype=np.intp)
        for scope, earliest, latest in (
            (rank, self.earliest, self.latest),
            # Two versions of one certificate have the same issue date.
            (self.sheet, starts.low, starts.high),
            (self.sheet, valid, valid),
        ):
            group = self._by_vessel_and(scope)
            newest = group.first(among & (replacement < 0), -earliest)[group.parent_row]
            older = among & (replacement < 0) & (newest >= 0) & (latest < earliest[newest])
            replacement[older] = newest[older]
        return replacement

    def reasons(self) -> Texts:
        """Why each row would not count."""
        return first_reason(
            other_certificate=self.other_kind,
            withdrawn=self.closed & (self.status == "withdrawn"),
            ended=self.closed | self.deregistered,
            deleted=self.state.deleted,
            pending=self.status == "pending",
            not_yet=self.not_yet,
            superseded=np.ones(len(self.rows), dtype=bool),
        )

    def _greatest(self, values: Floats, among: Flags) -> Floats:
        return self.groups.max(np.where(among, values, -np.inf))[self.vessel]

    def _by_vessel_and(self, scope: RowIndex) -> Groups:
        codes, distinct = pd.factorize(self.vessel * (int(scope.max(initial=0)) + 1) + scope)
        return Groups(codes, len(distinct))

    def _in_own_sheet(self, holds: Flags) -> Flags:
        """For each row, whether this holds for some row of its vessel in the same sheet."""
        group = self._by_vessel_and(self.sheet)
        return np.asarray(group.any(holds)[group.parent_row])
