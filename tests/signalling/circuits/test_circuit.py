import math

import pytest

from helpers import run, simulate, times, wired
from lineside import InputError

IDEAL = {"type": "supply", "resistance": "0 ohm"}
KEY = {"type": "switch"}
CONTACT = 0.02


def switched(load, *, extra=None, nets=(), actions=None, **blocks):
    """A 24 V supply, a key that closes at 0.1 s, and a load."""
    return {
        "devices": {"supply": IDEAL, "key": KEY, "load": load, **(extra or {})},
        "wires": wired("supply.plus key.com", "key.no load.a", "load.b supply.minus", *nets),
        "actions": actions or [{"at": "0.1 s", "do": "key close"}],
        **blocks,
    }


def trace(name, **blocks):
    with simulate(recording=True, **blocks) as simulation:
        simulation.run()
        return simulation.site.traces[name]


def test_a_relay_picks_up_after_its_current_has_risen_and_its_armature_has_travelled():
    result = run(**switched({"type": "relay"}))
    rise = 1.01 * 1.2 / 275 * -math.log(1 - 0.061 / (24 / (275 + CONTACT)))
    assert times(result, "load picked-up") == [pytest.approx(0.1 + rise + 0.008, abs=2e-6)]


@pytest.mark.parametrize("step", ["20 ms", "0.7 ms"])
def test_circuits_keep_their_own_clock(step):
    blocks = switched({"type": "relay"})
    assert run(simulation={"step": step}, **blocks).events == run(**blocks).events


def test_a_relay_holds_between_drop_out_and_pick_up():
    def up(held):
        relay = {"type": "relay", "held": held}
        blocks = switched(relay)
        blocks["devices"] |= {"supply": {**IDEAL, "voltage": "10 V"}, "key": {**KEY, "closed": True}}
        return trace("load.up", **blocks).at(1)

    assert (up(True), up(False)) == (1, 0)


def test_a_pulse_shorter_than_the_travel_does_nothing():
    pulse = [{"at": "0.1 s", "do": ["key close", "wait 10 ms", "key open"]}]
    result = run(**switched({"type": "relay"}, actions=pulse))
    assert not times(result, "load picked-up")
    assert "was pulled for only" in result.remarks[0]


def test_a_changeover_breaks_before_it_makes():
    with simulate(recording=True, **switched({"type": "relay"})) as simulation:
        simulation.run()
        made, broken = (simulation.site.traces[f"load.{name}.closed"].times[-1] for name in ("no1", "nc1"))
    assert made - broken == pytest.approx(0.2 * 0.008)


def test_a_diode_across_a_coil_slows_its_release_as_the_closed_form_says():
    on_off = [{"at": "0.1 s", "do": ["key close", "wait 0.2 s", "key open"]}]
    diode = {"diode": {"type": "diode", "ideality": 1, "saturation_current": "1e-12 A"}}
    result = run(**switched({"type": "relay"}, extra=diode, nets=["diode.b load.a", "diode.a load.b"], actions=on_off))
    drop = 0.025865 * math.log(0.035 / 1e-12)
    decay = 1.01 * 1.2 / 275 * math.log((24 + drop) / (0.013 * 275 + drop))
    assert times(result, "load dropped")[0] - 0.3 - 0.004 == pytest.approx(decay, rel=0.005)


def test_a_capacitor_charges_and_keeps_its_charge_when_it_floats():
    capacitor = {"type": "capacitor", "capacitance": "100 uF", "resistance": "1 kohm"}
    actions = [{"at": "0.1 s", "do": ["key close", "wait 0.1 s", "key open"]}]
    voltage = trace("load.a.voltage", duration="100 s", **switched(capacitor, actions=actions))
    assert voltage.at(99) == pytest.approx(24 * (1 - math.exp(-1)), rel=1e-4)


def test_a_coil_and_a_capacitor_ring_at_their_natural_frequency():
    devices = {
        "supply": IDEAL,
        "key": KEY,
        "coil": {"type": "coil", "resistance": "20 ohm", "inductance": "1 H"},
        "capacitor": {"type": "capacitor", "capacitance": "100 uF"},
    }
    wires = wired("supply.plus key.com", "key.no coil.a", "coil.b capacitor.a", "capacitor.b supply.minus")
    current = trace("coil.current", devices=devices, wires=wires, actions=[{"do": "key close"}])
    half_period = math.pi / math.sqrt(1 / 1.01e-4 - (20.1 / 2.02 + 2.5) ** 2)
    assert current.at(0.98 * half_period) > 0 > current.at(1.02 * half_period)
    assert current.at(2.95 * half_period) > 0 > current.at(3.05 * half_period)


def test_a_buzzer_buzzes():
    devices = {"supply": IDEAL, "relay": {"type": "relay"}}
    wires = wired("supply.plus relay.com1", "relay.nc1 relay.a", "relay.b supply.minus")
    contact = trace("relay.nc1.closed", devices=devices, wires=wires)
    rise, travel, decay = -1.01 * 1.2 / 275 * math.log(1 - 0.061 * 275 / 24), 0.008, 1.2 / 27500 * math.log(82 / 13)
    assert contact.times[-1] - contact.times[-5] == pytest.approx(rise + travel + decay, rel=1e-3)


def test_bounce_gives_extra_closures_which_a_slow_counter_ignores():
    blocks = switched({"type": "counter"})
    blocks["devices"]["key"] = {**KEY, "bounces": 3, "bounce_time": "2 ms"}
    result = run(**blocks)
    assert len(times(result, "key closed")) == 4
    assert result.measures["load.count"] == 1


def test_timed_relays():
    relay = {"type": "timed-relay", "on_delay": "2 s", "off_delay": "2 min"}
    steps = ["key close", "wait 1 s", "key open", "wait 1 s", "key close", "wait 8 s", "key open"]
    result = run(duration="140 s", **switched(relay, actions=[{"do": steps}]))
    assert times(result, "load picked-up") == [pytest.approx(4.013, abs=0.001)]
    assert times(result, "load dropped") == [pytest.approx(130.004, abs=0.001)]


def test_unwired_and_unpowered_parts_are_ordinary():
    devices = {kind: {"type": kind} for kind in ("relay", "lamp", "diode", "coil", "switch", "supply")}
    result = run(devices=devices, wires=wired("lamp.a diode.b", "diode.a coil.a"), actions=[{"do": "switch close"}])
    assert [result.measures[f"{kind}.current"] for kind in ("relay", "lamp", "diode", "supply")] == [
        pytest.approx(0, abs=1e-9)
    ] * 4


@pytest.mark.parametrize(
    ("faults", "first", "second"),
    [
        ([], True, True),
        (["feed:open"], False, False),
        (["feed:open-2"], False, True),
        (["feed:short"], False, False),
        (["first:open"], False, True),
        (["first:short"], False, False),
        (["back:short"], True, True),
        (["supply:short"], False, False),
    ],
)
def test_faults_in_wires_and_parts(faults, first, second):
    devices = {
        "supply": {"type": "supply", "resistance": "1 ohm"},
        "first": {"type": "lamp"},
        "second": {"type": "lamp"},
    }
    wires = {"feed": ["supply.plus", "first.a", "second.a"], "back": ["supply.minus", "first.b", "second.b"]}
    result = run(devices=devices, wires=wires, faults=[f"{fault}@0.5 s" for fault in faults])
    assert (not times(result, "first dark"), not times(result, "second dark")) == (first, second)


def test_a_wire_has_its_resistance():
    devices = {"supply": IDEAL, "load": {"type": "resistor", "resistance": "4k7"}}
    wires = {"line": {"joins": ["supply.plus", "load.a"], "resistance": "100 ohm"}, "back": ["load.b", "supply.minus"]}
    assert run(devices=devices, wires=wires).measures["load.current"] == pytest.approx(24 / 4800)


def test_a_circuit_with_no_solution_names_its_parts():
    devices = {"big": IDEAL, "small": {**IDEAL, "voltage": "12 V"}, "lamp": {"type": "lamp"}}
    wires = {"top": ["big.plus", "small.plus", "lamp.a"], "bottom": ["big.minus", "small.minus", "lamp.b"]}
    with pytest.raises(InputError) as caught:
        run(devices=devices, wires=wires)
    assert "small, top, big, bottom. Give the supply a resistance" in str(caught.value)
    assert caught.value.where.line


def test_a_circuit_is_steady_only_once_its_capacitor_has_charged():
    capacitor = {"type": "capacitor", "capacitance": "10 uF", "resistance": "1 kohm"}
    with simulate(**switched(capacitor)) as simulation:
        for time, steady in ((0.05, True), (0.12, False), (0.9, True)):
            simulation.run(until=time)
            now = simulation.time
            assert simulation.site.circuit.steady_until(now) == (math.inf if steady else now)
