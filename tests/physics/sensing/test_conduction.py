"""Shoes, pantographs and wheels conduct while they touch. Every time here is worked out from the geometry."""

import math
import random

import pytest

from helpers import NO_RESISTANCE, car, demo, details, line, run, simulate, times, wired, write
from lineside.physics.solids.solid import distance
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Shortcuts, Simulation

AXLES = (1.65, 3.85, 12.65, 14.85)
"""Metres behind a metro car's front."""
CURVE = line({"straight": "30 m"}, {"arc": "120 m", "radius": "70 m"})
OVAL = line(*[{"straight": "100 m"}, {"angle": "180 deg", "radius": "100 m"}] * 2, closed=True)
LAP = 200 + 200 * math.pi
BRANCH = line() | {"branch": {"leaves": "points", "segments": [{"shift": "4 m", "over": "45 m"}, {"straight": "99 m"}]}}
HEAD = 0.045
"""Half a conductor rail's width."""


def train(speed, **settings):
    return {"train": car(**{"driver": "scripted", "speed": f"{speed} m/s", **NO_RESISTANCE, **settings})}


def lit(rails, collector, duration, **blocks):
    """When a lamp that is fed through a collector is switched on and off in turn. 0 is from before the start."""
    devices = {
        **rails,
        "collector": {"train": "train", **collector},
        "cell": {"type": "supply"},
        "lamp": {"type": "lamp"},
    }
    feeds = " ".join(f"{name}.a" for name in rails)
    wires = wired(f"cell.plus {feeds}", "collector.a lamp.a", "lamp.b cell.minus")
    result = run(duration=f"{duration} s", devices=devices, wires=wires, **{"tracks": line(), **blocks})
    edges = sorted(times(result, "lamp lit") + times(result, "lamp dark"))
    lit_at_end = result.measures["lamp.current"] > 0.05
    return edges if len(edges) % 2 == lit_at_end else [0, *edges]


def third_rail(at, length, offset=1.2, **settings):
    sizes = {"at": f"{at} m", "length": f"{length} m", "offset": f"{offset} m", "height": "0.15 m"}
    return {"type": "conductor-rail", **sizes, **settings}


def shoe(at=8.25, offset=1.2, **settings):
    return {"type": "shoe", "at": f"{at} m", "offset": f"{offset} m", "height": "0.15 m", **settings}


def about(expected, within=1e-4):
    return pytest.approx(expected, abs=within)


@pytest.mark.parametrize("at", [8.25, 2.75, 0.0])
def test_throw_on_a_curve_carries_a_shoe_aside(at):
    """A point x from mid-car is (a² + p² − x²) / 2R inside the curve, for half spacings a and p of bogies and axles."""
    throw = (5.5**2 + 1.1**2 - (8.25 - at) ** 2) / (2 * 70)

    def collects(offset):
        rails = {"rail": third_rail(40, 40, offset)}
        return lit(rails, shoe(at), 0.3, tracks=CURVE, trains=train(3, at="60 m")) == [0]

    reach = 0.08 + HEAD
    assert [collects(1.2 + throw + way * (reach - 0.015)) for way in (1, -1)] == [True, True]
    assert [collects(1.2 + throw + way * (reach + 0.015)) for way in (1, -1)] == [False, False]


def test_a_shoe_slides_off_the_side_of_its_rail_as_the_car_enters_a_curve():
    on, off = lit({"rail": third_rail(0, 100)}, shoe(), 5, tracks=CURVE, trains=train(4, at="28 m"))
    # Half of the whole throw is reached with the car's middle at the start of the curve; it takes a little more.
    assert on == 0
    assert 30 < 28 - 8.25 + 4 * off < 31.5


@pytest.mark.parametrize(("load", "collects"), [("3 t", True), ("3.5 t", False)])
def test_a_load_sinks_a_shoe_beyond_its_travel(load, collects):
    """The car sinks by 6.13 mm a tonne."""
    edges = lit({"rail": third_rail(0, 100)}, shoe(travel="20 mm"), 0.1, trains=train(5, load=load))
    assert edges == ([0] if collects else [])


def test_a_car_that_dives_under_braking_takes_its_shoe_off_the_rail():
    brake = [{"at": "0.5 s", "do": "train emergency"}]
    on, off = lit({"rail": third_rail(0, 200)}, shoe(0, travel="2 mm"), 2, trains=train(15), actions=brake)
    assert on == 0
    assert 0.5 < off < 1.5


@pytest.mark.parametrize("seed", range(6))
def test_a_shoe_is_timed_on_any_rail_at_any_speed_and_facing(seed):
    rng = random.Random(seed)
    speed, length, flat = rng.uniform(5, 90), 10 ** rng.uniform(-2, 0), rng.choice([0, 0.3])
    rail_way, train_way = (1, -1)[seed % 2], (1, -1)[seed % 3 == 0]
    facing = {1: "forward", -1: "backward"}
    middle = 100 + train_way * 2
    rails = {
        "rail": third_rail(middle - rail_way * length / 2, length, 1.2 * rail_way * train_way, facing=facing[rail_way])
    }
    trains = train(speed, at="100 m", facing=facing[train_way])
    half = (length + flat) / 2
    edges = lit(rails, shoe(0, length=f"{flat} m"), 3 / speed + 0.02, trains=trains)
    assert edges == about([(2 - half) / speed, (2 + half) / speed], 2e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_shoe_conducts_where_its_solid_meets_the_rail(seed):
    """Each shoe is set a millimetre into the rail's height, so that the distance between the solids can judge."""
    rng = random.Random(seed)
    curve = {"arc": "200 m", "radius": f"{rng.uniform(60, 300)} m", "turn": rng.choice(["left", "right"])}
    shoes = {f"shoe_{n}": shoe(rng.uniform(0, 16), rng.uniform(0.9, 1.5), train="train") for n in range(25)}
    devices = {**shoes, "rail": third_rail(46, 11, height="151 mm")}
    with simulate(tracks=line(curve), trains=train(0, at="60 m"), devices=devices) as simulation:
        (rail,) = simulation.site.solids.of("rail")
        gaps = {name: distance(simulation.site.solids.of(name)[0], rail) for name in shoes}
        closed = {element.name for element in simulation.site.circuit.elements if getattr(element, "closed", False)}
    touching = {name for name in shoes if f"{name}:rail" in closed}
    assert touching
    assert {name for name, gap in gaps.items() if gap < -5e-4} <= touching
    assert not {name for name, gap in gaps.items() if gap > 0} & touching


def test_a_shoe_reaches_the_conductor_rail_of_the_next_track():
    tracks = line() | {"next": {"segments": [{"straight": "200 m"}], "x": "200 m", "y": "4 m", "heading": "180 deg"}}
    rails = {"rail": third_rail(146, 3, 2.8, track="next")}
    assert lit(rails, shoe(0), 0.5, tracks=tracks, trains=train(10, track="line")) == about([0.1, 0.4])


def test_a_shoe_crosses_the_joints_of_rails_curves_and_a_loop_without_a_break():
    rails = {"first": third_rail(LAP - 3, 5), "second": third_rail(2, 1)}
    trains = train(10, at=f"{LAP - 4 + 2.75} m")
    on, off = lit(rails, shoe(2.75, width="300 mm"), 0.8, tracks=OVAL, trains=trains)
    # The body is a chord, turned 5.5 m / 100 m to the track at a bogie, so a shoe 1.2 m aside is 66 mm ahead.
    assert on == about(0.1 - 0.0066, 5e-4)
    assert off == about(0.7, 5e-3)


@pytest.mark.parametrize(
    ("wire", "pantograph", "collects"),
    [
        ({}, {}, True),
        ({}, {"height": "5.6 m"}, True),
        ({}, {"offset": "0.99 m"}, True),
        ({}, {"offset": "1.02 m"}, False),
        ({"offset": "1.5 m"}, {}, False),
        ({"offset": "1.5 m"}, {"offset": "1.5 m"}, True),
        ({"height": "6.55 m"}, {}, True),
        ({"height": "6.65 m"}, {}, False),
        ({}, {"height": "8.7 m"}, False),
        ({}, {"height": "5 m", "travel": "0.5 m"}, False),
    ],
)
def test_a_pantograph_collects_from_a_wire_that_it_can_reach(wire, pantograph, collects):
    """The head is 1.95 m wide and rises 3 m from a 3.6 m roof. The wire is 60 mm thick."""
    rails = {"wire": {"type": "fed-rail", "conductor": "overhead", "at": "0 m", **wire}}
    pickup = {"type": "wheel-pickup", "collects_from": "overhead", **pantograph}
    assert lit(rails, pickup, 0.05, trains=train(5)) == ([0] if collects else [])


def test_a_wire_on_a_gradient_ends_square_to_the_track():
    rails = {"wire": {"type": "fed-rail", "conductor": "overhead", "at": "51 m", "length": "2 m"}}
    pickup = {"type": "wheel-pickup", "collects_from": "overhead"}
    tracks = line({"straight": "99 m", "gradient": "4 %"})
    edges = lit(rails, pickup, 0.2, tracks=tracks, trains=train(20))
    # The body leans back on its springs by a few millimetres. Upright ends would be 144 mm out.
    assert edges == about([0.05, 0.15], 8e-4)


def test_a_model_whose_pantograph_is_off_the_wire_does_not_move():
    result = demo("model-block-variants", "overhead", drive_1__pickup__offset="200mm", simulation__duration="2.5 s")
    assert times(result, "block.B1 occupied")
    assert not times(result, "loco_1 started")


def section(at, length, **settings):
    return {"type": "rail-section", "at": f"{at} m", "length": f"{length} m", **settings}


def occupied(result, name="section"):
    return sorted(times(result, f"{name} occupied") + times(result, f"{name} vacated"))


@pytest.mark.parametrize("shortcuts", [None, Shortcuts()])
@pytest.mark.parametrize(("speed", "length", "cab"), [(70, 0.5, "front"), (70, 0.002, "rear"), (8, 0.05, "front")])
def test_each_axle_is_timed_over_a_short_section(tmp_path, shortcuts, speed, length, cab):
    at = 120 if cab == "front" else 100 - 16.5 - 20 - length
    blocks = {
        "tracks": line(),
        "trains": train(speed, at="100 m", cab=cab),
        "devices": {"section": section(at, length)},
    }
    path = write(tmp_path / "short.yaml", duration=f"{37 / speed} s", **blocks)
    with Simulation(Scenario(path).plan(), shortcuts=shortcuts) as simulation:
        simulation.run()
        edges = occupied(simulation.result())
    assert edges == about([(20 + axle + run) / speed for axle in AXLES for run in (0, length)], 2e-5)


def test_a_section_may_lie_across_the_joint_of_a_loop():
    trains = train(10, at=f"{LAP - 2 + AXLES[0]} m")
    result = run(duration="0.8 s", tracks=OVAL, trains=trains, devices={"section": section(LAP - 1, 3)})
    assert occupied(result) == about([0.1, 0.62], 2e-3)


@pytest.mark.parametrize(
    ("lie", "main", "branch"),
    [("normal", [0.1, 0.62], []), ("reverse", [0.1, 0.2, 0.32, 0.42], [0.2, 0.3, 0.42, 0.52])],
)
def test_a_wheel_touches_the_rails_of_the_route_that_it_takes(lie, main, branch):
    devices = {
        "points": {"type": "points", "track": "line", "at": "100 m", "lie": lie},
        "section": section(99, 3, track="line"),
        "beyond": section(0, 1, track="branch"),
    }
    trains = train(10, track="line", at=f"{98 + AXLES[0]} m")
    result = run(duration="0.7 s", tracks=BRANCH, trains=trains, devices=devices)
    assert occupied(result) == about(main, 1e-3)
    assert occupied(result, "beyond") == about(branch, 1e-3)


def test_a_tipping_car_stops_shunting_as_its_inner_wheels_lift():
    tracks = line({"straight": "55 m"}, {"arc": "300 m", "radius": "100 m"})
    devices = {
        "section": section(0, 350),
        "inner": {"type": "fed-rail", "at": "0 m", "length": "350 m", "conductor": "left"},
        "outer": {"type": "fed-rail", "at": "0 m", "length": "350 m"},
        "wipers": {"type": "wheel-pickup", "train": "train"},
    }
    result = run(duration="3 s", tracks=tracks, trains=train(26), devices=devices)
    assert details(result, "derailed") == ["overturned"]
    (overturned,) = times(result, "train derailed")
    assert times(result, "section vacated")[-1] == times(result, "inner vacated")[-1] < overturned - 0.1
    assert all(time > overturned for time in times(result, "outer vacated"))


def test_a_derailed_car_leaves_its_section_clear():
    devices = {"points": {"type": "points", "track": "line", "at": "100 m"}, "section": section(0, 900, track="line")}
    trains = train(0, track="line", at="104 m")
    throw = [{"at": "3 s", "do": "points throw"}]
    result = run(duration="3.2 s", tracks=BRANCH, trains=trains, devices=devices, actions=throw)
    assert times(result, "train derailed") == [3]
    assert times(result, "section vacated") == about([3], 0.035)


@pytest.mark.parametrize("speed", [0, 2])
def test_points_derail_a_train_that_a_study_has_taken_out_of_the_engine(tmp_path, speed):
    devices = {"points": {"type": "points", "track": "line", "at": "100 m", "throw_time": "0 s"}}
    # Six seconds on, its leading axle is on the blades, 5 m short of the toe.
    trains = train(speed, track="line", at=f"{105 + 6 * speed - AXLES[0]} m", facing="backward", driver="ignore")
    blocks = {"tracks": BRANCH, "trains": trains, "devices": devices, "actions": [{"at": "6 s", "do": "points throw"}]}
    path = write(tmp_path / "thrown.yaml", duration="7 s", **blocks)
    with Simulation(Scenario(path).plan(), shortcuts=Shortcuts()) as simulation:
        simulation.run(5.9)
        (thrown,) = simulation.site.trains.values()
        assert not thrown.in_engine
        simulation.run()
        assert times(simulation.result(), "train derailed") == [6]
        assert not thrown.cars[0].on_rails
