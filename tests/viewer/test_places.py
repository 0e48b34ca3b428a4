import math

import numpy as np
import pytest

from helpers import line, times, write
from lineside.viewer.landscape import barrier_angle
from lineside.viewer.playback.frame import Frame


def picture(watch, screen, path, distance, **scenery):
    """The middle of a view from the right of a red box on the track."""
    box = {"type": "casing", "at": "100 m", "height": "1 m", "colour": "#ff0000"}
    box |= dict.fromkeys(("length", "width", "thickness"), "1 m")
    camera = {"look_at": "box", "distance": distance, "bearing": "-90 deg", "elevation": "4 deg", "height": "-0.5 m"}
    player = watch(write(path, tracks=line(), devices={"box": box}, scenery=scenery, show={"cameras": {"it": camera}}))
    player.shown["panels"] = False
    pixels = screen.draw(player, 640, 360).pixels().astype(int)
    x, y, width, height = (round(edge / 2) for edge in screen.picture)
    return pixels[y + 1 : y + height - 1, x + 1 : x + width - 1]


def reds(pixels):
    return int((pixels[..., 0] > 2 * pixels[..., 1] + 60).sum())


@pytest.mark.parametrize(
    ("distance", "feature"),
    [
        ("8 m", {"type": "tunnel"}),
        ("8 m", {"type": "platform", "at": "80 m", "offset": "-1.7 m"}),
        ("8 m", {"type": "poles", "at": "60 m", "offset": "-4 m"}),
        ("25 m", {"type": "building", "at": "93 m", "offset": "-6 m"}),
    ],
)
def test_what_stands_between_a_camera_and_its_subject_is_left_out(watch, screen, tmp_path, distance, feature):
    bare = picture(watch, screen, tmp_path / "bare.yaml", distance)
    near = picture(watch, screen, tmp_path / "near.yaml", distance, it=feature)
    assert reds(near) == pytest.approx(reds(bare), rel=0.03)
    assert reds(bare) > 200
    behind = feature | {"offset": feature.get("offset", "0 m").removeprefix("-")}
    assert (np.abs(picture(watch, screen, tmp_path / "behind.yaml", distance, it=behind) - bare) > 20).mean() > 0.003


def test_underground_there_is_no_sky_or_grass(watch, screen, tmp_path):
    def outdoors(pixels):
        red, green, blue = pixels.transpose(2, 0, 1)
        return ((blue > red + 25) | (green > red + 15)).mean()

    assert outdoors(picture(watch, screen, tmp_path / "a.yaml", "25 m", it={"type": "tunnel", "at": "200 m"})) > 0.8
    assert outdoors(picture(watch, screen, tmp_path / "b.yaml", "25 m", it={"type": "station", "at": "60 m"})) == 0


def test_barriers_fall_once_their_signal_is_on(watch, tmp_path):
    path = write(
        tmp_path / "road.yaml",
        "6 s",
        tracks=line(),
        devices={"supply": {"type": "supply"}, "key": {"type": "switch"}, "lamp": {"type": "lamp"}},
        wires={"a": ["supply.plus", "key.com"], "b": ["key.no", "lamp.a"], "c": ["lamp.b", "supply.minus"]},
        actions=[{"at": "1 s", "do": "key close"}],
        scenery={"road": {"type": "road", "closed_by": "lamp"}},
    )
    recording = watch(path).recording
    (lit,) = times(recording.result, "lamp lit")
    angles = [barrier_angle(Frame(recording, lit + after), recording.scene.scenery["road"]) for after in (-0.5, 1.5, 4)]
    assert list(map(math.degrees, angles)) == pytest.approx([84, 42, 0], abs=1.5)
