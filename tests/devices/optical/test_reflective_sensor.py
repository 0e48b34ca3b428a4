import math

import numpy as np
import pytest
from effects import shows
from rigs import about, coasting

from helpers import line, run, times, wired
from lineside import InputError

NETS = wired("supply.plus eye.plus load.a", "load.b eye.out", "eye.minus supply.minus")
BESIDE = {"offset": "2.5 m", "height": "1 m"}
EYE = {"type": "reflective-sensor", "at": "49.5 m", **BESIDE}


def card(gap, length=0.3, colour="#ffffff", **mounting):
    """A plate with its underside so far above the sensor."""
    sizes = {"length": f"{length} m", "width": "0.3 m", "thickness": "1 mm", "colour": colour}
    return {"type": "casing", **sizes, "offset": "2.5 m", "height": f"{1.001 + gap} m", **mounting}


def bench(devices, eye=(), **blocks):
    circuit = {"supply": {"type": "supply", "voltage": "5 V"}, "load": {"type": "resistor", "resistance": "1 kohm"}}
    devices = {"eye": {**EYE, **dict(eye)}, **circuit, **devices}
    return run(**{"duration": "0.02 s", "tracks": line(), **blocks}, devices=devices, wires=NETS)


def signal(gap, **settings):
    return bench({"card": card(gap, at="49.5 m", **settings)}).measures["eye.peak_signal"]


def passing(speed=10, length=0.1, eye=(), **blocks):
    """A white card, whose middle starts 0.5 m short of the sensor."""
    plate = card(0.005, length, train="train", at="1 m")
    return bench({"card": plate}, eye, trains=coasting(speed), duration=f"{max(0.7 / speed, 0.02)} s", **blocks)


@shows("reflective-sensor", measures=["peak_signal"])
def test_it_peaks_and_fades_as_the_datasheet_says():
    """The response is fitted to these figures, so this shows only that the rays keep to it."""
    peak = signal(0.0025)
    assert peak == pytest.approx(1e-3, rel=0.01)
    assert max(signal(0.0022), signal(0.0028)) < peak
    assert [signal(gap) / peak for gap in (0.0002, 0.015)] == about([0.21, 0.21], 0.01)


def test_far_off_it_fades_with_the_square_of_the_distance():
    assert signal(0.05) / signal(0.1) == pytest.approx(4, rel=0.1)


def test_the_signal_goes_with_the_reflectance():
    # Mid grey in sRGB has a luminance of 0.216.
    shares = [signal(0.005, colour=colour) / signal(0.005) for colour in ("#000000", "#808080")]
    assert shares == pytest.approx([0.04 / 0.9, (0.04 + 0.86 * 0.216) / 0.9], rel=0.005)


def test_a_slanted_card_gives_what_brute_force_does():
    rng, tilt, gap = np.random.default_rng(1), math.radians(40), 0.008
    cosines = math.cos(math.radians(25)) + (1 - math.cos(math.radians(25))) * np.sqrt(rng.random(200_000))
    ahead = np.sqrt(1 - cosines**2) * np.cos(rng.uniform(0, math.tau, len(cosines)))
    starts = 0.0015 * np.sqrt(rng.random(len(cosines))) * np.cos(rng.uniform(0, math.tau, len(cosines)))
    incidence = cosines * math.cos(tilt) - ahead * math.sin(tilt)
    distances = ((gap + 0.001) * math.cos(tilt) - 0.001 + starts * math.sin(tilt)) / incidence
    expected = np.mean(incidence * 91.7e-9 * np.tanh(distances / 3.1e-3) / (distances + 5.2e-3) ** 2)
    assert signal(gap, pitch="40 deg") == pytest.approx(expected, rel=0.02)


def test_only_the_nearest_surface_counts():
    hidden = bench({"white": card(0.006, at="49.5 m"), "black": card(0.004, colour="#000000", at="49.5 m")})
    assert hidden.measures["eye.peak_signal"] == pytest.approx(signal(0.004, colour="#000000"))


@shows("reflective-sensor", events=["on", "off"], measures=["pulses", "shortest_pulse"])
def test_a_card_gives_a_pulse_as_long_as_itself():
    # At half the card's whole signal, it switches as an edge passes its middle.
    result = passing(eye={"threshold": f"{signal(0.005) / 2} A", "release": "99 %"})
    assert times(result, "eye on") + times(result, "eye off") == about([0.045, 0.055], 2e-5)
    assert result.measures["eye.pulses"] == 1
    assert result.measures["eye.shortest_pulse"] == about(0.01, 4e-5)
    assert result.warnings == []


@pytest.mark.parametrize(("speed", "step"), [(80, "10 ms"), (80, "1 ms"), (13, "10 ms")])
def test_a_narrow_strip_is_seen_at_the_same_place_whatever_the_speed_and_step(speed, step):
    def places(speed, **blocks):
        result = passing(speed, length=0.002, **blocks)
        return [speed * time for time in times(result, "eye on") + times(result, "eye off")]

    slow = places(3)
    assert len(slow) == 2
    assert places(speed, simulation={"step": step}) == about(slow, 2e-5)


def test_on_a_train_it_sees_a_card_by_the_track():
    eye = {"train": "train", "at": "1 m", "threshold": f"{signal(0.005) / 2} A"}
    result = bench({"card": card(0.005, 0.1, at="49.5 m")}, eye, trains=coasting(10), duration="0.07 s")
    assert times(result, "eye on") == about([0.045], 2e-5)
    assert result.warnings == []


def test_one_that_looks_closely_at_the_track_from_a_train_is_warned_of():
    eye = {"train": "train", "at": "1 m", "offset": "0.75 m", "height": "5 mm", "aim": "down"}
    assert any("near enough to the track" in text for text in bench({}, eye, trains=coasting(1)).warnings)


@shows("reflective-sensor", faults=["open", "short", "unpowered", "emitter-out", "dirty"])
def test_its_faults():
    def faulty(fault):
        return bench({"card": card(0.0025, at="49.5 m")}, {"threshold": "0.5 mA"}, faults=[f"eye:{fault}"])

    for mode in ("open", "unpowered", "emitter-out", "dirty"):
        assert times(faulty(f"{mode}@0.013 s"), "eye off") == about([0.013]), mode
    assert faulty("dirty").measures["eye.peak_signal"] == pytest.approx(0.3e-3, rel=0.01)
    assert times(bench({}, faults=["eye:short@0.013 s"]), "eye on") == about([0.013])


def test_one_by_the_track_that_looks_at_the_sleepers_is_warned_of():
    result = bench({}, {"offset": "0 m", "height": "-155 mm", "aim": "down", "threshold": "0.1 mA"})
    assert result.measures["eye.peak_signal"] > 0
    assert any("near enough to the track" in text for text in result.warnings)


@shows("reflective-sensor", events=["overloaded"])
def test_more_than_its_rating_fails_the_case():
    result = bench({"card": card(0.0025, at="49.5 m")}, {"rating": "4 mA"})
    assert times(result, "eye overloaded") == [0]
    assert not result.passed


def test_a_threshold_that_would_see_beyond_its_rays_is_refused():
    with pytest.raises(InputError, match=r"devices\.eye\.threshold: is so low"):
        bench({}, {"threshold": "2 uA"})
