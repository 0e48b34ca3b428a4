import shlex

import pytest
from relay_scenario import RELAY
from scipy.stats import binomtest

from lineside import Scenario
from lineside.studies.tolerance import interval


def test_a_failure_rate_has_the_true_one_in_its_interval_and_repeats():
    spreads = {"supply.voltage": "± 25 %", "relay.inductance": "± 10 %", "feed.resistance": "sigma 0.1 ohm"}
    one, two = (Scenario(RELAY).tolerance(spreads, samples=300, seed=4, workers=n) for n in (1, 2))
    assert one == two
    assert one.interval[0] < (0.061 * 325.05 - 18) / 12 < one.interval[1]
    assert (one.influences[0].setting, one.influences[0].harmful) == ("supply.voltage", "lower")
    assert one.worst.values["supply.voltage"] == pytest.approx(18, abs=0.2)
    settings = dict(word.split("=") for word in shlex.split(one.worst_command) if "=" in word)
    assert not Scenario(RELAY).changed(settings).run().passed
    assert Scenario(RELAY).tolerance(spreads, samples=5, seed=5).samples != one.samples[:5]


@pytest.mark.parametrize(("failures", "count"), [(0, 50), (7, 200), (30, 30)])
def test_the_interval_is_clopper_and_pearsons(failures, count):
    assert interval(failures, count) == pytest.approx(tuple(binomtest(failures, count).proportion_ci()))
