import math
import random

import numpy as np
import pytest

import lineside
from lineside.signalling.circuits import island, modes, nodal


def chain(count, between):
    """Each relay picks up the next, and the key lets them all go again. `between` lies across every coil."""
    devices = {"battery": {"type": "supply", "resistance": "3 ohm"}, "key": {"type": "switch"}}
    wires = {"plus": ["battery.plus", "key.com"], "minus": ["battery.minus"], "feed_0": ["key.no"]}
    for n in range(count):
        devices |= {f"r{n}": {"type": "relay"}, f"x{n}": between}
        wires[f"feed_{n}"] += [f"r{n}.a", f"x{n}.b"]
        wires["minus"] += [f"r{n}.b", f"x{n}.a"]
        wires["plus"].append(f"r{n}.com1")
        wires[f"feed_{n + 1}"] = [f"r{n}.no1"]
    del wires[f"feed_{count}"]
    actions = [{"at": time, "do": "key toggle"} for time in ("10 ms", "60 ms")]
    document = {"format": 1, "simulation": {"duration": "0.12 s"}, "devices": devices, "wires": wires}
    return lineside.Scenario({**document, "actions": actions})


def recorded(scenario):
    with scenario.start(traces=True) as simulation:
        simulation.run()
        return simulation.result(), simulation._inner.site.traces


@pytest.mark.parametrize(
    "between", [{"type": "diode"}, {"type": "capacitor", "capacitance": "10 uF"}, {"type": "lamp"}], ids=str
)
def test_the_live_part_gives_the_whole_circuits_events_measures_and_traces(between, monkeypatch):
    scenario = chain(7, between)
    whole, whole_traces = recorded(scenario)
    monkeypatch.setattr(island, "_SOLVED_WHOLE", 0)
    part, traces = recorded(scenario)
    assert whole.times("r3", "picked-up")
    assert whole.times("r0", "dropped")
    assert [(e.source, e.kind) for e in part.events] == [(e.source, e.kind) for e in whole.events]
    assert [e.t for e in part.events] == pytest.approx([e.t for e in whole.events], abs=1e-5)
    assert part.measures == pytest.approx(whole.measures, rel=1e-3, abs=1e-6)
    times = np.linspace(0.001, 0.119, 9)
    for name, trace in whole_traces.items():
        expected = pytest.approx([trace.at(time) for time in times], rel=0.01, abs=2e-3)
        assert [traces[name].at(time) for time in times] == expected, name


def test_the_equations_do_not_grow_with_the_idle_relays(monkeypatch):
    sizes = []
    stamp = nodal.Topology.stamp
    monkeypatch.setattr(nodal.Topology, "stamp", lambda self: (sizes.append(len(self.stores)), stamp(self)))
    result = chain(60, {"type": "lamp"}).run().cases[0]
    assert result.times("r3", "picked-up")
    assert max(sizes) < 12


def bank(loads):
    """One key feeds them all through the battery's own resistance, and then lets them go."""
    devices = {"battery": {"type": "supply", "resistance": "1 ohm"}, "key": {"type": "switch"}, **loads}
    wires = {
        "plus": ["battery.plus", "key.com", *(f"{name}.com1" for name in loads if loads[name]["type"] == "relay")],
        "feed": ["key.no", *(f"{name}.a" for name in loads)],
        "minus": ["battery.minus", *(f"{name}.b" for name in loads)],
    }
    actions = [{"at": time, "do": "key toggle"} for time in ("10 ms", "60 ms")]
    document = {"format": 1, "simulation": {"duration": "0.07 s"}, "devices": devices, "wires": wires}
    return lineside.Scenario({**document, "actions": actions})


def test_a_bank_of_relays_picks_up_as_one_with_its_share_of_the_supply(monkeypatch):
    solved = []
    stamp = nodal.Topology.stamp
    monkeypatch.setattr(nodal.Topology, "stamp", lambda self: (solved.append(len(self.stores)), stamp(self)))
    relay = {"type": "relay", "resistance": "200 ohm", "inductance": "2 H", "pick_up": "50 mA", "operate_time": "8 ms"}
    result = bank({f"r{n}": relay for n in range(100)}).run().cases[0]
    # Each has 100 times the battery's and the key's resistance in series, and its core loss across its inductance.
    ohms = 200 + 100 * 1.02
    time_constant = 2 / ohms + 2 / 20_000
    expected = 0.010 - time_constant * math.log(1 - 0.05 * ohms / 24) + 0.008
    assert [result.times(f"r{n}", "picked-up")[0] for n in range(100)] == pytest.approx([expected] * 100, abs=1e-8)
    # Once as the key closes and once as it opens, since the relays' own contacts feed nothing.
    assert solved.count(100) == 2


@pytest.mark.parametrize("capacitors", [0, 2])
def test_many_modes_are_those_that_the_general_method_finds(capacitors, monkeypatch):
    rng = random.Random(capacitors)
    loads = {
        f"r{n}": {"type": "relay", "resistance": f"{rng.choice([200, 250])} ohm", "inductance": f"{1 + n % 7} H"}
        for n in range(45)
    }
    loads |= {f"c{n}": {"type": "capacitor", "capacitance": ("1 nF", "300 uF")[n]} for n in range(capacitors)}
    quick = bank(loads).run().cases[0]
    monkeypatch.setattr(modes, "_MANY_STATES", 1000)
    monkeypatch.setattr(island, "_SOLVED_WHOLE", 1000)
    plain = bank(loads).run().cases[0]
    assert sum(event.kind == "picked-up" for event in plain.events) > 20
    for name in loads:
        assert quick.times(name, "picked-up") == pytest.approx(plain.times(name, "picked-up"), abs=1e-8)
    assert quick.measures == pytest.approx(plain.measures, rel=1e-5, abs=1e-8)
