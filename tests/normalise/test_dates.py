import time
from datetime import date, datetime

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from support.reading.samples import as_xlsx, load, saved, under, workbook

EXPIRES = "certificate_expires"


@pytest.mark.parametrize(
    "typed",
    [
        *["2027-03-24", "2027/3/24", "20270324", "24.03.2027", "24-3-2027", "24/03/27", "46470"],
        *["24 maart 2027", "24. März 2027", "24 mars 2027", "March 24, 2027", "24-Mar-27"],
        *["24th of March 2027", "24MAR2027", "24032027", "woensdag 24 maart 2027"],
        *["03/24/2027", "46470,5"],
        *["2027-03-24 00:00:00", "2027-03-24T23:30:00", "3/24/2027 12:00:00 AM"],
        *["ILT(SI)Geldig t/m 24-03-2027", "A.N.R.Geldig t/m 24.03.2027", "gültig bis 24.3.2027"],
    ],
)
def test_a_day_is_read_however_it_is_typed(typed):
    loaded = under(EXPIRES, typed)
    assert (loaded.column(EXPIRES), loaded.codes) == (["2027-03-24"], [])


@pytest.mark.parametrize(
    ("typed", "last_day"),
    [
        ("Geldig t/m maart 2027", "2027-03-31"),
        ("ILT(SI)Geldig t/m 09-2030", "2030-09-30"),
        ("Valid until October 2027", "2027-10-31"),
        ("valable jusqu'au février 2028", "2028-02-29"),
        ("Geldig t/m oktober 2025, wordt verlengd", "2025-10-31"),
        ("2027-02", "2027-02-28"),
        ("Mar-27", "2027-03-31"),
        ("2029", "2029-12-31"),
        ("2029.0", "2029-12-31"),
        ("gültig bis 2029", "2029-12-31"),
    ],
)
def test_a_month_or_a_year_ends_on_its_last_day_and_is_marked(typed, last_day):
    loaded = under(EXPIRES, typed)
    assert (loaded.column(EXPIRES), loaded.codes) == ([last_day], ["date_imprecise"])


@pytest.mark.parametrize(
    "typed",
    [
        *["31-02-2027", "13/13/2027", "15 maart", "27-Mar", "Q3 2027", "3e kwartaal 2027", "SUK"],
        *["zone 2 geldig t/m 2029", "Zone 2 t/m 05-2029", "week 12 2027", "afgegeven 01-03-2020"],
        *["nr. 2029", "01-01-2020 t/m 01-01-2027", "2345-12-31", "123", "180645120123"],
    ],
)
def test_what_only_resembles_an_expiry_is_not_guessed_at(typed):
    loaded = under(EXPIRES, typed)
    assert (loaded.column(EXPIRES), loaded.codes) == ([None], ["cell_unreadable"])


@pytest.mark.parametrize(
    "typed", ["0", "-", "0000-00-00", "00.00.0000", "30-12-1899", "1900-01-01"]
)
def test_a_databases_empty_date_is_unknown(typed):
    loaded = under(EXPIRES, typed)
    assert (loaded.column(EXPIRES), loaded.codes) == ([None], ["cell_placeholder"])


@pytest.mark.parametrize(
    ("others", "order", "day", "codes"),
    [
        ([], None, "2025-12-11", []),
        (["24/12/2025"], None, "2025-12-11", []),
        (["12/24/2025"], None, "2025-11-12", []),
        (["24/12/2025", "12/24/2025"], None, None, ["cell_ambiguous"]),
        (
            ["12/24/2025", *(f"24/12/{2020 + n}" for n in range(20))],
            None,
            "2025-12-11",
            ["cell_repaired"],
        ),
        ([], "month_first", "2025-11-12", []),
        (["12/24/2025"], "day_first", "2025-12-11", ["cell_repaired"]),
    ],
)
def test_the_day_is_first_unless_the_column_or_the_settings_differ(others, order, day, codes):
    loaded = under(EXPIRES, "11/12/2025", *others, read={"date_order": order})
    assert (loaded.column(EXPIRES)[0], loaded.codes) == (day, codes)


@pytest.mark.parametrize(
    ("expires", "issued", "day"),
    [("11/12/2029", "12/24/2022", "2029-11-12"), ("11/12/2029", "24/12/2022", "2029-12-11")],
)
def test_a_column_that_proves_no_order_follows_the_sheets_other_dates(expires, issued, day):
    assert under(EXPIRES, expires, beside={"certificate_issued": issued}).column(EXPIRES) == [day]


@pytest.mark.parametrize(
    ("typed", "settings", "day"),
    [
        ("2029-07-31T22:00:00.000Z", {}, "2029-08-01"),
        ("2030-12-21T23:00:00.000Z", {}, "2030-12-22"),
        ("2030-12-21T22:59:00Z", {}, "2030-12-21"),
        ("2029-08-01T00:00:00+02:00", {}, "2029-08-01"),
        ("2029-07-31 22:00:00 UTC", {}, "2029-08-01"),
        ("2029-07-31T22:00:00.000Z", {"time_zone": "UTC"}, "2029-07-31"),
    ],
)
def test_a_moment_falls_on_its_day_in_the_set_zone(typed, settings, day):
    assert under(EXPIRES, typed, **settings).column(EXPIRES) == [day]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be changed here")
def test_the_machines_own_zone_plays_no_part():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "America/Los_Angeles")
        time.tzset()
        days = under(EXPIRES, "2029-07-31T22:00:00.000Z").column(EXPIRES)
    time.tzset()
    assert days == ["2029-08-01"]


@pytest.mark.parametrize(
    ("epoch", "serial", "suffix"),
    [
        (CALENDAR_WINDOWS_1900, 46470, "xlsx"),
        *[(CALENDAR_MAC_1904, 45008, suffix) for suffix in ("xlsx", "xls", "ods")],
    ],
)
def test_dates_and_bare_serials_follow_the_date_system(epoch, serial, suffix, tmp_path, request):
    typed = [date(2027, 3, 24), datetime.fromisoformat("2027-03-24T15:30"), serial]
    book = workbook([["eni", EXPIRES], *([f"0239000{n}", cell] for n, cell in enumerate(typed))])
    book.epoch = epoch
    path = tmp_path / "fleet.xlsx"
    path.write_bytes(saved(book))
    if suffix != "xlsx":
        path = request.getfixturevalue("soffice")(path, suffix, tmp_path)
    assert load(path).column(EXPIRES) == ["2027-03-24"] * 3


@pytest.mark.parametrize("field", [EXPIRES, "year_built"])
def test_a_year_typed_into_a_date_cell_is_not_taken_for_1905(field):
    book = workbook([["eni", field], ["02390001", 2019]])
    book["Fleet"]["B2"].number_format = "dd-mm-yyyy"
    loaded = load({"fleet.xlsx": saved(book)})
    assert (loaded.column(field), loaded.codes) == ([None], ["cell_unreadable"])


@pytest.mark.parametrize(
    ("typed", "year", "codes"),
    [
        *[(typed, 1962, []) for typed in ("1962", "1962.0", "1.962", "ca. 1962", "01-05-1962")],
        ("1962 / 1998", None, ["several_years"]),
        ("1998/1962", None, ["several_years"]),
        ("1964 (middenschip 2003)", None, ["several_years"]),
        ("1970", 1970, []),
        ("1970-01-01", None, ["cell_placeholder"]),
        ("01.01.1900 00:00:00", None, ["cell_placeholder"]),
        ("62", None, ["cell_implausible"]),
        ("19622", None, ["cell_implausible"]),
        ("Diversen", None, ["cell_unreadable"]),
    ],
)
def test_the_year_of_build(typed, year, codes):
    loaded = under("year_built", typed)
    assert (loaded.column("year_built"), loaded.codes) == ([year], codes)


def test_a_stored_date_gives_its_year():
    book = as_xlsx([["eni", "year_built"], ["02390001", date(1962, 5, 1)]])
    assert load({"fleet.xlsx": book}).column("year_built") == [1962]
