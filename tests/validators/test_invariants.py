"""Each invariant of the results refuses what breaks it, however that came about."""

# ruff: noqa: E501
import inspect
import re
import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.recheck import RunContext, assessed, validated
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Bounds
from hawse.validators.cures import cure_invariants
from hawse.validators.evidence import Evidence
from hawse.validators.pandera_config import config
from hawse.validators.results import schemas
from hawse.validators.trials import INVARIANTS
from hawse.validators.vessels import vessel_invariants
from support import environment
from support.legal.registers import register_of
from support.legal.tampering import TAMPERINGS, objection, objection_to, sound_tables
from support.legal.wild import AS_OF, UNREADABLE, damaged, fleet

_TAMPERED = """
import os, sys
before = dict(os.environ)
if sys.argv[1] == "first":
    import pandera.pandas
import pandas as pd
from hawse.validators.pinned import pa
from hawse.validators.results import named_checks, schema_faults

checks = named_checks({"b is odd": lambda table: table["b"] % 2 == 1})
schema = pa.DataFrameSchema({"b": pa.Column(int, pa.Check.ge(0))}, checks, strict=True, name="t")
print(*sorted(schema_faults(schema, pd.DataFrame({"b": [-2], "c": [1]}))), sep="|")
assert before.items() <= dict(os.environ).items()
"""
SWITCHES = {
    "PANDERA_VALIDATION_ENABLED": "False",
    "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY",
    "PANDERA_CACHE_DATAFRAME": "True",
    "PANDERA_KEEP_CACHED_DATAFRAME": "True",
    "PANDERA_USE_NARWHALS_BACKEND": "True",
    "PANDERA_SYNTHESIS_BACKEND": "faker",
}
ENDS = ("bow", "stern")
OF_VESSELS = [
    *(f"required_{end}_{it}" for end in ENDS for it in ("kg", "max_kg", "chain_m", "chain_kn")),
    *(f"{end}_shortfall_kg" for end in ENDS),
]
OF_CURES = [
    "mass_kg", "reduction_pct", "chain_m", "chain_kn", "chain_mm", "swivel_kn", "entry_kg",
    "entry_chain_m", "entry_chain_kn", "draught_m", "wire_kn",
]  # fmt: skip
SLIPS = {
    "unknown as 0": lambda column: column.fillna(0),
    "all empty": lambda column: column * np.nan,
    "all 1": lambda column: column * 0 + 1,
    "ten times": lambda column: column * 10,
}


@pytest.fixture(scope="module")
def wild():
    return register_of(damaged(fleet(7, 400), 7, 0.05, by=(None, UNREADABLE)), Settings())


def test_sound_results_pass():
    assert objection_to() == ""


def test_no_invariant_goes_untried():
    names = {check.name for schema in schemas(sound_tables()) for check in schema.checks}
    names |= {name for invariants in INVARIANTS.values() for name in invariants}
    assert names == {name for name in TAMPERINGS if ":" not in name}


@pytest.mark.parametrize("invariant", TAMPERINGS)
def test_tampered_results_are_refused(invariant):
    assert invariant in objection(*TAMPERINGS[invariant])


@pytest.mark.parametrize(
    ("verdict", "invariant"), [("fail", "a failing check"), ("undecided", "none undecided")]
)
def test_a_compliant_vessel_cannot_hide_a_check(verdict, invariant):
    assert invariant in objection("checks", "vessel == 0", {"verdict": verdict})


@pytest.mark.parametrize(
    ("table", "rows", "values", "invariant"),
    [
        ("vessels", "bow_1976_kg > 0", {"bow_1976_kg": 0}, "a mass of 1976"),
        ("vessels", "bow_1976_kg == 1200", {"bow_1976_kg": 1202}, "a mass of 1976"),
        ("vessels", "vessel_type == 'passenger'", {"bow_1976_kg": 0}, "a mass of 1976"),
        ("vessels", "vessel_type == 'lighter'", {"stern_1976_kg": 500}, "a mass of 1976"),
        ("vessels", "transition == 'in_force' & year_built > 2010", {"transition": "unknown"}, "the transition fits"),
        ("vessels", "transition == 'at_renewal' & certificate_issued.notna() & certificate_expires < '2029'", {"transition": "in_force", "due_date": None}, "the transition fits"),
        ("vessels", "transition == 'at_renewal' & regime == 'union'", {"transition": "deferred", "due_date": None}, "the transition fits"),
        ("vessels", "transition == 'unknown' & due_date > '2027'", {"due_date": None}, "any other is due"),
        ("vessels", "transition == 'at_renewal' & due_date < '2026-06-01'", {"due_date": None}, "any other is due"),
        ("cures", "option == 'chains' & ~at_least", {"at_least": True}, "a cure is a least figure"),
        ("cures", "option == 'ordinary' & at_least", {"at_least": False}, "a cure is a least figure"),
        ("cures", "option == 'section'", {"section_m2": 0.01, "section_up_m2": np.nan, "draught_m": 0}, "a restricted section"),
    ],
)  # fmt: skip
def test_a_figure_that_is_wrong_the_other_way_is_refused(table, rows, values, invariant):
    assert invariant in objection(table, rows, values)


def test_a_refusal_names_the_first_vessel():
    said = objection("vessels", "index == 7", {"status": "fine"})
    assert "vessels.status: isin (first: vessel 02300007)" in said


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_in_a_whole_column_is_refused(slip):
    tables, passed = sound_tables(), []
    for name, columns, invariants in (
        ("vessels", OF_VESSELS, vessel_invariants),
        ("cures", OF_CURES, cure_invariants),
    ):
        for column in columns:
            slipped = tables[name].assign(**{column: SLIPS[slip](tables[name][column])})
            tests = invariants(Evidence(tables | {name: slipped})).values()
            with np.errstate(invalid="ignore"):
                passed += [column] * all(np.all(holds(slipped)) for holds in tests)
    assert passed == []


@pytest.mark.parametrize(
    ("column", "slip"), [("due_now", lambda it: ~it), ("due_date", lambda it: it.mask(it.notna()))]
)
def test_a_slip_in_all_dates_is_refused(column, slip):
    vessels = sound_tables()["vessels"]
    assert "due" in objection_to(vessels=vessels.assign(**{column: slip(vessels[column])}))


def _changing(real, change):
    return lambda *arguments: change(real(*arguments))


@pytest.mark.parametrize(
    ("module", "function", "change", "invariant"),
    [
        ("rules.mass", "bow_mass", lambda it: it * 10.0, "follows from the dimensions"),
        ("rules.mass", "bow_mass", lambda it: Bounds.of(np.nan_to_num(it.exact)), "follows from"),
        ("pipeline.assess.calculation", "entry", lambda it: replace(it, mass=it.mass * 10.0), "range of a required"),
        ("pipeline.assess.calculation", "timing", lambda it: replace(it, due=it.due * np.nan), "due when"),
        ("pipeline.assess", "standing", lambda it: replace(it, due_now=~it.due_now), "due now"),
        ("rules.rounding", "least_giving", lambda it: it * 0 + 1, "make up the required mass|has a cure"),
        ("rules.rounding", "up", lambda it: it * 10, "make up the required mass"),
    ],
)  # fmt: skip
def test_a_fault_in_the_assessment_is_refused(
    monkeypatch, wild, module, function, change, invariant
):
    module = import_module(f"hawse.{module}")
    monkeypatch.setattr(module, function, _changing(getattr(module, function), change))
    with pytest.raises(ResultError, match=invariant):
        validated(assessed(wild, RunContext(Settings(), load_rulebook("auto"), AS_OF)))


def test_sound_results_pass_under_an_edition_with_other_numbers(wild, tmp_path):
    own = tmp_path / "own.toml"
    own.write_text(
        """inherits = "rosr-1995"
        bow = { coefficients = [20, 55, 90, 200], slenderness = 3 }
        single_anchor.share = 0.4
        lighter_anchor.share = 0.2
        chain_strength = { light_kn_per_kg = 0.6, heavy_kn_per_kg = 0.5 }
        cable.factor = 2
        swivel.factor = 1.5"""
    )
    results = validated(assessed(wild, RunContext(Settings(), load_rulebook(str(own)), AS_OF)))
    assert {"ordinary", "special", "chains"} <= set(results.cures["option"])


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
        [sys.executable, "-c", _TAMPERED, imported],
        env=environment(**switches),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout == "t.b: greater_than_or_equal_to|t: b is odd|t: column_in_schema\n"
