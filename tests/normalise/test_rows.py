"""Which rows under the header are vessels."""

import pytest

from support.reading.samples import FLEET, HEADER, ROWS, as_xlsx, load, refusal


def test_empty_rows_and_columns_are_neither_read_nor_reported():
    loaded = load([each for row in FLEET for each in (["", *row[:3], "", *row[3:]], [], [" "] * 9)])
    assert (loaded.rows(), loaded.codes, loaded.register.rows.read) == (ROWS, [], 3)


@pytest.mark.parametrize(
    "row",
    [
        HEADER,
        ["Europanummer", "Naam", "Type", "Lengte", "Breedte", "Diepgang", "Tonnenmaat"],
        ["Totaal", "", "", "", "", "", 6576.5],
        ["", "Grand total", "", 267, 31.05, 9.65, 6576.5],
        ["Summe Tankschiffe", 1, "", "", "", "", 2646],
        ["", "", "", "", "", "", 6576.5],
        ["", "Average", "", 89, 10.35, 3.22, 2192],
        ["Tankers"],
        *(
            ["", heading]
            for heading in ("Duwbakken", "Tankmotorschiffe", "Pousseurs", "Basel (12)")
        ),
        ["Source: the register, 1 March 2026"],
        ["", "* sold since"],
        ["Page 1 of 2"],
        ["(3 rows affected)"],
        ["-" * 8] * 7,
    ],
)
@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("at", [2, 4])
def test_what_is_no_vessel_is_rejected_as_typed(row, form, at):
    rows = [*FLEET[:at], row, *FLEET[at:]]
    loaded = load({f"a.{form}": as_xlsx(rows) if form == "xlsx" else rows})
    assert (loaded.rows(), loaded.codes) == (ROWS, ["row_not_data"])
    [typed] = loaded.register.rejected.values()
    assert typed[: len(row)] == [str(cell) for cell in row]


@pytest.mark.parametrize(
    "row",
    [
        ["02390001", "Total", "", "", "", "", ""],
        ["", "Total 3", "tanker", 86, 9.5, 3, 1500],
        ["", "Somme", "", 38.5, 5.05, 2.2, 350],
        ["", "Smew", "", "", "", "", ""],
        ["02390001", "", "", "", "", "", ""],
        ["", "", "", 80, 8.2, "", ""],
    ],
)
def test_a_sparse_or_oddly_named_vessel_is_kept(row):
    loaded = load([*FLEET, row])
    assert (len(loaded.rows()), loaded.codes) == (4, [])


def test_a_title_repeated_on_each_page_is_no_vessel():
    top = [["", "Fleet register", "", "", "", "", ""], HEADER]
    loaded = load([*top, ROWS[0], *top, *ROWS[1:]])
    assert (loaded.rows(), loaded.codes) == (ROWS, ["row_not_data"] * 2)


@pytest.mark.parametrize(
    "second",
    [
        ["eni", "position", "mass_kg"],
        ["eni", "name", "vessel_type", "breadth_m", "length_m", "draught_m", "deadweight_t"],
        ["eni", "name", "vessel_type", "length_m", "breadth_m", "draught (cm)", "deadweight_t"],
    ],
)
def test_a_second_table_in_one_sheet_is_refused_and_not_misread(second):
    assert "row 6 is the header of a second table" in refusal([*FLEET, [], second, ROWS[0]])


def test_vessels_above_the_header_are_not_dropped():
    assert "row 1 holds data, but stands above" in refusal([ROWS[0], HEADER, *ROWS[1:]])
