import pytest

from hawse.pipeline.recheck import validated
from support.legal.runner import fleets
from support.legal.tables import case_tables


@pytest.mark.parametrize("table", case_tables(), ids=lambda table: table.id)
def test_table(table):
    assert table.source, "a table names its source"
    assert all(case.expected for case in table.cases), "each case expects something"
    found = [line for fleet in fleets(table.cases) for line in fleet.differences()]
    assert not found, "\n".join(found)


def test_the_results_pass_their_schemas_under_every_edition_and_setting():
    cases = [case for table in case_tables() for case in table.cases]
    for fleet in fleets(cases):
        assert len(validated(fleet.results).vessels) == len(fleet)
