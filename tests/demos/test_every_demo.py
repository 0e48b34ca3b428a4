import pytest

from lineside import run
from lineside.library import demos
from lineside.scenario import Scenario


@pytest.mark.parametrize(("demo", "case"), [(demo, case) for demo in demos() for case in Scenario(demo).cases])
def test_it_meets_its_expectations(demo, case):
    result = run(demo, case=case).cases[0]
    assert [check for check in result.checks if not check.passed] == []
    assert len(result.checks) > 1
