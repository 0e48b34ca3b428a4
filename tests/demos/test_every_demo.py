"""One set of checks for every demo."""

import pytest

from helpers import assert_legible
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.trials import run_case
from lineside.viewer.playback.camera import camera_names
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource

CASES = {demo: list(Scenario(demo).cases) for demo in demos()}
# The case that gets every check: the first, unless that is a long one.
SHORTER = {"contact-block": "following", "light-block": "beam-too-near", "pedal-line": "simultaneous"}
SHORTER |= {"speed-trap": "between", "contact-terminus": "occupied-track", "model-block-variants": "lit-coach"}
CHOSEN = {demo: SHORTER.get(demo, cases[0]) for demo, cases in CASES.items()}
# These run for minutes, so they take a study's shortcuts, which each demo's chosen case compares with a full run.
LONG = {("contact-block", case) for case in CASES["contact-block"]} | {("light-block", "three-trains")}
LONG |= {("pedal-line", case) for case in CASES["pedal-line"]} | {("level-crossing", "from-east")}


def assert_passes(result):
    assert [check for check in result.checks if not check.passed] == []
    assert len(result.checks) > 1


def before_any_crash(result):
    crash = min((event.t for event in result.events if event.kind in ("collision", "derailed")), default=1e9)
    return sorted(
        (e.source, e.t, e.kind) for e in result.events if e.t < crash - 0.01 and e.kind not in ("passes", "clears")
    )


@pytest.mark.parametrize(
    ("demo", "case"), [(d, case) for d, cases in CASES.items() for case in cases if case != CHOSEN[d]]
)
def test_each_other_case_passes(demo, case):
    assert_passes(run_case(Scenario(demo).plan(case), shortcuts=(demo, case) in LONG))


@pytest.mark.parametrize(("demo", "case"), CHOSEN.items())
def test_it_passes_repeats_converges_and_renders(demo, case, request):
    scenario = Scenario(demo)
    plan = scenario.plan(case)
    with Simulation(plan, recording=True) as simulation:
        simulation.run()
        recording = simulation.case_recording()
    assert_passes(recording.result)

    again = run_case(plan, shortcuts=False)
    assert (again.events, again.measures) == (recording.result.events, recording.result.measures)

    assert_passes(run_case(scenario.plan(case, [f"simulation.step={plan.timing.step / 2} s"]), shortcuts=False))

    quick = run_case(plan, shortcuts=True)
    assert_passes(quick)
    assert before_any_crash(quick) == [(s, pytest.approx(t, abs=0.02), k) for s, t, k in before_any_crash(again)]

    assert_renders(recording, request.getfixturevalue("screen"))


def assert_renders(recording, screen):
    """Every camera shows something, from outside the cars, and all text can be read."""
    player, scene = Player(PlaybackSource([recording])), recording.scene
    for name in camera_names(scene):
        player.choose_camera(name)
        for time in (player.director.key_moment, player.end):
            player.seek(time)
            assert screen.draw(player, 1280, 720).pixels()[60:480, 220:600].std() > 8
            assert_legible(screen)
            for car, pose in player.frame.cars.items():
                vehicle = scene.cars[car].vehicle
                x, y, z = (player.view.eye - pose.body.position) @ pose.body.rotation
                beside = abs(x) > vehicle["length"] / 2 or abs(y) > vehicle["width"] / 2
                assert beside or not vehicle["floor"] < z + vehicle["centre_of_mass"] < vehicle["height"], name
    for sheet in list({layout.title: name for name, layout in scene.sheets.items()}.values()):
        player.chosen_sheet = sheet
        screen.draw(player, 1280, 720)
        assert_legible(screen)
