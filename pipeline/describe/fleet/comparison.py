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
from hawse.pipeline.model.columns import as_arrow
from hawse.validators.outputs import VESSEL_RESULTS

_FIGURES = [name for name in VESSEL_RESULTS if re.match("required_(?!.*_m(in|ax)_)", name)]
_SIDES = ("before", "after")


@dataclass(frozen=True)
class Comparison:
    before: Results
    after: Results

    @cached_property
    def changed(self) -> pd.DataFrame:
        """Each vessel that differs: a new status first, and then by the size of the change."""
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
        """The vessels that differ between the two editions."""
        return as_arrow(self.changed)

    def summary(self) -> list[str]:
        """The lines for a terminal."""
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
        """A header and the first vessels, in words, with two figures that move among them."""
        say, first = self.after.wording, self.changed.head(count)
        moving = [name for name in _FIGURES if (first[f"{name}_change"].abs() > 0).any()][:2]

        def step(row: dict[str, Any], name: str, style: str) -> str:
            old, new = (say.format(row[f"{name}_{side}"], style) for side in _SIDES)
            change = row.get(f"{name}_change")
            by = (
                f" ({'+' if change > 0 else '−'}{say.format(abs(change), style)})" if change else ""
            )
            return old if old == new else f"{old} → {new}{by}"

        header = [say("label.id"), *map(say.heading, ("name", "status", *moving))]
        return [header] + [
            [row["vessel_id"], say.format(row["name"], "quote"), step(row, "status", "term")]
            + [step(row, name, "n") for name in moving]
            for row in as_arrow(first).to_pylist()
        ]


def _editions(results: Results) -> "pd.Series[str]":
    """Each vessel's edition, marked where it is unverified."""
    known = results.rulebook.editions
    names = {name: edition_name(edition, results.wording) for name, edition in known.items()}
    return results.vessels["edition"].map(names)
