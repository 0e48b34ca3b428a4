import pytest
from relay_scenario import RELAY

from lineside import InputError, Scenario


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda s: s.window("feed.resistance", "9 ohm..2 ohm"), "does not run from low to high"),
        (lambda s: s.window("feed.resistanse", "2 ohm..9 ohm"), "Did you mean 'resistance'"),
        (lambda s: s.window("food.resistance", "2 ohm..9 ohm"), "nothing has the id 'food'"),
        (lambda s: s.window("feed.resistance", "2 mm..9 mm"), "has the wrong unit"),
        (lambda s: s.window("feed.resistance", "2..9"), "has no unit"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm:1000000000"}), "1,000,000,000 samples"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm", "supply.voltage": "1..2 V"}, steps=40_000), "samples"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm"}, measures=["relay.amps"]), "no such measure"),
        (lambda s: s.tolerance(), "states no tolerances"),
        (lambda s: s.tolerance({"feed.resistance": "a bit"}), "is not a tolerance"),
        (lambda s: s.tolerance({"feed.ohms": "± 5 %"}), "unknown key 'ohms'"),
        (lambda s: s.faults(["nothing"]), "matches no fault"),
    ],
)
def test_a_bad_study_is_refused(call, said):
    with pytest.raises(InputError, match=said):
        call(Scenario(RELAY))
