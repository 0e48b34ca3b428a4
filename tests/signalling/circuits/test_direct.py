"""Solutions are kept from run to run, and must serve no circuit but their own."""

import math
import random

import pytest

from helpers import run, wired


@pytest.mark.parametrize("seed", range(3))
def test_circuits_that_are_wired_alike_each_get_their_own_answer(seed):
    rng = random.Random(seed)
    for _ in range(10):
        # Few values, so that each circuit shares all but one or two with some earlier one.
        volts, ohms, henries = rng.choice([12, 24]), rng.choice([100, 200]), rng.choice([5, 10])
        closes, was_closed = rng.choice([0.0, 0.02]), rng.random() < 0.3
        coil = {"type": "coil", "resistance": f"{ohms} ohm", "inductance": f"{henries} H", "loss_resistance": "1e9 ohm"}
        result = run(
            duration="0.05 s",
            devices={
                "supply": {"type": "supply", "voltage": f"{volts} V", "resistance": "0 ohm"},
                "key": {"type": "switch", "closed": was_closed},
                "coil": coil,
            },
            wires=wired("supply.plus key.com", "key.no coil.a", "coil.b supply.minus"),
            actions=[{"at": f"{closes} s", "do": "key close"}],
        )
        risen = 1 if was_closed else 1 - math.exp(-(0.05 - closes) * ohms / henries)
        assert result.measures["coil.current"] == pytest.approx(volts / ohms * risen, rel=1e-3)
