import math
import random
from itertools import pairwise

import numpy as np
import pytest
from laying import laid, network
from scipy.special import fresnel

from lineside.world.core.errors import InputError
from lineside.world.track.network import Place

STRAIGHT, TRANSITION = {"straight": "100 m"}, {"transition": "60 m"}
CURVE = {"arc": "100 m", "radius": "200 m", "cant": "120 mm"}


def cant(track, at, direction=1):
    """How far the left rail's centre is above the right one's."""
    left, right = Place(track, at, direction).pose().apply(np.array([[0, 0.75, 0], [0, -0.75, 0]]))
    return left[2] - right[2]


@pytest.mark.parametrize(("length", "radius"), [(40, 300), (120, 25), (0.3, 8)])
def test_a_transition_is_the_clothoid_of_fresnels_integrals(length, radius):
    track = laid({"transition": f"{length} m"}, {"arc": "10 m", "radius": f"{radius} m"})
    size = math.sqrt(math.pi * radius * length)
    for at in np.linspace(0, length, 23).tolist():
        y, x = fresnel(at / size)
        station = track.alignment.station(at)
        assert station[:2] == pytest.approx((size * x, size * y), abs=1e-6)
        assert station.heading == pytest.approx(at**2 / (2 * radius * length))
        assert track.alignment.piece(at).curvature_at(at) == pytest.approx(at / (radius * length))


@pytest.mark.parametrize(("turn", "left_rail"), [("left", -0.12), ("right", 0.12)])
def test_cant_raises_the_outer_rail_about_the_centre_line(turn, left_rail):
    track = laid(STRAIGHT, TRANSITION, CURVE | {"turn": turn}, TRANSITION, STRAIGHT)
    found = [cant(track, at) for at in (100, 130, 160, 260, 305, 320)]
    assert found == pytest.approx(np.array([0, 0.5, 1, 1, 0.25, 0]) * left_rail, abs=1e-4)
    assert cant(track, 200, -1) == pytest.approx(-left_rail)
    assert track.alignment.station(200).z == 0
    assert [track.alignment.piece(at).straight for at in (50, 101, 200, 319, 321)] == [True, False, False, False, True]
    assert (track.plain, track.rough, track.shortest_wave) == (False, False, math.inf)
    assert laid(STRAIGHT, {"arc": "9 m", "radius": "90 m"}).plain


def test_cant_with_no_transition_ramps_at_1_in_400_about_the_joint():
    track = laid(STRAIGHT, CURVE, STRAIGHT)
    found = [cant(track, at) for at in (76, 88, 100, 124, 176, 200, 224)]
    assert found == pytest.approx([0, -0.03, -0.06, -0.12, -0.12, -0.06, 0], abs=1e-4)
    assert cant(laid(CURVE), 0) == pytest.approx(-0.12)


def test_one_transition_joins_reverse_curves_and_two_meet_at_an_inflection():
    right = CURVE | {"turn": "right", "radius": "600 m", "cant": "40 mm"}
    one, two = laid(CURVE, TRANSITION, right), laid(CURVE, TRANSITION, TRANSITION, right)
    assert (one.alignment.piece(145).curvature_at(145), cant(one, 145)) == pytest.approx((0, 0), abs=1e-4)
    assert (two.alignment.piece(160).curvature_at(160), cant(two, 160)) == pytest.approx((0, 0), abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_any_chain_of_segments_is_unbroken(seed):
    rng = random.Random(seed)

    def segment():
        length = f"{rng.uniform(25, 120):.1f} m"
        bend = {"radius": f"{rng.randint(60, 900)} m", "cant": f"{rng.choice([0, 50, 150])} mm"}
        kinds = [{"straight": length}, {"transition": length}, {"arc": length, **bend}]
        return rng.choice(kinds) | {"turn": rng.choice(["left", "right"]), "gradient": f"{rng.randint(-2, 2)} %"}

    pieces = laid(*(segment() for _ in range(9))).alignment.pieces
    for before, after in pairwise(pieces):
        assert before.end == pytest.approx(after.start, abs=1e-9)
        assert before.station(before.end) == pytest.approx(after.origin, abs=1e-9)
        assert abs(before.roll_change) * 1.5 < 1 / 50


def test_a_loop_may_begin_with_a_transition_and_ramps_across_its_seam():
    half = {"arc": f"{100 * math.pi - 60!r} m", "radius": "100 m", "cant": "100 mm"}
    side = [TRANSITION, half, TRANSITION, STRAIGHT]
    assert cant(laid(*side, *side, closed=True), 30) == pytest.approx(-0.05, abs=1e-4)
    end = {"angle": "180 deg", "radius": "100 m", "cant": "100 mm"}
    oval = laid(end, STRAIGHT, end, STRAIGHT, closed=True)
    assert (cant(oval, 0), cant(oval, oval.length)) == pytest.approx((-0.05, -0.05), abs=1e-4)


def test_a_branch_must_have_the_cant_of_its_points_or_a_transition_from_it():
    def branching(*segments):
        tracks = {"main": {"segments": [CURVE]}, "branch": {"leaves": "west", "segments": list(segments)}}
        return network(tracks, west={"track": "main", "at": "50 m"}).tracks["branch"]

    with pytest.raises(InputError, match="the cant jumps by 120 mm at 'west'"):
        branching(STRAIGHT)
    assert cant(branching(STRAIGHT | {"cant": "120 mm"}), 0) == pytest.approx(-0.12)
    eased = branching(TRANSITION, STRAIGHT)
    assert [cant(eased, at) for at in (0, 60)] == pytest.approx([-0.12, 0])


@pytest.mark.parametrize(
    ("segments", "said"),
    [
        ([TRANSITION, CURVE | {"cant": "2 m"}], r"segments.2.cant: 2 m of cant.*could tip a standing train"),
        ([CURVE | {"cant": "-0.4 m"}], "could tip a standing train"),
        ([{"straight": "3 m"}, CURVE], r"the cant jumps by 120 mm, with only 3 m.*transition: 48 m"),
        ([STRAIGHT, {"transition": "4 m"}, CURVE], "twist would lift a wheel"),
        ([TRANSITION | {"cant": "50 mm"}], "takes its cant from the segments on each side"),
        ([TRANSITION | {"radius": "50 m"}], "takes its radius"),
        ([TRANSITION | STRAIGHT], "not one kind of segment"),
        ([{"shift": "4 m", "over": "40 m", "cant": "50 mm"}], "no room to ramp cant"),
        ([{"transition": "900 km"}, CURVE], "winds round and round"),
    ],
)
def test_impossible_cant_is_refused_with_the_cause(segments, said):
    with pytest.raises(InputError, match=said):
        laid(*segments)


def test_a_models_cant_is_judged_by_its_own_gauge():
    curve = {"arc": "1 m", "radius": "0.6 m"}
    assert laid(curve | {"cant": "1 mm"}, gauge="H0").alignment.station(0).roll == pytest.approx(-1 / 17.25, rel=2e-3)
    with pytest.raises(InputError, match="could tip"):
        laid(curve | {"cant": "5 mm"}, gauge="H0")


def test_a_branch_that_ends_in_a_transition_comes_to_the_cant_of_the_points_that_it_joins():
    across = [{"shift": "4 m", "over": "45 m"}, {"shift": "4 m", "over": "45 m", "turn": "right"}]
    across += [{"straight": "10 m"}, {"transition": "50 m"}]
    main = [STRAIGHT, {"straight": "200 m", "cant": "60 mm"}]
    tracks = {"loop": {"segments": across, "joins": "east"}, "main": {"segments": main}}
    loop = network(tracks, east={"track": "main", "at": "150 m", "facing": "backward"}).tracks["loop"]
    assert cant(loop, loop.length) == pytest.approx(-0.06)
