"""Where real track and coned wheels meet the rest of a scenario."""

import pytest

from helpers import car, line, run, simulate, times
from lineside.world.core.errors import InputError

BOX = {"type": "casing", "train": "train", "at": "0.3 m", "height": "100 mm"}
BOX |= {"length": "200 mm", "width": "1.6 m", "thickness": "40 mm"}


def with_a_box(duration="0.1 s", tracks=None, train=None, **blocks):
    trains = {"train": car(**(train or {}))}
    blocks = {"devices": {"box": BOX}, "report": ["box.min_rise", "box.max_rise"]} | blocks
    return run(tracks=tracks or line(), trains=trains, duration=duration, **blocks)


@pytest.mark.parametrize("start", [{"at": "15 m"}, {"at": "85 m", "facing": "backward"}])
def test_a_part_beyond_the_open_end_of_real_track_has_its_clearance(start):
    """The car's rear stands 1.5 m over, with its last axle just on the rails."""
    tracks = line({"straight": "100 m", "cant": "1 mm", "gradient": "2 %"})
    result = with_a_box(tracks=tracks, train=start | {"driver": "obey"}, devices={"box": BOX | {"at": "16.3 m"}})
    expected = 0.06 + result.measures["box.min_rise"]
    assert result.measures["train.track_clearance"] == pytest.approx(expected, abs=2e-4)


def test_the_gauge_is_checked_against_side_play():
    tight = line(defects=[{"shape": "dip", "of": "gauge", "at": "200 m", "length": "10 m", "size": "8 mm"}])
    with pytest.raises(InputError, match="within their play of 5 mm"):
        with_a_box(tracks=tight, train={"side_play": "5 mm"})
    tight["line"]["defects"][0]["size"] = "15 mm"
    assert not with_a_box(tracks=tight, train={"side_play": "20 mm"}).warnings


def test_a_spring_fault_from_the_start_is_the_same_as_the_setting():
    faulty = with_a_box(cases={"default": {"faults": ["train:front-left-spring"]}})
    given = with_a_box(train={"failed_spring": "front-left"})
    assert faulty.measures == given.measures
    assert given.measures["box.max_rise"] < -0.015


@pytest.mark.parametrize(("train", "count"), [({}, 0), ({"conicity": "0.1"}, 4)])
def test_only_a_train_on_coned_wheels_offers_its_springs_to_a_fault_campaign(train, count):
    with simulate(tracks=line(), trains={"train": car(**train)}) as simulation:
        assert len(simulation.actors["train"].fault_modes()) == count


def test_a_spring_that_fails_under_a_sleeping_car_drops_its_part_on_what_is_beneath():
    block = {"type": "casing", "at": "49.7 m", "offset": "0 m", "height": "50 mm"}
    block |= dict.fromkeys(("length", "width", "thickness"), "40 mm")
    cases = {"default": {"faults": ["train:front-left-spring@1 s"]}}
    result = with_a_box("1.5 s", devices={"box": BOX, "block": block}, cases=cases)
    assert [1 < time < 1.3 for time in times(result, "train strike")] == [True]


def test_a_driver_holds_a_models_speed_against_the_drag_of_a_sharp_curve():
    loop = line({"angle": "360 deg", "radius": "195 mm"}, gauge="N", closed=True)
    train = car(vehicles=["n-locomotive"], at="1 m", speed="0.2 m/s", conicity="0.05")
    result = run(tracks=loop, trains={"train": train}, duration="0.6 s")
    assert result.measures["train.final_speed"] == pytest.approx(0.2, rel=0.04)


@pytest.mark.parametrize(("quality", "warned"), [("perfect", True), ("erri-low", False)])
def test_a_seed_that_is_set_on_perfect_track_is_warned_of(quality, warned):
    result = with_a_box(tracks=line(quality=quality), cases={"default": {"set": {"line.seed": "3"}}})
    assert any("line.seed does nothing" in warning for warning in result.warnings) == warned


def test_primary_springs_that_are_too_soft_to_stand_on_are_named():
    with pytest.raises(InputError, match=r"primary_rate.*cannot stand upright"):
        with_a_box(train={"primary_rate": "10 kN/m"})


def test_a_misspelt_spring_fault_is_corrected_on_plain_wheels_too():
    with pytest.raises(InputError, match="Did you mean 'rear-left-spring'"):
        with_a_box(cases={"default": {"faults": ["train:rear-left-sprung"]}})


def test_a_reed_feels_a_magnet_that_a_failing_spring_lowers_from_out_of_range():
    magnet = {"type": "magnet", "train": "train", "at": "0.6 m", "height": "130 mm"}
    magnet |= {"length": "8 mm", "width": "8 mm", "thickness": "4 mm"}
    devices = {"box": magnet, "reed": {"type": "reed", "at": "49.4 m"}}
    cases = {"default": {"faults": ["train:front-left-spring@0.1 s"]}}
    result = with_a_box("0.7 s", train={"spring_drop": "200 mm"}, devices=devices, cases=cases)
    assert result.measures["reed.peak_field"] > 1e-4


def test_a_part_high_up_is_measured_to_the_level_of_the_track_beneath_it():
    hump = {"shape": "bump", "of": "level", "at": "49.9 m", "length": "2 m", "size": "20 mm"}
    box = {"type": "casing", "train": "train", "at": "0.1 m", "offset": "0.75 m", "height": "3.9 m"}
    devices = {"box": {**box, "length": "20 mm", "width": "20 mm", "thickness": "100 mm"}}
    result = run(duration="0.1 s", tracks=line(defects=[hump]), trains={"train": car()}, devices=devices)
    assert result.measures["train.track_clearance"] == pytest.approx(3.8 - 0.02, abs=1e-3)
