"""Each of Bullet's traps, and that the engine module is clear of it."""

import gc

import numpy as np
import pybullet
import pytest

from helpers import car, line, run
from lineside.physics.engine import UPRIGHT, BodyLink, Box, Engine, RayCaster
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


@pytest.mark.parametrize("limit", [4096, pybullet.MAX_RAY_INTERSECTION_BATCH_SIZE], ids=["macOS", "here"])
def test_no_batch_of_rays_reaches_bullets_limit_and_no_ray_is_lost(monkeypatch, limit):
    cast = pybullet.rayTestBatch

    def cast_within_limit(starts, ends, **options):
        assert len(starts) < limit
        return cast(starts, ends, **options)

    monkeypatch.setattr(pybullet, "MAX_RAY_INTERSECTION_BATCH_SIZE", limit)
    monkeypatch.setattr(pybullet, "rayTestBatch", cast_within_limit)
    caster = RayCaster(1)
    place = caster.park(np.array([[(0, 0, 0), (1, 0, 0), (0, 1, 0)]], dtype=float))
    inside = np.random.default_rng(1).random(limit + 7) < 0.5
    starts = np.array([(0.25 if hit else 2, 0.25, 1) for hit in inside])
    assert caster.hits(place, starts, starts - (0, 0, 2)) == inside.tolist()


@pytest.fixture
def room_for_two_clients(monkeypatch):
    """Bullet's refusal, without the 28 GB that its real limit takes."""
    connect = pybullet.connect
    clients = set()

    def connect_or_refuse(method):
        if sum(map(pybullet.isConnected, clients)) == 2:
            raise pybullet.error("Exceeding maximum number of physics connections.")
        client = connect(method)
        clients.add(client)
        return client

    monkeypatch.setattr(pybullet, "connect", connect_or_refuse)


def test_the_limit_of_clients_is_explained_and_closing_one_makes_room(room_for_two_clients):
    first, second, third = Engine(), Engine(), Engine()
    first.step(0.01)
    second.step(0.01)
    with pytest.raises(RuntimeError, match=r"too many simulations are open.*1,024.*Close"):
        third.step(0.01)
    first.close()
    assert pybullet.isConnected(third.client)


def test_engines_that_were_dropped_do_not_count_towards_the_limit(room_for_two_clients):
    for _ in range(4):
        engine = Engine()
        assert pybullet.isConnected(engine.client)
        # As in a simulation, a cycle keeps it alive until it is collected.
        engine.cycle = engine
