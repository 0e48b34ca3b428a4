import os
import signal
import sys

import pytest
from relay_scenario import RELAY

from lineside import Scenario
from lineside.scenario import loader
from lineside.studies import trials
from lineside.studies.study import Study


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches the workers only by forking")
@pytest.mark.parametrize("crash", [lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: 1 / 0])
def test_a_crashed_sample_is_an_error_and_the_rest_go_on(monkeypatch, crash):
    real = trials.run_case

    def run_case(plan, *rest, **options):
        return crash() if plan.inputs.value("supply.voltage") == "30V" else real(plan, *rest, **options)

    monkeypatch.setattr(trials, "run_case", run_case)
    points = Scenario(RELAY).sweep({"supply.voltage": "28 V..32 V"}, steps=5).points
    assert [(point.passed, point.error) for point in points] == [(True, False)] * 2 + [(False, True)] + [
        (True, False)
    ] * 2


def test_dask_gives_the_local_result_though_a_worker_dies():
    distributed = pytest.importorskip("distributed")
    from lineside.studies.sweep import Sweep

    def sweep(**options):
        with Study(loader.Scenario(RELAY), **options) as study:
            return Sweep(study, ["supply.voltage=10V..30V"], (), 60).run()

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, **options) as cluster, distributed.Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def end_one(progress):
            if progress.endswith(" 10 of 60"):
                os.kill(victims.pop(), signal.SIGKILL)

        remote = sweep(scheduler=cluster.scheduler_address, progress=end_one)
    assert not victims
    assert remote == sweep()
