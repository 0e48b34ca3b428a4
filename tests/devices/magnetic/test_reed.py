"""A 10 mm cube of magnet passes 50 mm over a reed at 1 m/s. So far off it is a dipole: B = Br V / (4 π r³)."""

import math

import pytest
from effects import shows
from rigs import about, closed, coasting, trial

from helpers import line, run, times

STRENGTH = 1.2 * 0.01**3 / (4 * math.pi)
PEAK, PULL_IN, ABREAST = STRENGTH / 0.05**3, 0.3e-3, 0.2


def reach(field):
    """How far along the track from the magnet the field is this strong."""
    return math.sqrt((STRENGTH / field) ** (2 / 3) - 0.05**2)


CLOSES, OPENS = ABREAST - reach(PULL_IN) + 0.001, ABREAST + reach(PULL_IN / 2) + 0.0001


def passed(*faults):
    cube = dict.fromkeys(("length", "width", "thickness"), "10 mm")
    devices = {
        "magnet": {"type": "magnet", "train": "train", "at": "1 m", "height": "55 mm", "remanence": "1.2 T", **cube},
        "part": {"type": "reed", "at": "49.2 m", "pull_in": f"{PULL_IN} T"},
    }
    return trial(devices, trains=coasting(1), contacts=["part.a part.b"], faults=faults, duration="0.3 s")


@shows("reed", events=["closed", "opened"], measures=["span", "peak_field", "closures", "shortest_pulse"])
def test_a_reed_closes_at_pull_in_and_opens_at_drop_out():
    result = passed()
    assert times(result, "part closed") == about([CLOSES], 3e-4)
    assert times(result, "part opened") == about([OPENS], 3e-4)
    assert closed(result, "part.b") == about([CLOSES, OPENS], 3e-4)
    assert result.measures["part.span"] == about(2 * reach(PULL_IN), 3e-4)
    assert result.measures["part.peak_field"] == pytest.approx(PEAK, rel=0.005)
    assert result.measures["part.closures"] == 1
    assert result.measures["part.shortest_pulse"] == about(OPENS - CLOSES, 3e-4)


@shows("reed", faults=["open", "stuck-open"])
def test_a_cut_or_stuck_reed_never_conducts():
    assert closed(passed("part:open"), "part.b") == []
    assert closed(passed("part:stuck-open"), "part.b") == []


@shows("reed", faults=["short", "stuck-closed"])
def test_a_bridged_or_welded_reed_always_conducts():
    assert closed(passed("part:short"), "part.b") == about([0, 0.3])
    assert closed(passed("part:stuck-closed"), "part.b") == about([0, 0.3])


@shows("magnet", faults=["weak", "missing"])
def test_a_weak_magnet_has_half_its_field_and_a_missing_one_none():
    assert passed("magnet:weak").measures["part.peak_field"] == pytest.approx(PEAK / 2, rel=0.005)
    assert passed("magnet:missing").measures["part.peak_field"] == 0


@shows("electromagnet", faults=["open"])
def test_an_electromagnets_field_follows_its_current():
    def field(load, *faults):
        devices = {
            "part": {"type": "electromagnet", "at": "1 m"},
            "reed": {"type": "reed", "at": "1 m", "height": "35 mm"},
        }
        return trial(devices, fed=[0], load=load, faults=faults, duration="0.02 s").measures["reed.peak_field"]

    # The winding has 15 ohm, so these loads leave it 0.8 A and 0.4 A, well short of saturation.
    assert field(15) / field(45) == pytest.approx(2, rel=1e-3)
    assert field(15, "part:open") == about(0, 1e-9)


def test_a_magnet_weakens_with_heat():
    def peak(temperature):
        devices = {
            "magnet": {"type": "magnet", "at": "1 m", "temperature": temperature},
            "reed": {"type": "reed", "at": "1 m", "height": "35 mm"},
        }
        return run(duration="0.02 s", tracks=line(), devices=devices).measures["reed.peak_field"]

    assert peak("70 °C") == pytest.approx(0.9 * peak("20 °C"))


def test_a_reed_that_starts_in_a_field_starts_closed_and_opens_when_the_field_goes():
    devices = {"magnet": {"type": "magnet", "at": "1 m"}, "reed": {"type": "reed", "at": "1 m", "height": "35 mm"}}
    result = run(tracks=line(), devices=devices, faults=["magnet:missing@0.123 s"])
    assert not times(result, "reed closed")
    assert times(result, "reed opened") == [pytest.approx(0.1231)]


def test_a_car_that_rocks_after_stopping_in_the_field_adds_nothing_to_the_span():
    def span(duration):
        train = {"vehicles": ["metro-car"], "at": "100 m", "speed": "0.2 m/s", "brake_build_up": "0 s"}
        result = run(
            tracks=line({"straight": "400 m"}),
            trains={"train": {**train, "driver": "ignore"}},
            devices={
                "magnet": {"type": "magnet", "at": "99.79 m"},
                "part": {"type": "reed", "train": "train", "at": "0.24 m", "height": "40 mm"},
            },
            actions=[{"at": "0.09 s", "do": "train emergency"}],
            simulation={"duration": duration},
        )
        assert times(result, "train stopped")[0] < 0.3
        assert not times(result, "part opened")
        return result.measures["part.span"]

    assert span("0.6 s") > 0.01
    assert span("3 s") == about(span("0.6 s"), 1e-4)
