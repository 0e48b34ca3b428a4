import numpy as np
import pytest

from helpers import assert_legible, car, line, simulate
from lineside.cli.view import Shot, render
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.world.core.errors import InputError

PART = {"type": "reed", "train": "train", "at": "0.6 m", "offset": "0.5 m", "height": "100 mm"}


def recorded(train, tracks, duration):
    devices = {"high": PART, "low": PART | {"mounted_on": "bogie", "at": "1 m"}}
    with simulate(True, duration=duration, tracks=tracks, trains={"train": train}, devices=devices) as simulation:
        simulation.run()
        return simulation.case_recording()


@pytest.fixture(scope="module")
def leaning():
    """A laden car that stands on level track, and leans because its load is to the left."""
    return recorded(car(load="4 t", load_offset="0.1 m"), line(), "0.02 s")


def test_a_part_on_the_body_is_drawn_ten_times_as_far_from_rest_and_one_on_a_bogie_where_it_is(leaning):
    true, drawn = Frame(leaning, 0.0), Frame(leaning, 0.0, exaggeration=10)
    rest = np.array([49.4, 0.5, 0.1 - 4000 * 9.80665 / 1.6e6])
    moved = true.pose("high").position - rest
    assert moved[2] < -5e-4
    assert drawn.pose("high").position - rest == pytest.approx(10 * moved, abs=5e-4)
    assert drawn.pose("low").position.tolist() == true.pose("low").position.tolist()


def test_neither_load_nor_wear_nor_a_curve_is_taken_for_rocking():
    tracks = line({"arc": "100 m", "radius": "150 m", "turn": "left"})
    standing = recorded(car(load="8 t", wheel_wear="10 mm"), tracks, "0.02 s")
    true, drawn = (Frame(standing, 0.0, factor).pose("high").position for factor in (1, 20))
    assert drawn == pytest.approx(true, abs=1e-3)


def test_the_picture_is_labelled_even_without_its_panels_and_the_camera_stays_still(leaning, screen):
    player = Player(PlaybackSource([leaning]))
    player.shown["panels"] = player.shown["labels"] = False
    plain, eye = screen.draw(player, 1280, 720).pixels(), player.view.eye
    assert not any("exaggerated" in text for text, _ in screen.canvas.texts)
    player.next_exaggeration()
    player.next_exaggeration()
    player.seek(0.0)
    rocked = screen.draw(player, 1280, 720).pixels()
    assert "Rocking exaggerated ×10" in [text for text, _ in screen.canvas.texts]
    assert_legible(screen)
    assert (plain[120:] != rocked[120:]).any()
    assert player.view.eye.tolist() == eye.tolist()
    player.next_exaggeration()
    player.next_exaggeration()
    assert player.exaggeration == 1


@pytest.mark.parametrize("factor", [0.5, 51, float("nan")])
def test_a_factor_out_of_range_is_refused(leaning, tmp_path, factor):
    shot = Shot(tmp_path / "a.png", None, None, None, "640x360", None, None, panels=True, exaggeration=factor)
    with pytest.raises(InputError, match="from 1 to 50"):
        render(PlaybackSource([leaning]), shot)


def test_a_plot_of_rise_shows_that_a_laden_car_is_low(screen):
    show = {"scopes": [{"title": "Ride", "traces": {"high.rise": "rise"}}]}
    blocks = {"tracks": line(), "trains": {"train": car(load="4 t")}, "devices": {"high": PART}, "show": show}
    with simulate(True, duration="0.02 s", **blocks) as simulation:
        simulation.run()
        screen.draw(Player(PlaybackSource([simulation.case_recording()])), 1280, 720)
    assert "rise −24.5 mm" in [text for text, _ in screen.canvas.texts]
