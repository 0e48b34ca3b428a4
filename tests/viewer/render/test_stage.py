from dataclasses import replace

import numpy as np
import pytest

from helpers import line, wired, write
from lineside.viewer.playback.camera import Projection, orbited, view_of
from lineside.viewer.playback.frame import Frame
from lineside.viewer.theme import Rect

SIZE = 320, 180


@pytest.fixture(scope="module")
def draw(opengl):
    from lineside.viewer.render.gpu import Target
    from lineside.viewer.render.picture import Picture
    from lineside.viewer.render.stage import Stage

    stage, picture, target = Stage(), Picture(), Target(*SIZE)

    def pixels(frame, camera, keeping):
        backdrop = picture.begin(*SIZE, fast=True)
        projection = Projection(view_of(camera, frame), Rect(0, 0, *SIZE), 1.0)
        stage.draw(frame, projection, camera.see_through, camera.cutaway, backdrop if keeping else None)
        picture.finish(target, 0, 0)
        return target.pixels().astype(int)

    return pixels


def differing(one, other):
    return int((np.abs(one - other).max(axis=2) > 8).sum())


def assert_kept_is_fresh(draw, shots):
    pictures = [draw(frame, camera, keeping=True) for frame, camera in shots]
    assert differing(pictures[0], pictures[-1]) > 100
    for kept, (frame, camera) in zip(pictures, shots, strict=True):
        assert differing(kept, draw(frame, camera, keeping=False)) < 10


def test_a_kept_landscape_hides_nothing_in_a_hole_and_goes_when_the_camera_moves(watch, draw):
    recording = watch("pedal-box", None, "simulation.duration=2.4 s").recording
    box = recording.scene.cameras["box"]
    shots = [(Frame(recording, time), box) for time in (0.0, 2.0, 2.1, 2.2)]
    assert_kept_is_fresh(draw, shots + [(Frame(recording, 2.2), orbited(box, 0.3, 0.2))] * 3)


def test_barriers_move_in_a_kept_landscape(watch, draw, tmp_path):
    path = write(
        tmp_path / "road.yaml",
        "3 s",
        tracks=line(),
        devices={"supply": {"type": "supply"}, "lamp": {"type": "lamp", "at": "100 m"}},
        wires=wired("supply.plus lamp.a", "lamp.b supply.minus"),
        scenery={"road": {"type": "road", "at": "100 m", "closed_by": "lamp"}},
        show={"cameras": {"road": {"look_at": "lamp", "distance": "14 m", "bearing": "-100 deg"}}},
    )
    recording = watch(path).recording
    assert_kept_is_fresh(draw, [(Frame(recording, time), recording.scene.cameras["road"]) for time in (0, 1, 2, 3)])


def test_a_cutaway_cuts_nothing_from_the_pictures_after_it(watch, draw):
    player = watch("pedal-box", None, "simulation.duration=2.4 s")
    wide = player.recording.scene.cameras["wide"]
    before = draw(player.frame, wide, keeping=False)
    assert differing(before, draw(player.frame, replace(wide, cutaway=0.0), keeping=False)) > 100
    assert differing(before, draw(player.frame, wide, keeping=False)) == 0
