import numpy as np
import pytest

import lineside
from lineside.signalling.circuits import island, nodal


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
