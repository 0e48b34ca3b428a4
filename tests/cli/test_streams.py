"""The exit status is the verdict, whether or not anything reads the output."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import car, line, write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="streams are closed by a POSIX shell")
LINESIDE = [sys.executable, "-m", "lineside"]


def redirected(redirection, *command):
    return subprocess.run(["sh", "-c", f'exec "$@" {redirection}', "sh", *command], capture_output=True, text=True)


@pytest.fixture
def scenario(tmp_path):
    return write(tmp_path / "car.yaml", duration="0.1 s", tracks=line(), trains={"train": car()})


def test_a_run_needs_no_standard_error(scenario):
    done = redirected("2>&-", *LINESIDE, "run", scenario, "--json")
    assert (done.returncode, json.loads(done.stdout)["passed"]) == (0, True)


def test_a_study_needs_no_streams_at_all(scenario, tmp_path):
    options = ["--vary", "train.speed=1 m/s,2 m/s", "--workers", "1", "--csv", tmp_path / "table.csv"]
    assert redirected("<&- >&- 2>&-", *LINESIDE, "sweep", scenario, *options).returncode == 0
    assert len((tmp_path / "table.csv").read_text(encoding="utf-8").splitlines()) == 3


@pytest.mark.parametrize("redirection", ["2>&-", "2</dev/null"])
def test_an_error_with_nowhere_to_go_does_not_spoil_the_json(redirection):
    done = redirected(redirection, *LINESIDE, "new", "nothing", "mine.yaml", "--json")
    assert (done.returncode, json.loads(done.stdout)["error"]["problem"]) == (2, "is not a demo")


@pytest.mark.parametrize(("arguments", "status"), [(["--help"], 0), (["new", "nothing", "mine.yaml", "--json"], 2)])
def test_a_pipe_that_has_lost_its_reader_leaves_the_status_alone(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*LINESIDE, *arguments], stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == status


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_is_lost_to_a_full_disk_is_no_success():
    done = redirected(">/dev/full", *LINESIDE, "--help")
    assert done.returncode != 0
    assert "No space left" in done.stderr


@pytest.mark.parametrize("redirection", ["", "2>&-", ">&-", "<&- >&- 2>&-"])
def test_the_engine_imports_in_silence_whichever_streams_are_closed(redirection):
    done = redirected(redirection, sys.executable, "-c", "import lineside.physics.engine")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
