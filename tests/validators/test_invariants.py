"""Each check of the schemas refuses what breaks it, whatever the environment says."""

import inspect
import re
import subprocess
import sys

import pytest
from pandera import config

from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.validate_results import validate_tables
from hawse.validators.schemas import PUBLISHED, failures
from hawse.validators.schemas.across_tables import ACROSS_TABLES, joined_tables
from hawse.validators.schemas.building import amount, published_table
from hawse.validators.schemas.records import RECORDS
from hawse.validators.schemas.trials import TRIALS
from hawse.validators.schemas.workings import WORKINGS
from support import environment
from support.legal.tampering import TAMPERINGS, sound_tables, tampered

SCHEMAS = (*PUBLISHED.values(), *WORKINGS.values(), *RECORDS, *TRIALS.values(), *ACROSS_TABLES)
SCHEMA_OF_CHECK = {check.name: schema for schema in SCHEMAS for check in schema.checks}
SWITCHES = {
    "PANDERA_VALIDATION_ENABLED": "False",
    "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY",
    "PANDERA_CACHE_DATAFRAME": "True",
    "PANDERA_KEEP_CACHED_DATAFRAME": "True",
    "PANDERA_USE_NARWHALS_BACKEND": "True",
    "PANDERA_SYNTHESIS_BACKEND": "faker",
}
SCRIPT = """
import os, sys
before = dict(os.environ)
if sys.argv[1] == "first":
    import pandera.pandas
import pandas as pd
from hawse.validators.schemas import failures
from hawse.validators.schemas.building import named_checks
from hawse.validators.schemas.pandera_config import Check, Column, DataFrameSchema

checks = named_checks(b_is_odd=lambda table: table.b % 2 == 1)
schema = DataFrameSchema({"b": Column(int, Check.ge(0))}, checks, strict=True, name="t")
print(*sorted(it.check for it in failures(schema, pd.DataFrame({"b": [-2], "c": [1]}))), sep="|")
assert before.items() <= dict(os.environ).items()
"""


def test_sound_results_pass():
    validate_tables(sound_tables())


def test_each_check_has_a_tampering():
    assert set(SCHEMA_OF_CHECK) == {name for name in TAMPERINGS if ":" not in name}


@pytest.mark.parametrize("check", TAMPERINGS)
def test_tampered_results_are_refused(check):
    table = TAMPERINGS[check][0]
    schema = SCHEMA_OF_CHECK.get(check) or next(it for it in SCHEMAS if it.name == table)
    tables = tampered(*TAMPERINGS[check])
    table = (tables if schema.name in tables else joined_tables(tables))[schema.name]
    assert any(failure.check.endswith(check) for failure in failures(schema, table))


@pytest.mark.parametrize(
    ("table", "rows", "values", "check"),
    [
        ("vessels", "index == 7", {"status": "fine"}, "vessels.status: isin"),
        ("workings/hulls", "index == 7", {"old": 2}, "workings/hulls.old: isin"),
        ("workings/inputs", "index == 7", {"length_m": 1}, "particulars_are_those_read"),
    ],
)
def test_a_refusal_names_the_check_and_the_first_vessel(table, rows, values, check):
    with pytest.raises(ResultError) as refusal:
        validate_tables(tampered(table, rows, values))
    assert f"{check} (first: vessel 02300007)" in str(refusal.value)
    assert f"{check} (eerste: schip 02300007)" in refusal.value.message.worded("nl")


def test_a_column_without_a_label_is_reported_on_loading():
    with pytest.raises(LookupError, match=r"spare_anchor_kg.*results\.toml"):
        published_table("vessels", {"spare_anchor_kg": amount()})


def test_pandera_has_no_switch_that_goes_untried():
    assert set(re.findall(r'"(PANDERA_\w+)"', inspect.getsource(config))) == set(SWITCHES)


@pytest.mark.parametrize(
    ("imported", "switches"),
    [
        ("first", SWITCHES),
        ("first", {"PANDERA_VALIDATION_DEPTH": "DATA_ONLY"}),
        ("by hawse", SWITCHES | {"PANDERA_VALIDATION_DEPTH": "no such depth"}),
    ],
)
def test_the_environment_cannot_switch_validation_off(imported, switches):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, imported],
        env=environment(**switches),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout == "t.b: greater_than_or_equal_to|t: b_is_odd|t: column_in_schema\n"
