"""A reed whose iron gathers the field, against its maker's table and against magpylib."""

import magpylib
import numpy as np
import pytest
from rigs import about, coasting

import lineside
from helpers import line, run, simulate, times
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

SM_1322 = {"type": "reed", "length": "14 mm", "blades": "20 mm", "axis": "along"}
GLASS_RADIUS = 2.25 / 2
BARS = {(4, 1.5): (2.5, 4), (6, 2.5): (6.5, 10), (8, 3): (9.5, 12), (12, 3.5): (13.5, 18), (19, 4): (17, 23)}
"""By length and side, the gaps at 20 AT and at 10 AT that Reed Relays and Electronics India publish. All are in mm."""
RODS = {(4, 2): (3, 5), (7, 3): (7.5, 11), (10, 4): (11.5, 16), (12, 6): (18, 24), (15, 8): (25, 33)}
"""The same by length and diameter. These had no part in the fit."""


def beside(long, side, gap, rod=False, **reed):
    """An N35 magnet lies parallel to the reed, `gap` mm above its glass."""
    size = {"length": f"{long} mm", "width": f"{side} mm", "thickness": f"{side} mm"}
    if rod:
        size = {"diameter": f"{side} mm", "thickness": f"{long} mm"}
    top = f"{GLASS_RADIUS + gap + side:.4f} mm"
    magnet = {"type": "magnet", "at": "1 m", "height": top, "axis": "along", "remanence": "N35", **size}
    reed = {key: value for key, value in (SM_1322 | reed).items() if value}
    with simulate(
        tracks=line({"straight": "2 m"}), devices={"magnet": magnet, "reed": {"at": "1 m", **reed}}
    ) as simulation:
        return simulation.result()


def closes(*arguments, **settings):
    field = beside(*arguments, **settings).readings["reed.peak_field"]
    return field.value > field.needs


@pytest.mark.parametrize(("size", "gaps"), [*BARS.items(), *RODS.items()])
def test_it_closes_at_its_maker_s_gaps(size, gaps):
    for pull_in, gap, within in zip(("20 AT", "10 AT"), gaps, (1, 1.5), strict=True):
        assert closes(*size, gap - within, rod=size in RODS, pull_in=pull_in)
        assert not closes(*size, gap + within, rod=size in RODS, pull_in=pull_in)


def test_without_blades_it_reaches_too_far_and_says_so():
    assert closes(4, 1.5, 4.5, pull_in="20 AT", blades=None)
    for size, gaps in BARS.items():
        for pull_in, gap in zip(("20 AT", "10 AT"), gaps, strict=True):
            (warning,) = beside(*size, gap, pull_in=pull_in, blades=None).warnings
            assert "Give it 'blades'" in warning


def test_a_magnet_that_is_far_off_or_too_weak_gets_no_warning_nor_does_a_point():
    assert closes(60, 30, 100, pull_in="10 AT", blades=None)
    assert beside(60, 30, 100, pull_in="10 AT", blades=None).warnings == []
    assert beside(4, 1.5, 15, pull_in="20 AT", blades=None).warnings == []
    assert beside(4, 1.5, 3, pull_in="20 AT", blades="0 mm").warnings == []


def test_ampere_turns_convert_by_its_length_and_a_field_does_not():
    def needs(**reed):
        return beside(4, 1.5, 10, **reed).readings["reed.peak_field"].needs

    assert (
        needs(pull_in="ordinary") == needs(pull_in="20 AT") == pytest.approx(2 * needs(pull_in="20 AT", blades="40 mm"))
    )
    assert needs(pull_in="2 mT") == needs(pull_in="20 AT", blades=None) == pytest.approx(2e-3)


def test_iron_shorter_than_its_glass_is_refused():
    with pytest.raises(lineside.InputError, match="shorter than the glass"):
        beside(4, 1.5, 3, blades="10 mm")
    assert closes(4, 1.5, 1, blades="10 mm", length=None)


def passing(axis, height, offset, blades, speed=1):
    """A 4 mm cube, whose middle starts 0.1 m short of the reed."""
    cube = dict.fromkeys(("length", "width", "thickness"), "4 mm")
    magnet = {"type": "magnet", "train": "train", "at": "1 m", "height": f"{height + 0.002} m", "offset": f"{offset} m"}
    reed = {"type": "reed", "at": "49.1 m", "axis": axis, "blades": f"{blades} m", "pull_in": "1 mT"}
    devices = {"magnet": magnet | cube | {"remanence": "1.2 T", "axis": axis}, "reed": reed | {"operate_time": "0 s"}}
    timing = {"duration": f"{0.2 / speed} s"}
    return {"format": 1, "simulation": timing, "tracks": line(), "trains": coasting(speed), "devices": devices}


@pytest.mark.parametrize(
    ("axis", "height", "offset", "blades"),
    [
        ("along", 0.005, 0, 0.02),
        ("along", 0.008, 0.002, 0.12),
        ("across", 0.007, 0.006, 0.03),
        ("upright", 0.016, 0, 0.02),
    ],
)
@pytest.mark.parametrize(("speed", "shortcuts"), [(1, False), (20, True)])
def test_a_passing_magnet_closes_it_where_magpylib_s_tapered_mean_says(axis, height, offset, blades, speed, shortcuts):
    index = ["along", "across", "upright"].index(axis)
    way = np.eye(3)[index]
    cube = magpylib.magnet.Cuboid(dimension=[0.004] * 3, polarization=1.2 * way)
    runs, shares = np.linspace(0.02, 0.18, 321), np.linspace(-1, 1, 161)
    centres = np.column_stack((0.1 - runs, np.full(len(runs), -offset), np.full(len(runs), -height)))
    weights = 1 - np.abs(shares)
    field = cube.getB(centres[:, None] + shares[:, None] * blades / 2 * way)[..., index] @ weights / weights.sum()
    result = run_case(Scenario(passing(axis, height, offset, blades, speed)).plan(), shortcuts=shortcuts)
    sizes = np.abs(field)
    first = int(np.argmax(sizes > 1e-3))
    expected = [np.interp(1e-3, sizes[first - 1 : first + 1], runs[first - 1 : first + 1])] if first else []
    assert [speed * time for time in times(result, "reed closed")[:1]] == about(expected, 1e-4)
    assert result.measures["reed.peak_field"] == pytest.approx(sizes.max(), rel=0.01)


def test_its_leads_can_be_struck():
    document = passing("upright", 0.016, 0, 0.04)
    assert times(
        run(duration="0.2 s", **{key: document[key] for key in ("tracks", "trains", "devices")}), "train strike"
    )


def test_the_envelope_shows_the_field_that_the_blades_gather():
    with simulate(recording=True, **passing("across", 0.007, 0, 0.03)) as simulation:
        simulation.run()
        recording = simulation.case_recording()
    envelope = recording.scene.parts["magnet"].appearance.envelope
    below_middle = np.reshape(envelope.sheet[0], (len(envelope.along), -1))[len(envelope.along) // 2]
    drawn = 1.2 * abs(np.interp(0.005, envelope.up, below_middle))
    assert drawn == pytest.approx(recording.result.measures["reed.peak_field"], rel=0.02)
