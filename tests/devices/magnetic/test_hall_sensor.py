import magpylib
import numpy as np
import pytest
from effects import shows
from rigs import about, coasting, script
from scipy.optimize import brentq

from helpers import line, run, times, wired
from lineside import InputError

SIZE, REMANENCE = (0.03, 0.02, 0.01), 1.3
MAGNET = {"type": "magnet", "length": "30 mm", "width": "20 mm", "thickness": "10 mm", "remanence": "1.3 T"}
OVERHEAD = {**MAGNET, "train": "train", "at": "1 m", "height": "40 mm", "axis": "upright"}
"""Its south pole is 30 mm above the rails, and starts 0.5 m short of the sensor."""
NETS = ["supply.plus hall.plus load.a", "load.b hall.out", "hall.minus supply.minus"]


def passing(speed=10, magnet=(), supply=(), load="1 kohm", devices=(), nets=NETS, hall=(), **blocks):
    devices = {
        "magnet": {**OVERHEAD, **dict(magnet)},
        "hall": {"type": "hall-sensor", "at": "49.5 m", **dict(hall)},
        "supply": {"type": "supply", "voltage": "12 V", "resistance": "0 ohm", **dict(supply)},
        "load": {"type": "resistor", "resistance": load},
        **dict(devices),
    }
    blocks = {"duration": f"{max(0.8 / speed, 0.02)} s", "trains": coasting(speed), **blocks}
    return run(tracks=line(), devices=devices, wires=wired(*nets), **blocks)


def field(ahead, polarisation=(0, 0, REMANENCE), height=0.035):
    """Upright, with the magnet's middle so far ahead of the sensor."""
    return magpylib.magnet.Cuboid(dimension=SIZE, polarization=polarisation).getB((-ahead, 0, -height))[2]


def crossings(level, **magnet):
    places = np.linspace(-0.2, 0.2, 161)
    above = np.array([field(place, **magnet) > level for place in places])
    spans = [(places[n], places[n + 1]) for n in np.flatnonzero(np.diff(above))]
    return [brentq(lambda place: field(place, **magnet) - level, *span) for span in spans]


def places(result, event, speed):
    return [time * speed - 0.5 for time in times(result, f"hall {event}")]


@pytest.mark.parametrize("speed", [1.5, 23, 110])
def test_it_switches_where_magpylib_says_at_any_speed(speed):
    result = passing(speed)
    assert places(result, "on", speed) == about(crossings(0.01)[:1], 1e-4)
    assert places(result, "off", speed) == about(crossings(0.005)[1:], 1e-4)


@shows("hall-sensor", events=["on", "off"], measures=["pulses", "shortest_pulse", "peak_field"])
def test_a_south_pole_gives_one_pulse():
    result = passing()
    assert len(times(result, "hall on")) == len(times(result, "hall off")) == result.measures["hall.pulses"] == 1
    assert result.measures["hall.shortest_pulse"] == about((crossings(0.005)[1] - crossings(0.01)[0]) / 10, 2e-5)
    assert result.measures["hall.peak_field"] == pytest.approx(field(0), rel=0.005)
    assert result.warnings == []


@pytest.mark.parametrize("change", [{"magnet": {"remanence": "-1.3 T"}}, {"hall": {"aim": "down"}}])
def test_a_north_pole_does_nothing(change):
    result = passing(**change)
    assert times(result, "hall on") == []
    assert result.measures["hall.peak_field"] < 0.001
    assert any("Turn the magnet over" in remark for remark in result.remarks)


@pytest.mark.parametrize("remanence", ["1.3 T", "-1.3 T"])
def test_an_either_pole_switch_answers_to_both(remanence):
    result = passing(magnet={"remanence": remanence}, hall={"response": "either-pole"})
    assert places(result, "on", 10) == about(crossings(0.01)[:1], 1e-4)
    assert places(result, "off", 10) == about(crossings(0.005)[1:], 1e-4)


def test_a_latch_is_set_by_one_pole_and_reset_only_by_the_other():
    latch = {"response": "latching"}
    assert times(passing(hall=latch), "hall off") == []
    result = passing(
        hall=latch, devices={"second": {**OVERHEAD, "at": "1.6 m", "remanence": "-1.3 T"}}, duration="0.2 s"
    )
    first = crossings(0.01)[0]
    assert places(result, "on", 10) + places(result, "off", 10) == about([first, first + 0.6], 1e-4)


def test_a_latch_warns_that_it_has_no_use_for_a_release():
    def warnings(**settings):
        devices = {"hall": {"type": "hall-sensor", "at": "5 m", **settings}}
        return [text for text in run(tracks=line(), devices=devices, duration="0.02 s").warnings if "release" in text]

    assert warnings(response="latching", release="20 %")
    assert warnings(response="latching") == warnings(release="20 %") == []


def test_a_latch_forgets_when_its_supply_is_cut():
    nets = ["supply.plus key.com load.a", "key.no hall.plus", *NETS[1:]]
    result = passing(
        hall={"response": "latching"},
        devices={"key": {"type": "switch", "closed": True}, "second": {**OVERHEAD, "at": "1.6 m"}},
        nets=nets,
        actions=script({0.07: "key open", 0.08: "key close"}),
        duration="0.2 s",
    )
    first = crossings(0.01)[0]
    assert times(result, "hall off") == about([0.07])
    assert places(result, "on", 10) == about([first, first + 0.6], 1e-4)


def test_on_a_train_it_feels_a_magnet_on_the_track():
    devices = {
        "hall": {"type": "hall-sensor", "train": "train", "at": "1 m", "height": "30 mm", "aim": "down"},
        "magnet": {**MAGNET, "at": "49.5 m", "axis": "upright", "remanence": "-1.3 T"},
    }
    assert places(passing(devices=devices), "on", 10) == about(crossings(0.01)[:1], 1e-4)


def test_it_follows_an_electromagnet_while_everything_stands():
    def switched(first, second):
        devices = {
            "coil": {"type": "electromagnet", "at": "100 m"},
            "hall": {"type": "hall-sensor", "at": "100 m", "height": "20 mm", "aim": "left", "operate": "1 mT"},
            "key": {"type": "switch"},
            "feed": {"type": "supply"},
        }
        nets = [*NETS, "feed.plus key.com", f"key.no coil.{first}", f"coil.{second} feed.minus"]
        actions = script({1: "key close", 2: "key open"})
        result = passing(devices=devices, nets=nets, actions=actions, trains=coasting(0), duration="3 s")
        return times(result, "hall on") + times(result, "hall off")

    none, (on, off) = sorted((switched("a", "b"), switched("b", "a")))
    assert none == []
    assert 1 < on < 1.2
    assert 2 <= off < 2.2


@pytest.mark.parametrize(("volts", "pulses"), [(4.4, 0), (4.5, 1), (-12, 0), (0, 0)])
def test_it_needs_its_supply(volts, pulses):
    result = passing(supply={"voltage": f"{volts} V"})
    assert result.measures["hall.pulses"] == pulses
    assert any("and needs 4.5 V" in remark for remark in result.remarks) == (not pulses)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"supply": {"voltage": "30 V"}, "load": "10 kohm"}, "more than its 24 V"),
        ({"supply": {"alternating": True}}, "its supply alternates"),
        (
            {
                "devices": {"other": {"type": "supply", "voltage": "5 V"}},
                "nets": ["supply.plus hall.plus", "other.minus load.a", NETS[1], "hall.minus supply.minus other.plus"],
            },
            "from minus to out",
        ),
    ],
)
def test_what_a_real_one_would_not_bear_is_warned_of(change, warning):
    assert any(warning in text for text in passing(**change).warnings)


@shows("hall-sensor", events=["overloaded"])
def test_more_than_its_rating_fails_the_case():
    assert passing(load="480 ohm").passed
    result = passing(load="460 ohm")
    assert times(result, "hall overloaded") == times(result, "hall on")
    assert not result.passed


def test_a_load_wired_to_minus_gets_nothing_and_is_told_why():
    result = passing(nets=["supply.plus hall.plus", "load.b hall.out", "hall.minus supply.minus load.a"])
    assert any("feed the load from plus" in remark for remark in result.remarks)


def test_an_output_that_shorts_its_own_supply_does_not_stop_the_clock():
    result = passing(supply={"resistance": "100 ohm"}, load="0.1 ohm")
    assert result.measures["hall.pulses"] > 10


@shows("hall-sensor", faults=["open", "short", "unpowered"])
def test_its_faults():
    assert [times(passing(faults=[f"hall:{mode}"]), "hall on") for mode in ("open", "unpowered")] == [[], []]
    assert passing(faults=["hall:short@0.01 s"]).measures["load.current"] == pytest.approx(12 / 1010)


@pytest.mark.parametrize(
    ("setting", "value", "remedy"),
    [
        ("operate", "-3 mT", "Make it at least 100 µT"),
        ("release", "120 %", "at most 99 %"),
        ("response", "latch", "Did you mean 'latching'"),
        ("least_voltage", "30 V", "raise most_voltage"),
    ],
)
def test_a_setting_that_cannot_be_is_refused(setting, value, remedy):
    with pytest.raises(InputError, match=rf"test\.yaml:\d+: devices\.hall\.{setting}: .*{remedy}"):
        passing(hall={setting: value})
