import json
import subprocess
import sys

import pytest

import lineside
from lineside.formats.recording import load_recording


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recording")
    return folder, lineside.run("metro-stop", settings={"simulation.duration": "2 s"}, out=folder)


def test_a_recording_holds_the_whole_result(saved):
    folder, result = saved
    title, recordings = load_recording(folder)
    assert lineside.RunResult(title, [recording.result for recording in recordings]) == result
    assert json.loads((folder / "result.json").read_text()) == result.to_json()


def test_poses_and_traces_are_true_between_steps(saved):
    red = load_recording(saved[0])[1][0]
    closed = next(event for event in red.result.events if event.kind == "closed")
    pose = red.motion.at(closed.t)["train.car_1"]
    assert pose.body.position[0] + 16.5 / 2 == pytest.approx(closed.trains["train"].at, abs=1e-4)
    assert pose.wheel_angle * 0.42 == pytest.approx(closed.trains["train"].distance, rel=1e-4)
    assert abs(red.traces["pickup.reed_12.field"].at(closed.t - 0.001)) == pytest.approx(2.8e-3, rel=1e-3)
    assert red.traces["pickup.coil_14.current"].at(closed.t - 1e-5) == 0
    assert red.traces["pickup.coil_14.current"].at(1.9) == pytest.approx(24 / 720, rel=2e-3)


def test_recording_does_not_change_the_run(saved):
    plain = lineside.run("metro-stop", case="red", settings={"simulation.duration": "2 s"})
    assert plain.cases[0].events == saved[1].cases[0].events


def test_replay_needs_no_physics(saved):
    code = (
        "import sys, pathlib; from lineside.formats.recording import load_recording\n"
        f"load_recording(pathlib.Path({str(saved[0])!r}))[1][0].motion.at(1.0)\n"
        "sys.exit(bool({'pybullet', 'magpylib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:5000], lambda data: data[:900] + bytes(900) + data[1800:]]
)
def test_a_damaged_recording_is_refused(saved, tmp_path, damage):
    (tmp_path / "recording.npz").write_bytes(damage((saved[0] / "recording.npz").read_bytes()))
    with pytest.raises(lineside.InputError, match="damaged"):
        load_recording(tmp_path)
