import math

import numpy as np
import pytest
from laying import assert_smooth, deviations, laid, network

from lineside.world.core.errors import InputError
from lineside.world.track.network import Place

LONG = {"straight": "9000 km"}


def measured(track, shortest=3, longest=25, start=0, length=3000, scale=1):
    """Standard deviations in a band of wavelengths, in mm or mrad, by a filter that shares nothing with the code."""
    found = deviations(track, (start + np.arange(0, length, 0.4)) / scale)
    cycles = np.fft.rfftfreq(found.shape[1], 0.4)
    kept = np.fft.rfft(found) * ((cycles >= 1 / longest) & (cycles <= 1 / shortest))
    return np.fft.irfft(kept).std(axis=1) * 1000


@pytest.mark.parametrize(
    ("quality", "published"),
    [
        ("erri-low", [0.984, 0.714, 0.912, 0.248]),
        ("erri-high", [1.611, 1.213, 1.493, 0.346]),
        ("fra-1", [8.541, 14.235]),
        ("fra-2", [7.832, 8.541]),
        ("fra-3", [6.408, 4.987]),
        ("fra-4", [5.691, 4.271]),
        ("fra-5", [3.553, 2.143]),
        ("fra-6", [1.429, 1.429]),
    ],
)
def test_presets_have_their_published_standard_deviations(quality, published):
    for seed, start in ((1, 0), (77, 8.7e6)):
        found = measured(laid(LONG, quality=quality, seed=seed), start=start)
        assert found[: len(published)] == pytest.approx(published, rel=0.05)


def test_the_longer_waves_agree_with_another_programs():
    """OpenRailVehicleDynamics, from 0.024 to 0.333 cycles a metre."""
    for quality, expected in (("fra-5", [5.078, 3.062]), ("fra-6", [2.043, 2.043])):
        found = measured(laid(LONG, quality=quality), longest=1 / 0.024, length=6000)
        assert found[:2] == pytest.approx(expected, rel=0.05)


def test_the_spectrum_has_its_shape_from_2_to_100_m_and_nothing_beyond():
    track = laid(LONG, quality="erri-high")
    for shortest, longest in ((2, 3), (3, 6), (12, 25), (25, 100)):
        w = np.linspace(math.tau / longest, math.tau / shortest, 500)
        variance = np.trapezoid(1.08e-6 * 0.8246**2 / (w**2 + 0.0206**2) / (w**2 + 0.8246**2), w)
        assert measured(track, shortest, longest, length=8000)[0] == pytest.approx(1000 * variance**0.5, rel=0.05)
    power = np.abs(np.fft.rfft(deviations(track, np.arange(16000) / 4)[0] * np.hanning(16000))) ** 2
    cycles = np.fft.rfftfreq(16000, 0.25)
    assert power[cycles > 1 / 1.9].sum() < 1e-6 * power.sum()
    assert power[cycles < 1 / 200].sum() < 0.01 * power.sum()


def test_standard_deviations_are_as_written_and_the_channels_are_independent():
    track = laid(LONG, quality={"level": "2.75 mm", "cross_level": "1.5 mm", "gauge": "1 mm"})
    assert measured(track) == pytest.approx([2.75, 0, 1, 1], rel=0.05)
    slopes = np.diff(deviations(laid(LONG, quality="erri-high"), np.arange(4000)))
    assert np.abs(np.corrcoef(slopes) - np.eye(4)).max() < 0.1
    assert not laid(quality={"level": "0 mm"}).rough


def test_on_a_model_a_preset_shrinks_and_standard_deviations_do_not():
    scale = 1435 / 16.5
    found = measured(laid(LONG, gauge="H0", quality="erri-high"), scale=scale)
    assert found == pytest.approx([1.611 / scale, 1.213 / scale, 1.493, 0.346 / scale], rel=0.05)
    own = laid(LONG, gauge="H0", quality={"level": "0.1 mm"})
    assert measured(own, scale=scale)[0] == pytest.approx(0.1, rel=0.05)
    assert own.shortest_wave == pytest.approx(2 / scale)


def test_it_depends_on_the_place_and_the_seed_alone():
    places = np.random.default_rng(1).uniform(0, 900, 50)
    first = deviations(laid(quality="erri-low", seed=3), places)
    other = laid(LONG, quality="ERRI low", seed=3)
    deviations(other, np.arange(200) * 4e4)
    assert (deviations(other, places[::-1])[:, ::-1] == first).all()
    assert (deviations(laid(quality="erri-low", seed=4), places) != first).all()


def test_a_seed_means_the_same_track_in_every_release():
    """Baselines and recordings hold only the seed."""
    assert Place(laid(quality="erri-high"), 120.0, 1).deviation() == pytest.approx(
        (0.004305070339084289, -0.0051373568668686125, 0.00015335944237081882, 0.0004990457483369947), rel=1e-9
    )


def test_it_is_smooth_between_pages_and_blocks():
    found = deviations(laid(LONG, quality="erri-high"), np.arange(-5, 1100, 0.05))
    bends = np.abs(np.diff(found, 2))
    assert (bends.max(axis=1) < 7 * bends.mean(axis=1)).all()


def test_looking_back_swaps_left_and_right_of_the_same_rails():
    track = laid({"arc": "99 m", "radius": "200 m", "cant": "90 mm", "gradient": "2 %"}, quality="fra-3")
    ahead, back = Place(track, 40.0, 1), Place(track, 40.0, -1)
    rails = np.array([[0, 0.75, 0], [0, -0.75, 0]])
    assert ahead.pose().apply(rails) == pytest.approx(back.pose().apply(rails)[::-1], abs=1e-12)
    level, line, cross_level, _ = ahead.deviation()
    in_design = ahead.station().pose().inverse().apply(ahead.pose().apply(rails))[0]
    assert in_design == pytest.approx((0, line + 0.75, level + 0.75 * cross_level), abs=1e-4)


@pytest.mark.parametrize("radius", [7.5, 300])
def test_a_loop_has_no_seam(radius):
    dip = {"shape": "dip", "of": "line", "at": "1 m", "length": "6 m", "size": "5 mm"}
    loop = laid({"angle": "360 deg", "radius": f"{radius} m"}, closed=True, quality="fra-4", defects=[dip])
    assert_smooth(
        lambda run: Place(loop, loop.length - run, 1).deviation(), lambda run: Place(loop, run, 1).deviation()
    )


@pytest.mark.parametrize("own", ["perfect", "fra-5"])
def test_a_branch_shares_the_rails_of_its_points_at_both_ends(own):
    across = [{"shift": "4 m", "over": "45 m"}, {"straight": "30 m"}, {"shift": "4 m", "over": "45 m", "turn": "right"}]
    tracks = {
        "main": {"segments": [{"straight": "400 m"}], "quality": "fra-4"},
        "loop": {"leaves": "east", "joins": "west", "segments": across, "quality": own, "seed": 2},
    }
    east, west = {"track": "main", "at": "180 m", "facing": "backward"}, {"track": "main", "at": "60 m"}
    found = network(tracks, east=east, west=west)
    for turnout in found.turnouts.values():
        toe, branch = turnout.toe, turnout.branch
        assert_smooth(
            lambda run, toe=toe: toe._replace(at=toe.at - toe.direction * run).deviation(),
            lambda run, branch=branch: branch._replace(at=branch.at + branch.direction * run).deviation(),
        )
    alone = deviations(laid(quality=own, seed=2), [45, 60])
    assert (deviations(found.tracks["loop"], [45, 60]) == alone).all()
    assert found.tracks["loop"].shortest_wave == 2


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"quality": "erri-hgh"}, "Did you mean 'erri-high'"),
        ({"quality": ["fra-1"]}, "expected one quality"),
        ({"quality": {"levl": "1 mm"}}, "Did you mean 'level'"),
        ({"quality": {"level": "2"}}, "has no unit"),
        ({"quality": {"line": "-1 mm"}}, "out of range"),
        ({"quality": {"level": "2 m"}}, "quality.level: no train could run"),
        ({"quality": {"level": "2 mm"}, "gauge": "N"}, "no train could run"),
        ({"seed": "1.5"}, "a whole number"),
        ({"seed": -1}, "out of range"),
    ],
)
def test_impossible_roughness_is_refused(settings, said):
    with pytest.raises(InputError, match=said):
        laid(**settings)
