"""The 1968 model block, and the workbenches."""

import math
from itertools import product

import magpylib
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from helpers import demo, first, line, run, runs, simulate, times, wired
from lineside.physics.magnetics.gathering import field_of_ampere_turns
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.signalling.circuits.spice import netlist
from lineside.simulation.loop import Simulation
from lineside.studies.trials import ANY_FAILURE, run_case
from spice import assert_agrees, ngspice, word

LOOP = 3.661947


def test_they_alternate_and_each_stops_inside_its_rail():
    result = demo("model-block-3", "alternating", simulation__duration="30 s")
    stops = [event for event in result.events if event.kind == "stopped"]
    assert [event.source for event in stops] == ["loco_2", "loco_1"] * 3 + ["loco_2"]
    for event, rail in zip(stops, [0, 2, 1] * 3, strict=False):
        front_axle = event.trains[event.source].at - 1.7 / 87 - (0.2 + rail * LOOP / 3)
        assert 6.6 / 87 < front_axle < 0.18


def failed_tags(name, case, *faults, settings=(), gives_up_on=("safety",)):
    result = run_case(Scenario(name).plan(case, settings, faults), shortcuts=True, gives_up_on=gives_up_on)
    return {check.tag for check in result.checks if not check.passed}


@pytest.mark.parametrize("name", ["model-block-3", "model-block-5"])
def test_the_demos_are_unsafe_with_the_block_switched_off(name):
    assert "safety" in failed_tags(name, None, settings=["block.switch_5.closed=true"])


@pytest.mark.parametrize(("name", "signal"), [*product(["model-block-3"], (1, 2, 3)), ("model-block-5", 4)])
def test_a_signal_stuck_at_green_is_unsafe_and_a_dark_one_is_not_red(name, signal):
    assert "safety" in failed_tags(name, None, f"block.signal_{signal}.T6:short")
    assert failed_tags(name, None, f"block.signal_{signal}.lamp_7:open", gives_up_on=ANY_FAILURE) == {"service"}


@pytest.mark.parametrize(
    ("case", "remedy"),
    [
        ("switch-5", "block.switch_5.closed=false"),
        ("W-too-small", "block.W=1kohm"),
        ("short-rail", "block.rail_length=180mm"),
    ],
)
def test_a_sound_block_prevents_each_expected_collision(case, remedy):
    result = run_case(Scenario("model-block-variants").plan(case, [remedy]), shortcuts=True)
    assert not times(result, "loco_1 collision")


def test_six_sections_deadlock_only_from_opposite_rails():
    on_b3 = demo("model-block-variants", "six-sections", loco_1__at="1520 mm", simulation__duration="7 s")
    assert times(on_b3, "block.B1 vacated")
    assert times(on_b3, "loco_1 started")
    assert not on_b3.passed


def assert_means_agree(simulation):
    island = simulation.site.circuit.island(simulation.actors["block.controller"].branch)
    branches = [branch for branch in island.branches if branch.conducts]
    nodes = {word(node): node for branch in branches for node in (branch.a, branch.b)}
    sources = [b for b in branches if b.name in ("block.controller", "block.transformer") or b.name.endswith("motor")]
    probes = {f"v_{name}": f"v({name})" for name in nodes} | {
        f"i_{word(b.name)}": f"i(v{word(b.name)})" for b in sources
    }
    commands = "\n".join(
        ["tran 20u 20m", *(f"meas tran {key} avg {probe} from=0 to=20m" for key, probe in probes.items())]
    )
    theirs = ngspice(netlist(simulation.site.circuit, "test"), commands)
    earth = "block.controller.minus"
    for name, node in nodes.items():
        expected = theirs[f"v_{name}"] - theirs[f"v_{word(earth)}"]
        assert island.potential(node) - island.potential(earth) == pytest.approx(expected, rel=0.01, abs=0.005), node
    for branch in sources:
        assert island.current(branch) == pytest.approx(theirs[f"i_{word(branch.name)}"], rel=0.01, abs=2e-6), (
            branch.name
        )


def standing_on(occupied, **block):
    """Locomotives whose motors are jammed."""
    places = {f"loco_{n}": 0.35 + n * LOOP / 3 for n in range(3) if occupied[n]}
    drive = {"type": "model-drive", "rectified": block.get("alternating", False)}
    return simulate(
        include=["model-1968"],
        tracks=line({"straight": "4 m"}, gauge="H0"),
        trains={
            name: {"vehicles": "h0-locomotive", "at": f"{at} m", "driver": "scripted"} for name, at in places.items()
        },
        devices={"block": {"type": "model-block", "at": "0.2 m", "loop": f"{LOOP} m", **block}}
        | {f"drive_{name}": drive | {"train": name} for name in places},
        set={f"drive_{name}.motor.starting_current": "9 A" for name in places},
    )


@pytest.mark.parametrize("occupied", list(product((False, True), repeat=3)))
def test_every_state_of_fig_1_agrees_with_ngspice(occupied):
    with standing_on(occupied) as simulation:
        simulation.run(until=0.02)
        assert_means_agree(simulation)
        if sum(occupied) < 3:
            # A signal is green while a locomotive stands on a dead rail behind it.
            dead = [occupied[n] and not occupied[n - 1] for n in range(3)]
            for n in range(3):
                lamps = [simulation.actors[f"block.signal_{n + 1}.lamp_{lamp}"].lit for lamp in (6, 7)]
                assert lamps == [dead[n - 1], not dead[n - 1]]


def test_the_half_wave_variant_agrees_with_ngspice():
    with standing_on((True, True, False), alternating=True, voltage="14 V") as simulation:
        simulation.run(until=0.02)
        assert_means_agree(simulation)


def test_a_running_motor_agrees_with_ngspice():
    with Simulation(Scenario("model-block-3").plan()) as simulation:
        simulation.run(until=2.1)
        assert_means_agree(simulation)


@pytest.mark.parametrize(("polarity", "volts"), [("npn", 24), ("pnp", -24)])
def test_a_silicon_transistor_works_a_relay(polarity, volts):
    devices = {
        "supply": {"type": "supply", "voltage": f"{volts} V"},
        "key": {"type": "switch"},
        "bias": {"type": "resistor", "resistance": "10k"},
        "pull": {"type": "resistor", "resistance": "10k"},
        "t": {"type": "transistor", "polarity": polarity, "saturation_current": "10 fA"},
        "relay": {"type": "relay"},
    }
    wires = wired(
        "supply.plus key.com relay.a",
        "key.no bias.a",
        "bias.b t.base pull.a",
        "relay.b t.collector",
        "t.emitter supply.minus pull.b",
    )
    actions = [{"at": "0.1 s", "do": ["key close", "wait 0.5 s", "key open"]}]
    with simulate(devices=devices, wires=wires, actions=actions) as simulation:
        simulation.run(until=0.5)
        assert_agrees(simulation, least_live=2)
        simulation.run()
        assert [event.kind for event in simulation.result().events if event.source == "relay"] == [
            "picked-up",
            "dropped",
        ]


@pytest.mark.parametrize(("scale", "volts", "gear"), [("H0", 12, 24), ("TT", 8, 20)])
def test_a_motor_reaches_its_speed_and_coasts_by_the_closed_forms(scale, volts, gear):
    result = run(
        duration="2 s",
        include=["model-1968"],
        tracks=line({"straight": "3 m"}, gauge=scale),
        vehicles={"model": {"like": "pattern-locomotive", "scale": scale, "mass": "300 g"}},
        trains={"train": {"vehicles": "model", "at": "0.5 m", "driver": "scripted"}},
        devices={
            "supply": {"type": "supply", "voltage": f"{volts} V"},
            "key": {"type": "switch", "closed": True},
            "right": {"type": "fed-rail", "at": "0 m"},
            "left": {"type": "fed-rail", "at": "0 m", "conductor": "left"},
            "drive": {"type": "model-drive", "train": "train", "gear_ratio": gear},
        },
        wires=wired("supply.plus key.com", "key.no right.a", "supply.minus left.a"),
        actions=[{"at": "1 s", "do": "key open"}],
    )
    gearing = gear / (0.52 / {"H0": 87, "TT": 120}[scale])
    speed = (volts - 0.12 * 18.2) / (0.008 * gearing)
    assert result.measures["train.top_speed"] == pytest.approx(speed, rel=0.01)
    coasting = (0.3 * 1.08 + 2e-7 * gearing**2) * speed**2 / (2 * 0.12 * 0.008 * gearing)
    assert runs(result, "train stopped")[0] - runs(result, "key opened")[0] == pytest.approx(coasting, rel=0.03)


def test_a_locomotive_bridges_the_gap_while_it_straddles_it():
    result = demo("model-block-3", "alternating", simulation__duration="2.2 s")
    dead_from = runs(result, "block.signal_2.head clear", "loco_2")[0]
    assert dead_from - runs(result, "block.B1 occupied", "loco_2")[0] == pytest.approx(6.6 / 87, abs=5e-4)


@pytest.mark.parametrize(
    ("case", "height", "turn", "thickness", "axis"),
    [("along", 6, (0, 90, 0), 4, 0), ("pole-down", 5, (0, 0, 0), 2, 0), ("across", 6, (-90, 0, 0), 2, 1)],
)
def test_a_model_reed_closes_where_magpylib_says(case, height, turn, thickness, axis):
    """Each disc's middle is then 4 mm above the rails."""
    result = demo("model-reed", case, reed__operate_time="0 ms", magnet__height=f"{height} mm")
    disc = magpylib.magnet.Cylinder(dimension=(0.004, thickness / 1000), polarization=(0, 0, 1.3))
    disc.orientation = Rotation.from_euler("xyz", turn, degrees=True)
    # Where the reed is, as the magnet sees it go by.
    ahead = np.linspace(0.03, -0.03, 1201)
    points = np.column_stack((ahead, 0 * ahead, np.full(len(ahead), -0.0055)))
    shares = np.linspace(-1, 1, 41)
    weights = (1 - np.abs(shares)) / 20
    gathered = disc.getB(points[:, None] + np.outer(0.01 * shares, np.eye(3)[axis]))[..., axis] @ weights
    strong = np.abs(gathered) > field_of_ampere_turns(15, 0.02)
    expected = 0.5 + 0.057 - 0.49 - ahead[1:][strong[1:] & ~strong[:-1]]
    assert runs(result, "reed closed", "loco") == pytest.approx(list(expected), abs=1e-4)


def test_a_slanted_beam_needs_enough_slant():
    gap_seen = {
        yaw: len(times(demo("model-beam", "slanted", beam__yaw=f"{yaw} deg"), "beam cleared")) > 1 for yaw in (5, 20)
    }
    assert gap_seen == {5: True, 20: False}


def test_a_train_that_has_stood_still_is_struck_like_any_other():
    trains = {
        "standing": {"vehicles": "wagon", "at": "100 m", "driver": "scripted", "davis_a": "0 N"},
        "train": {"vehicles": "wagon", "at": "60 m", "speed": "8 m/s", "driver": "scripted", "davis_a": "0 N"},
    }
    result = run(duration="5 s", tracks=line(), trains=trains)
    before = first(result, "train collision").trains["train"].speed
    assert result.measures["standing.top_speed"] > before / 2.2
    assert math.isclose(result.measures["standing.wheel_lift"], 0, abs_tol=0.01)


@pytest.mark.parametrize(
    ("setting", "reason"),
    [
        ({"block__rail_length": "90 mm"}, "drive_2.pickup had a wheel roll past the end of block.B1"),
        ({"block__W": "60 ohm"}, "drive_2.motor crept on"),
        ({"block__W": "10 kohm"}, "drive_1.motor stands with 1"),
        ({}, None),
    ],
)
def test_the_parts_say_why_the_block_fails(setting, reason):
    remarks = demo("model-block-3", "alternating", simulation__duration="4 s", **setting).remarks
    assert any(remark.startswith(reason) for remark in remarks) if reason else not remarks, remarks


@pytest.mark.parametrize("scale", ["N", "OO", "G"])
def test_one_edit_changes_a_workbenchs_scale(tmp_path, scale):
    (path := tmp_path / "mine.yaml").write_text(
        demos()["model-reed"].read_text(encoding="utf-8").replace("&scale H0", f"&scale {scale}"), encoding="utf-8"
    )
    assert demo(path, "across").passed


def test_a_workbench_explains_a_run_cut_short_and_a_loose_wire(tmp_path):
    assert demo("model-reed", "across", simulation__until="{when: reed closed}").remarks[0] == (
        "reed was still closed when the run ended"
    )
    text = demos()["model-reed"].read_text(encoding="utf-8")
    (path := tmp_path / "mine.yaml").write_text(text.replace("  return:", "# return:"), encoding="utf-8")
    assert demo(path, "across").remarks == ["battery.minus is on no wire", "decoder.b is on no wire"]
