"""What any locale writes is read back, and nothing that a cell or a file may hold is a crash."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hawse
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.setup.settings import settings_from
from hawse.validators.fields import field, table_kinds
from support.reading.samples import FLEET, as_csv, as_xlsx, load


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


def parsed(rows, **options):
    """Columns before any limit is applied, and the codes of their findings."""
    chosen, notes = settings_from(options, "hawse.toml"), FindingLog()
    [sheet] = read([InputFile("a.csv", as_csv(rows).encode())], chosen).sheets
    table = parse_sheet(sheet, np.arange(1, len(rows)), chosen, notes)
    return table, set(notes.frame()["code"])


def column(name, typed, **options):
    table, codes = parsed([["eni", name], *(["02390001", each] for each in typed)], **options)
    return table.column(name), codes


# The decimal mark, and what stands between thousands.
LOCALES = st.sampled_from(
    [
        *[(".", group) for group in ("", ",", " ", "'", "’")],
        *[(",", group) for group in ("", ".", " ", "\u00a0", "\u202f", "'")],
    ]
)
UNITS = st.sampled_from(["", "t", " t", "\u00a0ton"])


@st.composite
def figures(draw, least, most):
    """A number with the count of decimals that it is written with."""
    decimals = draw(st.integers(0, 3))
    return draw(st.integers(least * 10**decimals, most * 10**decimals)) / 10**decimals, decimals


def written(figure, locale):
    (value, decimals), (mark, group) = figure, locale
    return f"{value:,.{decimals}f}".translate({ord("."): mark, ord(","): group})


TONNAGES = st.lists(figures(1, 19_000), min_size=1, max_size=8)


@seeded(100)
@given(TONNAGES, LOCALES, UNITS)
def test_with_the_mark_set_every_number_is_read_back(tonnages, locale, unit):
    typed = [written(each, locale) + unit for each in tonnages]
    values, codes = column("deadweight_t", typed, read=dict(decimal_mark=locale[0]))
    assert (values.tolist(), codes) == ([value for value, _ in tonnages], set())


@seeded(150)
@given(TONNAGES, LOCALES, UNITS)
def test_without_settings_a_number_is_read_back_or_said_to_be_ambiguous(tonnages, locale, unit):
    values, codes = column("deadweight_t", [written(each, locale) + unit for each in tonnages])
    for value, (meant, _) in zip(values, tonnages, strict=True):
        assert value == meant or (np.isnan(value) and codes == {"cell_ambiguous"})


@seeded(100)
@given(
    figures(20, 135),
    figures(5, 17),
    figures(1, 4),
    st.floats(0.4, 0.9),
    st.lists(LOCALES, min_size=4, max_size=4),
)
def test_a_hull_is_read_back_though_each_cell_has_its_own_locale(
    length, breadth, draught, fullness, locales
):
    tonnage = (round(length[0] * breadth[0] * draught[0] * fullness), 0)
    hull = (length, breadth, draught, tonnage)
    typed = list(map(written, hull, locales))
    table, codes = parsed([["Size", "Draught", "Tonnage"], [" m x ".join(typed[:2]), *typed[2:]]])
    names = ("length_m", "breadth_m", "draught_m", "deadweight_t")
    assert ([table.numbers(name)[0] for name in names], codes) == ([v for v, _ in hull], set())


MONTHS = {
    "en": "January February March April May June July August September October November December",
    "en short": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "nl": "januari februari maart april mei juni juli augustus september oktober november december",
    "nl short": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "de short": "Jan. Feb. Mrz. Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "fr short": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
}
FORMS = [
    *["{0:%Y-%m-%d}", "{0:%Y%m%d}", "{0:%d-%m-%Y}", "{0:%d.%m.%Y}", "{0:%d/%m/%y}"],
    *["{0.day}-{0.month}-{0.year}", "{0:%d.%m.%Y} 00:00", "{serial}", "{utc:%Y-%m-%dT%H:%M:%SZ}"],
    *["{0.day} {month} {0.year}", "{0.day}. {month} {0.year}", "{month} {0.day}, {0.year}"],
    *[
        "{0:%d}-{month}-{0:%y}",
        "Geldig t/m {0:%d-%m-%Y}",
        "valable jusqu'au {0.day} {month} {0.year}",
    ],
]
DAYS = st.lists(st.dates(date(1975, 1, 1), date(2065, 12, 31)), min_size=1, max_size=8)


def as_dates(days):
    return days.astype("datetime64[D]").tolist()


@seeded(200)
@given(DAYS, st.sampled_from(FORMS), st.sampled_from(list(MONTHS)))
def test_a_date_is_read_back_in_any_form_and_language(days, form, language):
    typed = [
        form.format(
            day,
            month=MONTHS[language].split()[day.month - 1],
            serial=(day - date(1899, 12, 30)).days,
            utc=datetime.combine(day, time(), ZoneInfo("Europe/Amsterdam")).astimezone(UTC),
        )
        for day in days
    ]
    values, codes = column("certificate_expires", typed)
    assert (as_dates(values), codes) == (days, set())


@seeded(50)
@given(DAYS, st.booleans())
def test_month_first_is_read_back_once_a_cell_or_the_settings_say_so(days, by_setting):
    days = days if by_setting else [*days, date(2029, 12, 24)]
    options = dict(date_order="month_first") if by_setting else {}
    values, codes = column("certificate_expires", [f"{day:%m/%d/%Y}" for day in days], read=options)
    assert (as_dates(values), codes) == (days, set())


PIECES = [
    *"0123456789.,'-+/:x×* \t\n\"()?#=eE²½٣\u00a0\u200b\x00",
    *[
        "000",
        "2029",
        "02390011",
        "1e308",
        "99999999999",
        "m",
        "kg",
        "t",
        "maart",
        "en",
        "à",
        "T00:00Z",
    ],
    *["ja", "n.v.t.", "ENI", "cargo", "bow", "Pool", "Totaal", "t/m", "Koppelverband", "inf"],
]
CELLS = st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(max_size=12)


@pytest.mark.parametrize("kind", table_kinds())
@seeded(3)
@given(st.lists(CELLS, min_size=60, max_size=60))
def test_no_text_in_any_field_costs_the_run(kind, cells):
    names = [name for name in table_kinds()[kind].fields if name != "eni"]
    rows = [["eni", *names], *(["02390011", *[cell] * len(names)] for cell in cells)]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    results = hawse.recheck(pd.DataFrame(FLEET[1:], columns=FLEET[0]), **{kind: frame})
    assert results.rows.read == len(FLEET) - 1 + len(cells)


HEADERS = sorted(
    {h for kind in table_kinds().values() for n in kind.fields for h in field(n).labels.values()}
)
SHEETS = st.lists(
    st.lists(st.sampled_from(["", "", "ENI", "m"]) | st.sampled_from(HEADERS) | CELLS, max_size=6),
    max_size=7,
)


@seeded(300)
@given(SHEETS, st.sampled_from(",;\t|"))
def test_any_sheet_is_refused_with_its_name_or_has_each_row_accounted_for(rows, separator):
    assert_read_or_refused("a.csv", as_csv(rows, separator).encode())


SOUND = {"a.csv": as_csv(FLEET).encode(), "a.xlsx": as_xlsx(FLEET)}


@seeded(150)
@given(st.sampled_from(list(SOUND)), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_is_refused_with_its_name_or_read(name, share, lost, gained):
    content, at = SOUND[name], int(share * len(SOUND[name]))
    assert_read_or_refused(name, content[:at] + gained + content[at + lost :])


def assert_read_or_refused(name, content):
    """`load` checks that each row is accounted for."""
    try:
        said = "; ".join(load({name: content}).notes["source"].dropna()) or name
    except InputError as error:
        said = str(error)
    assert said.startswith(name)
