"""Each of Bullet's traps, and that the engine module is clear of it."""

import gc

import pybullet
import pytest

from helpers import car, line, run
from lineside.physics.engine import UPRIGHT, BodyLink, Box, Engine
from lineside.world.core.units import GRAVITY

BASE = BodyLink("base", mass=2, inertia=(1, 1, 1))


def wheel(name, parent="base", inertia=1.0, at=(0, 0, 0)):
    return BodyLink(name, parent, "turn", (0, 0, 1), at, 1, (inertia, inertia, inertia))


@pytest.mark.parametrize("scale", [1, 87])
def test_a_free_body_is_neither_damped_nor_clamped_and_feels_true_forces(scale):
    engine = Engine(scale)
    body = engine.add_jointed(BASE, [])
    body.set_velocity((150, 0, 0), (0, 0, 0))
    for _ in range(100):
        body.push("base", (0, 6, 0), body.state()[0])
        engine.step(0.01)
    assert body.state()[2] == pytest.approx((150, 3, -GRAVITY))


@pytest.mark.parametrize("scale", [1, 87])
def test_each_link_has_its_own_inertia_and_no_motor(scale):
    engine = Engine(scale)
    joint = engine.add_jointed(BASE, [wheel("wheel", inertia=0.25)]).links(["wheel"])
    joint.drive([1.0])
    engine.step(0.01)
    assert joint.joints()[0][1] == pytest.approx(0.01 * (1 / 0.25 + 1 / 1))


def test_links_keep_their_names_when_bullet_reorders_them():
    links = [wheel("a", at=(1, 0, 0)), wheel("b", at=(2, 0, 0)), wheel("on a", "a", at=(0, 5, 0))]
    engine = Engine()
    states = engine.add_jointed(BASE, links).links(["a", "b", "on a"]).states()
    assert [state[0] for state in states] == [(1, 0, 0), (2, 0, 0), (1, 5, 0)]


def test_link_poses_are_those_after_the_step():
    engine = Engine()
    body = engine.add_jointed(BASE, [wheel("wheel")])
    body.move((0, 0, 0), UPRIGHT)
    body.set_velocity((30, 0, 0), (0, 0, 0))
    engine.step(0.01)
    assert body.links(["wheel"]).states()[0][0][0] == pytest.approx(0.3)


def test_too_many_solids_are_refused():
    with pytest.raises(ValueError, match="16"):
        Engine().add_jointed(BodyLink("base", mass=1, solids=tuple(Box((1, 1, n + 1)) for n in range(17))), [])


def test_a_wheel_at_rest_never_loses_its_rail():
    assert run(tracks=line(), trains={"train": car()}).measures["train.wheel_lift"] < 2e-5


def test_an_engine_that_is_dropped_frees_its_client():
    client = Engine().client
    gc.collect()
    assert not pybullet.isConnected(client)


def test_a_body_that_was_woken_stays_awake_however_long_it_is_still():
    engine = Engine(weightless=True)
    body = engine.add_jointed(BASE, [wheel("wheel")])
    for asleep in (True, False):
        body.doze(asleep)
        for _ in range(300):
            engine.step(0.01)
    body.push("base", (300, 0, 0), (0, 0, 0))
    engine.step(0.01)
    assert body.state()[2][0] == pytest.approx(1)
