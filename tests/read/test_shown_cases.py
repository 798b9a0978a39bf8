"""Files that once gave a wrong verdict or were refused."""

import pytest

import hawse
from support import DATA
from support.reading.samples import load

CASES = DATA / "reading" / "shown_cases"
MASS = "bow_anchor_kg"

# A field, its value for each vessel, and the findings of reading by their cell.
READ = {
    "superscript_footnote_joins_mass.xlsx": (MASS, [900], {"J2": "cell_mark_ignored"}),
    "merged_yes_read_as_no.xlsx": ("pushes", [1, 1], {}),
    "merged_down.xml": ("pushes", [1, 1], {}),
    "merged_across.xlsx": ("stern_chain_m", [60], {}),
    "tick_box.html": ("pushes", [1, 0], {}),
    "two_lines_in_a_cell.html": (MASS, [None], {"I2": "cell_unreadable"}),
    "row_without_tr.html": ("name", ["Brem", "Gagel", "Heide"], {}),
    "formula_never_calculated.xlsx": ("pushes", [None], {"P2": "cell_error"}),
    "error_cell_without_address.xlsx": ("pushes", [None], {"P2": "cell_error"}),
    "other_part_names.xlsx": (MASS, [1400], {}),
    "web_archive.xls": (MASS, [1400], {}),
    "month_date_read_as_first_day.xlsx": (
        "certificate_expires",
        ["2026-12-31"] * 2,
        {"I2": "date_imprecise", "I3": "date_imprecise"},
    ),
}
VERDICTS = {
    "superscript_footnote_joins_mass.xlsx": ["upgrade"],
    "struck_out_anchor_counted.xlsx": ["upgrade"],
    "tick_box.html": ["unknown", "compliant"],
    "formula_never_calculated.xlsx": ["unknown"],
    "error_cell_without_address.xlsx": ["unknown"],
    "merged_across.xlsx": ["compliant"],
}


@pytest.mark.parametrize("name", READ)
def test_what_is_read(name):
    field, values, findings = READ[name]
    loaded = load({name: (CASES / name).read_bytes()})
    notes = {at[-2:]: code for at, code in loaded.notes[["source", "code"]].to_numpy()}
    assert (loaded.column(field), notes) == (values, findings)


def test_a_struck_out_anchor_is_not_counted():
    loaded = load({"a.xlsx": (CASES / "struck_out_anchor_counted.xlsx").read_bytes()})
    anchors = loaded.rows("position", "mass_kg", table="anchors")
    assert sum(mass for position, mass in anchors if position == "bow") == 1200
    assert [source[-3:] for source in loaded.sources("row_struck_out")] == ["2:2"]


@pytest.mark.parametrize("name", VERDICTS)
def test_the_verdict(name):
    results = hawse.recheck(CASES / name, as_of="2026-12-22")
    assert results.vessels["status"].tolist() == VERDICTS[name]
