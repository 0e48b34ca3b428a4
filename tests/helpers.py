"""Short ways to write a scenario in a test and run it."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from io import StringIO
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import pytest

import lineside
from lineside.cli.main import main
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.viewer.theme import Rect

NO_RESISTANCE = {"davis_a": "0 N", "davis_b": "0 N s/m", "davis_c": "0 N s²/m²"}


def write(path, duration="1 s", **blocks):
    """JSON is YAML, so a test can give its scenario as dictionaries."""
    blocks["simulation"] = {"duration": duration, **blocks.get("simulation", {})}
    path.write_text(json.dumps({"format": 1, **blocks}, indent=1, ensure_ascii=False), encoding="utf-8")
    return path


def simulate(recording=False, **blocks):
    with tempfile.TemporaryDirectory() as folder:
        return Simulation(Scenario(write(Path(folder) / "test.yaml", **blocks)).plan(), recording)


def run(**blocks):
    with simulate(**blocks) as simulation:
        simulation.run()
        return simulation.result()


def line(*segments, **settings):
    return {"line": {"segments": list(segments) or [{"straight": "3 km"}], **settings}}


def car(**settings):
    return {"vehicles": ["metro-car"], "at": "50 m", "driver": "ignore", **settings}


def demo(name, case, *faults, **settings):
    """One case of a demo; `pickup__height` stands for `pickup.height`."""
    changes = {name.replace("__", "."): str(value) for name, value in settings.items()}
    return lineside.run(name, case=case, settings=changes, faults=faults).cases[0]


metro = partial(demo, "metro-stop")


def first(result, name):
    return next(event for event in result.events if f"{event.source} {event.kind}" == name)


def runs(result, name, train="train"):
    """How far the train had run at each such event."""
    return [event.trains[train].distance for event in result.events if f"{event.source} {event.kind}" == name]


def times(result, name):
    return [event.t for event in result.events if f"{event.source} {event.kind}" == name]


def details(result, kind):
    return [event.detail for event in result.events if event.kind == kind]


def cli(*arguments, cwd=".", env=None):
    """A new process costs two seconds of imports, so one is started only for drawing or for another environment."""
    words = [*map(str, arguments)]
    if env or words[0] in ("render", "view"):
        command = [sys.executable, "-m", "lineside", *words]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, cwd=cwd, env=env)
    with (
        chdir(cwd),
        patch("sys.argv", ["lineside", *words]),
        redirect_stdout(StringIO()) as out,
        redirect_stderr(StringIO()) as said,
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return subprocess.CompletedProcess(words, ended.value.code, out.getvalue(), said.getvalue())


def wired(*nets):
    """Each net is a string of terminals."""
    return {f"wire_{number}": net.split() for number, net in enumerate(nets, 1)}


def require(available, reason):
    """Skips a test that a user's machine cannot run. CI installs all that the tests need, so there it fails."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def assert_legible(screen, size=(1280, 720)):
    """No text leaves the window or covers other text."""
    window = Rect(0, 0, *(side / screen.canvas.scale for side in size))
    for text, rect in screen.canvas.texts:
        assert window.overlap(rect) == pytest.approx(rect.width * rect.height), text
    for (one, here), (other, there) in combinations(screen.canvas.texts, 2):
        assert not here.overlap(there), (one, other)
