import json
import re
from pathlib import Path

import numpy as np
import pytest

from lineside.formats.scene_json import read_scene, write_scene
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation

ROOT = Path(__file__).parents[2]
# Their keys are users' ids or the names of settings, not words of the format.
BY_NAME = {"tracks", "cars", "anchors", "parts", "cameras", "sheets", "symbols", "ports", "scenery"}
FREE = {"settings", "wires", "branches", "controls", "vehicle", "levels", "meets", "traces"}


def stored(scene):
    return json.loads(json.dumps(write_scene(scene)))


def scene_of(demo):
    with Simulation(Scenario(demo).plan(), recording=True) as simulation:
        return simulation.case_recording().scene


@pytest.fixture
def released():
    with np.load(ROOT / "tests" / "formats" / "1" / "recording.npz") as arrays:
        return json.loads(arrays["header"].tobytes())["cases"][0]["scene"]


def keys_of(value, key=""):
    if isinstance(value, list):
        return {found for item in value for found in keys_of(item)}
    if not isinstance(value, dict) or key in FREE:
        return set()
    if key in BY_NAME:
        return keys_of(list(value.values()))
    return {found for name, item in value.items() for found in (name, *keys_of(item, name))}


def test_a_released_scene_is_written_back_as_it_was_stored(released):
    assert stored(read_scene(released)) == released


@pytest.mark.parametrize("demo", demos())
def test_a_scene_reads_back_whole(demo):
    scene = scene_of(demo)
    assert read_scene(stored(scene)) == scene


def test_every_key_is_documented():
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "recordings.md").read_text(encoding="utf-8")))
    keys = keys_of(stored(scene_of("metro-stop")))
    assert {"pivot", "dome", "direction", "cues"} <= keys <= documented


@pytest.mark.parametrize(
    ("key", "value"), [("scale", "big"), ("tracks", [1]), ("title", None), ("gaps", [["a"]]), ("parts", {"a": {}})]
)
def test_a_scene_of_the_wrong_shape_is_refused(released, key, value):
    with pytest.raises((KeyError, TypeError, ValueError)):
        read_scene(released | {key: value})
