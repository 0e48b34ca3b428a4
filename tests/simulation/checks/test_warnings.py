import json
import subprocess
import sys

import pytest

from helpers import car, cli, line, run, wired, write

KEY = {"key": {"type": "switch"}}


@pytest.mark.parametrize(
    ("blocks", "warning"),
    [
        ({"faults": ["key:open@2 s"]}, "the fault 'key:open@2 s' never came: it was due at 2 s, after the case's end"),
        ({"actions": [{"at": "5 s", "do": "key close"}]}, "the action 'key close' never came: it was due at 5 s"),
        ({"actions": [{"when": "key closed", "do": "key fail open"}]}, "it was still waiting for 'key closed'"),
        ({"actions": [{"do": ["key close", "wait 3 s", "key open"]}]}, "the action 'key open' never came"),
        ({"actions": [{"when": "key opened", "do": "key close", "repeat": True}]}, "the action 'key close' never"),
    ],
)
def test_what_never_came_is_warned_of(blocks, warning):
    assert [warning in text for text in run(devices=KEY, **blocks).warnings] == [True]


def test_what_came_is_not():
    actions = [
        {"at": "0.1 s", "do": ["key close", "wait 9 s"]},
        {"when": "key closed", "do": "key open", "repeat": True},
    ]
    assert run(devices=KEY, actions=actions, faults=["key:short", "key:open@1 s"]).warnings == []


def approaching(expectation, duration="1 s", until=(), **train):
    """The train's nose starts 20 m short of the signal, at 10 m/s."""
    return run(
        simulation={"duration": duration, "until": list(until)},
        tracks=line(),
        trains={"train": car(**{"speed": "10 m/s", **train})},
        devices={
            "signal": {"type": "signal", "at": "70 m", "offset": "3 m"},
            "far": {"type": "lamp", "at": "2 km", "offset": "3 m"},
        },
        expect=[{"tag": "safety", **expectation}],
    ).warnings


@pytest.mark.parametrize("never", ["train passes signal", "signal clear", "train tripped"])
def test_time_running_out_before_the_train_arrives_is_warned_of(never):
    assert approaching({"never": never}) == [
        "time ran out at 1 s, while train was still 10 m short of signal. Give the case more time"
    ]


def test_a_train_that_is_abreast_has_not_finished_and_an_ending_by_the_clock_is_no_excuse():
    assert "had not yet cleared signal" in approaching({"never": "signal clear"}, "9 s", until=[{"at": "3 s"}])[0]


@pytest.mark.parametrize(
    "changes",
    [{"duration": "4 s"}, {"speed": "0 m/s"}, {"facing": "backward"}, {"until": [{"when": "signal danger"}]}],
    ids=str,
)
def test_a_train_that_has_gone_by_or_is_not_coming_gets_no_warning(changes):
    assert approaching({"never": "signal clear"}, **changes) == []


def test_an_accident_to_another_train_is_not_quietly_excused():
    trains = {"A": car(at="99 m", speed="10 m/s"), "B": car(at="3 m", facing="backward", speed="10 m/s")}
    expect = [{"tag": "safety", "event": "A derailed"}]
    (warning,) = run(tracks=line({"straight": "100 m"}), trains=trains, expect=expect).warnings
    assert "also befell others: B derailed" in warning


def test_warnings_show_beside_the_verdict_wherever_it_is_given(tmp_path):
    path = write(tmp_path / "late.lineside.yaml", devices=KEY, faults=["key:open@2 s"])
    words = "default: the fault"
    printed = cli("run", path, "--report", tmp_path / "page.html")
    assert printed.returncode == 0
    assert f"in 1 case.\nWarning: {words}" in printed.stdout
    assert f"<b>Warning:</b> {words}" in (tmp_path / "page.html").read_text(encoding="utf-8")
    document = json.loads(cli("run", path, "--json").stdout)
    assert document["warnings"] == [f"default: {document['cases'][0]['warnings'][0]}"]
    assert words in cli("test", path, "--junit", tmp_path / "junit.xml").stdout
    assert "<system-err>Warning: the fault" in (tmp_path / "junit.xml").read_text(encoding="utf-8")
    assert json.loads(cli("test", path, "--json").stdout)["cases"][0]["warnings"] == document["cases"][0]["warnings"]
    collected = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True)
    assert (collected.returncode, words in collected.stdout) == (0, True)


def over_a_pedal(step, speed=6, expect=()):
    pedal = {"type": "pedal", "at": "48.7 m", "rail": "left", "offset": "-21 mm", "height": "-13 mm"}
    return run(
        simulation={"duration": f"{3.2 / speed:.3f} s", "step": step},
        tracks=line(),
        trains={"train": car(speed=f"{speed} km/h")},
        devices={"pedal": pedal},
        expect=list(expect),
    )


def test_a_peak_force_that_passes_only_by_the_step_is_warned_of():
    limits = [
        {"name": name, "measure": "pedal.peak_force", "max": name, "tag": "safety"} for name in ("400 N", "900 N")
    ]
    coarse, fine = (over_a_pedal(step, expect=limits) for step in ("10 ms", "2 ms"))
    assert [check.passed for check in coarse.checks[:2]] == [True, True]
    assert [check.passed for check in fine.checks[:2]] == [False, True]
    assert [text.partition(" holds by")[0] for text in coarse.warnings if "holds by" in text] == ["'400 N'"]
    assert not any("holds by" in text for text in fine.warnings)


@pytest.mark.parametrize("speed", [12, 45, 110])
def test_a_pedals_measures_are_as_accurate_as_they_claim(speed):
    coarse, fine = (over_a_pedal(step, speed) for step in ("10 ms", "1 ms"))
    for name in ("pedal.peak_force", "train.clearance"):
        assert abs(coarse.measures[name] - fine.measures[name]) < coarse.uncertainties[name]
        assert fine.uncertainties[name] < coarse.uncertainties[name] / 2


@pytest.mark.parametrize("duration", ["0.2 s", "0.55 s", "0.6872 s"])
def test_a_swinging_discs_angle_is_as_accurate_as_it_claims(duration):
    disc = {"type": "disc", "at": "9 m", "offset": "2.3 m", "damper_time": "0.5 s"}
    blocks = {
        "duration": duration,
        "tracks": line(),
        "devices": {**KEY, "supply": {"type": "supply"}, "disc": disc, "puller": {"type": "puller", "pulls": "disc"}},
        "wires": wired("supply.plus key.com", "key.no puller.a", "puller.b supply.minus"),
        "actions": [{"at": f"{time} s", "do": "key toggle"} for time in (0.1213, 0.273)],
    }
    coarse, fine = (run(simulation={"step": step}, **blocks) for step in ("10 ms", "1 ms"))
    assert abs(coarse.measures["disc.angle"] - fine.measures["disc.angle"]) < coarse.uncertainties["disc.angle"]
    assert fine.uncertainties["disc.angle"] < coarse.uncertainties["disc.angle"] / 5


def started_from_a_stand(step, closes, expect=()):
    return run(
        duration="0.8 s",
        simulation={"step": step},
        tracks=line({"straight": "3 m"}, gauge="H0"),
        trains={"train": {"vehicles": ["h0-locomotive"], "at": "1 m", "driver": "scripted"}},
        devices={**KEY, "supply": {"type": "supply", "voltage": "9 V"}, "motor": {"type": "motor", "train": "train"}},
        wires=wired("supply.plus key.com", "key.no motor.a", "motor.b supply.minus"),
        actions=[{"at": f"{closes} s", "do": "key close"}],
        expect=list(expect),
    )


@pytest.mark.parametrize("closes", [0.671, 0.679])
def test_spring_travel_after_a_sudden_start_is_as_accurate_as_it_claims(closes):
    name = "train.spring_travel"
    fine = started_from_a_stand("1 ms", closes)
    limit = {"measure": name, "min": f"{1.001 * fine.measures[name]:.9f} m", "tag": "service"}
    coarse = started_from_a_stand("10 ms", closes, expect=[limit])
    assert abs(coarse.measures[name] - fine.measures[name]) < coarse.uncertainties[name] < fine.measures[name] / 4
    assert fine.uncertainties[name] < fine.measures[name] / 100
    assert coarse.checks[0].passed
    assert any(f"{name} may be out by" in text for text in coarse.warnings)


def test_time_running_out_short_of_what_is_wired_to_a_named_relay_is_warned_of():
    devices = {
        "post": {"type": "lamp", "at": "35 m", "offset": "3 m"},
        "rails": {"type": "rail-section", "at": "90 m", "length": "20 m"},
        "cell": {"type": "supply"},
        "relay": {"type": "relay"},
    }
    (warning,) = run(
        tracks=line(),
        trains={"train": car(speed="10 m/s")},
        devices=devices,
        wires=wired("cell.plus rails.a", "rails.b relay.a", "relay.b cell.minus"),
        expect=[{"tag": "safety", "never": "relay picked-up"}],
    ).warnings
    assert "30 m short of rails" in warning
