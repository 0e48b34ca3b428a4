import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import trimesh
from gltf_reader import Glb
from scipy.spatial.transform import Rotation

from helpers import car, cli, line, require, times, write
from lineside.cli.view import Shot, open_source, render
from lineside.formats.recording import save_recording
from lineside.viewer.gltf.keyframes import Clip, needed
from lineside.viewer.gltf.scene import write_glb
from lineside.viewer.playback.frame import Frame


def exported(recording, folder, start=0.0, pace=1.0):
    write_glb(recording, folder / "a.glb", Clip(start, recording.result.sim_time, pace))
    return Glb(folder / "a.glb")


def assert_follows(glb, recording, within):
    """Against the recording's own numbers for the cars, and the viewer's poses for the parts that they carry."""
    scene, motion = recording.scene, recording.motion
    rows = np.array(motion.values).reshape(len(motion.times), len(motion.cars), -1)
    frames = [index for index, time in enumerate(motion.times) if time >= glb.extras["start"]]
    corners = np.eye(3) * (8, 1.5, 2) / scene.scale
    for index in np.random.default_rng(1).choice(frames, 25).tolist():
        time = motion.times[index]
        seconds = (time - glb.extras["start"]) / glb.extras["pace"]
        for name, row in zip(motion.cars, rows[index], strict=True):
            for node, first in ((name, 0), (f"{name} bogie 1", 7), (f"{name} bogie 2", 14)):
                position, turn = glb.pose(node, seconds)
                expected = Rotation.from_quat(row[first + 3 : first + 7]).apply(corners) + row[first : first + 3]
                assert corners @ turn.T + position == pytest.approx(expected, abs=within), (node, time)
            rolled = Rotation.from_quat(row[10:14]) * Rotation.from_rotvec([0, row[21], 0])
            assert glb.pose(f"{name} wheelset 1", seconds)[1] == pytest.approx(rolled.as_matrix(), abs=0.01)
        for name, part in scene.parts.items():
            if part.appearance.shapes:
                expected = Frame(recording, time).pose(name).position
                assert glb.pose(name, seconds)[0] == pytest.approx(expected, abs=within), (name, time)


@pytest.fixture
def curve(watch, tmp_path):
    path = write(
        tmp_path / "curve.yaml",
        "6 s",
        tracks=line({"straight": "40 m"}, {"arc": "200 m", "radius": "150 m", "gradient": "2 %"}),
        trains={"train": car(at="35 m", speed="12 m/s", vehicles=["tender-engine", "wagon"])},
        devices={"lamp": {"type": "lamp"}, "signal": {"type": "signal", "at": "90 m", "offset": "3 m"}},
        scenery={"road": {"type": "road", "at": "60 m", "closed_by": "signal"}, "poles": {"type": "poles"}},
    )
    return watch(path).recording


def test_a_train_that_brakes_five_kilometres_out_is_where_it_was_recorded(watch, tmp_path):
    recording = watch("metro-stop", "red").recording
    glb = exported(recording, tmp_path)
    assert_follows(glb, recording, within=3e-4)
    assert glb.duration == pytest.approx(recording.result.sim_time)


def test_a_clip_of_a_train_on_a_curve_is_where_it_was_recorded(curve, tmp_path):
    glb = exported(curve, tmp_path, start=1.0, pace=0.25)
    assert_follows(glb, curve, within=3e-4)
    assert glb.duration == pytest.approx((6 - 1) / 0.25)


def test_a_coupling_rod_stays_on_its_crank_pins(curve, tmp_path):
    glb = exported(curve, tmp_path)
    for seconds in np.linspace(0, 6, 23):
        axle, turn = glb.pose(f"{curve.motion.cars[0]} wheelset 2", seconds)
        rod, _ = glb.pose(f"{curve.motion.cars[0]} left coupling rod", seconds)
        assert rod == pytest.approx(axle + turn @ (0.22 * 1.25, 0, 0), abs=0.007)


def test_pedals_move_and_lamps_light_when_they_did(watch, tmp_path):
    recording = watch("pedal-box", "forward", "simulation.duration=3 s").recording
    glb = exported(recording, tmp_path)
    movement = next(
        shape.movement for shape in recording.scene.parts["box.pedal_5"].appearance.shapes if shape.movement
    )
    trace, seat = recording.traces[movement.trace], recording.scene.anchors["box.pedal_5"].pose
    assert np.ptp(trace.values) > 0.005
    for time in np.linspace(0, 3, 61):
        expected = seat @ movement.pose(trace.at(time))
        position, turn = glb.pose(f"moved by {movement.trace}", time)
        assert position == pytest.approx(expected.position, abs=2e-4)
        assert turn == pytest.approx(expected.rotation, abs=1e-4)

    recording = watch("metro-stop", "red").recording
    glb = exported(recording, tmp_path)
    lit = glb.find("lit by pickup.reed_12.closed")
    closed, opened = (times(recording.result, f"pickup.reed_12 {kind}")[0] for kind in ("closed", "opened"))
    assert [glb.at(lit, "scale", time)[0] for time in (closed - 1e-3, (closed + opened) / 2, opened + 1e-3)] == [
        0,
        1,
        0,
    ]


def test_trimesh_finds_the_car_upright_at_its_size_and_the_pit_open(watch, tmp_path):
    recording = watch("pedal-box", "forward", "simulation.duration=3 s").recording
    glb = exported(recording, tmp_path)
    scene = trimesh.load(tmp_path / "a.glb")

    def placed(name):
        matrix, geometry = scene.graph[name]
        return scene.geometry[geometry].copy().apply_transform(matrix)

    low, high = placed(recording.motion.cars[0]).bounds
    assert (high[0] - low[0], high[1], high[2] - low[2]) == pytest.approx((16.5, 3.6, 2.9), abs=0.04)
    name, lid = next((n, s) for n, p in recording.scene.parts.items() for s in p.appearance.shapes if s.opacity == 0)
    x, y, z = recording.scene.anchors[name].pose.apply(np.array(lid.at)) - glb.extras["origin"]
    triangles = np.vstack([placed(node).triangles for node in scene.graph.nodes_geometry if node.startswith("track")])
    triangles = triangles[(triangles[..., 1].max(axis=1) < z) & (np.ptp(triangles[..., 2], axis=1) > 0.01)]

    def is_covered(along):
        flat = triangles * (1, 0, 1)
        shares = trimesh.triangles.points_to_barycentric(flat, np.tile((along, 0, -y), (len(flat), 1)))
        return (shares >= 0).all(axis=1).any()

    assert not is_covered(x + 0.01)
    assert is_covered(x + lid.size[0])


def test_keyframes_keep_a_pulse_and_drop_a_straight_line():
    moments = np.linspace(0, 1, 101)
    values = 3 * moments
    values[40] += 0.01
    assert needed(moments, values, 0.005).tolist() == [0, 39, 40, 41, 100]
    assert (np.diff(Clip(0, 2, 1).seconds(np.array([0, 0, 1, 1, 1, 2.0])).astype(np.float32)) > 0).all()


@pytest.mark.slow
def test_it_is_written_from_a_recording_with_no_opengl_or_physics_and_spares_a_users_mesh(watch, tmp_path):
    save_recording(tmp_path / "kept", "Kept", [watch("metro-stop", "green").recording])
    code = "import sys; sys.modules['pybullet'] = sys.modules['pyglet.gl'] = None; import lineside.__main__"
    command = [sys.executable, "-c", code, "render", "kept", "-o", "a.glb", "--until", "1s"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert Glb(tmp_path / "a.glb").duration == 1
    subprocess.run([*command[:-1], "2s"], cwd=tmp_path, check=True)
    assert Glb(tmp_path / "a.glb").duration == 2

    theirs = trimesh.load(tmp_path / "a.glb").export(file_type="glb")
    (tmp_path / "a.glb").write_bytes(theirs)
    done = cli("render", "kept", "-o", "a.glb", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "a.glb").read_bytes()) == (2, theirs)
    assert "looks like a mesh" in done.stderr


_VALIDATE = """require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report.issues)))"""


def test_the_khronos_validator_finds_nothing_wrong(watch, curve, tmp_path):
    """It runs where node finds the npm package gltf-validator, such as by NODE_PATH."""
    require(shutil.which("node"), "node is needed")
    found = subprocess.run(["node", "-e", "require('gltf-validator')"], capture_output=True)
    require(found.returncode == 0, "node's package gltf-validator is needed")
    empty = open_source(str(write(tmp_path / "empty.yaml")), None, (), ())
    render(empty, Shot(tmp_path / "b.glb", "1 s", None, None, "1280x720", frame_rate=None, pace=None, panels=True))
    for recording in (curve, watch("metro-stop", "red").recording, None):
        if recording:
            exported(recording, tmp_path)
        path = tmp_path / ("a.glb" if recording else "b.glb")
        issues = json.loads(subprocess.run(["node", "-e", _VALIDATE, path], capture_output=True, check=True).stdout)
        assert (issues["numErrors"], issues["numWarnings"]) == (0, 0), issues["messages"][:5]
