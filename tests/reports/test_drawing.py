import pytest

from lineside.reports.drawing import dimensioned_figure
from lineside.scenario.loader import Scenario


def length_dimension(plan, about):
    """The side view's label, and the length of its arrow."""
    side = dimensioned_figure(plan, about).axes[1]
    arrow, label = side.texts[-2:]
    return label.get_text(), abs(arrow.xy[0] - arrow.xyann[0])


def test_the_ferrite_is_dimensioned_at_its_fitted_length():
    label, length = length_dimension(Scenario("metro-stop").plan("red"), ["pickup"])
    assert label.endswith(": 89.6 mm")
    assert length == pytest.approx(0.0896)


@pytest.mark.parametrize(
    ("device", "millimetres"),
    [
        ({"type": "magnet", "length": "120 mm", "packs": 3, "tablets": 4}, 120),
        ({"type": "magnet", "diameter": "30 mm"}, 30),
        ({"type": "magnet", "length": "120 mm", "width": "45 mm", "yaw": "90 deg"}, 45),
        ({"type": "electromagnet", "length": "210 mm"}, 210),
        ({"type": "reed", "length": "40 mm", "axis": "along"}, 40),
        ({"type": "knife", "length": "500 mm"}, 500),
        ({"type": "pedal", "length": "400 mm"}, 400),
        ({"type": "casing", "length": "700 mm", "width": "300 mm", "thickness": "300 mm", "pit": True}, 700),
        ({"type": "conductor-rail", "length": "900 mm"}, 900),
        ({"type": "rail-section", "length": "800 mm"}, 800),
    ],
)
def test_a_part_is_dimensioned_at_its_stated_size_however_it_is_drawn(device, millimetres):
    scenario = {
        "format": 1,
        "simulation": {"duration": "1 s"},
        "tracks": {"line": {"segments": [{"straight": "100 m"}]}},
        "devices": {"part": {"at": "50 m", "height": "30 mm", **device}},
    }
    label, length = length_dimension(Scenario(scenario).plan(), ["part"])
    assert label == f"part: {millimetres} mm"
    assert length == pytest.approx(millimetres / 1000)
