import math
import random

import magpylib
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from helpers import car, line, run, times
from lineside.physics.magnetics.fields import MU_0, demagnetising_factor

DIRECTIONS = {"along": (1, 0, 0), "across": (0, 1, 0), "upright": (0, 0, 1)}
INSTANT = {"operate_time": "0 s", "release_time": "0 s"}


def crossings(field, low, high):
    """Where a reed with the default thresholds would switch, from the field along its path."""
    xs = np.linspace(low, high, 2001)
    sizes, found, closed = np.abs(field(xs)), [], False
    for index in range(1, len(xs)):
        level = 1.4e-3 if closed else 2.8e-3
        if (sizes[index] < level) == closed:
            found.append(brentq(lambda x, at=level: abs(field(np.array([x]))[0]) - at, xs[index - 1], xs[index]))
            closed = not closed
    return found


@pytest.mark.parametrize("seed", range(6))
def test_switching_points_agree_with_magpylib_objects(seed):
    rng = random.Random(seed)
    axis = list(DIRECTIONS)[seed % 3]
    speed, height, offset, yaw = (
        rng.uniform(1, 40),
        rng.uniform(0.01, 0.03),
        rng.uniform(-0.01, 0.01),
        rng.uniform(-20, 20),
    )
    magnet = {"type": "magnet", "at": "51 m", "axis": axis, "yaw": f"{yaw} deg", "remanence": "0.38 T"}
    reed = {"type": "reed", "train": "train", "axis": axis, "height": f"{height} m", "offset": f"{offset} m", **INSTANT}
    result = run(
        duration=f"{2 / speed} s",
        tracks=line(),
        trains={"train": car(speed=f"{speed} m/s")},
        devices={"magnet": magnet, "reed": reed},
    )
    reference = magpylib.magnet.Cuboid(
        position=(51, 0, -0.0125),
        orientation=Rotation.from_euler("z", yaw, degrees=True),
        dimension=(0.09, 0.04, 0.025),
        polarization=0.38 * np.array(DIRECTIONS[axis]),
    )

    def field(xs):
        return reference.getB([(x, offset, height) for x in xs], squeeze=False)[0, 0, 0] @ DIRECTIONS[axis]

    expected = crossings(field, 50.5, 51.5)
    assert len(expected) >= 2
    assert [50 + speed * event.t for event in result.events if event.source == "reed"] == pytest.approx(
        expected, abs=1e-4
    )


@pytest.mark.parametrize("segment", [{"straight": "200 m"}, {"arc": "200 m", "radius": "100 m"}])
def test_it_does_not_matter_which_of_magnet_and_reed_moves(segment):
    def span(magnet, reed):
        devices = {"magnet": {"type": "magnet", **magnet}, "reed": {"type": "reed", "height": "60 mm", **reed}}
        devices["magnet"]["height"] = "30 mm"
        return run(tracks=line(segment), trains={"train": car(speed="3 m/s")}, devices=devices).measures["reed.span"]

    on_train, on_track = {"train": "train", "at": "2.75 m"}, {"at": "48.5 m"}
    assert span(on_track, on_train) > 0.13
    assert span(on_train, on_track) == pytest.approx(span(on_track, on_train), rel=0.01)


def test_the_demagnetising_factor_of_a_cube_is_the_published_one():
    assert demagnetising_factor((1, 1, 1)) == pytest.approx(0.2587, abs=1e-3)


def coil_field(height, **settings):
    devices = {
        "supply": {"type": "supply", "resistance": "0 ohm"},
        "coil": {"type": "electromagnet", "at": "1 m", **settings},
        "reed": {"type": "reed", "at": "1 m", "height": f"{height} m", "pull_in": "1 uT"},
    }
    wires = {"plus": ["supply.plus", "coil.a"], "minus": ["supply.minus", "coil.b"]}
    return run(duration="0.02 s", tracks=line(), devices=devices, wires=wires).measures["reed.peak_field"]


def test_a_winding_with_no_iron_has_the_field_of_its_turns():
    corners = [(-0.1, -0.006), (0.1, -0.006), (0.1, -0.021), (-0.1, -0.021), (-0.1, -0.006)]
    turns = [
        magpylib.current.Polyline(current=1.6 * 20, vertices=[(x, y, z) for x, z in corners])
        for y in (np.arange(40) + 0.5) / 40 * 0.074 - 0.037
    ]
    expected = abs(magpylib.getB(turns, (0, 0, 0.035), sumup=True)[1])
    assert coil_field(0.035, permeability=1) == pytest.approx(expected, rel=1e-3)


def test_the_iron_is_linear_until_it_saturates():
    assert coil_field(0.035, current="1.8 A") == pytest.approx(1.5 * coil_field(0.035, current="1.2 A"), rel=1e-6)
    assert coil_field(0.035, current="30 A") < 1.3 * coil_field(0.035, current="20 A")


def test_a_standing_reed_closes_when_the_rising_current_reaches_its_threshold():
    steady = coil_field(0.035, permeability=1)
    devices = {
        "supply": {"type": "supply", "resistance": "0 ohm"},
        "key": {"type": "switch"},
        "coil": {"type": "electromagnet", "at": "1 m", "permeability": 1},
        "reed": {"type": "reed", "at": "1 m", "height": "35 mm", "pull_in": f"{steady / 2} T", **INSTANT},
    }
    wires = {"a": ["supply.plus", "key.com"], "b": ["key.no", "coil.a"], "c": ["supply.minus", "coil.b"]}
    result = run(tracks=line(), devices=devices, wires=wires, actions=[{"at": "0.1234 s", "do": "key close"}])
    inductance = MU_0 * 800**2 * 0.2 * 0.015 / 0.074
    assert times(result, "reed closed") == [pytest.approx(0.1234 + 1.01 * inductance / 15 * math.log(2), abs=2e-5)]
