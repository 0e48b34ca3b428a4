"""Quantities are read alike wherever a scenario or a command holds one."""

import pytest

import lineside
from helpers import car, line, run, write
from lineside.scenario.library import MAX_INCLUDES
from lineside.scenario.loader import Scenario


def scenario(**blocks):
    trains = {"train": car(speed="36 km/h")}
    return {"format": 1, "simulation": {"duration": "50 ms"}, "tracks": line(), "trains": trains, **blocks}


def through_assembly(part, field, formula, value):
    """The value is handed through two assemblies, each with its arithmetic."""
    inner = {"settings": {"x": {}}, "devices": {"part": {"type": part, "at": "0 m", field: formula}}}
    outer = {"settings": {"y": {}}, "devices": {"inner": {"type": "inner", "x": "($y)"}}}
    devices = {"outer": {"type": "outer", "at": "90 m", "y": value}}
    return Scenario(scenario(assemblies={"inner": inner, "outer": outer}, devices=devices)).plan()


@pytest.mark.parametrize(("limit", "passes"), [("30 kmph", False), ("40 kmph", True)])
def test_a_speed_limit_in_kmph_is_in_kilometres_an_hour(limit, passes):
    expect = [{"tag": "safety", "measure": "train.top_speed", "max": limit}]
    assert lineside.run(scenario(expect=expect)).passed is passes


def test_a_scenario_in_workshop_spellings_runs():
    result = run(
        duration="1½ S",
        tracks=line({"straight": "300 M", "gradient": "1:400"}, gauge="4' 8 1/2\""),
        trains={"train": car(speed="36 KPH")},
        devices={
            "magnet": {"type": "magnet", "train": "train", "at": "1 m", "height": "2⅜ in", "remanence": "2.1 kG"},
            "reed": {"type": "reed", "at": "58 m", "pull_in": "28 gauss"},
            "cell": {"type": "supply", "voltage": "12 V DC"},
            "load": {"type": "resistor", "resistance": "2,4k"},
        },
        wires={"feed": ["cell.plus", "load.a"], "back": ["load.b", "cell.minus"]},
        actions=[{"do": "wait\u2009½\u2009sec"}],
        expect=[{"tag": "safety", "event": "reed closed", "count": 1, "since": "+100 MS"}],
    )
    assert result.passed
    assert result.readings["load.current"].value == pytest.approx(0.005, rel=1e-3)


@pytest.mark.parametrize(
    ("part", "field", "formula", "value", "expected"),
    [
        ("magnet", "length", "$x + 1/8 in", "2 3/8 in", 0.0635),
        ("magnet", "length", "$x\u2009−\u20094 ft", "4 ft 8.5 in", 0.2159),
        ("magnet", "length", "$x * 9 ms", "60 kmph", 0.15),
        ("magnet", "length", "$x / 2", "H0", 0.00825),
        ("magnet", "length", "$x / 10", "2 M", 0.2),
        ("resistor", "resistance", "$x / 10", "2 M", 2e5),
        ("magnet", "temperature", "$x + 5 delta_degC", "68 F", 298.15),
        ("capacitor", "capacitance", "$x * 2", "68 F", 136),
        ("reed", "pull_in", "$x * 2", "15 AT", 0.003),
        ("reed", "pull_in", "$x * 2", "2 mt", 0.004),
        ("hanging-contact", "mass", "$x / 1000", "2 T", 2),
    ],
)
def test_arithmetic_reads_its_operands_as_the_setting_needs(part, field, formula, value, expected):
    plan = through_assembly(part, field, formula, value)
    assert getattr(plan.devices[0].settings, field) == pytest.approx(expected)
    assert plan.warnings == ()


def test_arithmetic_passes_on_refusals_and_doubts_from_where_the_value_was_written():
    with pytest.raises(lineside.InputError, match=r"devices\.outer\.y: '2 mt' could be metric tons"):
        through_assembly("hanging-contact", "mass", "$x * 2", "2 mt")
    for _ in range(2):
        [warning] = through_assembly("hanging-contact", "mass", "$x / 1000", "2 tons").warnings
        assert "devices.outer.y: '2 tons' was taken as US short tons" in warning
    assert through_assembly("hanging-contact", "mass", "$x + 234 g", "1 kg").warnings == ()


def test_doubts_reach_every_case_on_every_run_with_their_lines(tmp_path):
    path = write(
        tmp_path / "a.yaml",
        duration="50 ms",
        tracks=line(),
        trains={"train": car(mass="40 tons")},
        devices={"lamp": {"type": "lamp"}},
        actions=[{"at": "1.000 ms", "do": "wait 2.000 ms"}],
        faults=["lamp:open@3.000 ms"],
        expect=[{"tag": "safety", "measure": "train.top_speed", "max": "4.000 km/h"}],
        cases={"one": {}, "two": {}},
    )
    lines = path.read_text(encoding="utf-8").splitlines()
    for case in [*lineside.run(path).cases, *lineside.run(path, settings={"lamp.power": "5.000 W"}).cases]:
        for text in ("40 tons", "1.000 ms", "2.000 ms", "3.000 ms", "4.000 km/h"):
            [warning] = [warning for warning in case.warnings if f"'{text}'" in warning]
            number = next(n for n, written in enumerate(lines, 1) if text in written)
            assert warning.startswith(f"{path}:{number}: ")
    assert any(warning.startswith("--set lamp.power=5.000 W: the point") for warning in case.warnings)


def test_a_doubt_in_one_cases_settings_stays_in_that_case():
    cases = {"heavy": {"set": {"train.mass": "40 tons"}}, "plain": {}}
    assert [len(case.warnings) for case in lineside.run(scenario(cases=cases)).cases] == [1, 0]


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("simulation.step=1 s", "at most 20 ms."),
        ("simulation.step=1 ns", "at least 1 µs."),
        ("line.gauge=1 mm", "at least 3 mm."),
        ("line.segments.1.gradient=−20 %", "at least -15 %."),
        ("train.axles=9", "at most 4."),
        ("train.bogie_share=0.9", "at most 60 %."),
        ("train.damping=2", "at most 1."),
        ("train.swivel_limit=90 deg", "at most 85.943 deg."),
        ("train.mass=-1 t", "more than 0."),
    ],
)
def test_a_limit_is_given_in_an_everyday_unit(setting, remedy):
    with pytest.raises(lineside.InputError) as refusal:
        Scenario(scenario()).plan(settings=[setting])
    assert refusal.value.remedy == f"Make it {remedy}"


def test_exactly_the_most_includes_are_allowed(tmp_path):
    names = [write_library(tmp_path, number) for number in range(MAX_INCLUDES + 1)]
    assert Scenario(write(tmp_path / "a.yaml", include=names[:-1])).plan().name == "default"
    with pytest.raises(lineside.InputError, match="over 100 included files"):
        Scenario(write(tmp_path / "b.yaml", include=names)).plan()


def write_library(folder, number):
    (folder / f"{number}.yaml").write_text("format: 1\n", encoding="utf-8")
    return f"{number}.yaml"
