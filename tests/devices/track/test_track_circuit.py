"""A section as a transmission line, against chain matrices and against a fine ladder of resistors."""

import math
import random

import numpy as np
import pytest
from effects import shows
from rigs import FIRST_AXLE, about, coasting

import lineside
from helpers import demo, line, run, simulate, times, wired
from lineside.signalling.circuits.rail_line import ENDS, RailLine, Shunt

VOLTS, FEED, RELAY = 4.0, 3.0, 9.0
AXLES = [FIRST_AXLE + behind for behind in (0, 2.2, 11, 13.2)]
"""Metres behind a metro car's front."""


def chain(length, ohms_per_km, ohm_km, shunts=(), feed=FEED):
    """The relay's current. `shunts` are pairs of metres from the feed and ohms."""
    series, leakage = ohms_per_km / 1000, 1 / (1000 * ohm_km)
    decay, impedance = math.sqrt(series * leakage), math.sqrt(series / leakage)
    matrix, reached = np.array([[1, feed], [0, 1]]), 0.0
    for at, ohms in [*sorted(shunts), (length, math.inf)]:
        cosh, sinh = math.cosh(decay * (at - reached)), math.sinh(decay * (at - reached))
        matrix = matrix @ [[cosh, impedance * sinh], [sinh / impedance, cosh]] @ [[1, 0], [1 / ohms, 1]]
        reached = at
    return VOLTS / (matrix[0, 0] * RELAY + matrix[0, 1])


def circuit(trains=None, far="rails.far_a rails.far_b", **rails):
    """The feed is at the section's start, 100 m along the track, and a 9 ohm load at its far end."""
    far_a, far_b = far.split()
    return {
        "tracks": line(),
        "trains": trains or {},
        "devices": {
            "supply": {"type": "supply", "voltage": f"{VOLTS} V", "resistance": f"{FEED} ohm"},
            "rails": {"type": "rail-section", "at": "100 m", "length": "1000 m", **rails},
            "relay": {"type": "resistor", "resistance": f"{RELAY} ohm"},
        },
        "wires": wired("supply.plus rails.a", "supply.minus rails.b", f"{far_a} relay.a", f"{far_b} relay.b"),
    }


def received(*arguments, faults=(), **settings):
    return run(duration="0.02 s", faults=faults, **circuit(*arguments, **settings)).measures["relay.current"]


@pytest.mark.parametrize(("ohms_per_km", "ohm_km"), [(0.5, 2), (0.03, 100), (20, 0.5)])
def test_a_clear_section_is_a_transmission_line(ohms_per_km, ohm_km):
    found = received(rail_resistance=f"{ohms_per_km} ohm/km", ballast=f"{ohm_km} ohm km")
    assert found == pytest.approx(chain(1000, ohms_per_km, ohm_km), rel=1e-6)


def test_a_rail_that_is_wired_at_its_far_end_alone_is_no_loose_end():
    blocks = circuit() | {"wires": wired("supply.plus rails.far_a", "supply.minus rails.b")}
    assert run(duration="0.02 s", **blocks).remarks == []


def test_either_loss_can_be_left_out():
    assert received() == pytest.approx(VOLTS / (FEED + RELAY), rel=1e-4)
    assert received(rail_resistance="2 ohm/km") == pytest.approx(VOLTS / (FEED + 2 + RELAY), rel=1e-6)
    assert received(ballast="9 ohm km") == pytest.approx(VOLTS / (FEED + 4.5) / 2, rel=1e-4)


@pytest.mark.parametrize("front", [103, 130, 600, 1095, 1108])
@pytest.mark.parametrize("facing", ["forward", "backward"])
def test_a_standing_train_shunts_it_where_its_axles_are(front, facing):
    places = [front - behind - 100 for behind in AXLES if 0 < front - behind - 100 < 1000]
    if facing == "backward":
        places = [1000 - at for at in places]
    rails = {"rail_resistance": "8 ohm/km", "ballast": "2 ohm km", "shunt": "0.5 ohm", "facing": facing}
    found = received(coasting(0, at=f"{front} m"), **rails, at="100 m" if facing == "forward" else "1100 m")
    assert found == pytest.approx(chain(1000, 8, 2, [(at, 0.5 * len(places)) for at in places]), rel=1e-5)


def test_the_shunt_moves_with_a_running_train():
    rails = {"length": "60 m", "rail_resistance": "100 ohm/km", "ballast": "0.5 ohm km", "shunt": "0.2 ohm"}
    with simulate(duration="3 s", recording=True, **circuit(coasting(25, at="95 m"), **rails)) as simulation:
        simulation.run()
        trace = simulation.site.traces["relay.current"]
    for time in np.arange(0.013, 3, 0.037):
        places = [at for behind in AXLES if 0 < (at := 95 + 25 * time - behind - 100) < 60]
        expected = chain(60, 100, 0.5, [(at, 0.2 * len(places)) for at in places])
        assert trace.at(time) == pytest.approx(expected, rel=0.005), time


def test_a_section_may_run_over_the_joint_of_a_loop():
    blocks = circuit(coasting(0, at="30 m"), at="1900 m", length="200 m", rail_resistance="40 ohm/km")
    blocks["tracks"] = line({"arc": "2000 m", "radius": f"{1000 / math.pi} m"}, closed=True)
    expected = chain(200, 40, 1e9, [(130 - behind, 0.4) for behind in AXLES])
    assert run(duration="0.02 s", **blocks).measures["relay.current"] == pytest.approx(expected, rel=1e-3)


@shows("rail-section", faults=["broken-rail"])
def test_a_broken_rail_lets_through_only_what_goes_round_by_the_earth():
    broken = ["rails:broken-rail"]
    assert received(faults=broken) == about(0, 1e-9)
    # Rail b has 1 ohm to earth. Rail a has 4 ohms before the break, and 4/3 beyond it.
    beyond = 4 / 3 + RELAY
    earth = 1 / (1 / 1 + 1 / beyond)
    expected = VOLTS * earth / (FEED + 4 + earth) / beyond
    assert received(faults=broken, ballast="2 ohm km", break_at="250 m") == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("rail_resistance", ["0 ohm/km", "1 ohm/km"])
def test_a_relay_at_the_feed_end_loses_a_train_beyond_a_break(rail_resistance):
    rails = {"length": "40 m", "break_at": "10 m", "rail_resistance": rail_resistance}
    blocks = circuit(coasting(10, at="120 m"), far="rails.a rails.b", **rails)
    with simulate(duration="0.6 s", recording=True, faults=["rails:broken-rail"], **blocks) as simulation:
        simulation.run()
        trace = simulation.site.traces["relay.current"]
    last_axle_passes = (110 - (120 - AXLES[-1])) / 10
    assert trace.at(last_axle_passes - 1e-4) < 0.07
    assert trace.at(last_axle_passes + 1e-4) == pytest.approx(VOLTS / (FEED + RELAY))


@pytest.mark.parametrize("seed", range(12))
def test_the_line_agrees_with_a_fine_ladder(seed):
    """Solved by plain nodal analysis, with each rail in 400 pieces."""
    rng, pieces = random.Random(seed), 400
    length, series, leakage = rng.uniform(50, 1000), 10 ** rng.uniform(-4, -2), 10 ** rng.uniform(-5, -3)
    shunts = {rng.randrange(pieces + 1): 10 ** rng.uniform(-1, 2) for _ in range(rng.randrange(4))}
    broken = rng.choice([None, rng.randrange(pieces)])
    earth, step = 2 * (pieces + 1), length / pieces
    matrix = np.zeros((earth + 1, earth + 1))

    def join(one, other, siemens):
        matrix[np.ix_([one, other], [one, other])] += siemens * np.array([[1, -1], [-1, 1]])

    for piece in range(pieces):
        for rail in (0, 1):
            if (piece, rail) != (broken, 0):
                join(2 * piece + rail, 2 * piece + 2 + rail, 2 / (series * step))
            for end in (0, 2):
                join(2 * piece + end + rail, earth, leakage * step)
    for node, ohms in shunts.items():
        join(2 * node, 2 * node + 1, 1 / ohms)
    ends, inner = [0, 1, earth - 2, earth - 1], [*range(2, earth - 2), earth]
    through = matrix[np.ix_(ends, inner)]
    ladder = through @ np.linalg.solve(matrix[np.ix_(inner, inner)], through.T) - matrix[np.ix_(ends, ends)]
    np.fill_diagonal(ladder, 0)
    found = RailLine(length, series, leakage).conductances(
        [Shunt(node * step, ohms) for node, ohms in shunts.items()],
        ENDS,
        None if broken is None else (broken + 0.5) * step,
    )
    assert found == pytest.approx(ladder, rel=5e-3, abs=1e-6)


def test_only_the_chosen_axles_have_resistors_and_the_rest_conduct_nothing():
    def drawn(front, **vehicle):
        blocks = circuit(coasting(0, at=f"{front} m", **vehicle))
        blocks["wires"] = wired("supply.plus rails.a", "supply.minus rails.b")
        result = run(duration="0.02 s", expect=[{"always": "rails occupied", "tag": "safety"}], **blocks)
        assert result.passed
        return result.measures["supply.current"]

    one = VOLTS / (10_000 + 0.1 + FEED)
    assert drawn(200, resistor_axles=[1, 4]) == pytest.approx(2 * one, rel=1e-3)
    assert drawn(105, resistor_axles=[1, 4]) == pytest.approx(one)
    assert drawn(105, resistor_axles=[3, 4]) == about(0, 1e-12)
    assert drawn(200, resistor_axles=[]) == about(0, 1e-12)
    assert drawn(200, axle_resistance="40 kohm") == pytest.approx(one, rel=1e-3)


def test_a_resistor_keeps_its_value_when_its_vehicle_is_scaled():
    vehicles = {
        "fitted": {"like": "pattern-wagon", "resistor_axles": 2, "axle_resistance": "4.7 kohm"},
        "small": {"like": "fitted", "scale": "H0"},
    }
    blocks = circuit({"train": {"vehicles": ["small"], "at": "1 m"}}, at="0.5 m", length="1 m")
    blocks |= {"tracks": line({"straight": "2 m"}, gauge="H0"), "vehicles": vehicles}
    blocks["wires"] = wired("supply.plus rails.a", "supply.minus rails.b")
    assert run(duration="0.02 s", **blocks).measures["supply.current"] == pytest.approx(VOLTS / 4703.1)


@pytest.mark.parametrize(
    ("blocks", "problem"),
    [
        (circuit(coasting(0, resistor_axles=[5])), "has no axle 5"),
        (circuit(coasting(0, resistor_axles=[0])), "has no axle 0"),
        (circuit(break_at="1 km"), "is not within the section"),
        (circuit(ballast="2 ohm"), "2 ohm km"),
        (circuit(ballast="2 ohm/km"), "2 ohm km"),
    ],
)
def test_mistakes_are_refused(blocks, problem):
    with pytest.raises(lineside.InputError, match=problem):
        run(**blocks)


def test_alternating_current_in_a_long_section_is_outside_the_model():
    blocks = circuit(rail_resistance="0.5 ohm/km")
    blocks["devices"]["supply"]["alternating"] = True
    (warning,) = run(duration="0.05 s", **blocks).warnings
    assert "reactance, about 408 mohm" in warning


PICK_UP, DROP_OUT = 0.1556, 0.1058
"""Of the workbench's relay, which is 400 m from a battery of 0.05 ohm."""


def worst_current(shunt, feed):
    """As the workbench's car runs through on dry ballast."""
    currents = []
    for front in np.arange(2, 414, 0.5):
        places = [front - behind for behind in AXLES if 0 < front - behind < 400]
        currents.append(chain(400, 0.5, 100, [(at, shunt * len(places)) for at in places], feed + 0.05))
    return max(currents)


def bisected(is_beyond, low, high):
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (low, middle) if is_beyond(middle) else (middle, high)
    return low


def test_the_workbench_s_drop_shunt_is_the_closed_form_s():
    drop_shunt = bisected(lambda shunt: chain(400, 0.5, 100, [(0, shunt)], 3.05) > DROP_OUT, 0.1, 5)
    creeping_in = {"train__at": "101.6 m", "train__speed": "0.1 m/s"}

    def drops(shunt):
        result = demo(
            "track-circuit", "poor-shunt", rails__shunt=f"{shunt} ohm", simulation__duration="2 s", **creeping_in
        )
        assert times(result, "rails occupied") == about([0.5], 0.01)
        return bool(times(result, "relay dropped"))

    assert drops(0.995 * drop_shunt)
    assert not drops(1.005 * drop_shunt)


@pytest.mark.slow
def test_the_workbench_s_window_lies_between_a_poor_shunt_and_wet_ballast():
    least = bisected(lambda feed: worst_current(0.5, feed) < DROP_OUT, 0.5, 8)
    most = bisected(lambda feed: chain(400, 0.5, 2, feed=feed + 0.05) < PICK_UP, 0.5, 8)
    for case, feed, passes in [
        ("poor-shunt", 0.99 * least, False),
        ("poor-shunt", 1.01 * least, True),
        ("wet", 0.99 * most, True),
        ("wet", 1.01 * most, False),
    ]:
        assert demo("track-circuit", case, feed__resistance=f"{feed} ohm").passed == passes, (case, feed)
