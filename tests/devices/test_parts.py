import pytest

from helpers import car, line, run, simulate, times, wired
from lineside.devices.registry import PARTS

SOME_VALUE = {
    "resistance": "10 ohm",
    "capacitance": "1 uF",
    "length": "2 m",
    "width": "1 m",
    "thickness": "1 m",
    "unit": "1 mm",
    "locks": "points",
    **dict.fromkeys(("holds", "pulled_by", "worked_by"), "pedal"),
    "pulls": "disc",
    **dict.fromkeys(("green", "red"), "lamp"),
}


@pytest.fixture
def alone(tmp_path):
    """A scenario that holds the part and what any part may need to refer to."""
    (tmp_path / "shape.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n")
    values = SOME_VALUE | {"file": str(tmp_path / "shape.obj")}

    def scenario(kind):
        part = PARTS[kind]
        required = {
            name: values[name] for name, field in part.settings_model.model_fields.items() if field.is_required()
        }
        mounting = {"train": "train"} if part.mounted == "train" else {"track": "line", "at": "100 m"}
        devices = {"points": {"type": "points", "track": "line", "at": "200 m"}} if kind != "points" else {}
        others = {name: {"type": name, "track": "line", "at": "90 m"} for name in ("pedal", "disc", "lamp")}
        return {
            "duration": "0.1 s",
            "tracks": line() | {"branch": {"leaves": next(iter(devices), "part"), "segments": [{"straight": "9 m"}]}},
            "trains": {"train": car(track="line")},
            "devices": devices | others | {"part": {"type": kind, **required, **mounting}},
        }

    return scenario


@pytest.mark.parametrize("kind", PARTS)
def test_a_part_does_all_that_it_declares(alone, kind):
    part = PARTS[kind]
    with simulate(**alone(kind)) as simulation:
        modes = list(simulation.actors["part"].fault_modes())
    assert set(part.faults) <= set(modes)
    assert not part.terminals or {"open", "short"} <= set(modes)
    commands = [{"do": f"part {verb}"} for verb in part.commands]
    result = run(**alone(kind), actions=commands, faults=[f"part:{mode}@0.05 s" for mode in modes])
    assert len(times(result, "part failed")) == len(modes)
    assert {event.kind for event in result.events if event.source == "part"} <= {*part.events, "failed"}
    assert {name.removeprefix("part.") for name in result.measures if name.startswith("part.")} <= set(part.measures)


@pytest.mark.parametrize(("facing", "at", "enters"), [("forward", 60, 60), ("backward", 65, 60)])
def test_wheels_shunt_a_track_circuit(facing, at, enters):
    devices = {
        "supply": {"type": "supply"},
        "feed": {"type": "resistor", "resistance": "47 ohm"},
        "rails": {"type": "rail-section", "at": f"{at} m", "length": "5 m", "facing": facing},
        "relay": {"type": "relay"},
    }
    wires = wired("supply.plus feed.a", "feed.b rails.a relay.a", "supply.minus rails.b relay.b")
    result = run(duration="4 s", tracks=line(), trains={"train": car(speed="10 m/s")}, devices=devices, wires=wires)
    first_axle, last_axle = 50 - 1.65, 50 - 14.85
    # The section is shorter than the gap between the bogies, so it clears under the train, as a real one would.
    assert len(times(result, "relay dropped")) == 2
    assert times(result, "rails occupied")[0] == pytest.approx((enters - first_axle) / 10, abs=2e-5)
    assert times(result, "rails vacated")[-1] == pytest.approx((enters + 5 - last_axle) / 10, abs=2e-5)


def test_a_magnet_weakens_with_heat():
    def peak(temperature):
        devices = {
            "magnet": {"type": "magnet", "at": "1 m", "temperature": temperature},
            "reed": {"type": "reed", "at": "1 m", "height": "35 mm"},
        }
        return run(duration="0.02 s", tracks=line(), devices=devices).measures["reed.peak_field"]

    assert peak("70 °C") == pytest.approx(0.9 * peak("20 °C"))


def test_a_reed_that_starts_in_a_field_starts_closed_and_opens_when_the_field_goes():
    devices = {"magnet": {"type": "magnet", "at": "1 m"}, "reed": {"type": "reed", "at": "1 m", "height": "35 mm"}}
    result = run(tracks=line(), devices=devices, faults=["magnet:missing@0.123 s"])
    assert not times(result, "reed closed")
    assert times(result, "reed opened") == [pytest.approx(0.1231)]


def test_a_cab_has_power_only_through_its_own_controller():
    def moves(cab):
        trains = {"train": car(cab=cab, speed="10 m/s", start_speed="0 m/s")}
        return times(
            run(tracks=line(), trains=trains, devices={"feed": {"type": "traction-control", "train": "train"}}),
            "train started",
        )

    assert not moves("front")
    assert moves("rear")
