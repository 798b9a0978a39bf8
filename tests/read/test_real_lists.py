"""Fleet lists that nobody here wrote. Each expected value was read from the file's own cell."""

import pytest

import hawse
from support.reading.samples import load

UNDERSTOOD = ["eni", "name", "vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t"]
UNDERSTOOD += ["year_built", "certificate_expires"]
GSK, GTS, NPRC = "listings_gsk.csv", "listings_gtsschepen.csv", "fleet_NPRC.xlsx"


@pytest.mark.parametrize(
    "name", ["clean.csv", "dutch_excel.csv", "french_text.xls", "german_two_row_header.xlsx"]
)
def test_one_register_in_four_forms_gives_one_result(name, shared):
    clean, other = (
        hawse.recheck(shared / "inputs" / each, as_of="2026-03-01").vessels
        for each in ("clean.csv", name)
    )
    assert other["required_bow_kg"].tolist() == [1352, 2542, 2274]
    assert other["required_stern_kg"].tolist() == [338, 1271, 0]
    compared = [*UNDERSTOOD, "status", "due_date", "required_bow_chain_m", "required_bow_chain_kn"]
    assert other[compared].equals(clean[compared])


def test_a_brokers_list_gives_most_vessels_a_mass_and_says_what_the_others_lack(shared):
    results = hawse.recheck(shared / "data" / GTS, as_of="2026-03-01")
    has_mass = results.vessels["required_bow_kg"].notna()
    assert results.rows.read == 155
    assert has_mass.sum() >= 120
    lacking = results.findings.query("code == 'input_missing'").dropna(subset="field")
    assert set(results.vessels["vessel_id"][~has_mass]) <= set(lacking["vessel_id"])


@pytest.mark.parametrize(
    ("file", "row", "name", "value"),
    [
        (GSK, "GSK 004", "deadweight_t", 1127.037),
        (GSK, "GSK 037", "deadweight_t", 154.615),
        (GSK, "GSK 004", "certificate_expires", "2030-12-22"),
        (GSK, "GSK 016", "eni", None),
        (GSK, "GSK 022", "draught_m", None),
        (GSK, "GSK 041", "deadweight_t", None),
        (GTS, "GTS 005", "deadweight_t", 2150),
        (GTS, "GTS 129", "deadweight_t", 1000),
        (GTS, "GTS 003", "certificate_expires", "2025-12-11"),
        (GTS, "GTS 121", "certificate_expires", "2030-03-17"),
        (GTS, "GTS 145", "certificate_expires", "2025-10-31"),
        (GTS, "GTS 047", "pushes", True),
        (GTS, "GTS 149", "length_m", 110),
        (GTS, "GTS 149", "breadth_m", None),
        (NPRC, "G3", "breadth_m", 11.45),
    ],
)
def test_a_cell_is_read_as_its_writer_meant_it(file, row, name, value, shared):
    assert dict(load(shared / "data" / file).rows("name", name))[row] == value


def test_together_the_lists_lose_no_row_and_only_truly_bad_cells_are_errors(shared):
    loaded = load(shared / "data")
    assert (loaded.register.rows.read, loaded.register.rows.rejected) == (198 + 155 + 76, 0)
    assert loaded.sources("tonnage_impossible") == [f"{GSK}, G42", f"{GSK}, G64"]
    unreadable = {f"{GTS}, {cell}" for cell in ("G77", "H35", "H46", "H80")}
    assert set(loaded.sources("cell_unreadable")) == unreadable
    assert not {"cell_ambiguous", "cell_implausible", "cells_contradict"} & set(loaded.codes)
