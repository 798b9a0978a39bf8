"""A table of vessels whose masses are not totals: it has a row an anchor, or a quantity."""

import re

import numpy as np
import pandas as pd

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import named_as
from hawse.rules.bounds import Flags, Floats, Texts
from hawse.validators.fields import field
from hawse.validators.inputs import other_value
from hawse.validators.vocabulary import ENDS, tokens

# German is not listed: "Buganker" is its own plural.
_ONE_ANCHOR = re.compile(r"anchor|ancre|(?:boeg|voor|hek|achter)anker")


def added_up(table: Table, name: str, serials: Texts, log: FindingLog) -> Table:
    """Rows of one vessel with different anchor numbers each get the total, count and heavier."""
    count_name = name.replace("_kg", "_count")
    rows = pd.DataFrame({"vessel": named_as(table), "serial": serials, "kg": table.numbers(name)})
    # A row with no mass at either end is an anchor that may be of this one.
    unplaced = ~np.any([table.on_record(f"{end}_anchor_kg") for end in ENDS], axis=0)
    rows = rows[table.on_record(name) | unplaced].dropna(subset=["vessel", "serial"])
    least, most = field("mass_kg").range or (0, np.inf)
    rows["kg"] = rows["kg"].where(rows["kg"].between(least, most))
    anchors = rows.drop_duplicates().groupby("vessel")
    sums = anchors["kg"].agg(["sum", "max", "min", "count", "size"])
    sums["numbers"] = anchors["serial"].nunique()
    each = sums.reindex(rows["vessel"]).set_axis(rows.index).reindex(range(len(table)))
    total, heavier, lighter, weighed, listed, count = each.to_numpy(dtype=float).T

    several = count > 1
    # A database join repeats the vessel's own total and count beside each of its anchors.
    either = several & (heavier == lighter) & (table.numbers(count_name) > 1)
    table = each_or_all(table, name, either, count, log)
    several &= ~either
    twice = several & (listed > count)
    log.add("survey_conflict", twice, cell=table.rows)
    whole = several & (weighed == listed) & ~twice
    own = table.numbers(name)
    table = table.invalidate(name, several & ~whole & ((own >= least) & (own <= most)))
    cells = table.cell(name)
    alone = (count == 1) & several.any() & table.given(name) & ~table.on_record(count_name)
    counted = alone | (whole & ~(table.numbers(count_name) > 1))
    table = table.put(count_name, counted, count, cells)
    table = table.put(name.replace("_anchor", "_heavier_anchor"), whole, heavier, cells)
    return table.put(name, whole, total)


def each_or_all(table: Table, name: str, where: Flags, count: Floats, log: FindingLog) -> Table:
    """With a mass disputed between itself and so many times itself."""
    mass = table.numbers(name)
    where = where & (count > 1) & table.given(name)
    facts = {"field": name, "cell": table.cell(name), "found": mass, "required": mass * count}
    log.add("mass_each_or_all", where, **facts)
    return table.put(other_value(name), where, mass * count)


def under_singular_header(
    table: Table, end: str, header: str, itemised: Flags, log: FindingLog
) -> Table:
    """Beside a count of two, "bow anchor" may give the mass of each or of both."""
    name, count, said = f"{end}_anchor_kg", f"{end}_anchor_count", tokens(header)
    is_total = header.strip().lower() == name or any(word.startswith("tota") for word in said)
    if is_total or count not in table or not any(map(_ONE_ANCHOR.fullmatch, said)):
        return table
    # "2 x 700" and a heavier anchor each tell what the figure is.
    told = itemised | table.given(f"{end}_heavier_anchor_kg")
    return each_or_all(
        table, name, ~told & ~table.given(other_value(name)), table.numbers(count), log
    )
