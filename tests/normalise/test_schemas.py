"""The tables that `normalise` hands to `facts`, and the schemas that define them."""

import pandas as pd
import pytest
from pandera.errors import SchemaError

from hawse import recheck
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.setup.settings import Settings
from hawse.validators.fields import table_kinds
from hawse.validators.plausibility import cross_limits, range_limits
from hawse.validators.schemas.inputs import table_schema, validate_table
from support.reading.samples import as_csv

HEADER = ["eni", "length_m", "bow_anchor_count", "pushes", "certificate_expires", "year_built"]
FLEET = [
    HEADER,
    ["02325405", "85,5", "2", "ja", "2029", "1968"],
    ["04812760", "", "2.5", "", "", ""],
]


@pytest.fixture(scope="module")
def vessels():
    settings, file = Settings(), InputFile("fleet.csv", as_csv(FLEET).encode())
    return normalise(read([file], settings), settings).tables["vessels"].frame


def test_each_column_has_its_real_dtype(vessels):
    dtypes = ["str", "float64", "Int64", "boolean", "datetime64[ms]", "Int64"]
    assert vessels[HEADER].dtypes.astype(str).tolist() == dtypes
    first = ["02325405", 85.5, 2, True, pd.Timestamp("2029-12-31"), 1968]
    assert vessels.loc[0, HEADER].tolist() == first
    assert vessels.loc[1, HEADER[1:]].isna().all()


def test_the_schema_declares_every_column(vessels):
    assert set(vessels) <= set(table_schema("vessels").columns)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"length_m": [85.5, 9000.0]}, "length_m is a number from"),
        ({"pushes": [1.0, 0.0]}, "'pushes' to have type boolean"),
        ({"vessel": [0, -1]}, "vessel"),
    ],
)
def test_a_table_that_breaks_its_schema_is_refused(vessels, change, message):
    with pytest.raises(SchemaError, match=message):
        validate_table("vessels", vessels.assign(**change))


@pytest.mark.parametrize("kind", table_kinds().values(), ids=table_kinds())
def test_no_two_checks_share_a_name(kind):
    names = [limit.name for limit in (*range_limits(kind), *cross_limits(kind))]
    assert len(names) == len(set(names))


def test_the_certificate_does_not_stand_in_for_an_unknown_chain_in_a_sheet_with_owners():
    vessel = dict(
        eni="02325405", owner="Rijnvaart BV", vessel_type="cargo", length_m=85, breadth_m=9.5,
        bow_anchor_kg=1500, bow_chain_m="onbekend", cert_bow_chain_m=60,
    )  # fmt: skip
    results = recheck(pd.DataFrame([vessel]), as_of="2026-12-22")
    undecided = results.findings.query("code == 'bow_check_undecided'")
    assert "bow_chain_m" in undecided["field"].tolist()
