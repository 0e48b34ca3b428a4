"""What a study sends its workers, what it may resume, and what becomes of a worker's trouble."""

import importlib
import sys

import pytest
from relay_scenario import RELAY

from helpers import line, write
from lineside import register_device
from lineside.devices.registry import PARTS
from lineside.studies import jobs, pools
from lineside.studies.study import Study
from lineside.studies.sweep import Sweep

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
LIBRARY = "format: 1\nassemblies: {unit: {devices: {r: {type: resistor, resistance: 1 ohm}}}}\n"
DEVICE = """
from lineside import Device
from gadget_limits import LIMIT

class Gadget(Device):
    kind = "gadget"

    def build(self):
        self.level = LIMIT + 1
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A scenario with a mesh, a survey, an included file and a user's device."""
    texts = {"shape.obj": TRIANGLE, "units.yaml": LIBRARY, "gadget.py": DEVICE, "gadget_limits.py": "LIMIT = 1\n"}
    texts["survey.csv"] = "at (m),level (mm)\n0,1\n3000,1\n"
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(PARTS, "gadget", None)
    register_device(importlib.import_module("gadget").Gadget)
    devices = {
        "shape": {"type": "mesh", "file": "shape.obj", "unit": "1 mm", "at": "5 m"},
        "unit": {"type": "unit"},
        "gadget": {"type": "gadget"},
    }
    blocks = RELAY | {
        "devices": RELAY["devices"] | devices,
        "tracks": line(survey="survey.csv"),
        "include": ["units.yaml"],
    }
    yield write(tmp_path / "s.yaml", **blocks)
    del sys.modules["gadget"], sys.modules["gadget_limits"]


def sweep(study):
    return Sweep(study, ["supply.voltage=10V,30V"], (), 2).run()


@pytest.mark.parametrize(
    ("name", "old", "new", "kept"),
    [
        ("shape.obj", "v", "v", 1),
        ("shape.obj", "v 1", "v 2", 0),
        ("survey.csv", "3000,1", "3000,2", 0),
        ("units.yaml", "1 ohm", "2 ohm", 0),
        ("gadget.py", "+ 1", "+ 2", 0),
        ("gadget_limits.py", "1", "2", 0),
    ],
)
def test_a_resumed_study_keeps_nothing_from_before_an_edit(project, name, old, new, kept):
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Study(project, workers=1, progress=interrupt) as study:
        sweep(study)
    path = project.with_name(name)
    path.write_text(path.read_text().replace(old, new))
    with Study(project, workers=1) as study:
        sweep(study)
    assert study.resumed == kept


@pytest.fixture
def cluster():
    """Its worker is a thread of this process, so a test can change what it finds."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        yield cluster


def test_meshes_surveys_and_included_files_travel_with_the_job(project, cluster):
    with Study(project, scheduler=cluster.scheduler_address) as study:
        for name in ("shape.obj", "survey.csv", "units.yaml", "s.yaml"):
            project.with_name(name).unlink()
        result = sweep(study)
    assert ([point.passed for point in result.points], result.errors) == ([False, True], [])


@pytest.mark.parametrize(
    "said", ["has no device 'gadget'", "other code for the device", "has Lineside 9", "no workers"]
)
def test_a_workers_trouble_is_an_error(project, cluster, monkeypatch, said):
    with Study(project, scheduler=cluster.scheduler_address) as study:
        # The job is sent before the trouble begins, and then unpacked afresh as by a new worker.
        study.run_nominal()
        pools._unpacked.cache_clear()
        if "no device" in said:
            monkeypatch.delitem(PARTS, "gadget")
        elif "other code" in said:
            project.with_name("gadget.py").write_text(f"{DEVICE}        self.level = 0\n")
        elif "Lineside" in said:
            monkeypatch.setattr(jobs, "release", lambda: "9")
        else:
            monkeypatch.setattr(pools, "_WORKER_TIMEOUT", 0.3)
            cluster.sync(cluster.workers[0].close)
        outcomes = study.run_nominal()
    assert [(said in outcome.error, outcome.failed) for outcome in outcomes] == [(True, False)]
