"""Collects the sources about the gear at one end: the vessel's columns and the surveys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.sources.source_rows import UNDATED_ANCHOR_TABLE, SourceRank, SourceRows
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import table_kinds
from hawse.validators.inputs import other_value

_SURVEY_FIELDS = (
    "eni",
    "vessel_id",
    "position",
    "count",
    "surveyed_on",
    "surveyor",
    "anchor_change",
    "chain_change",
)
# The names that the table of vessels has for the count and the masses, after `bow_` or `stern_`.
_VESSEL_COLUMNS = {
    "count": "anchor_count",
    "mass_kg": "anchor_kg",
    "heavier_kg": "heavier_anchor_kg",
}
# No vessel carries more anchors at one end, and the work of ranking them grows with their cube.
MOST_ANCHORS_AT_AN_END = 12
# The limit for all of one vessel's surveys together. Fifty yearly surveys of four anchors fit.
MOST_ANCHORS_ON_RECORD = 200


def detail_fields() -> list[str]:
    """Return the names of the fields that describe one anchor and its chain, except its mass."""
    others = (*_SURVEY_FIELDS, "mass_kg")
    return [name for name in table_kinds()["anchors"].columns if name not in others]


@dataclass(frozen=True, eq=False)
class Surveys:
    """The table of anchors with one row per anchor, sorted by survey.

    A survey is what one sheet says about one end of a vessel on one day.
    """

    anchors: Table
    ranking: SourceRank
    # For each input row: its survey is neither a copy of another nor outdated by one.
    in_use: Flags
    # For each vessel: it has more anchors than the limits allow, so none of its rows is used.
    over_limit: Flags

    @classmethod
    def of(cls, rows: Table, ranks: Sequence[int], vessels: int, log: FindingLog) -> "Surveys":
        """Group the rows into surveys, drop copies, and expand a row with a count into its anchors.

        Two equal rows in one sheet are two anchors. In two sheets they are the same survey twice.
        `ranks` has the rank of each sheet, and `vessels` is the number of vessels. A survey that
        may lack anchors is marked `incomplete`. Conflicting surveys, undated rows beside dated
        ones, and vessels with too many anchors are logged.
        """
        rows, ranking = _with_new_pieces_unmeasured(rows), SourceRank.of(rows, ranks)
        end = rows.vessel * 2 + (rows.texts("position") == "stern")
        # A row with an unreadable date may belong to any survey, so it stands alone.
        undatable = rows.is_invalid("surveyed_on")
        alone = np.where(undatable, rows.rows, 0)
        survey = _group_numbers(end, sheet_of(rows.rows), ranking.since, ranking.until, alone)
        by_survey, ends = Groups(survey, len(rows)), Groups(end, 2 * vessels)
        in_sheet = Groups(_group_numbers(end, sheet_of(rows.rows)), len(rows))
        incomplete = by_survey.any(rows.is_invalid("count"))[survey]
        incomplete |= (in_sheet.any(undatable) & (in_sheet.size() > 1))[in_sheet.parent_row]
        over_limit = _over_limit(rows, by_survey, vessels, log)
        usable = ~over_limit[rows.vessel]
        incomplete[usable] |= _dates_overlap(
            survey[usable], in_sheet.parent_row[usable], ranking[usable]
        )

        if len(np.unique(survey)) > len(np.unique(end)):
            content = _content_hashes(rows).groupby(survey).transform("sum").to_numpy()
            alike = _group_numbers(end, content, ranking.rank, ranking.since, ranking.until, alone)
            usable &= survey == Groups(alike, len(rows)).min(survey)[alike]
        in_use = SourceRows(rows, ends, ranking).best_ranked(usable)
        competing = ends.max(np.where(in_use, survey, -1)) > ends.min(
            np.where(in_use, survey, np.inf)
        )
        log.add("survey_conflict", in_use & competing[end], cell=rows.rows)
        beside_dated = in_sheet.any(in_use & rows.given("surveyed_on"))[in_sheet.parent_row]
        undated = beside_dated & (ranking.until == UNDATED_ANCHOR_TABLE)
        log.add("survey_undated", undated, cell=rows.rows)
        # A date that was typed only once may be meant for the rows beside it too.
        of_vessel = Groups(_group_numbers(rows.vessel, sheet_of(rows.rows)), len(rows))
        typed_once = (of_vessel.size(rows.given("surveyed_on")) == 1)[of_vessel.parent_row]
        incomplete |= in_use & typed_once & in_sheet.any(undated)[in_sheet.parent_row]

        kept = np.flatnonzero(usable)[np.argsort(survey[usable], kind="stable")]
        kept = kept[repeated(np.nan_to_num(rows.numbers("count")[kept], nan=1))[0]]
        marked = rows.with_values(survey=survey.astype(float), incomplete=incomplete.astype(float))
        return cls(marked.take(kept), ranking[kept], in_use, over_limit)


@dataclass(frozen=True, eq=False)
class GearSources:
    """All source rows about one end: first the vessels' rows, then the surveyed anchors.

    Both use the field names of the table of anchors. In a vessel's row, `mass_kg` is the total. In
    a survey's rows, `count` is the number of anchors in that survey.
    """

    end: str
    source_rows: SourceRows
    # The vessels to which a rejected anchor may belong, and those for which it may be a whole
    # survey.
    lost: Flags
    lost_survey: Flags

    @classmethod
    def of(
        cls, end: str, vessels: SourceRows, surveys: Surveys, lost: Mapping[str, Flags]
    ) -> "GearSources":
        """Combine the vessels' columns for one end with the surveys of that end.

        `lost` marks, by end, the vessels to which a rejected input row may belong.
        """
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
        ranking = vessels.ranking.joined(surveys.ranking[here])
        source_rows = SourceRows(table, Groups(table.vessel, vessels.groups.count), ranking)
        unused = surveys.over_limit
        return cls(end, source_rows, lost[end] | unused, lost[f"{end}_survey"] | unused)

    def of_vessels(self, chosen: RowIndex) -> "GearSources":
        """Return the rows of the `chosen` vessels, which are numbered anew from 0."""
        every = self.source_rows
        table = every.table.of_vessels(chosen, every.groups.count)
        ranking = every.ranking[np.isin(every.groups.parent_row, chosen)]
        source_rows = SourceRows(table, Groups(table.vessel, len(chosen)), ranking)
        return GearSources(self.end, source_rows, self.lost[chosen], self.lost_survey[chosen])

    @cached_property
    def surveyed(self) -> Flags:
        """Which rows are anchors of a survey, and not rows of the table of vessels."""
        return self.source_rows.table.given("survey")

    @cached_property
    def leading(self) -> Flags:
        """Which rows are the first of their survey."""
        starts: Flags = np.diff(self.source_rows.table.numbers("survey"), prepend=-1) != 0
        return self.surveyed & starts

    def in_survey(self, holds: Flags) -> Flags:
        """Return for each row whether `holds` is true for any row of the same survey."""
        survey = np.where(self.surveyed, np.cumsum(self.leading), 0)
        return Groups(survey, len(survey) + 1).any(holds & self.surveyed)[survey]


def _over_limit(rows: Table, by_survey: Groups, vessels: int, log: FindingLog) -> Flags:
    """Return which vessels have too many anchors on record, and log each of them once."""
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


def _with_new_pieces_unmeasured(rows: Table) -> Table:
    """Invalidate the missing figures of a replaced piece, so that no old figure stands in."""
    new_anchor, new_chain = (
        rows.texts(it) == "replaced" for it in ("anchor_change", "chain_change")
    )
    missing = {
        "mass_kg": new_anchor,
        "chain_m": new_chain,
        "chain_kn": new_chain & ~rows.on_record("chain_mm"),
    }
    for name, is_new in missing.items():
        rows = rows.invalidate(name, is_new & ~rows.on_record(name))
    return rows


def _as_anchors(vessels: Table, end: str) -> Table:
    """Return the vessels' columns for one end, under the field names of the table of anchors."""
    names = {
        f"{end}_{suffix}": name
        for name, suffix in (_VESSEL_COLUMNS | {n: n for n in detail_fields()}).items()
    }
    names |= {other_value(column): other_value(name) for column, name in names.items()}
    return replace(vessels.select(names | {"vessel": "vessel"}), kind="anchors")


def _dates_overlap(survey: RowIndex, sheet: RowIndex, ranking: SourceRank) -> Flags:
    """Return which rows' survey may share its day with another in its sheet, as `2025` may."""
    days = {"survey": survey, "sheet": sheet, "since": ranking.since, "until": ranking.until}
    some_vague = np.isin(sheet, sheet[ranking.since < ranking.until])
    surveys = pd.DataFrame(days)[some_vague].drop_duplicates()
    pairs = surveys.merge(surveys, on="sheet")
    meet = (pairs["since_x"] <= pairs["until_y"]) & (pairs["since_y"] <= pairs["until_x"])
    return np.isin(survey, pairs["survey_x"][meet & (pairs["survey_x"] != pairs["survey_y"])])


def _group_numbers(*keys: NDArray[Any]) -> RowIndex:
    """Number the rows so that those with equal `keys` share a number."""
    frame = pd.DataFrame(dict(enumerate(keys)))
    return frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy().astype(np.intp)


def _content_hashes(rows: Table) -> "pd.Series[int]":
    """Hash what each row says about its anchor, so that copies of a survey can be found."""
    names = [name for name in ("count", "mass_kg", *detail_fields()) if name in rows]
    invalid = {f"{name}?": rows.is_invalid(name) for name in ("position", *names)}
    return pd.util.hash_pandas_object(rows.frame[names].assign(**invalid), index=False)
