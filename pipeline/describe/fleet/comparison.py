"""One fleet under two editions: whose requirement, status, due date and purchases change."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.fleet import statistics, totals
from hawse.pipeline.describe.fleet.exhibits import Chart, Overview, Section, Table
from hawse.pipeline.describe.fleet.overview import purchases_table
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import edition_name
from hawse.pipeline.model.results import to_arrow
from hawse.pipeline.setup.settings import Prices
from hawse.validators.schemas import VESSEL_RESULTS

# The required masses and chains, without the bounds of their ranges.
_FIGURES = [name for name in VESSEL_RESULTS if re.match("required_(?!.*_m(in|ax)_)", name)]
_TIMING = ("transition", "due_date", "due_now")
_PURCHASES = ("new_anchor_kg", "new_chain_kg", "estimated_cost")
_SIDES = ("before", "after")


@dataclass(frozen=True)
class Comparison:
    """The results of one fleet under two editions."""

    before: Results
    after: Results
    prices: Prices | None = None

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The vessels that differ.

        Those with a new status come first, then the upgrades whose date moves, and then the rest.
        Within each, the largest changes come first.
        """
        old, new = self.before.vessels, self.after.vessels
        columns = {name: new[name] for name in ("vessel_id", "name")}
        columns |= {f"edition_{side}": _editions(getattr(self, side)) for side in _SIDES}
        differs = pd.Series(False, new.index)
        for name in ("status", *_FIGURES, *_TIMING, *_PURCHASES):
            columns |= {f"{name}_before": old[name], f"{name}_after": new[name]}
            if name in (*_FIGURES, *_PURCHASES):
                columns[f"{name}_change"] = (new[name] - old[name]).round(2)
            differs |= _differ(old[name], new[name])
        table = pd.DataFrame(columns)[differs]
        required = table.filter(like="required_")
        sizes = (required.filter(like=f"_{unit}_change").abs() for unit in ("m", "kn", "kg"))
        moves = np.any([_differ(old[name], new[name]) for name in _TIMING], axis=0)
        upgrade_moves = (statistics.open_upgrades(new) & moves)[differs]
        same_status = table["status_before"] == table["status_after"]
        keys = (*(-size.sum(axis=1) for size in sizes), ~upgrade_moves, same_status)
        return table.iloc[np.lexsort(keys)]

    def table(self) -> pa.Table:
        """Return the vessels that differ, for writing as CSV."""
        return to_arrow(self.changed)

    def summary(self) -> list[str]:
        """Return a heading, and lines that count the changes and give the sums on both sides."""
        return [self._heading(), *(f"  {line}" for line in self._findings())]

    def overview(self) -> Overview:
        """Return the first sheets of the comparison's workbook."""
        say, sums, by_year = self.after.wording, self._sums_table(), self._upgrades_by_year()
        purchases = []
        for side in _SIDES:
            vessels = getattr(self, side).vessels
            title = say.labelled(say("overview.buy_by.due"), say(f"comparison.{side}"))
            years = statistics.due_years(vessels, say)
            purchases.append(purchases_table(title, vessels, years, self.prices, say))
        return Overview(
            title=say("comparison.title"),
            subtitle=self._heading(),
            findings=self._findings(),
            charts=[Chart(by_year.title, by_year, _SIDES, stacked=False)],
            sections=[
                Section(say("comparison.sums"), [sums, by_year]),
                Section(say("overview.to_buy"), purchases, say("overview.buy_note")),
            ],
        )

    def _findings(self) -> list[str]:
        return [
            *self._status_lines(),
            *self._figure_lines(),
            *self._timing_lines(),
            *self._deferral_lines(),
            *self._sum_lines(),
        ]

    @cached_property
    def _sums(self) -> pd.DataFrame:
        """What the open upgrades buy: a row for each (part, figure), and a column for each side."""
        sides = {side: getattr(self, side).vessels for side in _SIDES}
        say = self.after.wording
        return pd.DataFrame({it: totals.by_part(sides[it], self.prices, say) for it in _SIDES})

    def _sums_table(self) -> Table:
        say, sums = self.after.wording, self._sums
        values = sums.assign(change=(sums["after"] - sums["before"]).round(1))
        labels = {name: say(f"comparison.{name}") for name in values.columns}
        return Table(say("comparison.sums"), values.set_axis(sums.index.map(", ".join)), labels)

    def _sum_lines(self) -> list[str]:
        """Return a line for each part of the upgrades that has any vessels on either side."""
        say, lines = self.after.wording, []
        for part, sums in self._sums.groupby(level=0, sort=False):
            figures = []
            for (_, figure), *sides in sums.itertuples():
                before, after = (say.format(value, "n") for value in sides)
                figures.append(f"{figure} {before}" + ("" if before == after else f" → {after}"))
            if sums.any(axis=None):
                lines.append(say.labelled(str(part), " · ".join(figures)))
        return lines

    def _upgrades_by_year(self) -> Table:
        say = self.after.wording
        both = pd.concat({side: getattr(self, side).vessels for side in _SIDES})
        both = both[statistics.open_upgrades(both)]
        years, sides = statistics.due_years(both, say), both.index.get_level_values(0)
        counts = pd.crosstab(years, sides).reindex(columns=list(_SIDES), fill_value=0)
        labels = {side: say(f"comparison.{side}") for side in _SIDES}
        return Table(say("comparison.by_year"), counts.rename_axis(None), labels, counts.sum())

    def _heading(self) -> str:
        say = self.after.wording
        names = {side: getattr(self, side).basis.editions(say) for side in _SIDES}
        count = len(self.after.vessels)
        return say("summary.comparison", count=count, as_of=self.after.as_of, **names)

    def _status_lines(self) -> list[str]:
        say, table = self.after.wording, self.changed
        moved = table[table["status_before"] != table["status_after"]]
        moves = moved.value_counts(["status_before", "status_after"]).reset_index()
        return [
            say("summary.moves", count=count, before=before, after=after)
            for before, after, count in moves.itertuples(index=False)
        ] or [say("summary.no_moves")]

    def _timing_lines(self) -> list[str]:
        """Count the vessels that the rule binds at another time, and the upgrades among them."""
        say, table = self.after.wording, self.changed
        upgrade = statistics.open_upgrades(self.after.vessels)[table.index]
        moved = table[table["transition_before"] != table["transition_after"]]
        lines = []
        for (before, after), own in moved.groupby(["transition_before", "transition_after"]):
            line = say(
                "comparison.moves",
                count=len(own),
                before=say(f"comparison.binds.{before}"),
                after=say(f"comparison.binds.{after}"),
                upgrades=int(upgrade[own.index].sum()),
            )
            lines.append(f"{line} {say('comparison.why_unknown')}" if after == "unknown" else line)
        if other_date := int(_differ(table["due_date_before"], table["due_date_after"]).sum()):
            lines.append(say("comparison.other_date", count=other_date))
        return lines

    def _deferral_lines(self) -> list[str]:
        """Count the upgrades that are deferred after the change, by the deadline they wait for."""
        say = self.after.wording
        deferred = statistics.deferred_upgrades(self.after.vessels).to_numpy()
        deadlines = self.after.workings["hulls"].loc[deferred, "deadline"]
        lines = [
            say("comparison.deferred_until", deadline=deadline, count=count)
            for deadline, count in deadlines.value_counts().sort_index().items()
        ]
        if undated := int(deadlines.isna().sum()):
            lines.append(say("comparison.deferred_undated", count=undated))
        return lines

    def _figure_lines(self) -> list[str]:
        say, table, lines = self.after.wording, self.changed, []
        for name in _FIGURES:
            old, new, change = (table[f"{name}_{part}"] for part in ("before", "after", "change"))
            parts = [
                say(
                    f"summary.{key}",
                    count=int(where.sum()),
                    most=say.value(name, change[where].abs().max()),
                )
                for key, where in (
                    ("higher", change > 0),
                    ("lower", change < 0),
                    ("no_longer_known", old.notna() & new.isna()),
                    ("newly_known", old.isna() & new.notna()),
                )
                if where.any()
            ]
            lines += [f"{say.labelled(say.label(name), '; '.join(parts))}."] if parts else []
        return lines

    def largest(self, count: int) -> list[list[str]]:
        """Return a header and the first `count` vessels, with up to two figures that change."""
        say, first = self.after.wording, self.changed.head(count)
        changing = [name for name in _FIGURES if (first[f"{name}_change"].abs() > 0).any()][:2]
        moves = (first["transition_before"] != first["transition_after"]).any()
        terms = ["status", "transition"] if moves else ["status"]

        def before_and_after(row: dict[str, Any], name: str, style: str) -> str:
            old, new = (say.format(row[f"{name}_{side}"], style) for side in _SIDES)
            change = row.get(f"{name}_change")
            by = (
                f" ({'+' if change > 0 else '−'}{say.format(abs(change), style)})" if change else ""
            )
            return old if old == new else f"{old} → {new}{by}"

        header = [say("label.id"), *map(say.heading, ("name", *terms, *changing))]
        return [header] + [
            [
                row["vessel_id"],
                say.format(row["name"], "quote"),
                *(before_and_after(row, name, "term") for name in terms),
            ]
            + [before_and_after(row, name, "n") for name in changing]
            for row in to_arrow(first).to_pylist()
        ]


def _differ(old: "pd.Series[Any]", new: "pd.Series[Any]") -> "pd.Series[bool]":
    """Compare row by row. Two missing values are equal."""
    return (old != new) & (old.notna() | new.notna())


def _editions(results: Results) -> "pd.Series[str]":
    """Return the name of each vessel's edition, with a remark if it is unverified."""
    known = results.rulebook.editions
    names = {name: edition_name(edition, results.wording) for name, edition in known.items()}
    return results.vessels["edition"].map(names)
