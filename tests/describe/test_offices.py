"""The spellings of an office are one office."""

import pandas as pd

from hawse.pipeline.describe.fleet.offices import file_stems, offices


def offices_of(*names):
    return offices(pd.DataFrame({"office": pd.Series(names, dtype="str")}))


def test_an_office_goes_by_its_commonest_spelling():
    found = offices_of("north", "NORTH", "North", "LIEGE", "Liège", "LIEGE", None, "-")
    assert found.tolist()[:6] == ["North"] * 3 + ["LIEGE"] * 3
    assert found[6:].isna().all()


def test_offices_are_in_alphabetical_order():
    expected = ["basel", "District 2", "District 10", "Évry", "Łódź", "Mainz"]
    assert list(offices_of(*sorted(expected)).cat.categories) == expected


def test_each_office_gets_a_file_name_of_its_own_that_windows_accepts():
    stems = file_stems(["A/B", "a:b", "../up", "CON", ""])
    assert list(stems.values()) == ["A_B", "a_b (2)", "_up", "CON_", "no-office"]


def test_a_register_may_name_no_office():
    assert offices_of(None, None).isna().all()
    assert offices_of().empty
