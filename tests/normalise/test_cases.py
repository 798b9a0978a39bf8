"""Registers as authorities keep them, each with the rows of `vessels` that it must give."""

import json

import pytest

from hawse import recheck
from hawse.pipeline.model.results import to_arrow
from support import DATA
from support.records.registers import AS_OF

CASES = DATA / "records" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    results = recheck(CASES / name, as_of=AS_OF)
    rows = json.loads(json.dumps(to_arrow(results.vessels).to_pylist(), default=str))
    pairs = zip(rows, EXPECTED[name], strict=True)
    assert [{key: row[key] for key in wanted} for row, wanted in pairs] == EXPECTED[name]
    assert results.data_findings().query("severity == 'error'")["code"].tolist() == []
