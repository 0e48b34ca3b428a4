"""A light disc, worked by a puller. Its counterweight pulls with 100 N × sin(15° + angle)."""

import math

from effects import shows
from rigs import QUICK_COIL, about, later, trial

from helpers import times

RAISED = math.radians(70)
SWING_TIME = 0.5


def pulled(fed, *faults, force=250, duration=0.7, **settings):
    devices = {
        "disc": {"type": "disc", "at": "10 m", "inertia": "0.1 kg", "damper_time": f"{SWING_TIME} s", **settings},
        "part": {"type": "puller", "pulls": "disc", "force": f"{force} N", **QUICK_COIL},
    }
    return trial(devices, fed=fed, faults=faults, duration=f"{duration} s")


def fall_time(degrees):
    """From the top to this angle against the damper, at a speed in proportion to the counterweight's pull."""

    def integral(angle):
        return math.log(math.tan(math.radians(15 + angle) / 2))

    return SWING_TIME * (integral(70) - integral(degrees)) / (integral(70) - integral(0))


@shows("disc", events=["danger", "clear"], measures=["top_angle"])
def test_a_disc_rises_at_once_and_sinks_against_its_damper():
    result = pulled([0.1, 0.2])
    assert times(result, "disc danger") == about([0.105], 0.003)
    assert later(result, "disc clear") == about([0.2 + fall_time(15)], 0.003)
    assert result.measures["disc.top_angle"] == about(RAISED)


@shows("disc", measures=["flap"])
def test_flap_is_the_fall_between_two_pulls():
    result = pulled([0.1, 0.2, 0.2 + fall_time(40)], duration=0.5)
    assert result.measures["disc.flap"] == about(math.radians(70 - 40), 0.01)


@shows("disc", events=["drooping"], measures=["angle"])
def test_a_weak_pull_leaves_it_drooping_where_the_counterweight_balances():
    force = 100 * math.sin(math.radians(15 + 35))
    result = pulled([0.1], force=force, duration=1, damper="slow-up", damper_time="0.1 s")
    assert result.measures["disc.angle"] == about(math.radians(35), 0.001)
    assert len(times(result, "disc drooping")) == 1


@shows("disc", faults=["jammed"])
def test_a_jammed_disc_stays_as_it_is():
    assert pulled([0.1], "disc:jammed").measures["disc.top_angle"] == 0
    assert pulled([0.1, 0.2], "disc:jammed@0.15 s").measures["disc.angle"] == about(RAISED)


@shows("disc", faults=["damper-empty"])
def test_with_an_empty_damper_it_falls_freely():
    # 31 mm of the lever's travel, at about 90 N on 0.1 kg.
    result = pulled([0.1, 0.2], "disc:damper-empty")
    assert later(result, "disc clear") == about([0.2 + math.sqrt(2 * 0.031 * 0.1 / 90)], 0.002)


def test_a_short_pull_counts_for_as_long_as_it_lasts_wherever_the_steps_fall():
    """A mass m that is pulled by F for a time t against a weight w rises by (F − w) F t² / (2 m w)."""
    for lasts in (0.0102, 0.0105, 0.0109):
        result = pulled([0.1, 0.1 + lasts], duration=0.35, inertia="40 kg", weight="1 N", force=4, damper="none")
        (start,), (end,) = times(result, "part pulling"), times(result, "part slack")
        weight = math.sin(math.radians(15))
        rise = (4 - weight) * 4 / weight * (end - start) ** 2 / (2 * 40)
        assert math.isclose(result.measures["disc.top_angle"], RAISED * rise / 0.04, rel_tol=0.02)
