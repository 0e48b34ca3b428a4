import csv
import json
import math
import os
import random
import shlex
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser

import pytest
from scipy.stats import binomtest

from helpers import cli, metro, wired, write
from lineside import InputError, Scenario
from lineside.scenario import loader
from lineside.studies import trials
from lineside.studies.study import Study
from lineside.studies.tolerance import interval
from lineside.studies.trials import ANY_FAILURE, Trial, run_trial

# A relay behind a resistor picks up while |volts| / (ohms + 275.05) is over 61 mA.
RELAY = {
    "format": 1,
    "simulation": {"duration": "0.1 s"},
    "devices": {
        "supply": {"type": "supply", "voltage": "24 V"},
        "feed": {"type": "resistor", "resistance": "50 ohm"},
        "relay": {"type": "relay"},
    },
    "wires": wired("supply.plus feed.a", "feed.b relay.a", "relay.b supply.minus"),
    "expect": [{"name": "it picks up", "tag": "safety", "measure": "relay.peak_current", "min": "61 mA"}],
}


def test_a_window_matches_the_closed_form_and_finds_separate_ranges():
    result = Scenario(RELAY).window("supply.voltage", "-50 V..40 V")
    edge = 0.061 * 325.05
    assert result.windows == [(-50, pytest.approx(-edge, abs=0.045)), (pytest.approx(edge, abs=0.045), 40)]
    assert result.margin == pytest.approx(24 - edge, abs=0.045)
    assert [(e.expectation, e.tag) for e in result.edges] == [("it picks up", "safety")] * 2
    assert 0 < result.resolution <= 0.045 < result.scan_step


def test_a_window_holds_across_conditions_and_spans_decades():
    result = Scenario(RELAY).window("feed.resistance", "1 ohm..10k", across={"supply.voltage": "20 V, 30 V"})
    assert result.windows == [(1, pytest.approx(20 / 0.061 - 275.05, rel=0.003))]
    assert result.edges[0].conditions == ["supply.voltage=20V"]


def test_the_stricter_of_two_cases_sets_an_edge_that_both_have_within_one_step():
    cases = {"slack": {"set": {"feed.resistance": "50 ohm"}}, "strict": {"set": {"feed.resistance": "60 ohm"}}}
    result = Scenario({**RELAY, "cases": cases}).window("supply.voltage", "0 V..30 V", steps=3)
    assert result.windows == [(pytest.approx(0.061 * 335.05, abs=0.015), 30)]
    assert result.edges[0].case == "strict"


def test_a_window_of_a_whole_number_and_one_that_is_refused_in_part():
    assert Scenario(RELAY).window("relay.poles", "0..30").windows == [(1, 24)]


def test_plain_runs_agree_with_the_metro_window():
    done = cli("window", "metro-stop", "--vary", "pickup.height=1mm..120mm", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["format"], result["parameter"]) == (0, 1, "pickup.height")
    ((low, high),) = result["windows"]
    for height, holds in ((low - 5e-4, False), (low + 5e-4, True), (high - 5e-4, True), (high + 5e-4, False)):
        assert metro("red", pickup__height=f"{height} m").passed == holds
    assert "strike" in result["edges"][0]["reason"]
    assert "pickup.reed_12" in result["edges"][1]["reason"]
    assert cli(*shlex.split(result["edges"][1]["command"])[1:]).returncode == 1


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda s: s.window("feed.resistance", "9 ohm..2 ohm"), "does not run from low to high"),
        (lambda s: s.window("feed.resistanse", "2 ohm..9 ohm"), "Did you mean 'resistance'"),
        (lambda s: s.window("food.resistance", "2 ohm..9 ohm"), "nothing has the id 'food'"),
        (lambda s: s.window("feed.resistance", "2 mm..9 mm"), "has the wrong unit"),
        (lambda s: s.window("feed.resistance", "2..9"), "has no unit"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm:1000000000"}), "1,000,000,000 samples"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm", "supply.voltage": "1..2 V"}, steps=40_000), "samples"),
        (lambda s: s.sweep({"feed.resistance": "2..9 ohm"}, measures=["relay.amps"]), "no such measure"),
        (lambda s: s.tolerance(), "states no tolerances"),
        (lambda s: s.tolerance({"feed.resistance": "a bit"}), "is not a tolerance"),
        (lambda s: s.tolerance({"feed.ohms": "± 5 %"}), "unknown key 'ohms'"),
        (lambda s: s.faults(["nothing"]), "matches no fault"),
    ],
)
def test_a_bad_study_is_refused(call, said):
    with pytest.raises(InputError, match=said):
        call(Scenario(RELAY))


def test_a_sweep_shows_the_patents_trend_with_current():
    vary = {"pickup.height": "25 mm, 45 mm", "plate.current": "1.2 A, 1.5 A, 1.8 A"}
    result = Scenario("metro-stop").sweep(vary, measures=["pickup.reed_12.span"], case="green")
    spans = [point.measures["green"]["pickup.reed_12.span"] for point in result.points]
    assert spans == sorted(spans, reverse=True)
    full = metro("green", pickup__height="45 mm", plate__current="1.5 A")
    assert spans[4] == pytest.approx(full.measures["pickup.reed_12.span"], abs=2e-5)


def test_a_failure_rate_has_the_true_one_in_its_interval_and_repeats():
    spreads = {"supply.voltage": "± 25 %", "relay.inductance": "± 10 %", "feed.resistance": "sigma 0.1 ohm"}
    one, two = (Scenario(RELAY).tolerance(spreads, samples=300, seed=4, workers=n) for n in (1, 2))
    assert one == two
    assert one.interval[0] < (0.061 * 325.05 - 18) / 12 < one.interval[1]
    assert (one.influences[0].setting, one.influences[0].harmful) == ("supply.voltage", "lower")
    assert one.worst.values["supply.voltage"] == pytest.approx(18, abs=0.2)
    settings = dict(word.split("=") for word in shlex.split(one.worst_command) if "=" in word)
    assert not Scenario(RELAY).changed(settings).run().passed
    assert Scenario(RELAY).tolerance(spreads, samples=5, seed=5).samples != one.samples[:5]


@pytest.mark.parametrize(("failures", "count"), [(0, 50), (7, 200), (30, 30)])
def test_the_interval_is_clopper_and_pearsons(failures, count):
    assert interval(failures, count) == pytest.approx(tuple(binomtest(failures, count).proportion_ci()))


def test_the_1973_design_is_safe_against_the_faults_that_the_rejected_one_is_not():
    def verdicts(demo, *only):
        return {entry.fault: entry.verdict for entry in Scenario(demo).faults(only).faults}

    breaks = "supply_37:open", "plate_feed:open"
    assert verdicts("metro-stop", "plate.coil:open", "pickup.reed_12:stuck-open", "signal:open", *breaks) == {
        "plate.coil:open": "right-side",
        "pickup.reed_12:stuck-open": "wrong-side",
        "signal:open": "no-effect",
        **dict.fromkeys(breaks, "right-side"),
    }
    assert set(verdicts("metro-rejected", "plate:open", *breaks).values()) == {"wrong-side"}


@pytest.mark.parametrize("seed", range(10))
def test_shortcuts_and_giving_up_agree_with_full_runs(seed):
    rng = random.Random(seed)
    demo = ("metro-stop", "light-stop")[seed % 2]
    study = Study(demo)
    height = (
        f"pickup.height={rng.uniform(5, 70)}mm" if demo == "metro-stop" else f"knife.height={rng.uniform(70, 200)}mm"
    )
    settings = height, f"train.speed={rng.uniform(20, 70)}km/h", f"train.load={rng.uniform(0, 1)}t"
    case = rng.choice(study.cases[:2])
    faults = (rng.choice(list(study.fault_modes[case])),) * (seed > 3)
    runs, wanted = ((case, settings),), study.measures(())
    full, quick, hasty = (
        run_trial(study.scenario, Trial(runs, faults, tags, shortcuts, wanted))
        for tags, shortcuts in (((), False), ((), True), (ANY_FAILURE, True))
    )
    assert [failure.name for failure in quick.failures] == [failure.name for failure in full.failures]
    assert quick.measures[case] == pytest.approx(full.measures[case], rel=2e-3, abs=2e-5)
    assert hasty.passed == full.passed
    assert {failure.name for failure in hasty.failures} <= {failure.name for failure in full.failures}


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches the workers only by forking")
@pytest.mark.parametrize("crash", [lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: 1 / 0])
def test_a_crashed_sample_is_an_error_and_the_rest_go_on(monkeypatch, crash):
    real = trials.run_case
    monkeypatch.setattr(
        trials,
        "run_case",
        lambda plan, *rest: crash() if plan.inputs.value("supply.voltage") == "30V" else real(plan, *rest),
    )
    points = Scenario(RELAY).sweep({"supply.voltage": "28 V..32 V"}, steps=5).points
    assert [(point.passed, point.error) for point in points] == [(True, False)] * 2 + [(False, True)] + [
        (True, False)
    ] * 2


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


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.words = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.words += f"{data} "


@pytest.mark.parametrize(
    "command",
    [
        ("run",),
        ("window", "--vary", "supply.voltage=10V..30V", "--steps", "4"),
        ("sweep", "--vary", "supply.voltage=10V..30V:3", "--vary", "feed.resistance=1ohm..99ohm:5"),
        ("tolerance", "--tolerance", "supply.voltage=±6V", "-n", "20"),
        ("faults", "--only", "relay"),
    ],
)
def test_a_report_stands_alone_and_keeps_users_text_as_text(tmp_path, command):
    from typer.testing import CliRunner

    from lineside.cli.main import app

    hostile = "<script>alert($1$)</script>"
    blocks = {**RELAY, "title": hostile, "expect": [RELAY["expect"][0] | {"name": hostile}]}
    arguments = command[0], write(tmp_path / "s.yaml", **blocks), *command[1:], "--report", tmp_path / "r.html"
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert hostile in page.words
    assert page.sources
    assert all(source.startswith("data:image/png") for source in page.sources)


def test_a_report_draws_the_geometry_and_marks_what_was_fitted(tmp_path):
    assert cli("run", "metro-stop", "--case", "green", "--report", tmp_path / "r.html").returncode == 0
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert len(page.sources) == 2
    for row in ("plate.magnet_length 89.6 mm fitted", "plate.current 1.6 A patent", "train.mass 32 t assumed"):
        assert row in page.words


def test_a_csv_holds_si_values_and_no_formulas():
    result = Scenario({**RELAY, "cases": {"_1": {}}}).sweep({"feed.resistance": "1k, 2k"}, measures=["feed.current"])
    object.__setattr__(result, "cases", ["_1", "=1+1"])
    rows = list(csv.reader(result.to_csv().splitlines()))
    assert rows[0] == ["feed.resistance (ohm)", "case", "verdict", "feed.current (A)"]
    assert rows[1][:3] == ["1000.0", "_1", "fail"]
    assert math.isclose(float(rows[1][3]), 24 / 1275.05)
    assert rows[2][1:3] == ["'=1+1", "error"]
