"""Finds the rows that describe the same formation, and the formation of each trial."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.table import Table, is_text
from hawse.rules.bounds import RowIndex
from hawse.validators.fields import OVERALL
from hawse.validators.inputs import NUMBERED_IN_WIDE_ROW
from hawse.validators.plausibility import SAME_SIZE


def with_formation_index(rows: Table) -> Table:
    """Give the rows of each formation the same position, in order of first appearance."""
    if not len(rows):
        return rows.with_values(place=np.zeros(0, dtype=np.intp))
    rows = _with_default_numbers(rows)
    keys, sizes = _number_keys(rows), _size_keys(rows)
    # The number refers to a sketch on the form, so item 15 may use it for two sizes of formation.
    sized = rows.given("length_m") & rows.given("breadth_m")
    sheets = np.where(rows.given(NUMBERED_IN_WIDE_ROW), -1, sheet_of(rows.rows))
    lines = pd.DataFrame({"key": keys, "sheet": sheets, "size": sizes})[sized]
    several = lines.drop_duplicates()
    twice = keys.isin(several.loc[several.duplicated(["key", "sheet"]), "key"])
    return rows.with_values(place=pd.factorize(keys.where(~twice, keys + " " + sizes))[0])


def find_formations(rows: Table, formations: Table) -> RowIndex:
    """Return the position of each row's formation, or -1.

    The formation is found by its number, or by its size if the number is missing or ambiguous.
    """

    def match(own: "pd.Index[str]", listed: "pd.Index[str]") -> RowIndex:
        known = pd.DataFrame({"key": listed, "place": formations.formation_index})
        unique = known.drop_duplicates().drop_duplicates("key", keep=False).set_index("key")
        return unique["place"].reindex(own, fill_value=-1).to_numpy(dtype=np.intp)

    if not len(rows):
        return np.zeros(0, dtype=np.intp)
    numbers, listed = _number_keys(rows), _number_keys(formations)
    by_number, by_size = match(numbers, listed), match(_size_keys(rows), _size_keys(formations))
    needs_size = ~rows.given("formation") | ((by_number < 0) & numbers.isin(listed))
    return np.where(needs_size, by_size, by_number)


def with_lost_trials(formations: Table, unplaced: Table) -> Table:
    """Invalidate the missing trial section of each formation that an `unplaced` trial may be of.

    A stopping trial without a known formation may limit any formation that is not of another size.
    """
    listed, tried = (
        pd.DataFrame({"vessel": it.vessel}).reset_index() for it in (formations, unplaced)
    )
    pairs = listed.merge(tried, on="vessel")
    own, trial = (pairs[side].to_numpy() for side in ("index_x", "index_y"))
    ratios = [formations.numbers(name)[own] / unplaced.numbers(name)[trial] for name in OVERALL]
    another = np.any([np.maximum(it, 1 / it) > SAME_SIZE for it in ratios], axis=0)
    name = "trial_section_m2"
    lost = np.isin(np.arange(len(formations)), own[~another]) & ~formations.given(name)
    if not lost.any():
        return formations
    invalid = formations.invalid | {name: formations.is_invalid(name) | lost}
    return replace(formations.with_values(**{name: formations.numbers(name)}), invalid=invalid)


def _with_default_numbers(rows: Table) -> Table:
    """Number the formations that have no number, by size, so that row order decides nothing."""
    figures = sorted(name for name in rows.cells if not is_text(name))
    unnamed = np.flatnonzero(~rows.given("formation"))
    keys = [rows.numbers(name)[unnamed] for name in (*figures, "breadth_m", "length_m")]
    unnamed = unnamed[np.lexsort(keys)]
    numbers = pd.Series(unnamed).groupby(rows.vessel[unnamed]).cumcount() + 1
    labels = rows.texts("formation").copy()
    labels[unnamed] = [f"#{number}" for number in numbers]
    invalid = {name: where for name, where in rows.invalid.items() if name != "formation"}
    return replace(rows.with_values(formation=labels), invalid=invalid)


def _number_keys(table: Table) -> "pd.Index[str]":
    """Return a key of vessel and formation number for each row. The numbers 1, 01 and 1.0 match."""
    labels = pd.Series(table.texts("formation"), dtype="str").fillna("").str.casefold()
    numbers = labels.str.replace(r"^0*(\d+)([.,]0+)?$", r"\1", regex=True)
    pairs = zip(table.vessel.tolist(), numbers.tolist(), strict=True)
    return pd.Index([f"{vessel} {number}" for vessel, number in pairs], dtype=object)


def _size_keys(table: Table) -> "pd.Index[str]":
    """Return a key of vessel, length and breadth for each row."""
    sizes = zip(table.vessel, table.numbers("length_m"), table.numbers("breadth_m"), strict=True)
    return pd.Index([f"{v} {length} {breadth}" for v, length, breadth in sizes], dtype=object)
