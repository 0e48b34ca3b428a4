"""A 3 m roof bar passes under a contact at 10 m/s, and lifts it by 30 mm. The bar's middle is there at 0.2 s."""

import math

from effects import shows
from rigs import about, closed, coasting, trial

from helpers import times

# The bar is flat for 1.8 m. Each end is an arc that falls 60 mm in 0.6 m, and the shoe's radius is 100 mm.
RADII = 0.6**2 / (2 * 0.06) + 0.03 + 0.1
REACH = 0.9 + math.sqrt(RADII**2 - (RADII - 0.03) ** 2)
ARC = 0.001
CLOSES, OPENS = 0.2 - REACH / 10, 0.2 + REACH / 10 + ARC


def passed(*faults, height="4.27 m", yaw="0 deg"):
    devices = {
        "bar": {"type": "roof-bar", "train": "train", "at": "3 m", "height": "4.3 m"},
        "part": {"type": "hanging-contact", "at": "49 m", "height": height, "yaw": yaw},
    }
    return trial(devices, trains=coasting(10), contacts=["part.a bar.a"], faults=faults, duration="0.36 s")


@shows("hanging-contact", events=["closed", "opened"], measures=["pulses", "shortest_pulse", "max_travel"])
def test_it_conducts_to_the_bar_while_that_lifts_it():
    result = passed()
    assert times(result, "part closed") == about([CLOSES], 0.001)
    assert times(result, "part opened") == about([OPENS], 0.001)
    assert closed(result, "bar.a") == about([CLOSES, OPENS], 0.001)
    assert result.measures["part.pulses"] == 1
    assert result.measures["part.shortest_pulse"] == about(OPENS - CLOSES, 0.001)
    assert result.measures["part.max_travel"] == about(0.03, 5e-4)


def test_one_that_is_askew_meets_the_bars_end_while_its_middle_is_still_to_one_side():
    result = passed(yaw="10 deg")
    by_its_corner = 0.06 * math.sin(math.radians(10)) / 10
    assert times(result, "part closed") == about([CLOSES - by_its_corner], 0.001)
    assert times(result, "part opened") == about([OPENS + by_its_corner], 0.001)


@shows("hanging-contact", faults=["missing"])
def test_one_that_is_torn_off_touches_nothing():
    result = passed("part:missing")
    assert closed(result, "bar.a") == []
    assert result.measures["part.max_travel"] == 0


@shows("hanging-contact", events=["strike"])
def test_one_that_hangs_below_the_bars_tip_is_struck_by_it():
    result = passed(height="4.235 m")
    assert times(result, "part strike") == about([0.2 - 1.5 / 10], 0.005)
    assert not result.passed
