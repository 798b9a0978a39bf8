"""Who says what of the gear at one end: the vessel's columns, and surveys of anchors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.sources.source_rows import UNDATED_TABLE, SourceRows, Standing
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import table_kinds
from hawse.validators.inputs import other_value

_NOT_OF_AN_ANCHOR = ("eni", "vessel_id", "position", "count", "surveyed_on", "surveyor")
# The claims on the number and the masses, by their column in the table of vessels.
_OF_ALL = {"count": "anchor_count", "mass_kg": "anchor_kg", "heavier_kg": "heavier_anchor_kg"}
# No vessel carries more anchors at one end, and the work of ranking them grows with their cube.
MOST_ANCHORS_AT_AN_END = 12
# In all of one vessel's surveys together. Fifty yearly surveys of four anchors fit.
MOST_ANCHORS_ON_RECORD = 200


def details() -> list[str]:
    """The fields of one anchor, but for its mass."""
    others = (*_NOT_OF_AN_ANCHOR, "mass_kg")
    return [name for name in table_kinds()["anchors"].columns if name not in others]


@dataclass(frozen=True, eq=False)
class Surveys:
    """A survey is what one sheet says of one end of a vessel on one day. One row an anchor."""

    anchors: Table
    standing: Standing
    # For each row of the input: no other survey repeats it or beats it.
    in_use: Flags
    # For each vessel: it has more anchors than the limits allow, so none of its rows is used.
    over_limit: Flags

    @classmethod
    def of(cls, rows: Table, ranks: Sequence[int], vessels: int, log: FindingLog) -> "Surveys":
        """Two equal rows in one sheet are two anchors; in two sheets they are one survey twice."""
        standing = Standing.of(rows, ranks)
        end = rows.vessel * 2 + (rows.texts("position") == "stern")
        # Nothing says with which others a row of unreadable date belongs.
        undatable = rows.is_invalid("surveyed_on")
        alone = np.where(undatable, rows.rows, 0)
        survey = _numbered(end, sheet_of(rows.rows), standing.since, standing.until, alone)
        own, ends = Groups(survey, len(rows)), Groups(end, 2 * vessels)
        in_sheet = Groups(_numbered(end, sheet_of(rows.rows)), len(rows))
        incomplete = own.any(rows.is_invalid("count"))[survey]
        incomplete |= (in_sheet.any(undatable) & (in_sheet.size() > 1))[in_sheet.parent_row]
        over_limit = _over_limit(rows, own, vessels, log)
        fresh = ~over_limit[rows.vessel]
        incomplete[fresh] |= _overlap(survey[fresh], in_sheet.parent_row[fresh], standing[fresh])

        if len(np.unique(survey)) > len(np.unique(end)):
            said = _fingerprints(rows).groupby(survey).transform("sum").to_numpy()
            alike = _numbered(end, said, standing.rank, standing.since, standing.until, alone)
            fresh &= survey == Groups(alike, len(rows)).min(survey)[alike]
        in_use = SourceRows(rows, ends, standing).best_ranked(fresh)
        rivals = ends.max(np.where(in_use, survey, -1)) > ends.min(np.where(in_use, survey, np.inf))
        log.add("survey_conflict", in_use & rivals[end], cell=rows.rows)
        beside_dated = in_sheet.any(in_use & rows.given("surveyed_on"))[in_sheet.parent_row]
        undated = beside_dated & (standing.until == UNDATED_TABLE)
        log.add("survey_undated", undated, cell=rows.rows)
        # A date that was typed only once may be meant for the rows beside it too.
        of_vessel = Groups(_numbered(rows.vessel, sheet_of(rows.rows)), len(rows))
        typed_once = (of_vessel.size(rows.given("surveyed_on")) == 1)[of_vessel.parent_row]
        incomplete |= in_use & typed_once & in_sheet.any(undated)[in_sheet.parent_row]

        kept = np.flatnonzero(fresh)[np.argsort(survey[fresh], kind="stable")]
        kept = kept[repeated(np.nan_to_num(rows.numbers("count")[kept], nan=1))[0]]
        marked = rows.with_values(survey=survey.astype(float), incomplete=incomplete.astype(float))
        return cls(marked.take(kept), standing[kept], in_use, over_limit)


@dataclass(frozen=True, eq=False)
class GearSources:
    """The rows of vessels, then those of surveys, under the field names of the table of anchors.

    In a vessel's row, `mass_kg` is the total. In a survey's rows, `count` is their number.
    """

    end: str
    claims: SourceRows
    # The vessels of which a surveyed anchor was lost, and those for which that may be a survey.
    lost: Flags
    lost_survey: Flags

    @classmethod
    def of(
        cls, end: str, vessels: SourceRows, surveys: Surveys, lost: Mapping[str, Flags]
    ) -> "GearSources":
        """All that is said of one end."""
        here = surveys.anchors.texts("position") == end
        anchors = surveys.anchors.take(here)
        survey = anchors.numbers("survey").astype(np.intp)
        anchors = replace(
            anchors.with_values(count=np.bincount(survey)[survey].astype(float)),
            cells=anchors.cells | {"count": anchors.cell("mass_kg")},
            invalid={name: where for name, where in anchors.invalid.items() if name != "count"},
        )
        parts = [_as_anchors(vessels.table, end), *([anchors] if len(anchors) else [])]
        table = Table.stack("anchors", parts)
        standing = vessels.standing.joined(surveys.standing[here])
        claims = SourceRows(table, Groups(table.vessel, vessels.about.count), standing)
        unused = surveys.over_limit
        return cls(end, claims, lost[end] | unused, lost[f"{end}_survey"] | unused)

    def of_vessels(self, chosen: RowIndex) -> "GearSources":
        """The claims on the `chosen` vessels, renumbered."""
        every = self.claims
        table = every.table.of_vessels(chosen, every.about.count)
        standing = every.standing[np.isin(every.about.parent_row, chosen)]
        claims = SourceRows(table, Groups(table.vessel, len(chosen)), standing)
        return GearSources(self.end, claims, self.lost[chosen], self.lost_survey[chosen])

    @cached_property
    def surveyed(self) -> Flags:
        """The rows that are anchors of a survey."""
        return self.claims.table.given("survey")

    @cached_property
    def leading(self) -> Flags:
        """The first row of each survey, which stands for it. Its others follow."""
        starts: Flags = np.diff(self.claims.table.numbers("survey"), prepend=-1) != 0
        return self.surveyed & starts

    def in_survey(self, holds: Flags) -> Flags:
        """For each row, whether something holds for a row of its survey."""
        survey = np.where(self.surveyed, np.cumsum(self.leading), 0)
        return Groups(survey, len(survey) + 1).any(holds & self.surveyed)[survey]


def _over_limit(rows: Table, by_survey: Groups, vessels: int, log: FindingLog) -> Flags:
    """The vessels with too many anchors on record, each with a finding at its first row."""
    anchors, by_vessel = np.nan_to_num(rows.numbers("count"), nan=1), Groups(rows.vessel, vessels)
    total = by_vessel.sum(anchors)
    crowded = (by_survey.sum(anchors) > MOST_ANCHORS_AT_AN_END)[by_survey.parent_row]
    over = by_vessel.any(crowded) | (total > MOST_ANCHORS_ON_RECORD)
    log.add(
        "too_many_anchors",
        by_vessel.first(over[rows.vessel])[rows.vessel] == np.arange(len(rows)),
        cell=rows.rows,
        found=total[rows.vessel],
        required=MOST_ANCHORS_ON_RECORD,
        other=str(MOST_ANCHORS_AT_AN_END),
    )
    return over


def _as_anchors(vessels: Table, end: str) -> Table:
    names = {f"{end}_{own}": name for name, own in (_OF_ALL | {n: n for n in details()}).items()}
    names |= {other_value(column): other_value(name) for column, name in names.items()}
    return replace(vessels.select(names | {"vessel": "vessel"}), kind="anchors")


def _overlap(survey: RowIndex, sheet: RowIndex, standing: Standing) -> Flags:
    """Whether a row's survey may be of the same day as another in its sheet, as `2025` may."""
    days = {"survey": survey, "sheet": sheet, "since": standing.since, "until": standing.until}
    some_vague = np.isin(sheet, sheet[standing.since < standing.until])
    surveys = pd.DataFrame(days)[some_vague].drop_duplicates()
    pairs = surveys.merge(surveys, on="sheet")
    meet = (pairs["since_x"] <= pairs["until_y"]) & (pairs["since_y"] <= pairs["until_x"])
    return np.isin(survey, pairs["survey_x"][meet & (pairs["survey_x"] != pairs["survey_y"])])


def _numbered(*keys: NDArray[Any]) -> RowIndex:
    """One number for each distinct combination of keys."""
    frame = pd.DataFrame(dict(enumerate(keys)))
    return frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy().astype(np.intp)


def _fingerprints(rows: Table) -> "pd.Series[int]":
    names = [name for name in ("count", "mass_kg", *details()) if name in rows]
    invalid = {f"{name}?": rows.is_invalid(name) for name in ("position", *names)}
    return pd.util.hash_pandas_object(rows.frame[names].assign(**invalid), index=False)
