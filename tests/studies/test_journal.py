import json
import os
import signal
import subprocess
import sys
import time

import pytest
from relay_scenario import RELAY

from helpers import cli, write
from lineside.studies.journal import program_fingerprint


@pytest.mark.parametrize("name", ["top.py", "physics/vehicle/car.py", "signalling/systems/metro.yaml"])
def test_an_edit_at_any_depth_changes_the_programs_fingerprint(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("old")
    before = program_fingerprint(tmp_path)
    assert program_fingerprint(tmp_path) == before
    path.write_text("newer")
    assert program_fingerprint(tmp_path) != before


def test_a_study_resumes_after_ctrl_c(tmp_path):
    path = write(tmp_path / "relay.yaml", **RELAY)
    arguments = "sweep", str(path), "--vary", "supply.voltage=10V..30V:600", "--workers", "1", "--json"
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-m", "lineside", *arguments],
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and sum(p.read_bytes().count(b"\n") for p in tmp_path.glob("lineside/*")) < 5:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "resume" in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    resumed = json.loads(cli(*arguments, env=environment).stdout)
    assert 4 <= resumed["resumed"] < 600
    assert [point["passed"] for point in resumed["points"]] == [
        p["values"][0] > 0.061 * 325.05 for p in resumed["points"]
    ]
    assert not list(tmp_path.glob("lineside/*"))
