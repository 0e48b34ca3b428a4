"""The solver against ngspice, which CI installs."""

import random

import numpy as np
import pytest

from helpers import simulate, wired
from lineside.scenario.loader import Scenario
from lineside.signalling.circuits.spice import netlist
from lineside.simulation.loop import Simulation
from spice import assert_agrees, ngspice


@pytest.mark.parametrize(
    ("demo", "case", "time"),
    [
        ("metro-stop", "red", 1),
        ("metro-stop", "red", 2),
        ("metro-stop", "green", 1),
        ("metro-terminus", "override-lapsed", 1.3),
    ],
)
def test_the_metro_circuits(demo, case, time):
    with Simulation(Scenario(demo).plan(case)) as simulation:
        simulation.run(until=time)
        assert_agrees(simulation, least_live=5)


@pytest.mark.parametrize("seed", range(12))
def test_random_networks_with_diodes(seed):
    rng = random.Random(seed)
    devices = {
        "supply": {"type": "supply", "voltage": f"{rng.uniform(6, 60)} V", "resistance": "2 ohm"},
        "key": {"type": "switch"},
    }
    nets = [["key.no"], ["supply.minus"], *([] for _ in range(4))]
    for number in range(14):
        kind = rng.choice(["resistor", "diode", "coil", "lamp"]) if number > 5 else "resistor"
        devices[f"p{number}"] = {"type": kind} | (
            {"resistance": f"{10 ** rng.uniform(1, 4)} ohm"} if kind == "resistor" else {}
        )
        a, b = rng.sample(range(6), 2) if number > 5 else (number, (number + 1) % 6)
        nets[a].append(f"p{number}.a")
        nets[b].append(f"p{number}.b")
    wires = wired("supply.plus key.com", *map(" ".join, nets))
    with simulate(devices=devices, wires=wires, actions=[{"at": "0.1 s", "do": "key close"}]) as simulation:
        simulation.run()
        assert_agrees(simulation, least_live=1)


def test_a_transient_through_a_diode():
    """Resonant charging: the diode conducts for half a cycle and leaves the capacitor above the supply."""
    devices = {
        "supply": {"type": "supply"},
        "key": {"type": "switch"},
        "diode": {"type": "diode"},
        "coil": {"type": "coil", "resistance": "20 ohm", "inductance": "1 H"},
        "store": {"type": "capacitor", "capacitance": "100 uF"},
        "load": {"type": "resistor", "resistance": "1 kohm"},
    }
    nets = (
        "supply.plus key.com",
        "key.no diode.a",
        "diode.b coil.a",
        "coil.b store.a load.a",
        "store.b load.b supply.minus",
    )
    moments = np.arange(1, 15) * 0.01
    with simulate(devices=devices, wires=wired(*nets), actions=[{"do": "key close"}]) as simulation:
        ours = []
        for frame in moments:
            simulation.run(until=frame)
            ours.append(simulation.site.circuit.islands[0].potential("store.a"))
        text = netlist(simulation.site.circuit, "test")
    theirs = ngspice(
        text, "tran 10u 0.15 uic\n" + "\n".join(f"meas tran m{n} find v(store_a) at={t}" for n, t in enumerate(moments))
    )
    assert max(ours) > 30
    assert ours == pytest.approx([theirs[f"m{n}"] for n in range(len(moments))], rel=1e-3)


def test_users_names_stay_names():
    devices = {name: {"type": "resistor", "resistance": "10 ohm"} for name in ("Señal", "senal", "0", "信号")}
    wires = {
        "gnd": ["supply.plus", *(f"{name}.a" for name in devices)],
        "GND": ["supply.minus", *(f"{name}.b" for name in devices)],
    }
    with simulate(
        devices={**devices, "supply": {"type": "supply", "resistance": "2.5 ohm"}}, wires=wires
    ) as simulation:
        text = netlist(simulation.site.circuit, "two\n.control\nshell echo lines")
    assert text.splitlines()[0] == "* two .control shell echo lines"
    assert ngspice(text, "op\nprint all")["vsupply#branch"] == pytest.approx(-4.8, rel=1e-4)


@pytest.mark.parametrize("name", ["ac", "AC", "off", "temper", "time", "all", "alli", "col", "not", "gt", "my-vdmos"])
def test_a_wire_or_part_may_be_named_with_one_of_ngspices_words(name):
    for wire, diode in ((name, "diode"), ("feed", name)):
        devices = {"cell": {"type": "supply", "voltage": "12 V"}, diode: {"type": "diode"}, "lamp": {"type": "lamp"}}
        wires = {wire: ["cell.plus", f"{diode}.a"], **wired(f"{diode}.b lamp.a", "lamp.b cell.minus")}
        with simulate(devices=devices, wires=wires) as simulation:
            text = netlist(simulation.site.circuit, "test")
        nodes = {node for card in text.splitlines() if card[0] in "RVD" for node in card.split()[1:3]} - {"0"}
        voltages = ngspice(text, "op\n" + "\n".join(f"print {node}" for node in nodes))
        assert set(voltages) == nodes
        assert 10 < voltages["lamp_a"] < 12
