"""A beam 100 mm high on a metro car, and a knife whose top is 130 mm high."""

import time
from functools import partial
from itertools import count

import pytest

from helpers import car, cli, line, wired, write
from lineside.studies import cross_section
from lineside.studies.cross_section import CrossSectionStudy, NoCrossSectionError
from lineside.studies.probes import Probe, Spot, find_meeting
from lineside.studies.study import Study
from lineside.studies.tolerance import ToleranceStudy
from lineside.studies.trials import Trial, run_trial

BLOCKED = [{"tag": "safety", "event": "beam blocked"}]
SAG = 4000 * 9.80665 / 1.6e6


def scenario(tmp_path, beam=None, train=None, **blocks):
    devices = {
        "beam": {"type": "beam", "train": "train", "at": "0.6 m", "height": "100 mm", **(beam or {})},
        "knife": {"type": "knife", "at": "50 m", "height": "130 mm", "offset": "0 mm"},
        "supply": {"type": "supply"},
    }
    blocks = {"tracks": line(), "trains": {"train": car(speed="20 m/s", **(train or {}))}, "expect": BLOCKED} | blocks
    wires = wired("supply.plus beam.lamp_a", "supply.minus beam.lamp_b")
    return write(tmp_path / "s.yaml", duration="0.06 s", devices=devices, wires=wires, **blocks)


def passings(path, *settings):
    with Study(path, workers=1) as study:
        meeting = find_meeting(study.plans["default"])
        return run_trial(study.scenario, Trial((("default", settings),), probe=Probe(meeting))).passings["default"]


def test_a_passing_is_where_the_part_is_against_the_knife_as_that_was_given(tmp_path):
    path = scenario(tmp_path, beam={"offset": "20 mm"})
    assert passings(path, "train.load=4 t") == [pytest.approx((0.02, 0.1 - SAG), abs=1e-4)]
    assert passings(path, "knife.height=133 mm", "knife.offset=5 mm") == [pytest.approx((0.015, 0.097), abs=1e-4)]


def test_its_offset_is_to_the_left_as_the_part_faces_whichever_way_the_train_runs(tmp_path):
    path = scenario(tmp_path, beam={"offset": "20 mm"}, train={"facing": "backward"})
    assert passings(path, "knife.offset=5 mm") == [pytest.approx((0.025, 0.1), abs=1e-4)]


def test_a_car_on_the_next_track_does_not_pass(tmp_path):
    tracks = line() | {"other": {"y": "4 m", "segments": [{"straight": "1 km"}]}}
    path = scenario(tmp_path, tracks=tracks, train={"track": "line"})
    path.write_text(path.read_text().replace('"type": "knife",', '"type": "knife", "track": "other",'))
    assert passings(path) == []


def test_a_calmed_case_passes_where_it_is_mounted_and_then_where_it_is_moved_to(tmp_path):
    curve = {"arc": "200 m", "radius": "300 m", "cant": "60 mm"}
    path = scenario(tmp_path, tracks=line(curve, quality="erri-high"), train={"load_offset": "0.5 m"})
    assert abs(passings(path)[0].offset) > 0.02
    with Study(path, workers=1) as study:
        probe = Probe(find_meeting(study.plans["default"]), shifts=(("default", Spot(0.01, -0.02)),))
        outcome = run_trial(study.scenario, Trial((("default", ()),), probe=probe))
    assert outcome.passings["default"] == [pytest.approx((0.01, 0.08), abs=1e-5)]


def section(path, monkeypatch, **options):
    monkeypatch.setattr(cross_section, "_THOROUGH", (5, 2))
    with Study(path, workers=1) as study:
        return CrossSectionStudy(study, find_meeting(study.plans[study.cases[0]]), thorough=True).run(**options)


@pytest.mark.slow
def test_the_regions_are_where_the_part_is_and_not_where_it_is_mounted(tmp_path, monkeypatch):
    """The tubes are 200 mm apart. The car is laden, and one case mounts the beam too high on purpose."""
    cases = {
        "laden": {"expect": BLOCKED},
        "worn": {"set": {"train.wheel_wear": "9 mm"}, "expect": BLOCKED},
        "too-high": {"set": {"beam.height": "200 mm"}, "expect": [{"tag": "safety", "never": "beam blocked"}]},
    }
    found = section(scenario(tmp_path, train={"load": "4 t"}, cases=cases, expect=[]), monkeypatch)
    assert (found.cases, found.left_out) == (["laden"], ["too-high"])
    assert [passing.spot.height for passing in found.passings] == pytest.approx([0.1 - SAG, 0.091 - SAG], abs=1e-4)
    works, strikes = found.map.works, found.map.strikes
    assert works.depth(Spot(0.0, 0.12)) == pytest.approx(0.01, abs=0.003)
    assert works.depth(Spot(0.0, 0.14)) < 0
    assert strikes.depth(Spot(0.0, 0.12)) < 0
    for side in (1, -1):
        assert works.depth(Spot(side * 0.09, 0.09)) > 0
        assert strikes.depth(Spot(side * 0.11, 0.09)) > 0


def test_each_sample_of_a_tolerance_study_passes_at_its_own_place(tmp_path):
    with Study(scenario(tmp_path), workers=1) as study:
        job = ToleranceStudy(study, ["beam.height=110mm..150mm"], samples=8, seed=1)
        result = job.run(find_meeting(study.plans["default"]))
    found = cross_section.passings_of(job.outcomes)
    heights = [sample.values["beam.height"] for sample in result.samples]
    assert [passing.spot.height for passing in found] == pytest.approx(heights, abs=1e-4)
    assert [passing.held for passing in found] == [height < 0.13 for height in heights]
    assert 0 < result.failures < 8


@pytest.mark.parametrize(
    ("blocks", "why"),
    [({"expect": []}, "no expectation says"), ({"train": {"at": "40 m"}}, "beam does not pass knife")],
)
def test_it_says_why_there_is_none(tmp_path, monkeypatch, blocks, why):
    with pytest.raises(NoCrossSectionError, match=why):
        section(scenario(tmp_path, **blocks), monkeypatch)


def test_one_that_would_take_too_long_is_left_out_and_the_report_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(cross_section, "_BUDGET", 1e-6)
    path, report = scenario(tmp_path, tracks=line(quality="erri-low")), tmp_path / "r.html"
    assert cli("run", path, "--report", report).returncode == 0
    assert "take long to run. To wait for one, add --cross-section" in report.read_text(encoding="utf-8")
    assert cli("run", path, "--report", report, "--no-cross-section").returncode == 0
    assert "ross-section" not in report.read_text(encoding="utf-8")
    assert "Add --report" in cli("run", path, "--cross-section").stderr


@pytest.mark.slow
def test_a_windows_report_draws_the_passings_on_each_stretch(tmp_path, monkeypatch):
    monkeypatch.setattr(cross_section, "_THOROUGH", (4, 1))
    path, report = scenario(tmp_path, tracks=line(quality="erri-high")), tmp_path / "r.html"
    options = "--vary", "beam.height=100mm..110mm", "--steps", "2", "--across", "line.seed=1..3", "--workers", "1"
    assert cli("window", path, *options, "--report", report, "--cross-section").returncode == 0
    page = report.read_text(encoding="utf-8")
    assert 'alt="A cross-section' in page
    assert "In every passing (3), beam was inside the region in which it works" in page


@pytest.mark.parametrize(
    ("command", "drawn"),
    [
        (("window", "--vary", "beam.height=100mm..110mm", "--steps", "2"), False),
        (("tolerance", "--tolerance", "beam.height=±1mm", "-n", "2"), False),
        (("window", "--vary", "beam.height=100mm..110mm", "--steps", "2", "--across", "train.conicity=0.1,0.2"), True),
    ],
)
def test_a_study_pays_for_one_unasked_only_if_its_train_can_sway(tmp_path, monkeypatch, command, drawn):
    monkeypatch.setattr(cross_section, "_BUDGET", 1e-6)
    report = tmp_path / "r.html"
    assert cli(command[0], scenario(tmp_path), *command[1:], "--workers", "1", "--report", report).returncode == 0
    page = report.read_text(encoding="utf-8")
    assert ("take long to run" in page) == drawn
    assert ("To see where beam works and strikes, add --cross-section" in page) != drawn


def test_its_grid_does_not_depend_on_how_fast_the_machine_is(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "process_time", partial(next, count(step=1000.0)))
    monkeypatch.setattr(cross_section, "_AFFORDABLE", ((5, 2, 10**6), (3, 0, 100)))
    with Study(scenario(tmp_path), workers=1) as study:
        job = CrossSectionStudy(study, find_meeting(study.plans["default"]), thorough=False)
        assert job._choose_cases().fineness == (3, 0)
