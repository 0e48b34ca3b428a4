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
SHORTER = {
    "contact-block": "following",
    "contact-terminus": "occupied-track",
    "light-block": "beam-too-near",
    "model-block-variants": "lit-coach",
    "pedal-line": "simultaneous",
    "speed-trap": "between",
}
CHOSEN = {demo: SHORTER.get(demo, cases[0]) for demo, cases in CASES.items()}
# Every check of these takes over ten seconds, so `make test` only sees that their chosen case passes.
SLOW_DEMOS = {
    "contact-block",
    "level-crossing",
    "light-block",
    "light-steam",
    "model-block-3",
    "model-block-5",
    "model-photocell",
    "pedal-line",
    "pedal-remote",
}
# These last for minutes, so `make test` takes a study's shortcuts, and the slow tests run them in full.
LONG_CASES = {
    "contact-block": ["free", "free-backward", "opposing"],
    "level-crossing": ["from-east"],
    "light-block": ["three-trains"],
    "pedal-line": ["up-first", "down-first", "following", "broken-wire"],
}
# Even with shortcuts, each of these takes over ten seconds.
LONGEST_CASES = {("light-block", "three-trains"), ("pedal-line", "up-first"), ("pedal-line", "down-first")}


def single_runs():
    """Each case, except those that `make test` puts through every check."""
    for demo, cases in CASES.items():
        for case in cases:
            if case in LONG_CASES.get(demo, ()):
                marks = [pytest.mark.slow] if (demo, case) in LONGEST_CASES else []
                yield pytest.param(demo, case, True, id=f"{demo}-{case}-shortcuts", marks=marks)
                yield pytest.param(demo, case, False, id=f"{demo}-{case}", marks=pytest.mark.slow)
            elif case != CHOSEN[demo] or demo in SLOW_DEMOS:
                yield pytest.param(demo, case, False, id=f"{demo}-{case}")


def chosen_cases():
    for demo, case in CHOSEN.items():
        marks = [pytest.mark.slow] if demo in SLOW_DEMOS else []
        yield pytest.param(demo, case, marks=marks)


def assert_passes(result):
    assert [check for check in result.checks if not check.passed] == []
    assert len(result.checks) > 1
    assert result.warnings == []


def before_any_crash(result):
    crash = min((event.t for event in result.events if event.kind in ("collision", "derailed")), default=1e9)
    return sorted(
        (e.source, e.t, e.kind) for e in result.events if e.t < crash - 0.01 and e.kind not in ("passes", "clears")
    )


@pytest.mark.parametrize(("demo", "case", "shortcuts"), list(single_runs()))
def test_the_case_passes(demo, case, shortcuts):
    assert_passes(run_case(Scenario(demo).plan(case), shortcuts=shortcuts))


@pytest.mark.parametrize(("demo", "case"), list(chosen_cases()))
def test_it_passes_repeats_converges_and_renders(demo, case, request):
    scenario = Scenario(demo)
    plan = scenario.plan(case)
    with Simulation(plan, recording=True) as simulation:
        simulation.run()
        recording = simulation.case_recording()
    assert_passes(recording.result)

    again = run_case(plan, shortcuts=False)
    assert (again.events, again.measures) == (recording.result.events, recording.result.measures)

    finer = scenario.plan(case, [f"simulation.step={plan.timing.step / 2} s"])
    assert_passes(run_case(finer, shortcuts=False))

    quick = run_case(plan, shortcuts=True)
    assert_passes(quick)
    expected = [(source, pytest.approx(time, abs=0.02), kind) for source, time, kind in before_any_crash(again)]
    assert before_any_crash(quick) == expected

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
    one_of_each_title = {layout.title: name for name, layout in scene.sheets.items()}
    for sheet in one_of_each_title.values():
        player.chosen_sheet = sheet
        screen.draw(player, 1280, 720)
        assert_legible(screen)
