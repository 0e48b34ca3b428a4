"""Supplies, coils, capacitors, lamps and semiconductors."""

import math

import pytest
from effects import shows
from rigs import CONTACT, IDEAL_SUPPLY, VOLTS, about, trial

from helpers import times

THERMAL_VOLTAGE = 0.025865


@shows("supply", faults=["open", "short"], measures=["current"])
def test_a_supply_delivers_through_its_own_resistance():
    def measures(*faults):
        devices = {
            "part": {"type": "supply", "voltage": "12 V", "resistance": "2 ohm"},
            "load": {"type": "resistor", "resistance": "10 ohm"},
        }
        return trial(devices, nets=["part.plus load.a", "load.b part.minus"], faults=faults).measures

    assert measures()["part.current"] == pytest.approx(12 / (2 + 10), rel=1e-3)
    assert measures("part:open")["load.current"] == about(0)
    shorted = measures("part:short")
    assert shorted["part.current"] == pytest.approx(12 / (2 + CONTACT), rel=1e-3)
    assert shorted["load.current"] == pytest.approx(12 / (2 + CONTACT) * CONTACT / 10, rel=0.01)


@shows("coil", measures=["current"])
def test_a_coils_current_rises_with_l_over_r():
    result = trial({"part": {"type": "coil", "inductance": "30 H"}}, fed=[0.4])
    # The core's loss, 100 times the winding's 275 ohm, stands across the inductance. L/R alone would be 0.1 s.
    share = 27500 / (27500 + 300)
    assert result.measures["load.current"] == pytest.approx(0.08 * (1 - share * math.exp(-share)), rel=1e-4)
    # A winding's own measure is the current that makes its field, without what the core's loss takes.
    assert result.measures["part.current"] == pytest.approx(0.08 * (1 - math.exp(-share)), rel=1e-4)


@shows("capacitor", faults=["open", "short"], measures=["current"])
def test_a_capacitor_charges_with_r_times_c():
    def measures(*faults):
        # The bleeder keeps it empty until the key closes, and halves the resistance that it charges through.
        devices = {
            "part": {"type": "capacitor", "capacitance": "200 uF"},
            "bleeder": {"type": "resistor", "resistance": "1 kohm"},
        }
        nets = ["part.a bleeder.a", "part.b bleeder.b"]
        return trial(devices, fed=[0.4], load=1000, nets=nets, faults=faults).measures

    assert measures()["part.current"] == pytest.approx(12 / 500 * math.exp(-1), rel=1e-3)
    assert measures("part:open")["load.current"] == pytest.approx(VOLTS / 2000, rel=1e-3)
    assert measures("part:short")["load.current"] == pytest.approx(VOLTS / 1000, rel=1e-3)


@shows("lamp", events=["lit", "dark"])
def test_a_lamp_is_lit_while_it_is_fed():
    result = trial({"part": {"type": "lamp"}}, fed=[0.1, 0.3])
    assert times(result, "part lit") == about([0.1])
    assert times(result, "part dark") == about([0.3])


@pytest.mark.parametrize(("share", "lights"), [(0.5, False), (0.6, True)])
def test_a_lamp_needs_over_half_its_rated_current(share, lights):
    result = trial({"part": {"type": "lamp"}}, fed=[0.1], load=192 / share - 192)
    assert bool(times(result, "part lit")) == lights


@shows("diode", faults=["open", "short"], measures=["current"])
def test_a_diode_conducts_one_way():
    def measures(feeds, *faults):
        return trial({"part": {"type": "diode"}}, fed=[0], feeds=feeds, load=1000, faults=faults).measures

    forward, backward = "part.a part.b", "part.b part.a"
    drop = 1.8 * THERMAL_VOLTAGE * math.log(0.0233 / 10e-9)
    assert measures(forward)["part.current"] == pytest.approx((VOLTS - drop) / 1000, rel=1e-3)
    assert measures(backward)["load.current"] == about(0, 1e-6)
    assert measures(forward, "part:open")["load.current"] == about(0, 1e-6)
    assert measures(backward, "part:short")["load.current"] == pytest.approx(VOLTS / 1000, rel=1e-3)


@shows("transistor", faults=["open", "short"], measures=["current"])
def test_a_transistor_multiplies_its_base_current():
    def measures(*faults):
        devices = {
            "supply": IDEAL_SUPPLY,
            "part": {"type": "transistor", "saturation_current": "1e-14 A"},
            "bias": {"type": "resistor", "resistance": "100 kohm"},
            "load": {"type": "resistor", "resistance": "100 ohm"},
        }
        nets = ["supply.plus part.emitter", "part.base bias.a", "part.collector load.a", "bias.b load.b supply.minus"]
        return trial(devices, nets=nets, faults=faults).measures

    base = (VOLTS - THERMAL_VOLTAGE * math.log(0.0233 / 1e-14)) / 100e3
    assert measures()["part.current"] == pytest.approx(100 * base, rel=1e-3)
    assert measures("part:open")["load.current"] == about(0, 1e-6)
    assert measures("part:short")["load.current"] == pytest.approx(VOLTS / 100, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ({"frequency": "50 Hz"}, True),
        ({"frequency": "60 Hz"}, True),
        ({"frequency": "50 Hz", "alternating": False}, False),
    ],
)
def test_a_frequency_that_a_direct_supply_would_ignore_is_warned_of(settings, warned):
    devices = {"part": {"type": "supply", **settings}, "load": {"type": "resistor", "resistance": "1k"}}
    warnings = trial(devices, nets=["part.plus load.a", "load.b part.minus"]).warnings
    assert any("add 'alternating: true'" in warning for warning in warnings) == warned
