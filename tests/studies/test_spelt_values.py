"""A study reads its values as the setting that it varies would."""

import pytest

from helpers import car, cli, line, write
from lineside import InputError
from lineside.scenario.loader import Scenario
from lineside.studies.study import Study
from lineside.studies.tolerance import Tolerance
from lineside.studies.variables import Range
from lineside.world.schema.document import Text


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    magnet = {"type": "magnet", "track": "line", "at": "9 m", "length": "2 3/8 in", "temperature": "68 F"}
    return write(
        tmp_path_factory.mktemp("spelt") / "a.yaml",
        duration="50 ms",
        tracks={**line(), "model": {"gauge": "00", "segments": [{"straight": "1 m"}]}},
        trains={"train": car(mass="40 T", track="line")},
        devices={"magnet": magnet, "load": {"type": "resistor", "resistance": "1k"}},
    )


@pytest.fixture(scope="module")
def study(path):
    with Study(Scenario(path), workers=1) as opened:
        yield opened


@pytest.mark.parametrize(
    ("argument", "values", "steps"),
    [
        ("train.speed=36..72 kmph", [10, 20], None),
        ("train.mass=30 T..40 T:3", [30000, 40000], 3),
        ("magnet.temperature=–40\u2009F..68\u2009F", [233.15, 293.15], None),
        ("magnet.length=1/8..2 3/8 in", [0.003175, 0.060325], None),
        ("magnet.length=1'2\",1'3\"", [0.3556, 0.381], None),
        ("magnet.remanence=2 kG..13 kG", [0.2, 1.3], None),
        ("load.resistance=4,7k..1 M", [4700, 1e6], None),
        ("line.segments.1.gradient=1:200..1:50", [0.005, 0.02], None),
        ("line.segments.1.gradient=-1:50..1:50:5", [-0.02, 0.02], 5),
        ("line.gauge=1000 MM..4 ft 8.5 in", [1, 1.4351], None),
    ],
)
def test_a_range_takes_every_spelling(study, argument, values, steps):
    parsed = Range.parse(study, argument)
    assert (parsed.values, parsed.steps, parsed.doubts(study, varied=())) == (pytest.approx(values), steps, [])


@pytest.mark.parametrize(
    ("argument", "said"),
    [("train.mass=30..40 mt", "metric tons"), ("train.speed=1..9 m/h", "mph"), ("train.damping=1:4..1:2", "4 or 1/4")],
)
def test_an_ambiguous_range_is_refused_with_the_choices(study, argument, said):
    with pytest.raises(InputError, match=f"^--vary {argument}: .*{said}"):
        Range.parse(study, argument)


def test_a_doubtful_range_warns_but_the_studys_own_values_do_not(study):
    assert "short tons" in Range.parse(study, "train.mass=30..40 tons").doubts(study, varied=())[0]
    variable = Range.parse(study, "magnet.length=1..9 mm").variable
    plan = study.plan("default", [variable.setting(0.003125)])
    assert (plan.devices[0].settings.length, plan.warnings) == (pytest.approx(0.003125), ())


@pytest.mark.parametrize(
    ("key", "text", "top"),
    [
        ("magnet.temperature", "± 9 F", 298.15),
        ("magnet.length", "+/−\u20091 1/8 in", 0.0889),
        ("train.mass", "± 2 T", 42000),
        ("model.gauge", "± 0.1 mm", 0.0166),
    ],
)
def test_a_tolerance_is_a_difference_in_any_spelling(study, key, text, top):
    assert Tolerance(study, Text(key), Text(text)).value("default", 1) == pytest.approx(top)


def test_a_doubtful_tolerance_warns(study):
    [doubt] = Tolerance(study, Text("train.mass"), Text("± 2 tons")).doubts
    assert "short tons" in doubt


def test_a_doubtful_option_warns_on_standard_error(path):
    assert "Warning: --at 1.000 ms: the point" in cli("netlist", path, "--at", "1.000 ms").stderr
