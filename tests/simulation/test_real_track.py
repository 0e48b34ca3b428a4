"""Parts, conductors and clearances on cant, transitions and rough track."""

import math

import numpy as np
import pytest
from laying import deviations, laid

from helpers import car, details, line, run, simulate, times
from lineside.assets.along_track import along_track, rectangle
from lineside.physics.sensing.mount_paths import MountPath
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case
from lineside.world.core.errors import InputError
from lineside.world.core.pose import Pose, matrices, rotation
from lineside.world.track.locating import locate
from lineside.world.track.network import Place

BOX = {"type": "casing", "length": "0.1 m", "width": "0.04 m", "thickness": "50 mm"}
CURVE = {"arc": "200 m", "radius": "150 m", "cant": "120 mm"}
WINDING = {"straight": "55 m"}, {"transition": "25 m"}, CURVE
ROLL = -math.asin(0.12 / 1.5)
SLEEPER = -0.159
STILL = {"train": car()}
"""Its front is at 50 m, and the wheels are more than 4 m from 41 m."""


def bump(of, size, **settings):
    return {"shape": "bump", "of": of, "at": "41 m", "length": "4 m", "size": size, **settings}


def test_parts_lean_with_the_rails_and_ride_on_them_but_a_signal_stands_upright():
    devices = {
        "box": BOX | {"at": "41 m", "offset": "1 m", "height": "0.5 m"},
        "by_rail": BOX | {"at": "41 m", "rail": "right", "facing": "backward"},
        "signal": {"type": "signal", "at": "41 m", "offset": "2.5 m", "height": "0.2 m"},
        "platform": BOX | {"at": "41 m", "rail": "left", "offset": "1 m", "height": "0.9 m", "mounted_on": "ground"},
    }
    defects = [bump("level", "10 mm"), bump("line", "6 mm"), bump("cross_level", "3 mm"), bump("gauge", "8 mm")]
    with simulate(tracks=line({"straight": "99 m", "cant": "120 mm"}, defects=defects), devices=devices) as simulation:
        poses = {name: simulation.actors[name].mount.pose for name in devices}

    def turned(y, z, angle):
        return np.array([0, y * math.cos(angle) - z * math.sin(angle), y * math.sin(angle) + z * math.cos(angle)])

    centre, roll = np.add((41, 0, 0), turned(0.006, 0.01, ROLL)), ROLL + 0.002
    left_rail = centre + turned(1.443 / 2, 0, roll)
    assert poses["box"].position == pytest.approx(centre + turned(1, 0.5, roll))
    assert poses["box"].rotation[:, 2] == pytest.approx(turned(0, 1, roll))
    assert poses["by_rail"].position == pytest.approx(left_rail)
    assert poses["signal"].position == pytest.approx(np.add(centre, (0, 2.5, 0.2)))
    assert poses["platform"].position == pytest.approx(np.add(left_rail, (0, 1, 0.9)))
    for name in ("signal", "platform"):
        assert poses[name].rotation == pytest.approx(np.eye(3))
    with pytest.raises(InputError, match="only for a device by a track"):
        simulate(tracks=line(), trains=STILL, devices={"box": BOX | {"train": "train", "mounted_on": "ground"}})


@pytest.mark.parametrize("direction", [1, -1])
def test_a_long_shape_stays_on_the_real_track_and_a_point_is_located_against_it(direction):
    with simulate(tracks=line(*WINDING, quality="fra-4", defects=bump("level", "9 mm", shape="kink"))) as simulation:
        network = simulation.site.network
    start = Place(network.tracks["line"], 65 - 30 * direction, direction)
    outline = rectangle(1.2 * direction, 0.1, 0.001, 0.001)
    shapes = along_track(start, Pose(), (0, 60), outline, "#000000", 1)
    assert 60 < len(shapes) < 300
    for shape in shapes:
        _, _, left, up = locate(network, shape.at)
        assert math.dist((left, up), (1.2, 0.1)) < 0.001


@pytest.mark.parametrize(
    ("defect", "probe", "gap"),
    [
        (bump("level", "20 mm"), {"height": "0 mm"}, 0.109 - 0.02),
        (bump("level", "20 mm", length="0.8 m", shape="kink"), {"height": "0 mm"}, 0.109 - 0.02),
        (bump("level", "8 mm", rail="left"), {"offset": "752 mm", "height": "80 mm"}, 0.03 - 0.008),
        (bump("level", "8 mm", rail="left"), {"offset": "-752 mm", "height": "80 mm"}, 0.03),
        (bump("gauge", "-8 mm"), {"offset": "-680 mm", "height": "0 mm"}, 0.0175 - 0.004),
        (bump("line", "10 mm"), {"offset": "-680 mm", "height": "0 mm"}, 0.0175 - 0.01),
        (bump("level", "20 mm", at="42.5 m", length="1 m"), {"height": "0 mm", "length": "4 m"}, 0.109 - 0.02),
    ],
)
def test_track_clearance_is_to_the_real_rails_and_sleepers(defect, probe, gap):
    devices = {"probe": BOX | {"train": "train", "at": "9 m", **probe}}
    result = run(tracks=line(defects=defect), trains=STILL, devices=devices, duration="0.02 s")
    assert result.measures["train.track_clearance"] == pytest.approx(gap, abs=3e-4)
    assert not details(result, "strike")


def test_a_part_that_clears_true_track_strikes_a_hump_however_fast_it_passes():
    devices = {"probe": BOX | {"train": "train", "at": "0.1 m", "height": "-95 mm", "length": "5 mm"}}
    trains = {"train": car(speed="40 m/s")}
    for at in (50.5, 50.6, 50.75):
        hump = bump("level", "15 mm", at=f"{at} m", length="0.6 m")
        result = run(tracks=line(defects=hump), trains=trains, devices=devices, duration="0.03 s")
        assert details(result, "strike") == ["of probe on a sleeper"]
        assert times(result, "train strike") == pytest.approx([(at - 49.9 - 0.05) / 40], abs=0.002)
    assert not details(
        run(tracks=line(defects=hump | {"size": "13 mm"}), trains=trains, devices=devices, duration="0.03 s"), "strike"
    )


@pytest.mark.parametrize(("quality", "facing"), [("perfect", "forward"), ("fra-4", "forward"), ("fra-4", "backward")])
def test_track_clearance_agrees_with_the_height_of_each_corner_at_each_step(quality, facing):
    devices = {"probe": BOX | {"train": "train", "at": "0.6 m", "offset": "0.3 m", "length": "1 m", "height": "50 mm"}}
    trains = {"train": car(speed="15 m/s", facing=facing, at="50 m" if facing == "forward" else "90 m")}
    corners = np.array([(x, y, -0.05) for x in np.linspace(-0.5, 0.5, 5) for y in (-0.02, 0.02)])
    heights = []
    with simulate(
        tracks=line(*WINDING, quality=quality), trains=trains, devices=devices, duration="2.6 s"
    ) as simulation:
        mount, network = simulation.actors["probe"].mount, simulation.site.network
        body = MountPath(mount).support

        def note(_):
            pose = Pose(np.array(body.position), matrices(body.orientation)) @ mount.pose
            heights.extend(locate(network, tuple(point))[3] - SLEEPER for point in pose.apply(corners).tolist())

        simulation.site.trains["train"].followers.append(note)
        simulation.run()
        found = simulation.result().measures["train.track_clearance"]
    assert min(heights) < 0.159 - 0.002
    assert found == pytest.approx(min(heights), abs=5e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_study_that_only_looks_for_strikes_finds_the_same_ones(seed):
    def strikes(height, shortcuts):
        devices = {"probe": BOX | {"train": "train", "at": "0.6 m", "height": f"{height} m"}}
        tracks = line(quality="erri-high", seed=seed, defects=bump("level", "60 mm", at="51 m", length="2 m"))
        document = {"format": 1, "simulation": {"duration": "0.15 s"}, "tracks": tracks, "devices": devices}
        plan = Scenario(document | {"trains": {"train": car(speed="12 m/s")}}).plan()
        return times(run_case(plan, shortcuts), "train strike")

    assert strikes(-0.07, shortcuts=True) == strikes(-0.07, shortcuts=False) != []
    assert strikes(0.1, shortcuts=True) == []


def test_the_track_is_nowhere_further_out_than_its_bound(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("at (m),line (mm)\n" + "".join(f"{at},{9 * (at % 4 > 1)}\n" for at in range(99)))
    for settings in ({"quality": "fra-2"}, {"survey": str(path)}, {"defects": [bump("line", "5 mm")] * 2}):
        track = laid(**settings)
        assert (np.abs(deviations(track, np.arange(4000) / 4)).max(axis=1) <= track.irregularity.largest).all()


def fed(tracks, trains, collector, conductor, duration):
    """Each time at which a relay that is fed through a collector drops or picks up."""
    devices = {"collector": collector, "conductor": conductor, "supply": {"type": "supply"}, "relay": {"type": "relay"}}
    wires = {
        "out": ["supply.plus", "conductor.a"],
        "in": ["collector.a", "relay.a"],
        "back": ["relay.b", "supply.minus"],
    }
    with simulate(tracks=tracks, trains=trains, devices=devices, wires=wires, duration=duration) as simulation:
        simulation.run()
        return simulation.actors["relay"].armature.up, [event.kind for event in simulation.result().events]


SHOE = {"type": "shoe", "train": "train", "at": "9 m", "offset": "1.3 m", "height": "0.1 m", "travel": "15 mm"}
THIRD_RAIL = {"type": "conductor-rail", "at": "0 m", "length": "200 m", "offset": "1.3 m", "height": "0.1 m"}


def test_a_conductor_rail_goes_with_the_sleepers_unless_it_is_on_the_ground():
    def live(tracks, **settings):
        return fed(tracks, STILL, SHOE, THIRD_RAIL | settings, "0.02 s")[0]

    assert live(line(defects=bump("level", "-14 mm")))
    assert not live(line(defects=bump("level", "-16 mm")))
    assert not live(line(defects=bump("cross_level", "-19 mm")))
    assert live(line(defects=bump("level", "-16 mm")), mounted_on="ground")


@pytest.mark.slow
def test_a_shoe_and_a_pantograph_keep_touch_through_a_canted_transition():
    tracks, trains = line(*WINDING, quality="erri-low"), {"train": car(speed="12 m/s")}
    shoe = SHOE | {"at": "3 m", "travel": "30 mm"}
    assert fed(tracks, trains, shoe, THIRD_RAIL, "3.5 s") == (True, [])
    assert not fed(tracks, trains, shoe, THIRD_RAIL | {"mounted_on": "ground"}, "3.5 s")[0]
    head = {"type": "wheel-pickup", "collects_from": "overhead", "train": "train", "at": "3 m", "width": "0.3 m"}
    wire = {"type": "fed-rail", "conductor": "overhead", "at": "0 m"}
    assert fed(tracks, trains, head, wire, "3.5 s") == (True, [])
    assert not fed(tracks, trains, head, wire | {"mounted_on": "ground"}, "3.5 s")[0]


def test_a_beam_on_a_car_is_cut_by_a_rail_that_rises_into_it():
    beam = {"type": "beam", "train": "train", "at": "0.1 m", "offset": "752 mm", "height": "10 mm"}
    devices = {"beam": beam | {"tube_diameter": "12 mm"}, "supply": {"type": "supply"}}
    wires = {"out": ["supply.plus", "beam.lamp_a"], "back": ["beam.lamp_b", "supply.minus"]}
    tracks = line(defects=bump("level", "20 mm", at="51 m", length="1 m"))
    result = run(tracks=tracks, trains={"train": car(speed="5 m/s")}, devices=devices, wires=wires, duration="0.3 s")
    assert times(result, "beam blocked") == pytest.approx([0.85 / 5], abs=0.01)


def test_a_hanging_contact_over_a_dip_meets_the_bars_tip_and_its_post_stands_upright():
    devices = {
        "bar": {"type": "roof-bar", "train": "train", "at": "9 m", "height": "4.3 m", "length": "1 m"},
        "part": {"type": "hanging-contact", "at": "42 m", "height": "4.25 m"},
    }

    def strikes(size):
        tracks = line(defects=bump("level", size, at="42 m", length="1 m"))
        return details(
            run(tracks=tracks, trains={"train": car(speed="5 m/s")}, devices=devices, duration="0.2 s"), "strike"
        )

    assert (strikes("-5 mm"), strikes("-15 mm")) == ([], ["by bar"])
    with simulate(tracks=line(CURVE), devices={"part": devices["part"]}) as simulation:
        part = simulation.actors["part"]
        post = part.mount.pose.rotation @ rotation(*part.shapes()[-1].turn)[:, 0]
    assert abs(post[2]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            {"defects": bump("gauge", "-12 mm")},
            "defects.size: the gauge is 12 mm tight at 41 m, which pinches the wheels",
        ),
        ({"defects": [bump("gauge", "-6 mm"), bump("line", "6 mm", rail="right")]}, "12 mm tight"),
        ({"defects": bump("gauge", "95 mm")}, "95 mm wide at 41 m, which drops the wheels of 'train'"),
        ({"quality": {"gauge": "20 mm"}}, "20 mm tight at one standard deviation"),
    ],
)
def test_a_gauge_that_the_wheels_do_not_fit_is_refused(settings, said):
    with pytest.raises(InputError, match=said):
        simulate(tracks=line(**settings), trains=STILL)


def test_a_surveys_gauge_is_checked_and_its_doubts_are_warnings(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("at (m),gauge (mm)\n0,1435\n30,1423\n60,1435\n")
    with pytest.raises(InputError, match="survey: the gauge is 12 mm tight at 30 m"):
        simulate(tracks=line(survey=str(path)), trains=STILL)
    result = run(tracks=line(survey=str(path)), trains={"train": car(flange_thickness="28 mm")}, duration="0.01 s")
    assert ["the rest of the track is taken as perfect" in warning for warning in result.warnings] == [True]
