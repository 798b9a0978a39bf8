import pytest

from support.legal.runner import fleets
from support.legal.tables import case_tables


@pytest.mark.parametrize("table", case_tables(), ids=lambda table: table.id)
def test_table(table):
    assert table.source, "a table names its source"
    assert all(case.expected for case in table.cases), "each case expects something"
    found = [line for fleet in fleets(table.cases) for line in fleet.differences()]
    assert not found, "\n".join(found)
