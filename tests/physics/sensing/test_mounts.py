"""Parts on bogies and axleboxes. A load of 16 t sinks a metro car's body by 98 mm, and leaves the rest where it was."""

import numpy as np
import pytest

from helpers import NO_RESISTANCE, car, demo, details, line, run, simulate, times, wired, write
from lineside.formats.recording import load_recording, save_recording
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case
from lineside.viewer.playback.frame import Frame
from lineside.world.core.errors import InputError
from lineside.world.schema.members import Member

LADEN = "16 t"
below_the_springs = pytest.mark.parametrize("member", ["bogie", "axlebox"])


def on_train(kind, at, member, **more):
    return {"type": kind, "train": "train", "at": f"{at} m", "mounted_on": member, **more}


def cube(at, member, height, offset=0.0, side=0.1):
    sizes = dict.fromkeys(("length", "width", "thickness"), f"{side} m")
    return on_train("casing", at, member, height=f"{height} m", offset=f"{offset} m", **sizes)


def passing(devices, duration="0.4 s", load=LADEN, **blocks):
    train = car(speed="10 m/s", load=load, driver="scripted", **NO_RESISTANCE)
    return run(duration=duration, tracks=line(), trains={"train": train}, devices=devices, **blocks)


def member_of(part, **blocks):
    devices = {"part": part}
    with simulate(tracks=line(), trains={"train": car()}, devices=devices, **blocks) as simulation:
        return {name: actor.mount.member for name, actor in simulation.actors.items() if name.startswith("part")}


@pytest.mark.parametrize(
    ("at", "facing", "bogie", "axle"),
    [
        (0.6, "forward", 0, 0),
        (3.0, "forward", 0, 1),
        (13, "forward", 1, 2),
        (0.6, "backward", 1, 3),
        # Half way between two axles, it goes with the one nearer the end that it faces.
        (2.75, "forward", 0, 0),
        (2.75, "backward", 1, 3),
    ],
)
def test_the_nearest_bogie_or_axlebox_is_taken(at, facing, bogie, axle):
    for member in (Member("bogie", bogie), Member("axlebox", axle)):
        assert member_of(on_train("reed", at, member.kind, facing=facing)) == {"part": member}


def test_an_assemblys_parts_stay_on_one_axlebox_unless_they_say_otherwise():
    inside = {
        "front": {"type": "reed"},
        "rear": {"type": "reed", "at": "-0.5 m"},
        "own": {"type": "reed", "mounted_on": "body"},
    }
    found = member_of(on_train("three", 2.5, "axlebox"), assemblies={"three": {"devices": inside}})
    assert found == {"part.front": ("axlebox", 0), "part.rear": ("axlebox", 0), "part.own": ("body", 0)}


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (on_train("reed", 8, "bogie"), "4.17 m from its nearest axle.*at 3.85 m"),
        (on_train("roof-bar", 1.65, "axlebox", height="4.3 m"), "3.88 m from its nearest axle"),
        ({"type": "reed", "at": "5 m", "mounted_on": "bogie"}, "only for a device on a train"),
        (on_train("reed", 1, "boggie"), "bogie"),
    ],
)
def test_a_mounting_that_cannot_be_built_is_refused(part, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        member_of(part)


@below_the_springs
@pytest.mark.parametrize("carried", ["reed", "magnet"])
def test_a_field_follows_the_member(member, carried):
    def peak(member, load):
        fixed = "magnet" if carried == "reed" else "reed"
        devices = {carried: on_train(carried, 0.6, member, height="150 mm"), fixed: {"type": fixed, "at": "51 m"}}
        return passing(devices, load=load).measures["reed.peak_field"]

    empty = peak("body", "0 t")
    assert peak(member, LADEN) == pytest.approx(empty, rel=2e-3)
    assert peak("body", LADEN) > 3 * empty


@below_the_springs
def test_a_beam_follows_the_member(member):
    def blockings(member):
        blade = {"type": "casing", "at": "51 m", "height": "130 mm", "length": "0.3 m", "width": "5 mm"}
        devices = {
            "beam": on_train("beam", 0.6, member, height="200 mm"),
            "blade": blade | {"thickness": "100 mm"},
            "supply": {"type": "supply"},
        }
        wires = wired("supply.plus beam.lamp_a", "supply.minus beam.lamp_b")
        return passing(devices, "0.2 s", wires=wires).measures["beam.blockings"]

    assert (blockings("body"), blockings(member)) == (1, 0)


@below_the_springs
def test_a_shoe_follows_the_member(member):
    def collects(member):
        devices = {
            "shoe": on_train("shoe", 2.75, member, offset="1.3 m", height="150 mm"),
            "rail": {"type": "conductor-rail", "at": "49 m", "offset": "1.3 m", "height": "150 mm", "length": "9 m"},
            "supply": {"type": "supply"},
            "lamp": {"type": "lamp"},
        }
        result = passing(devices, wires=wired("supply.plus rail.a", "shoe.a lamp.a", "lamp.b supply.minus"))
        assert result.passed
        return times(result, "lamp lit")

    assert collects("body") == []
    assert collects(member) == [pytest.approx(0.175, abs=1e-3)]


@below_the_springs
def test_a_bar_follows_the_member(member):
    def travel(member):
        bar = on_train("roof-bar", 1.65, member, offset="1.9 m", height="0.8 m", length="1 m", ramp="40 %")
        contact = {"type": "hanging-contact", "at": "50 m", "offset": "1.9 m", "height": "0.78 m"}
        return passing({"bar": bar, "contact": contact}, "0.25 s").measures["contact.max_travel"]

    assert (travel("body"), travel(member)) == pytest.approx((0, 0.02), abs=2e-3)


@below_the_springs
def test_a_tripcock_follows_the_member(member):
    def vented(member):
        devices = {
            "cock": on_train("tripcock", 0.4, member, offset="-1.05 m", height="150 mm"),
            "arm": {"type": "trip-arm", "at": "51 m", "offset": "-1.05 m", "height": "110 mm"},
        }
        result = passing(devices, "0.2 s")
        assert result.passed
        return len(times(result, "cock vented"))

    assert (vented("body"), vented(member)) == (1, 0)


@below_the_springs
def test_clearance_follows_the_member(member):
    block = {"type": "casing", "at": "51 m", "height": "20 mm", "length": "1 m", "width": "0.2 m", "thickness": "0.1 m"}
    devices = {"cube": cube(0.6, member, 0.2), "block": block}
    measures = passing(devices, "0.2 s").measures
    assert measures["train.clearance"] == pytest.approx(0.08, abs=1e-4)
    assert measures["train.track_clearance"] == pytest.approx(0.1 + 0.159, abs=1e-4)
    assert details(passing(devices | {"cube": cube(0.6, "body", 0.2)}, "0.2 s"), "strike") == ["of cube on block"]


@pytest.mark.parametrize(("name", "case", "part"), [("metro-stop", "green", "pickup"), ("tripcock", "clear", "cock")])
def test_one_line_moves_a_demos_part_to_the_bogie(name, case, part):
    result = demo(name, case, **{f"{part}__mounted_on": "bogie"})
    assert result.passed
    assert result.warnings == []
    assert result.measures[f"{part}.min_rise"] == pytest.approx(0, abs=1e-4)


UNDERFRAME = 1 - 0.04 * 2.6
"""Its height on an empty car."""


def braked(tmp_path, devices, shortcuts, **blocks):
    path = write(
        tmp_path / "test.yaml",
        duration="3 s",
        tracks=line(),
        trains={"train": car(speed="20 m/s", driver="scripted")},
        devices=devices,
        actions=[{"at": "0.5 s", "do": "train emergency"}],
        **blocks,
    )
    return run_case(Scenario(path).plan(), shortcuts)


@pytest.mark.parametrize("shortcuts", [False, True])
def test_a_body_that_dives_onto_a_part_on_its_bogie_strikes_it(tmp_path, shortcuts):
    """The dive is about 6 mm there."""
    result = braked(tmp_path, {"cube": cube(1.0, "bogie", UNDERFRAME - 0.003, offset=0.4)}, shortcuts)
    assert details(result, "strike") == ["of cube on train.car_1"]
    assert 0.8 < times(result, "train strike")[0] < 1.5
    assert braked(tmp_path, {"cube": cube(1.0, "bogie", UNDERFRAME - 0.01, offset=0.4)}, shortcuts).passed


def test_a_part_that_dives_onto_the_sleepers_strikes_them(tmp_path):
    result = braked(tmp_path, {"cube": cube(0.6, "body", -0.159 + 0.1 + 0.003)}, shortcuts=False)
    assert details(result, "strike") == ["of cube on a sleeper"]


def test_a_bogie_that_swivels_brings_its_part_against_one_on_the_body():
    """On a radius R the bogie turns by 5.5 m / R, which takes a part 2.15 m ahead of its middle inwards."""

    def least(radius):
        devices = {"low": cube(0.6, "bogie", 0.4), "high": cube(0.6, "body", 0.4, offset=0.2)}
        tracks = line({"arc": "100 m", "radius": f"{radius} m", "turn": "left"})
        return run(duration="0.02 s", tracks=tracks, trains={"train": car()}, devices=devices)

    assert least(200).measures["train.car_clearance"] == pytest.approx(0.1 - (2.15 + 0.05) * 5.5 / 200, abs=3e-4)
    assert details(least(110), "strike") == ["of low on high"]


@below_the_springs
def test_a_part_may_be_bolted_to_its_axlebox_but_not_put_through_a_wheel(member):
    assert passing({"cube": cube(1.65, member, 0.47, offset=1.0)}, "0.02 s").passed
    through = passing({"cube": cube(1.65, member, 0.2, offset=0.75)}, "0.02 s")
    assert details(through, "strike") == ["of cube on a wheel of train.car_1"]


def test_load_brings_a_bogies_frame_down_on_its_primary_springs_onto_a_part_on_an_axlebox():
    """The side beam's underside is 0.549 m high, and 20 t sinks it by 24.5 mm."""

    def laden(load):
        devices = {"cube": cube(2.0, "axlebox", 0.54, offset=0.9)}
        train = car(load=load, primary_rate="1 MN/m")
        return run(duration="0.02 s", tracks=line(), trains={"train": train}, devices=devices)

    assert laden("0 t").measures["train.car_clearance"] == pytest.approx(0.0092, abs=1e-4)
    assert details(laden("20 t"), "strike") == ["of cube on a bogie of train.car_1"]


def test_on_rough_track_each_member_follows_the_rails_more_closely_than_the_one_above():
    members = "body", "bogie", "axlebox"
    devices = {
        name: on_train("reed", 1.65, name, offset=f"{n / 10} m", height="0.1 m") for n, name in enumerate(members)
    }
    train = car(speed="15 m/s", primary_rate="1 MN/m")
    with simulate(
        True, duration="1.5 s", tracks=line(quality="fra-3"), trains={"train": train}, devices=devices
    ) as case:
        case.run()
        recording = case.case_recording()
    body, bogie, axlebox = (np.ptp(recording.traces[f"{name}.rise"].values) for name in members)
    assert body > 2 * bogie > 8 * axlebox
    drawn = Frame(recording, 1.0).cars["train.car_1"]
    assert abs((drawn.bogies[0].inverse() @ drawn.axles[0]).position[2]) > 1e-4


def test_a_beam_on_a_bogie_is_cut_by_a_part_on_the_body_that_dives_into_it(tmp_path):
    vane = cube(0.6, "body", 0.3 + 0.1 + 0.002)
    devices = {"beam": on_train("beam", 0.6, "bogie", height="0.3 m", aperture="2 mm"), "vane": vane}
    wires = wired("supply.plus beam.lamp_a", "supply.minus beam.lamp_b")
    result = braked(tmp_path, devices | {"supply": {"type": "supply"}}, shortcuts=False, wires=wires)
    assert 0.7 < times(result, "beam blocked")[0] < 1.3


@below_the_springs
def test_a_recording_keeps_the_part_on_its_member(tmp_path, member):
    blocks = {"tracks": line(), "trains": {"train": car(speed="10 m/s", load=LADEN, vehicles=["wagon", "metro-car"])}}
    devices = {"part": cube(0.6, member, 0.2, offset=0.3) | {"facing": "backward"}}
    with simulate(recording=True, duration="0.1 s", devices=devices, **blocks) as simulation:
        simulation.run()
        save_recording(tmp_path, "", [simulation.case_recording()])
    (recording,) = load_recording(tmp_path)[1]
    start = 50 - 8 - 16.5 + 0.6
    assert Frame(recording, 0.05).pose("part").position == pytest.approx([start + 0.5, -0.3, 0.2], abs=2e-3)
    anchor = recording.scene.anchors["part"]
    path = recording.motion.path(anchor.car, anchor.position, anchor.member)
    assert path[-1] == pytest.approx([start + 1, -0.3, 0.2], abs=2e-3)
    assert np.ptp(path[:, 2]) < 1e-4
