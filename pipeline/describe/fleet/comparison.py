"""One fleet under two editions: whose requirement and status change, and by how much."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import edition_name
from hawse.pipeline.model.results import to_arrow
from hawse.validators.schemas import VESSEL_RESULTS

# The required masses and chains, without the bounds of their ranges.
_FIGURES = [name for name in VESSEL_RESULTS if re.match("required_(?!.*_m(in|ax)_)", name)]
_SIDES = ("before", "after")


@dataclass(frozen=True)
class Comparison:
    """The results of one fleet under two editions."""

    before: Results
    after: Results

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The vessels that differ: those with a new status first, then the largest changes."""
        old, new = self.before.vessels, self.after.vessels
        columns = {name: new[name] for name in ("vessel_id", "name")}
        columns |= {f"edition_{side}": _editions(getattr(self, side)) for side in _SIDES}
        differs = pd.Series(False, new.index)
        for name in ("status", *_FIGURES):
            columns |= {f"{name}_before": old[name], f"{name}_after": new[name]}
            if name in _FIGURES:
                columns[f"{name}_change"] = (new[name] - old[name]).round(2)
            differs |= (old[name] != new[name]) & (old[name].notna() | new[name].notna())
        table = pd.DataFrame(columns)[differs]
        sizes = (table.filter(like=f"_{unit}_change").abs() for unit in ("m", "kn", "kg"))
        same_status = table["status_before"] == table["status_after"]
        return table.iloc[np.lexsort((*(-size.sum(axis=1) for size in sizes), same_status))]

    def table(self) -> pa.Table:
        """Return the vessels that differ, for writing as CSV."""
        return to_arrow(self.changed)

    def summary(self) -> list[str]:
        """Return lines that count the changes of status and of each required figure."""
        say, table = self.after.wording, self.changed
        names = {side: getattr(self, side).basis.editions(say) for side in _SIDES}
        lines = [
            say(
                "summary.comparison", count=len(self.after.vessels), as_of=self.after.as_of, **names
            )
        ]
        moved = table[table["status_before"] != table["status_after"]]
        moves = moved.value_counts(["status_before", "status_after"]).reset_index()
        lines += [
            "  " + say("summary.moves", count=count, before=before, after=after)
            for before, after, count in moves.itertuples(index=False)
        ] or ["  " + say("summary.no_moves")]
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
            lines += [f"  {say.labelled(say.label(name), '; '.join(parts))}."] if parts else []
        return lines

    def largest(self, count: int) -> list[list[str]]:
        """Return a header and the first `count` vessels, with up to two figures that change."""
        say, first = self.after.wording, self.changed.head(count)
        changing = [name for name in _FIGURES if (first[f"{name}_change"].abs() > 0).any()][:2]

        def before_and_after(row: dict[str, Any], name: str, style: str) -> str:
            old, new = (say.format(row[f"{name}_{side}"], style) for side in _SIDES)
            change = row.get(f"{name}_change")
            by = (
                f" ({'+' if change > 0 else '−'}{say.format(abs(change), style)})" if change else ""
            )
            return old if old == new else f"{old} → {new}{by}"

        header = [say("label.id"), *map(say.heading, ("name", "status", *changing))]
        return [header] + [
            [
                row["vessel_id"],
                say.format(row["name"], "quote"),
                before_and_after(row, "status", "term"),
            ]
            + [before_and_after(row, name, "n") for name in changing]
            for row in to_arrow(first).to_pylist()
        ]


def _editions(results: Results) -> "pd.Series[str]":
    """Return the name of each vessel's edition, with a remark if it is unverified."""
    known = results.rulebook.editions
    names = {name: edition_name(edition, results.wording) for name, edition in known.items()}
    return results.vessels["edition"].map(names)
