"""Alternating supplies, against phasors and ngspice."""

import cmath
import math
from unittest.mock import patch

import numpy as np
import pytest

from helpers import line, run, simulate, times, wired
from lineside import Device, InputError, register_device
from lineside.devices.registry import PARTS
from lineside.signalling.circuits.alternating import CycleSolver
from lineside.signalling.circuits.spice import netlist
from spice import ngspice

MAINS = {"type": "supply", "alternating": True, "resistance": "1 ohm"}
SOURCE = 1.02
"""Ohms, of the supply and the key."""


def in_series(*parts, supply=MAINS, closes=None, opens=None, **blocks):
    """The parts are p1, p2 and so on. The key is closed from the start unless it `closes` later."""
    names = [f"p{number}" for number in range(1, len(parts) + 1)]
    outs = ["key.no", *(f"{name}.b" for name in names)]
    ins = [*(f"{name}.a" for name in names), "supply.minus"]
    steps = {"key close": closes, "key open": opens}
    return {
        "devices": {"supply": supply, "key": {"type": "switch", "closed": not closes}}
        | dict(zip(names, parts, strict=True)),
        "wires": wired("supply.plus key.com", *map(" ".join, zip(outs, ins, strict=True))),
        "actions": [{"at": f"{time} s", "do": step} for step, time in steps.items() if time],
        **blocks,
    }


def capacitor(farads):
    return {"type": "capacitor", "capacitance": f"{farads} F"}


def winding(hertz, ohms=275, henries=1.2):
    """Its impedance, and the share of its current that makes its field."""
    share = 100 * ohms / (100 * ohms + 1j * math.tau * hertz * henries)
    return ohms + 1j * math.tau * hertz * henries * share, share


def bridge(farads, **blocks):
    devices = {"supply": MAINS, "store": capacitor(farads), "load": {"type": "relay"}}
    devices |= {f"d{number}": {"type": "diode"} for number in range(4)}
    nets = "supply.plus d0.a d1.b", "supply.minus d2.a d3.b", "d0.b d2.b store.a load.a", "d1.a d3.a store.b load.b"
    return {"devices": devices, "wires": wired(*nets), **blocks}


def test_a_nanofarad_does_not_pick_a_relay_up():
    result = run(**in_series(capacitor(1e-9), {"type": "relay"}, closes=0.1))
    assert not times(result, "p2 picked-up")
    assert result.measures["p2.peak_current"] == pytest.approx(24 * math.tau * 50e-9, rel=0.005)


@pytest.mark.parametrize("hertz", [16.7, 50, 400, 2300])
@pytest.mark.parametrize("farads", [1e-8, 8.44e-6, 1.0])
def test_a_coil_and_a_capacitor_start_with_their_phasor_current(hertz, farads):
    """8.44 µF resonates with the coil at 50 Hz."""
    supply = MAINS | {"frequency": f"{hertz} Hz"}
    result = run(**in_series(capacitor(farads), {"type": "coil"}, supply=supply, duration="10 ms"))
    impedance = SOURCE + 0.1 + winding(hertz)[0] + 1 / (1j * math.tau * hertz * farads)
    assert result.measures["supply.current"] == pytest.approx(24 / abs(impedance), rel=1e-3)


@pytest.mark.parametrize("hertz", [0, 60, 150])
def test_supplies_of_different_frequency_add_their_heat(hertz):
    second = {"type": "supply", "voltage": "5 V", "resistance": "0 ohm", "alternating": bool(hertz)}
    devices = {"first": MAINS, "second": second | {"frequency": f"{hertz or 50} Hz"}, "relay": {"type": "relay"}}
    result = run(devices=devices, wires=wired("first.plus second.minus", "second.plus relay.a", "relay.b first.minus"))
    each = [abs(volts * winding(f)[1] / (1 + winding(f)[0])) for volts, f in ((24, 50), (5, hertz))]
    assert result.measures["relay.peak_current"] == pytest.approx(math.hypot(*each), rel=1e-3)
    assert not result.warnings


def test_supplies_that_cannot_be_settled_or_solved_say_so():
    def beside(hertz):
        devices = {"first": MAINS, "second": MAINS | {"frequency": f"{hertz} Hz"}, "coil": {"type": "coil"}}
        wires = wired("first.plus second.minus", "second.plus coil.a", "coil.b first.minus")
        return run(devices=devices, wires=wires, duration="0.1 s")

    assert "never comes back into step" in beside(83.3).warnings[0]
    with pytest.raises(InputError, match="too far apart"):
        beside(9000)
    assert "alternating: true" in run(devices={"supply": {"type": "supply", "frequency": "60 Hz"}}).warnings[0]


@pytest.mark.parametrize("phase", [0, 0.003, 0.005, 0.0137])
@pytest.mark.parametrize(("kind", "events"), [("relay", ["picked-up", "dropped"]), ("lamp", ["lit", "dark"])])
def test_a_part_that_is_rightly_fed_does_not_chatter(kind, events, phase):
    choke = {"type": "coil", "resistance": "5 ohm", "inductance": "10 mH"}
    supply = MAINS | {"voltage": "36 V"}
    result = run(**in_series({"type": kind}, choke, supply=supply, closes=0.1 + phase, opens=0.6 + phase))
    seen = [event for event in result.events if event.source == "p1"]
    assert [event.kind for event in seen] == events
    assert [event.t - phase for event in seen] == [
        pytest.approx(0.115, abs=0.015),
        pytest.approx(0.604 if kind == "relay" else 0.6, abs=2e-4),
    ]


def test_a_relay_whose_crests_alone_pass_pick_up_stays_down_even_if_cut_off_at_one():
    impedance, share = winding(50)
    current = 24 * share / (SOURCE + impedance)
    result = run(**in_series({"type": "relay"}, opens=0.505 - cmath.phase(current) / (math.tau * 50)))
    assert abs(current) < 0.061 < math.sqrt(2) * abs(current)
    assert not times(result, "p1 picked-up")
    assert result.measures["p1.peak_current"] == pytest.approx(abs(current), rel=1e-3)


def test_current_is_a_mean_unless_it_flows_both_ways():
    load = {"type": "resistor", "resistance": "1 kohm"}
    supply = MAINS | {"voltage": "1000 V"}
    assert run(**in_series(load, supply=supply)).measures["p1.current"] == pytest.approx(1, rel=2e-3)
    half_wave = run(**in_series(load, {"type": "diode"}, supply=supply))
    assert half_wave.measures["p1.current"] == pytest.approx(math.sqrt(2) / math.pi, rel=3e-3)


def test_a_smoothed_bridge_starts_with_its_ripple_and_its_netlist_goes_on_from_there():
    with simulate(recording=True, **bridge(1e-4, duration="0.2 s")) as simulation:
        simulation.run(until=0.03)
        text = netlist(simulation.site.circuit, "test")
        simulation.run()
        trace = simulation.site.traces["load.current"]
    moments = np.arange(1, 20) * 0.0071
    probes = "\n".join(f"meas tran m{n} find i(vprobe) at={t}" for n, t in enumerate(moments))
    text = text.replace("Rload load_a", "Vprobe load_a probe 0\nRload probe")
    theirs = ngspice(text, f"option reltol=1e-4 method=gear\ntran 10u 0.14 uic\n{probes}")
    ours = [trace.at(0.03 + time) for time in moments]
    assert np.ptp(ours) > 0.005
    assert ours == pytest.approx([theirs[f"m{n}"] for n in range(len(moments))], rel=3e-3)


def test_a_periodic_state_is_solved_once_and_a_jump_in_time_leaves_it_exact():
    with (
        simulate(**bridge(4.7e-3, duration="600 s")) as simulation,
        patch.object(CycleSolver, "solve", autospec=True, side_effect=CycleSolver.solve) as solve,
    ):
        simulation.run(until=0.5)
        before = simulation.actors["load"].current
        assert simulation.site.circuit.steady_until(simulation.time) > 600
        simulation.site.clock.run_until(599.9937)
        assert simulation.actors["load"].current == pytest.approx(before, rel=1e-5)
    assert solve.call_count < 10


def test_a_slow_charge_is_followed_through_the_cycles_that_are_skipped():
    """On a half-wave, an empty capacitor takes the mean current of a short circuit."""
    parts = {"type": "diode"}, {"type": "resistor", "resistance": "100 kohm"}, capacitor(1)
    blocks = in_series(*parts, supply=MAINS | {"voltage": "1000 V"}, closes=0.01, duration="20 s")
    with simulate(**blocks) as simulation:
        simulation.site.clock.run_until(20)
        store = simulation.actors["p3"].branch
        volts = simulation.site.circuit.island(store).state(store)
    assert volts == pytest.approx(20 * 0.01 * math.sqrt(2) / math.pi, rel=3e-3)


@pytest.mark.parametrize(("hertz", "step"), [(50, "10 ms"), (60, "3 ms"), (16.7, "20 ms")])
def test_a_reed_buzzes_over_a_coil_at_twice_the_frequency(hertz, step):
    def over(supply):
        blocks = in_series({"type": "electromagnet", "at": "9 m", "height": "0 m"}, supply=supply, tracks=line())
        blocks["devices"]["reed"] = {"type": "reed", "at": "9 m", "height": "20 mm", "pull_in": "0.4 mT"}
        with simulate(simulation={"step": step}, **blocks) as simulation:
            simulation.run()
            steady = simulation.site.circuit.steady_until(simulation.time) > simulation.time
            return simulation.result(), steady

    (direct, _), (buzzing, steady) = (
        over({"type": "supply", "voltage": "2 V"}),
        over(MAINS | {"frequency": f"{hertz} Hz"}),
    )
    assert np.diff(times(buzzing, "reed closed")[1:]) == pytest.approx(0.5 / hertz, abs=2e-5)
    assert len(times(buzzing, "reed closed")) >= 2 * hertz - 2
    assert not steady
    per_ampere = direct.measures["reed.peak_field"] / direct.measures["p1.current"]
    crest = math.sqrt(2) * buzzing.measures["p1.current"]
    assert buzzing.measures["reed.peak_field"] == pytest.approx(per_ampere * crest, rel=2e-3)


def test_a_heater_takes_as_long_on_ac_as_on_dc_of_the_same_heat():
    def delay(*parts, supply):
        return run(**in_series({"type": "bimetal"}, *parts, supply=supply, closes=0.1, duration="5 s")).measures[
            "p1.delay"
        ]

    volts = 24 * abs(73.12 + 1 / (1j * math.tau * 50 * 4e-5)) / 73.02
    alternating = delay(capacitor(4e-5), supply=MAINS | {"voltage": f"{volts} V"})
    assert alternating == pytest.approx(delay(supply=MAINS | {"alternating": False}), rel=5e-3)


def test_a_heater_and_a_beams_lamp_follow_a_current_that_dies_away():
    assert not times(
        run(**in_series({"type": "bimetal"}, capacitor(1e-3), supply={"type": "supply"}, closes=0.1, duration="9 s")),
        "p1 made",
    )
    blocks = in_series(
        {"type": "beam", "at": "9 m", "height": "1 m"}, capacitor(0.01), supply={"type": "supply"}, closes=0.1
    )
    blocks["wires"] = wired("supply.plus key.com", "key.no p1.lamp_a", "p1.lamp_b p2.a", "p2.b supply.minus")
    half_light = 96.17 * 0.01 * math.log(96 / 96.17 / 0.5 ** (1 / 3.4))
    assert times(run(tracks=line(), **blocks), "p1 blocked") == [pytest.approx(0.1 + half_light, abs=0.003)]


def test_an_input_of_a_users_device_does_not_chatter():
    class Detector(Device):
        kind = "ac-detector"
        terminals = ("a", "b")
        events = ("fed", "unfed")

        def build(self):
            self.add_input("a", "b", 1000, on=0.015, off=0.01, changed=lambda on: self.report("fed" if on else "unfed"))

    with patch.dict(PARTS):
        register_device(Detector)
        result = run(**in_series({"type": "ac-detector"}, capacitor(1e-5), closes=0.103, opens=0.607))
    assert [event.kind for event in result.events if event.source == "p1"] == ["fed", "unfed"]


def choke(ohms, henries, **more):
    return {"type": "coil", "resistance": f"{ohms} ohm", "inductance": f"{henries} H", **more}


TUNED = capacitor(1 / (math.tau * 50) ** 2 / 0.5)
"""To 0.5 H, at 50 Hz."""


@pytest.mark.parametrize(
    ("parts", "warned"),
    [
        ((choke(5, 0.5), TUNED), True),
        ((choke(1, 1),), True),
        ((choke(5, 0.5), {"type": "resistor", "resistance": "150 ohm"}), True),
        ((choke(10, 0.5),), False),
        (({"type": "relay"}, capacitor(8.44e-6)), False),
        ((choke(5, 0.5), capacitor(1e-8)), False),
    ],
)
def test_a_current_that_the_assumed_core_loss_decides_is_warned_of(parts, warned):
    result = run(**in_series(*parts, closes=0.1, opens=0.8))
    assert ["core loss of p1" in warning for warning in result.warnings] == ([True] if warned else [])


def test_a_coil_with_next_to_no_core_loss_resonates_up_to_its_resistance():
    result = run(**in_series(choke(5, 0.5, loss_resistance="100 Mohm"), TUNED))
    assert result.measures["supply.current"] == pytest.approx(24 / (SOURCE + 5 + 0.1), rel=1e-3)
    assert not result.warnings
