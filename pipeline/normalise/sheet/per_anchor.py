"""Handles a table of vessels whose anchor masses are, or may be, per anchor and not totals."""

import re

import numpy as np
import pandas as pd

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import vessel_references
from hawse.rules.bounds import Flags, Floats, Texts
from hawse.validators.fields import field
from hawse.validators.inputs import other_value
from hawse.validators.vocabulary import ENDS, tokens

# German is not listed: "Buganker" is its own plural.
_ONE_ANCHOR = re.compile(r"anchor|ancre|(?:boeg|voor|hek|achter)anker")


def sum_anchor_rows(table: Table, name: str, serials: Texts, log: FindingLog) -> Table:
    """Where a vessel has a row per anchor, give each row the total, count and heavier mass."""
    count_name = name.replace("_kg", "_count")
    rows = pd.DataFrame(
        {"vessel": vessel_references(table), "serial": serials, "kg": table.numbers(name)}
    )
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
    table = dispute_each_or_total(table, name, either, count, log)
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


def dispute_each_or_total(
    table: Table, name: str, where: Flags, count: Floats, log: FindingLog
) -> Table:
    """Dispute a mass that may be one anchor's or the total: it is itself or `count` times that."""
    mass = table.numbers(name)
    where = where & (count > 1) & table.given(name)
    facts = {"field": name, "cell": table.cell(name), "found": mass, "required": mass * count}
    log.add("mass_each_or_all", where, **facts)
    return table.put(other_value(name), where, mass * count)


def dispute_singular_header(
    table: Table, end: str, header: str, itemised: Flags, log: FindingLog
) -> Table:
    """Dispute a mass under a singular header, such as "bow anchor", beside a count above one.

    The figure may be the mass of each anchor or of all. `itemised` rows, such as "2 x 700", are
    clear.
    """
    name, count, header_words = f"{end}_anchor_kg", f"{end}_anchor_count", tokens(header)
    # The field's own name means the total, also with a unit below it or a heading above it.
    is_total = name in header.lower() or any(word.startswith("tota") for word in header_words)
    if is_total or count not in table or not any(map(_ONE_ANCHOR.fullmatch, header_words)):
        return table
    # "2 x 700" and a heavier anchor each tell what the figure is.
    is_clear = itemised | table.given(f"{end}_heavier_anchor_kg")
    return dispute_each_or_total(
        table, name, ~is_clear & ~table.given(other_value(name)), table.numbers(count), log
    )
