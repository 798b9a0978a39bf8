"""Finds the vessels to which a row with a missing or mistyped ENI may belong."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, row_number, row_of, sheet_of
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.eni_slips import possible_enis, resembles_eni, swaps
from hawse.pipeline.normalise.join.identity import vessel_references
from hawse.pipeline.normalise.values.enis import read_eni
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import as_text
from hawse.pipeline.read.layout.joined import SameRows
from hawse.rules.bounds import Flags, RowIndex, Texts
from hawse.validators.fields import field, table_kinds
from hawse.validators.vocabulary import fold

# Within one vessel, rows are about the same thing if they agree in these fields.
_KEY_FIELDS = {
    "vessels": (),
    "formations": ("formation",),
    "couplings": ("formation", "joint"),
    "measurements": ("check",),
    "superstructures": (),
}


def enis_of_unparsed_rows(
    set_aside: Sequence[int], sheets: Sequence[Sheet]
) -> dict[str, list[str]]:
    """Return by kind of table the ENIs in the rows that were set aside before parsing."""
    rows = np.array(set_aside, dtype=np.int64)
    enis: dict[str, list[str]] = {kind: [] for kind in table_kinds()}
    for sheet in sheets:
        # A row that was struck out is surely gone, and leaves nothing in doubt.
        own = (sheet_of(rows) == sheet.index) & ~np.isin(row_number(rows) - 1, sheet.struck_rows)
        read = map(read_eni, _typed_enis(rows[own], [sheet]))
        enis[sheet.layout.kind.name] += [each.value for each in read if each and each.value]
    return enis


def _typed_enis(rows: Cells, sheets: Sequence[Sheet]) -> list[str]:
    """Return the text in each row's ENI column, or an empty text if its sheet has none."""
    columns = {}
    for sheet in sheets:
        half = sheet.layout.outer if isinstance(sheet.layout.outer, SameRows) else sheet
        if heading := half.layout.used.get("eni"):
            columns[sheet.index] = half.grid.columns[heading.column]
    places = zip(sheet_of(rows).tolist(), row_number(rows).tolist(), strict=True)
    return [as_text(columns[at][row - 1]) if at in columns else "" for at, row in places]


class LostRows:
    """Matches rows with a doubtful ENI to the vessels that they may belong to.

    `vessels` is the table of vessels, in which each row has the position of its vessel in `ids`.
    """

    def __init__(self, vessels: Table, ids: "pd.Index[str]", sheets: Sequence[Sheet]) -> None:
        self._ids, self._sheets = ids, sheets
        self._vessels = vessels
        misnumbered = vessels.take(_has_malformed_eni(vessels) & (vessels.vessel >= 0))
        guesses = possible_enis(_typed_enis(misnumbered.rows, sheets))
        # The ENIs that a vessel may have, where its own is malformed.
        self._aliases = guesses[["eni"]].assign(
            vessel=misnumbered.vessel[guesses["row"].to_numpy()]
        )
        self._duplicates = self._possible_duplicates()

    def candidates(self, table: Table) -> Table:
        """Return each doubtful row of a table once for every vessel that it may belong to."""
        if not len(table):
            return table
        rows = np.flatnonzero(table.vessel < 0)
        typed = _typed_enis(row_of(table.cell("eni")[rows]), self._sheets)
        by_eni = pd.concat(
            [
                self._match_mistyped_rows(typed, table),
                self._match_mistyped_vessels(table.texts("eni")[rows]),
            ]
        )
        unnamed = (table.vessel < 0) & (table.kind != "vessels") & pd.isna(vessel_references(table))
        unnamed[rows] &= ~np.array([resembles_eni(text) for text in typed], dtype=bool)
        of_duplicates = (
            pd.DataFrame({"own": table.vessel}).reset_index(names="row").merge(self._duplicates)
        )
        pairs = pd.concat(
            [
                by_eni.assign(row=rows[by_eni["row"].to_numpy()]),
                _neighbours(table.rows, table.vessel, unnamed),
                of_duplicates[["row", "vessel"]],
            ]
        ).drop_duplicates()
        return table.take(pairs["row"].to_numpy()).with_values(vessel=pairs["vessel"].to_numpy())

    def _match_mistyped_rows(self, typed: list[str], table: Table) -> pd.DataFrame:
        """Pair each `row` with each `vessel` whose ENI is one typing slip from the row's.

        A well-formed ENI is taken for a slip only if that vessel has other rows in the table.
        """
        guesses = possible_enis(typed)
        vessel = self._ids.get_indexer(pd.Index(guesses["eni"], dtype=object))
        likely = (vessel >= 0) & (guesses["malformed"] | np.isin(vessel, table.vessel))
        return guesses[["row"]].assign(vessel=vessel)[likely]

    def _match_mistyped_vessels(self, enis: Texts) -> pd.DataFrame:
        """Pair each `row` with each `vessel` whose own ENI is a typing slip of the row's."""
        rows = pd.DataFrame({"eni": enis}, dtype=object).reset_index(names="row")
        return rows.merge(self._aliases)[["row", "vessel"]].astype(np.intp)

    def _possible_duplicates(self) -> pd.DataFrame:
        """Return the pairs `own` and `vessel` that may be one vessel, split by a mistyped ENI."""
        rows = self._vessels.take(self._vessels.vessel >= 0)
        listed = self._ids.get_indexer(pd.Index(self._aliases["eni"], dtype=object))
        pairs = pd.DataFrame({"own": self._aliases["vessel"], "vessel": listed})[listed >= 0]
        if len(pairs):
            # Two vessels with different names are two, however alike their ENIs.
            names = pd.Series(rows.texts("name"), dtype=object).groupby(rows.vessel).first()
            one, other = (names[pairs[side]].fillna("").map(fold).to_numpy() for side in pairs)
            pairs = pairs[(one == other) | (one == "") | (other == "")]
        outers = (sheet.layout.outer for sheet in self._sheets)
        joined = [outer.layout for outer in outers if isinstance(outer, SameRows)]
        sheets = [sheet.index for sheet in self._sheets if sheet.layout in joined]
        pairs = pd.concat(
            [pairs, _split_neighbours(rows.take(np.isin(sheet_of(rows.rows), sheets)))]
        )
        both_ways = [pairs, pairs.rename(columns={"own": "vessel", "vessel": "own"})]
        return pd.concat(both_ways).drop_duplicates().astype(np.intp)


def _has_malformed_eni(table: Table) -> Flags:
    return table.is_invalid("eni") & ~table.given("eni")


def _split_neighbours(rows: Table) -> pd.DataFrame:
    """Pair the vessels of adjacent rows with the same name whose ENIs may be the same."""
    names, enis = rows.texts("name"), rows.texts("eni")
    same_name = rows.given("name")[1:] & (names[1:] == names[:-1])
    changes = np.flatnonzero(same_name & (rows.vessel[1:] != rows.vessel[:-1]))
    split = [at for at in changes if _may_be_one(enis[at], enis[at + 1])]
    return pd.DataFrame({"own": rows.vessel[:-1][split], "vessel": rows.vessel[1:][split]})


def _may_be_one(eni: str | None, other: str | None) -> bool:
    """Return whether one of two ENIs is missing, or they differ only by two swapped digits."""
    return eni is None or other is None or other in swaps(eni)


def _neighbours(rows: Cells, vessel: RowIndex, unnamed: Flags) -> pd.DataFrame:
    """Pair each `unnamed` row with the vessels of the nearest rows above and below it.

    An ENI is often typed only once for all of a vessel's rows, or is missing in just one of them.
    """
    known = pd.Series(vessel).where(vessel >= 0).groupby(sheet_of(rows))
    nearest = pd.concat([known.ffill()[unnamed], known.bfill()[unnamed]]).dropna()
    return pd.DataFrame({"row": nearest.index, "vessel": nearest.to_numpy()}).astype(np.intp)


def invalidate_contested(table: Table, lost: Table) -> Table:
    """Invalidate each value that a `lost` row of the same vessel would change or add."""
    if table.kind not in _KEY_FIELDS or not len(lost) or not len(table):
        return table
    own, other = (_row_keys(each).reset_index() for each in (table, lost))
    pairs = own.merge(other, on=["vessel", *_KEY_FIELDS[table.kind]])
    rows, lost = pairs["index_x"].to_numpy(), lost.take(pairs["index_y"].to_numpy())
    for name in table_kinds()[table.kind].columns:
        is_label = field(name).kind in ("eni", "id", "text") or name == "surveyed_on"
        if name in lost and not is_label:
            differs = lost.given(name) & (lost.column(name) != table.column(name)[rows])
            table = table.invalidate(name, np.isin(np.arange(len(table)), rows[differs]))
    return table


def _row_keys(table: Table) -> pd.DataFrame:
    """Return each row's vessel and the normalised fields that say what the row is about."""
    names = _KEY_FIELDS[table.kind]
    labels = {name: [fold(text or "").lstrip("0") for text in table.texts(name)] for name in names}
    return pd.DataFrame({"vessel": table.vessel, **labels})
