import json

import numpy as np
import pytest
from laying import deviations, network

from lineside.formats.track_json import read_tracks, write_tracks
from lineside.world.results.scene import TrackView


def stored(tracks):
    views = {name: TrackView(t.gauge, t.rail, t.alignment.pieces, t.irregularity) for name, t in tracks.items()}
    return json.loads(json.dumps(write_tracks(views)))


@pytest.fixture
def tracks(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("at (m),line (mm)\n0,1\n30,-2\n60,3\n")
    joints = {"shape": "dipped-joint", "at": "9 m", "every": "18 m", "size": "3 mm", "rail": "left"}
    curve = [{"transition": "30 m"}, {"arc": "50 m", "radius": "150 m", "cant": "90 mm"}]
    settings = {
        "ring": {"segments": [{"angle": "360 deg", "radius": "40 m"}], "closed": True, "quality": "fra-5", "seed": 9},
        "spur": {"leaves": "east", "segments": curve, "defects": joints, "survey": str(path)},
        "true": {"segments": [{"straight": "50 m"}], "y": "-30 m"},
        "siding": {"leaves": "west", "segments": [{"shift": "4 m", "over": "60 m"}], "quality": {"level": "2 mm"}},
    }
    points = {"east": {"track": "ring", "at": "5 m", "facing": "backward"}, "west": {"track": "true", "at": "5 m"}}
    return network(settings, **points).tracks


def test_a_recording_gives_back_the_same_real_rails(tracks):
    for name, view in read_tracks(stored(tracks)).items():
        places = np.linspace(0, tracks[name].length, 99)
        assert view.pieces == tracks[name].alignment.pieces
        assert (deviations(view.laid(), places) == deviations(tracks[name], places)).all()


def test_plain_track_is_stored_without_the_optional_keys(tracks):
    plain = stored(tracks)["true"]
    assert list(plain) == ["gauge", "rail", "pieces"]
    assert list(plain["pieces"][0]) == ["start", "end", "origin", "curvature", "gradient_change", "limit"]


@pytest.mark.parametrize(("key", "value"), [("wavelength", 0), ("every", 0), ("shape", "dent"), ("sizes", [1])])
def test_a_damaged_defect_is_refused_when_it_is_read(tracks, key, value):
    data = stored(tracks)
    data["spur"]["irregularity"]["defects"][0][key] = value
    with pytest.raises(ValueError, match=r"expected|unknown"):
        read_tracks(data)
