"""Chooses the certificate that counts for each vessel, and the vessels that are left out."""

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
class CertificateChoice:
    """The decision on each row of the table of vessels."""

    # Why the row does not count, or None if it counts.
    reason: Texts
    # The row describes its vessel, but the certificate in it is not the one that counts.
    hull_only: Flags
    left_out: Flags
    # The one row of each left-out vessel whose reason is reported.
    gives_reason: Flags


def describes_hull(rows: Table) -> Flags:
    """Return which rows describe a vessel, unlike the rows of a mere list of documents."""
    return rows.on_record("length_m") | rows.on_record("length_overall_m")


def choose_certificates(
    rows: Table,
    vessel: RowIndex,
    today: float,
    ranks: Sequence[int],
    columns: Mapping[int, frozenset[str]],
) -> CertificateChoice:
    """Decide for each row of the vessels whether it counts on the day `today`.

    `vessel` numbers each row's vessel. `ranks` and `columns` give each sheet's rank and its fields.
    """
    certificates = _CertificateRows(rows, vessel, today)
    eligible = certificates.eligible()
    ending = certificates.terminating(eligible)
    terminated = certificates.any_in_vessel(ending)

    rank = np.array(ranks, dtype=np.intp)[sheet_of(rows.rows)]
    replacement = certificates.replacements(eligible, rank)
    replaced = replacement >= 0
    # An old row stays for what only its sheet has, such as a hull beside a list of certificates.
    hull_only = replaced & _has_other_columns(certificates.sheet, replacement, columns)
    counts = (eligible & ~replaced) | hull_only
    # A vessel that has only a provisional certificate or an application is still in the fleet.
    spare = certificates.in_force & ~certificates.ordinary & certificates.hull
    stand_in = certificates.last_issued(
        spare & ~certificates.any_in_vessel(counts & certificates.hull)
    )
    counts |= stand_in

    described = certificates.any_in_vessel(
        counts & certificates.hull
    ) | ~certificates.any_in_vessel(certificates.hull)
    # A list of documents may be all that the register has of a vessel.
    only_documents = (
        certificates.in_force
        & ~certificates.ordinary
        & ~certificates.any_in_vessel(certificates.hull)
    )
    stand_in |= certificates.last_issued(
        only_documents & ~certificates.any_in_vessel(counts & certificates.listed)
    )
    counts |= stand_in
    stays = certificates.any_in_vessel(counts & certificates.listed) & described & ~terminated
    left_out = ~stays & certificates.any_in_vessel(certificates.listed)
    counts &= ~left_out

    gives_reason = certificates.last_issued(
        left_out & ~counts & certificates.listed, first=np.select([ending, ~eligible], [0, 1], 2)
    )
    reason = np.where(counts, np.array(None), certificates.reasons())
    return CertificateChoice(reason, (hull_only | stand_in) & counts, left_out, gives_reason)


def _has_other_columns(
    sheet: RowIndex, replacement: RowIndex, columns: Mapping[int, frozenset[str]]
) -> Flags:
    """Return where a row's sheet has a column that the sheet of its replacement lacks."""
    codes, pairs = pd.MultiIndex.from_arrays([sheet, sheet[replacement]]).factorize()
    has_more = np.array([not columns[old] <= columns[new] for old, new in pairs], dtype=bool)
    return np.asarray(has_more[codes])


class _CertificateRows:
    """The rows of the table of vessels, with what each says about its own validity."""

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
        self.not_yet = self.state.not_yet | ((self.earliest > today) & self.any_in_vessel(begun))
        # "Scrapped", with a date after the as-of date, has not happened yet.
        self.closed = (self.status == "withdrawn") | (self.status == "ended")
        self.closed &= ~(rows.numbers(DELETED_ON) > today)
        self.deregistered = self.state.deleted & rows.given(DELETES_VESSEL)
        self.marked_old = self.state.not_current | (self.status == "superseded")
        self.void = self.state.deleted | self.not_yet | self.closed
        self.in_force = ~self.void & ~self.state.ran_out & ~self.marked_old

    def any_in_vessel(self, holds: Flags) -> Flags:
        """Return for each row whether `holds` is true for any row of the same vessel."""
        return np.asarray(self.groups.any(holds)[self.vessel])

    def last_issued(self, among: Flags, first: RowIndex | None = None) -> Flags:
        """Mark each vessel's last issued row `among` these. A lower `first` wins over the date."""
        keys = [] if first is None else [first]
        chosen = self.groups.first(among, *keys, -np.nan_to_num(self.earliest))
        return np.isin(np.arange(len(among)), chosen)

    def eligible(self) -> Flags:
        """Return the rows that count unless a later certificate replaces them."""
        eligible = self.in_force & self.ordinary
        # On an earlier as-of date, the row that was current then is marked as old by now.
        has_future_row = self.any_in_vessel(self.not_yet & self.ordinary & ~self.state.deleted)
        was_current = self.ordinary & self.marked_old & ~self.void & ~self.state.ran_out
        eligible |= was_current & has_future_row & ~self._any_in_sheet(eligible)
        # A row that ends only because its certificate has lapsed does not take its vessel along.
        ends, expires = self.rows.numbers("valid_to"), self.rows.numbers("certificate_expires")
        lapsed = (ends == expires) | ~self.rows.on_record("certificate_expires")
        lapsed &= self.state.ran_out & self.ordinary & self.hull & ~self.void & ~self.marked_old
        return np.asarray(eligible | (lapsed & ~self.any_in_vessel(eligible & self.hull)))

    def terminating(self, eligible: Flags) -> Flags:
        """Return the withdrawn or ended rows that no later certificate of their vessel follows."""
        erased = np.isneginf(self.rows.numbers(DELETED_ON)) & ~self.deregistered
        ending = (self.closed | self.deregistered) & self.ordinary & ~self.not_yet & ~erased
        if not ending.any():
            return np.asarray(ending)
        # A row that says nothing of its status yields to one of the same day that does.
        has_status = self.rows.on_record("certificate_status") | self.rows.given("is_current")
        has_status |= self.rows.given(DELETES_VESSEL)
        day = np.where(has_status, self.latest, self.earliest - 1)
        competing = eligible & self.is_certificate & (has_status | np.isfinite(self.earliest))
        last_day, starts = self._greatest(day, competing), self.rows.period("valid_from")
        # The ending row may be a later version of the certificate that another row calls valid.
        amends = (last_day == self.earliest) & (starts.low > self._greatest(starts.high, competing))
        outlived = (last_day >= self.earliest) & ~amends
        # An undated row speaks of the vessel itself, and only its own sheet can contradict it.
        undated = ~np.isfinite(self.earliest) & ~self.is_certificate
        outlived = np.where(
            undated, self._any_in_sheet(eligible), outlived & self.any_in_vessel(competing)
        )
        # A row that was closed is history, if the vessel has an open one.
        history = (self.state.ran_out | self.state.not_current) & self._any_in_sheet(eligible)
        return np.asarray(ending & ~outlived & ~history)

    def replacements(self, eligible: Flags, rank: RowIndex) -> RowIndex:
        """Return for each eligible row the position of the newer row that replaces it, or -1.

        Sources of different rank do not replace each other: the ranking decides between them.
        """
        # A document of an unknown kind may be no successor of the certificate at all.
        among = eligible & self.listed & ~self.rows.is_invalid("certificate_kind")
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
        """Return the reason to report for each row, in case it does not count."""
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
        """Return for each row the greatest value in its vessel's rows `among` these."""
        return self.groups.max(np.where(among, values, -np.inf))[self.vessel]

    def _by_vessel_and(self, scope: RowIndex) -> Groups:
        """Group the rows by vessel and by `scope`, such as their sheet or their rank."""
        codes, distinct = pd.factorize(self.vessel * (int(scope.max(initial=0)) + 1) + scope)
        return Groups(codes, len(distinct))

    def _any_in_sheet(self, holds: Flags) -> Flags:
        """Return for each row whether `holds` is true for a row of its vessel in the same sheet."""
        group = self._by_vessel_and(self.sheet)
        return np.asarray(group.any(holds)[group.parent_row])
