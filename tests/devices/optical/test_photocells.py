import math

import pytest
from effects import shows
from rigs import about, coasting, script, trial

from helpers import line, run, simulate, times, wired
from lineside import InputError

HIGH = {"at": "100 m", "height": "20 m"}
"""Well clear of the rails."""
CELLS = ["photoresistor", "selenium-cell"]
FEED = wired("supply.plus lamp.a", "lamp.b supply.minus")


def bench(devices, duration="0.02 s", **blocks):
    return run(duration=duration, tracks=line(), devices=devices, **blocks)


def lit_by(lamp, cell=(), devices=(), **blocks):
    """A 500 cd lamp shines to the left, and a cell looks to the right."""
    pair = {
        "lamp": {"type": "spotlight", **HIGH, **lamp},
        "cell": {"type": "selenium-cell", **HIGH, **dict(cell)},
        "supply": {"type": "supply", "voltage": "24 V", "resistance": "0 ohm"},
    }
    return bench(pair | dict(devices), **{"wires": FEED, **blocks})


def lux(*arguments, **options):
    return lit_by(*arguments, **options).measures["cell.peak_light"]


def plate(length, width, **mounting):
    return {"type": "casing", "length": f"{length} m", "width": f"{width} m", "thickness": "0.1 mm", **mounting}


@shows(CELLS, measures=["peak_light", "least_resistance", "greatest_resistance"])
def test_a_lamp_lights_it_by_the_inverse_square(kind):
    settings = {"type": kind, "aim": "right", "room_light": "0 lx", "lit_resistance": "2 kohm", "gamma": 0.7}
    result = lit_by({"offset": "-2 m"}, {**settings, "dark_resistance": "1 Mohm"})
    assert result.measures["cell.peak_light"] == pytest.approx(500 / 2**2, rel=0.002)
    ohms = 1 / (1e-6 + (5e-4 - 1e-6) * (125 / 300) ** 0.7)
    assert result.measures["cell.least_resistance"] == pytest.approx(ohms, rel=0.002)
    assert result.measures["cell.greatest_resistance"] == pytest.approx(ohms, rel=0.002)


def test_aim_and_spread_count_at_both_ends():
    square = lux({"offset": "-2 m"})
    assert lux({"offset": "-2 m", "yaw": "15 deg"}) == pytest.approx(square / 2, rel=0.002)
    share = (math.cos(math.radians(20)) - math.cos(math.radians(30))) / (1 - math.cos(math.radians(30)))
    assert lux({"offset": "-2 m"}, {"roll": "20 deg"}) == pytest.approx(square * share, rel=0.002)
    assert lux({"offset": "-2 m", "aim": "right"}) == lux({"offset": "-2 m"}, {"aim": "left"}) == 0


@pytest.mark.parametrize(("top", "share"), [("19.9 m", 1), ("20 m", 0.5), ("20.1 m", 0)])
def test_a_wall_between_them_takes_its_share(top, share):
    wall = plate(1, 0.001, at="100 m", offset="-1 m", height=top, thickness="1 m")
    assert lux({"offset": "-2 m"}, devices={"wall": wall}) == pytest.approx(125 * share, rel=0.002)


def test_lamps_and_daylight_add():
    second = {"type": "spotlight", **HIGH, "offset": "-1 m", "at": "100.2 m", "yaw": f"{math.atan(0.2)} rad"}
    wires = wired("supply.plus lamp.a second.a", "lamp.b second.b supply.minus")
    both = lux({"offset": "-2 m"}, {"view": "90 deg"}, {"second": second}, wires=wires)
    assert both == pytest.approx(125 + 500 / 1.04**1.5, rel=0.005)
    assert lux({"offset": "-20 m"}, {"room_light": "40 lx"}) == pytest.approx(41.25, rel=0.002)


@pytest.mark.parametrize("carried", ["cell", "lamp"])
@pytest.mark.parametrize(("speed", "spread"), [(5, 10), (90, 10), (90, 0.5)])
def test_a_flash_begins_and_ends_where_the_closed_form_says(carried, speed, spread):
    """They pass 1 m apart, 2 m after the start. The narrow flash lasts a fortieth of a step."""
    places = {
        "lamp": {"offset": "2 m", "spread": f"{spread} deg", "diameter": "5 mm"},
        "cell": {"offset": "3 m", "view": "90 deg", "diameter": "1 mm"},
    }
    for name, place in places.items():
        place |= {"height": "1 m"} | ({"train": "train", "at": "1 m"} if name == carried else {"at": "51 m"})
    result = lit_by(places["lamp"], places["cell"], trains=coasting(speed), duration=f"{3 / speed} s")

    def reach(level):
        angle = 0.0
        for _ in range(30):
            angle = math.radians(spread) * math.sqrt(math.log2(500 * math.cos(angle) ** 3 / level))
        return math.tan(angle)

    edges = [speed * time - 2 for time in times(result, "cell lit") + times(result, "cell dark")]
    assert edges == pytest.approx([-reach(0.55 * 300), reach(0.45 * 300)], rel=0.006)
    assert result.measures["cell.peak_light"] == pytest.approx(500, rel=0.006)


@pytest.mark.parametrize("half_width", [0.3, 1.0, 3.0])
def test_a_long_roof_hides_the_room_by_its_view_factor(half_width):
    roof = plate(190, 2 * half_width, at="100 m", height="21 m")
    result = bench({"cell": {"type": "photoresistor", **HIGH, "view": "90 deg"}, "roof": roof})
    assert result.measures["cell.peak_light"] / 300 == about(1 - half_width / math.hypot(1, half_width), 0.012)


def test_it_gets_no_light_from_the_sleepers_and_is_warned_of_below_them():
    def placed(**mounting):
        return bench({"cell": {"type": "photoresistor", "at": "100 m", **mounting}})

    assert placed(height="10 mm", aim="down").measures["cell.peak_light"] == 0
    sunk = placed(height="-200 mm")
    assert (sunk.measures["cell.peak_light"], sunk.warnings) == (300, [])
    assert any("below the ballast" in text for text in placed(height="-2 m").warnings)


def test_absurd_light_is_warned_of():
    result = bench({"cell": {"type": "photoresistor", **HIGH, "gamma": 1.5}}, actions=script({0: "cell dim 1e300 lx"}))
    assert any("times its rated light" in text for text in result.warnings)


def test_a_surface_flush_with_its_face_hides_nothing():
    result = bench({"cell": {"type": "photoresistor", **HIGH}, "platform": plate(2, 2, **HIGH)})
    assert result.measures["cell.least_resistance"] == pytest.approx(2000)


@pytest.mark.parametrize("speed", [2, 70])
def test_it_sees_through_a_slit_that_passes_within_a_step(speed):
    """Two plates, 1 mm above a cell 1 mm wide, leave 10 mm between them."""
    place = {"train": "train", "offset": "3 m", "height": "1.0011 m"}
    devices = {
        "cell": {"type": "photoresistor", "at": "48.9 m", "offset": "3 m", "height": "1 m", "diameter": "1 mm"},
        "first": plate(2, 1, at="0.5 m", **place),
        "second": plate(6, 1, at="4.51 m", **place),
    }
    result = bench(devices, duration=f"{max(0.6 / speed, 0.02)} s", trains=coasting(speed))
    edges = [speed * time for time in times(result, "cell lit") + times(result, "cell dark")]
    # An edge's shadow is 4 mm wide, and it changes state a twentieth of the light past half way.
    assert edges == about([0.4, 0.41], 0.004 / 20)


@pytest.mark.slow
@shows(CELLS, events=["lit", "dark"])
def test_it_follows_a_switched_lamp_with_its_own_lags(kind):
    cell = {"type": kind, **HIGH, "aim": "right", "room_light": "0 lx", "rated_light": "125 lx", "response": "20 ms"}
    devices = {
        "lamp": {"type": "spotlight", **HIGH, "offset": "-2 m"},
        "cell": cell | {"lag": "50 ms", "lit_resistance": "100 ohm", "dark_resistance": "1000 Mohm"},
        "cell_supply": {"type": "supply", "voltage": "1 V", "resistance": "0 ohm"},
        "meter": {"type": "relay", "resistance": "1 mohm", "inductance": "1 uH", "pick_up": "5 mA", "drop_out": "1 mA"}
        | {"operate_time": "0.01 ms", "release_time": "0.01 ms"},
    }
    nets = ["cell_supply.plus cell.a", "cell.b meter.a", "meter.b cell_supply.minus"]
    result = trial(devices, fed=[0.013, 0.213], feeds="lamp.a lamp.b", load=0.021, nets=nets, duration="0.4 s")
    assert times(result, "cell lit") + times(result, "cell dark") == about([0.013, 0.213])
    # Half a stair of 3 % is so long at each of these levels.
    assert times(result, "meter picked-up") == about([0.013 + 0.02 * math.log(2)], 0.02 * 0.02 + 1e-3)
    assert times(result, "meter dropped") == about([0.213 + 0.05 * math.log(10)], 0.02 * 0.05 + 1e-3)


@shows("photoresistor", commands=["dim"])
@pytest.mark.parametrize("first", ["300 lx", "0 lx"])
def test_the_room_can_be_dimmed_and_lit(first):
    devices = {"cell": {"type": "photoresistor", **HIGH, "room_light": first, "gamma": 1}}
    result = bench(devices, "3 s", actions=script({0.5: "cell dim", 1.5: "cell dim 600 lx"}))
    assert times(result, "cell lit") == about([1.5])
    assert result.measures["cell.greatest_resistance"] == pytest.approx(1e6, rel=1e-3)
    assert result.measures["cell.least_resistance"] == pytest.approx(1e3, rel=2e-3)


@shows(CELLS, faults=["open", "short", "dirty"])
def test_a_cells_faults(kind):
    def amperes(*faults):
        cell = {"type": kind, **HIGH, "room_light": "300 lx", "gamma": 1, "lit_resistance": "75 ohm"}
        return trial({"part": cell}, fed=[0], faults=faults, duration="0.02 s").measures["load.current"]

    assert amperes() == pytest.approx(24 / 100)
    assert amperes("part:dirty") == pytest.approx(24 / (25 + 75 / 0.3), rel=1e-3)
    assert amperes("part:open") == about(0)
    assert amperes("part:short", "part:open") == pytest.approx(24 / 25.02)


@pytest.mark.slow
def test_a_knife_shades_it_at_the_same_instant_whatever_the_step():
    """Nothing else moves, so the cell sleeps until the knife sets off."""

    def shaded(step):
        knife = {"type": "knife", "at": "100 m", "offset": "-1 m", "height": "20.06 m", "fall_time": "12 ms"}
        devices = {"knife": knife | {"rise_time": "0.2 s"}, "key": {"type": "switch"}}
        result = lit_by(
            {"offset": "-1.2 m", "diameter": "20 mm"},
            {"diameter": "20 mm"},
            devices,
            wires=wired("supply.plus lamp.a key.com", "key.no knife.a", "lamp.b knife.b supply.minus"),
            actions=script({0.5003: "key close", 1: "key open"}),
            simulation={"step": step},
            duration="1.5 s",
        )
        return times(result, "cell lit") + times(result, "cell dark")

    fine = shaded("1 ms")
    assert len(fine) == 2
    assert shaded("20 ms") == about(fine)


def test_a_cell_that_no_train_is_near_lets_time_be_skipped():
    with simulate(tracks=line(), devices={"cell": {"type": "photoresistor", **HIGH}}, duration="100 s") as simulation:
        steps = 0
        while not simulation.finished:
            simulation.step(until=100)
            steps += 1
    assert steps < 100


@shows("spotlight", events=["lit", "dark"], measures=["output"])
def test_a_spotlight_gives_light_by_its_voltage():
    result = trial({"part": {"type": "spotlight", **HIGH}}, fed=[0.1, 0.2, 0.3], load=4)
    assert times(result, "part lit") + times(result, "part dark") == about([0.1, 0.3, 0.2])
    assert result.measures["part.output"] == pytest.approx((48 / 52) ** 3.4, rel=1e-4)


@shows("spotlight", faults=["open", "short"])
def test_a_spotlights_faults():
    for mode, amperes in (("open", 0), ("short", 24 / 4.02)):
        result = trial({"part": {"type": "spotlight", **HIGH}}, fed=[0], load=4, faults=[f"part:{mode}@0.1 s"])
        assert times(result, "part dark") == about([0.1])
        assert result.measures["load.current"] == about(amperes)


def test_an_overrun_spotlight_is_warned_of():
    assert any("burn it out" in text for text in lit_by({"offset": "-2 m", "voltage": "12 V"}).warnings)


def test_a_cell_that_conducts_better_in_the_dark_is_refused():
    with pytest.raises(InputError, match=r"devices\.cell\.lit_resistance: is not below dark_resistance"):
        bench({"cell": {"type": "photoresistor", **HIGH, "lit_resistance": "2 Mohm"}})
