import json
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from helpers import cli
from lineside.formats.recording import load_recording
from lineside.regression.runner import run_tests

FORMATS = Path(__file__).parents[1] / "formats"
MINE = "format: 1\nlike: metro-stop\ncases:\n  red: {expect: [{tag: safety, event: train stopped}]}\n"


def check(path, update=False):
    return run_tests([str(path)], update, 1, lambda text: None)[0]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    (folder / "mine.lineside.yaml").write_text(MINE)
    assert cli("test", folder, "--update").returncode == 0
    return folder


@pytest.fixture
def mine(stored, tmp_path):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    return tmp_path / "mine.lineside.yaml"


@pytest.mark.parametrize(
    ("change", "effect"),
    [
        ("train.spring_rate: 880 kN/m", "train.spring_travel is"),
        ("plate.magnet.remanence: 0.189 T", "pickup.reed_12.peak_field is"),
        ("train.brake_build_up: 1.1 s", "'train stopped' comes 48"),
        ("pickup.height: 90 mm", "'pickup.reed_12 closed' no longer happens"),
    ],
)
def test_a_change_is_caught_and_its_effect_named(mine, change, effect):
    mine.write_text(f"{MINE}set: {{{change}}}\n")
    (verdict,) = check(mine)
    assert verdict.status == "failed"
    assert any(effect in message for message in verdict.messages), verdict.messages
    assert f"Changed setting: {change.replace(':', ' is')}" in verdict.messages[-1]


def test_it_passes_unchanged_at_another_step_and_within_a_stated_leeway(mine):
    for addition in (
        "",
        "set: {simulation.step: 8 ms}",
        "set: {train.brake_build_up: 1.01 s}\nbaseline: {times: 10 ms}",
    ):
        mine.write_text(f"{MINE}{addition}\n")
        assert [(verdict.messages, verdict.compared) for verdict in check(mine)] == [([], True)]


def test_a_failing_result_is_never_stored_and_a_lost_case_is_noticed(mine):
    before = mine.with_name("mine.baseline.json").read_bytes()
    mine.write_text(f"{MINE}set: {{pickup.height: 90 mm}}\n")
    assert check(mine, update=True)[0].status == "failed"
    assert mine.with_name("mine.baseline.json").read_bytes() == before
    mine.write_text(MINE.replace("red:", "other:"))
    assert [(verdict.case, verdict.status) for verdict in check(mine)] == [("red", "failed"), ("other", "failed")]


@pytest.mark.parametrize(
    ("content", "said"), [("{", "is damaged"), ("[]", "not a baseline"), ('{"format": 9}', "format 9")]
)
def test_a_bad_baseline_is_bad_input(mine, content, said):
    mine.with_name("mine.baseline.json").write_text(content)
    (verdict,) = check(mine)
    assert verdict.status == "bad-input"
    assert said in verdict.messages[0]


def test_junit_counts_passes_failures_and_errors(mine, tmp_path):
    (tmp_path / "broken.lineside.yaml").write_text("format: 1\ntracks: [")
    (tmp_path / "fails.lineside.yaml").write_text(MINE.replace("event:", 'name: "<a> & \\x01", never:'))
    done = cli("test", tmp_path, "--junit", tmp_path / "out.xml", "--json")
    assert done.returncode == 2
    assert [case["status"] for case in json.loads(done.stdout)["cases"]] == ["bad-input", "failed", "passed"]
    root = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert "<a> &" in root.find(".//failure").text


def pytest_in(folder, *options):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "no:xdist", *options]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_pytest_collects_scenarios(mine):
    mine.write_text(f"{MINE}set: {{train.brake_build_up: 1.1 s}}\n")
    failed = pytest_in(mine.parent)
    assert "1 failed" in failed.stdout
    assert "First difference: 'train stopped' comes" in failed.stdout
    assert pytest_in(mine.parent, "--lineside-update").returncode == 0
    assert check(mine)[0].status == "passed"


def test_the_plugin_loads_nothing_in_other_projects(tmp_path):
    loaded = "[m for m in sys.modules if m.startswith(('lineside.', 'numpy', 'pydantic'))]"
    code = f"import sys\ndef test():\n    assert {loaded} == ['lineside.pytest_plugin']"
    (tmp_path / "test_other.py").write_text(code)
    assert pytest_in(tmp_path).returncode == 0


@pytest.mark.parametrize("folder", sorted(FORMATS.glob("[0-9]*")), ids=lambda folder: f"format-{folder.name}")
def test_what_was_stored_in_each_format_still_opens(folder, request):
    from lineside.viewer.playback.player import Player
    from lineside.viewer.playback.source import PlaybackSource

    assert [(verdict.messages, verdict.compared) for verdict in check(folder / "sample.yaml")] == [([], True)] * 2
    _, recordings = load_recording(folder)
    assert [recording.result.name for recording in recordings] == ["passing"]
    assert recordings[0].result.measures["reed.closures"] == 1
    player = Player(PlaybackSource(recordings))
    player.seek(player.director.key_moment)
    assert request.getfixturevalue("screen").draw(player, 640, 360).pixels().std() > 8
