"""Parquet and DataFrames as databases and Spark give them."""

import io
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support import DATA
from support.reading.samples import load, refusal, under

CASES = DATA / "reading" / "column_cases"
ENIS = ["02390011", "02390012"]


def parquet(columns, **options):
    content = io.BytesIO()
    pq.write_table(pa.table({"eni": ENIS} | columns), content, **options)
    return {"a.parquet": content.getvalue()}


def frame(columns):
    return {"a": pa.table({"eni": ENIS} | columns).to_pandas(types_mapper=pd.ArrowDtype)}


@pytest.mark.parametrize("form", [parquet, frame])
@pytest.mark.parametrize(
    ("name", "values", "read", "codes"),
    [
        ("length_m", pa.array([Decimal("80.50"), None]), [80.5, None], []),
        ("length_m", pa.array([11.4, None], pa.float32()), [11.4, None], []),
        ("length_m", pa.array([80, None], pa.uint8()), [80, None], []),
        ("length_m", pa.nulls(2), [None, None], []),
        ("pushes", pa.array([True, False]), [True, False], []),
        ("vessel_type", pa.array(["tug", None]).dictionary_encode(), ["tug", None], []),
        ("name", pa.array(["Grèbe", None], pa.string_view()), ["Grèbe", None], []),
        ("name", pa.array(["Grèbe".encode(), b"\xff"]), ["Grèbe", None], ["cell_unreadable"]),
        ("name", pa.array([b"A\0\0", b"Bob"], pa.binary(3)), ["A", "Bob"], []),
        ("name", pa.array([b"A", b"\xff"]).view(pa.string()), ["A", None], ["cell_unreadable"]),
        ("name", pa.array(["A", "x" * 40_000]), ["A", None], ["cell_unreadable"]),
        ("bow_anchor_kg", pa.array([[700, 650], None]), [1350, None], []),
        (
            "certificate_expires",
            pa.array([21762, 2**30], pa.date32()),
            ["2029-08-01", None],
            ["cell_unreadable"],
        ),
        (
            "certificate_expires",
            pa.array([1880229600000, 253402297200000], pa.timestamp("ms", "Europe/Amsterdam")),
            ["2029-08-01", None],
            ["cell_placeholder"],
        ),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_each_type_is_read_and_a_bad_cell_costs_only_itself(form, name, values, read, codes):
    loaded = load(form({name: values}))
    assert (loaded.column(name), loaded.codes) == (read, codes)


@pytest.mark.parametrize("form", [parquet, frame])
def test_structs_are_columns_and_lists_of_them_are_tables(form):
    chains = pa.array([[("chain_m", 60)], None], pa.map_(pa.string(), pa.int8()))
    anchors = [None, [{"position": "bow", "mass_kg": 700}, {"position": "stern", "mass_kg": 300}]]
    columns = {"bow": [{"anchor_kg": 900}, None], "stern": chains, "anchors": anchors}
    loaded = load(form(columns))
    assert loaded.rows("bow_anchor_kg", "stern_chain_m") == [[900, 60], [None, None]]
    assert loaded.fleet.anchors.vessel.tolist() == [1, 1]
    assert (loaded.column("mass_kg", "anchors"), loaded.codes) == ([700, 300], [])


def test_nested_texts_are_read_across_row_groups():
    anchors = [[{"position": end, "mass_kg": 700}] for end in ("bow", "stern")]
    loaded = load(parquet({"anchors": anchors}, row_group_size=1))
    assert loaded.column("position", "anchors") == ["bow", "stern"]


def test_objects_from_a_database_driver_are_read():
    columns = {
        "eni": [ENIS[0].encode(), memoryview(ENIS[1].encode())],
        "certificate_expires": pd.Series([date(2029, 8, 1), date.max], dtype=object),
        "anchors": [np.array([{"position": "bow", "mass_kg": Decimal(700)}]), np.nan],
    }
    loaded = load({"a": pd.DataFrame(columns)})
    assert loaded.rows("eni", "certificate_expires") == [[ENIS[0], "2029-08-01"], [ENIS[1], None]]
    assert loaded.column("mass_kg", "anchors") == [700]


def test_sparks_local_midnight_is_that_day():
    moments = pa.array([datetime(2029, 7, 31, 22, tzinfo=UTC), None], pa.timestamp("us"))
    file = parquet({"certificate_expires": moments}, use_deprecated_int96_timestamps=True)
    assert load(file).column("certificate_expires") == ["2029-08-01", None]


def test_the_last_day_of_a_database_is_no_expiry():
    loaded = load(CASES / "far_date_as_int96.parquet")
    assert (loaded.column("certificate_expires"), loaded.codes) == ([None], ["cell_placeholder"])


@pytest.mark.parametrize("name", ["far_date_in_unused_column", "arrow_dictionary", "text_as_bytes"])
def test_exports_hold_two_vessels(name):
    loaded = load(CASES / f"{name}.parquet")
    assert loaded.rows("eni", "name") == [["02400001", "A"], ["02400002", "B"]]


def test_what_is_large_when_decoded_is_refused_by_the_limit():
    assert "unpacked, the file has 600," in refusal(CASES / "large_when_decoded.parquet")


def test_texts_that_are_stored_as_differences_are_read():
    options = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    assert load(parquet({"name": ["Smew", "Smew 2"]}, **options)).column("name")[1] == "Smew 2"


@pytest.mark.parametrize(
    ("typed", "day"),
    [
        ("1880236800000", "2029-08-01"),
        ("1880229600000", "2029-08-01"),
        ("/Date(1880229600000+0200)/", "2029-08-01"),
        ("1880236800", "2029-08-01"),
        ("-315619200000", "1960-01-01"),
        ("1234567890", None),
    ],
)
def test_a_date_may_be_counted_from_1970(typed, day):
    assert under("certificate_expires", typed).column("certificate_expires") == [day]


def test_an_export_with_milliseconds():
    assert load(CASES / "dates_in_milliseconds.json").column("certificate_expires") == [
        "2029-08-01"
    ]
