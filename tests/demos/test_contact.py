"""The 1931 overhead-contact block."""

import math
from itertools import product

import pytest

from helpers import demo, details, first, line, run, runs, simulate, times, wired
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.trials import run_case
from spice import assert_agrees

LOCOMOTIVE = {"vehicles": ["electric-locomotive"], "driver": "ignore"}


def under(contact, speed=15.0, bar=None, **train):
    devices = {
        "bar": {"type": "roof-bar", "train": "train", "at": "3 m", "height": "4.3 m", **(bar or {})},
        "contact": {"type": "hanging-contact", "at": "100 m", "height": "4.27 m", **contact},
    }
    trains = {"train": {**LOCOMOTIVE, "at": "100 m", "speed": f"{speed} m/s", **train}}
    return run(duration=f"{6 / speed} s", tracks=line(), trains=trains, devices=devices)


@pytest.mark.parametrize(("speed", "length", "overlap"), [(5.5, 3, 0.03), (15, 2, 0.01), (27.8, 4, 0.045)])
def test_the_pulse_lasts_while_the_bar_stands_above_the_shoe(speed, length, overlap):
    result = under({"height": f"{4.3 - overlap} m"}, speed, {"length": f"{length} m"})
    apart = (0.2 * length) ** 2 / 0.12 + 0.03 + 0.1
    touching = 0.6 * length + 2 * math.sqrt(apart**2 - (apart - overlap) ** 2)
    (closed,), (opened,) = runs(result, "contact closed"), runs(result, "contact opened")
    # An arc carries the current for a further millisecond.
    assert opened - closed == pytest.approx(touching + 1e-3 * speed, abs=0.01)


def test_height_offset_and_load_each_lose_the_pulse():
    assert under({"offset": "110 mm"}).measures["contact.pulses"] == 1
    assert under({"offset": "130 mm"}).measures["contact.pulses"] == 0
    assert under({}, load="14 t").measures["contact.pulses"] == 1
    assert under({}, load="17 t").remarks == ["contact hangs 3.34 mm above every roof bar"]


def test_a_contact_hung_too_low_is_struck():
    assert under({"height": "4.245 m"}).passed
    assert details(under({"height": "4.235 m"}), "strike") == ["by bar"]


def standing_at_contact_3(length, *faults):
    """Bar 12 is under the contact from the start."""
    return simulate(
        include=["contact-1931"],
        tracks=line({"straight": "30 km"}),
        trains={"train": {**LOCOMOTIVE, "at": "506.5 m"}},
        devices={
            "block": {"type": "contact-line", "at": "500 m", "sectors": 1, "length": length},
            "gear": {"type": "contact-locomotive", "train": "train", "at": "6.5 m"},
        },
        wires=wired("block.rails gear.rails"),
        faults=[f"block.sector_1.{fault}" for fault in faults],
    )


@pytest.mark.parametrize("length", ["400 m", "3 km", "10 km"])
def test_resistor_28_gives_both_relays_the_same_current(length):
    with standing_at_contact_3(length) as simulation:
        simulation.run()
        near, far = (
            simulation.result().measures[f"block.sector_1.{end}.relay.working_current"] for end in ("near", "far")
        )
        assert near == pytest.approx(far, rel=0.05)
        assert_agrees(simulation, least_live=3)


@pytest.mark.parametrize(
    ("faults", "far_works"),
    [
        (["near.resistor_28:short"], False),
        (["near.earth_8:open"], True),
        (["far.earth_8:open"], True),
        (["far.earth_8:open", "wire_10:open"], False),
    ],
)
def test_faults_on_a_long_sector(faults, far_works):
    with standing_at_contact_3("3 km", *faults) as simulation:
        simulation.run()
        result = simulation.result()
        assert times(result, "block.sector_1.near.relay set")
        assert bool(times(result, "block.sector_1.far.relay set")) == far_works
        assert_agrees(simulation, least_live=2)


def test_a_driver_who_obeys_stops_at_an_alarm_with_no_brakes():
    result = demo(
        "contact-block", "following", second_gear__brakes="false", second__speed="45 km/h", second__at="400 m"
    )
    assert result.passed
    assert not times(result, "second tripped")


def entering_from_both_ends(offset, duration="70 s"):
    """The second train has this much further to go to its end of the sector."""
    settings = [f"second.at={2170 + offset} m", f"simulation.duration={duration}"]
    return run_case(Scenario("contact-limits").plan("both-at-once", settings), shortcuts=True)


# A bar touches for 2.7 m, contacts 4 and 104 lie 50 m inside the sector, and contacts 2 and 102 lie 300 m outside it.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("offset", "warned"),
    [
        (-200, {"first"}),
        (-55, {"first"}),
        (-45, {"first", "second"}),
        (0, set()),
        (5, {"first", "second"}),
        (45, {"first", "second"}),
        (55, {"second"}),
        (295, {"second"}),
    ],
)
def test_trains_that_enter_from_both_ends_collide_unless_both_are_warned(offset, warned):
    result = entering_from_both_ends(offset)
    crashes = times(result, "first collision")
    end = min(crashes, default=math.inf)
    assert {event.source for event in result.events if event.kind == "alarm" and event.t < end} == warned
    assert bool(crashes) == (len(warned) < 2)


def test_a_train_that_comes_an_approach_later_is_kept_out():
    result = entering_from_both_ends(305, "45 s")
    assert first(result, "second stopped").trains["second"].at > 1850
    assert first(result, "second alarm").t < first(result, "block.contact_4 closed").t


def test_a_departure_frees_an_occupied_sector_once_it_cannot_stop_in_110_m():
    def departure(speed):
        return demo("contact-terminus", "departure-refused", train__speed=f"{speed} km/h")

    # A stopping distance grows no faster than the square of the speed, and here nearly as fast.
    limit = 45 * math.sqrt(110 / departure(45).measures["train.stopping_distance"])
    assert departure(0.98 * limit).passed
    assert times(departure(1.03 * limit), "station.throat_1.sector.far.relay reset")


@pytest.mark.slow
def test_a_train_longer_than_the_overlap_is_safe_if_the_follower_stops_short_of_it():
    # Of its 157 m, 100 m stand in sector 1, and contact 112 stops the follower 135 m short of sector 2.
    settings = ["first.vehicles=[locomotive, {vehicle: coach, count: 8}]", "simulation.duration=50 s"]
    result = run_case(Scenario("contact-limits").plan("long-train", settings), shortcuts=True)
    assert times(result, "second stopped")
    assert not details(result, "collision")


def test_every_combination_at_the_terminus():
    """The locomotive stands with bar 13 under contact 112, so alarm 18 shows what a train would meet."""
    settings = ["train.at=806.5 m", "train.speed=0 km/h", "points_71.throw_time=0 s", "points_72.throw_time=0 s"]
    plan = Scenario("contact-terminus").plan("free-track", settings)
    with Simulation(plan) as simulation:
        simulation.run(until=0.05)
        parts = simulation.actors
        occupied = [True, False, False]
        for *wanted, turned_71, turned_72 in product((False, True), repeat=5):
            parts["points_71"].obey("reverse" if turned_71 else "normal", 0)
            parts["points_72"].obey("reverse" if turned_72 else "normal", 0)
            for track in range(3):
                if occupied[track] != wanted[track]:
                    parts[f"station.relay_{45 + 10 * track}"].moved(True)
            occupied, routed = wanted, turned_71 * (1 + turned_72)
            for closed in product((False, True), repeat=3):
                for track in range(3):
                    parts[f"station.switch_{76 + track}"].throw(closed[track])
                simulation.run(until=simulation.time + 0.06)
                assert parts["gear.alarm_18"].armature.up == (occupied[routed] or closed[routed])
                lamps = {51: True, 52: not turned_71, 53: turned_71, 44: routed == 1, 54: routed == 2}
                lamps |= {61 + track: occupied[track] for track in range(3)}
                assert {n: abs(parts[f"station.board_1.lamp_{n}"].current) > 0.1 for n in lamps} == lamps


def test_the_same_assembly_serves_a_through_station():
    throats = [f"station.throat_{end}" for end in (1, 2)]
    result = run(
        duration="45 s",
        include=["contact-1931"],
        tracks=line(),
        trains={"train": {**LOCOMOTIVE, "at": "790 m", "speed": "20 m/s"}},
        devices={
            "station": {"type": "contact-station", "at": "1000 m", "ends": 2, "length": "400 m"},
            "gear": {"type": "contact-locomotive", "train": "train", "at": "6.5 m"},
        },
        wires=wired("station.rails gear.rails", f"station.plus {throats[0]}.to_32 {throats[1]}.to_32"),
        set={"station.throat_1.occupied": "true"},
    )
    assert not times(result, "train alarm")
    order = ["station.relay_55 set", f"{throats[0]}.sector.far.relay reset", f"{throats[1]}.sector.far.relay set"]
    moments = [first(result, name).t for name in (*order, "station.relay_55 reset")]
    assert moments == sorted(moments)
