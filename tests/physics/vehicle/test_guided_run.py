"""A study guides a motored car out of Bullet only where that gives the plain run's answer."""

import pytest

import lineside
from lineside.devices.registry import PARTS
from lineside.physics.engine import Engine
from lineside.scenario.loader import Scenario
from lineside.studies.trials import run_case

CURVE = {"angle": "180 deg", "radius": "360 mm"}
STRAIGHT = {"straight": "700 mm"}
LOCOMOTIVE = {"vehicles": ["h0-locomotive"], "at": "650 mm", "driver": "scripted"}


def layout(duration="1 s", voltage="12 V", segments=(STRAIGHT, CURVE, STRAIGHT), devices=(), trains=(), **loco):
    """A locomotive that sets off 50 mm before a curve."""
    return {
        "format": 1,
        "include": ["model-1968"],
        "simulation": {"duration": duration},
        "tracks": {"line": {"gauge": "H0", "segments": list(segments)}},
        "trains": {"loco": LOCOMOTIVE | loco, **dict(trains)},
        "devices": {
            "supply": {"type": "supply", "voltage": voltage, "resistance": "0.5 ohm"},
            "live": {"type": "fed-rail", "track": "line", "at": "0 m"},
            "common": {"type": "fed-rail", "track": "line", "at": "0 m", "conductor": "left"},
            "drive": {"type": "model-drive", "train": "loco", "at": "57 mm"},
            **dict(devices),
        },
        "wires": {"plus": ["supply.plus", "live.a"], "minus": ["supply.minus", "common.a"]},
    }


def study(document, **options):
    """The result with shortcuts, and for each start that it took, whether the locomotive was guided."""
    started = []
    result = run_case(Scenario(document).plan(), shortcuts=True, prepare=started.append, **options)
    return result, [simulation.site.trains["loco"].guided_run is not None for simulation in started]


def plain(document):
    return run_case(Scenario(document).plan(), shortcuts=False)


def kinds(result):
    return [event.kind for event in result.events]


def post(offset):
    return {"post": {"type": "signal", "at": "780 mm", "offset": offset}}


@pytest.mark.parametrize("voltage", ["6 V", "12 V", "18 V"])
def test_a_curve_is_as_long_as_in_bullet_whether_the_car_cuts_it_or_runs_wide(voltage):
    document = layout("2.2 s", voltage)
    (quick, starts), full = study(document), plain(document)
    assert starts == [True]
    position, distance = (full.measures[f"loco.{name}"] for name in ("position", "distance"))
    along_the_centre_line = 0.65 + distance
    assert abs(quick.measures["loco.position"] - position) < abs(along_the_centre_line - position) / 2


def test_bullet_is_never_stepped_and_a_steady_speed_takes_few_steps(monkeypatch):
    monkeypatch.setattr(Engine, "step", lambda *_: pytest.fail("Bullet was stepped"))
    ends = []

    def count(simulation):
        advance = simulation._advance

        def counted(end, step):
            ends.append(end)
            advance(end, step)

        simulation._advance = counted

    run_case(Scenario(layout("5 s")).plan(), shortcuts=True, prepare=count)
    in_a_plain_second = 300
    assert 0 < sum(end > 4 for end in ends) < in_a_plain_second / 5


def test_wheels_spin_for_as_long_as_in_bullet():
    document = layout("0.4 s", adhesion=0.05)
    (quick, starts), full = study(document), plain(document)
    assert starts == [True]
    assert quick.measures["loco.final_speed"] == pytest.approx(0.05 * 9.81 * 0.4, rel=0.05)
    assert quick.measures["loco.distance"] == pytest.approx(full.measures["loco.distance"], rel=1e-3)


def test_it_coasts_as_far_on_a_dead_rail_that_it_meets_at_a_steady_speed():
    document = layout("2.2 s", devices={"dead": {"type": "fed-rail", "at": "900 mm", "length": "200 mm"}})
    (quick, starts), full = study(document), plain(document)
    assert starts == [True]
    assert kinds(quick) == kinds(full) == ["started", "occupied", "stopped"]
    assert [event.t for event in quick.events] == pytest.approx([event.t for event in full.events], abs=5e-4)
    assert quick.measures["loco.position"] == pytest.approx(full.measures["loco.position"], abs=1e-4)


NEVER_GUIDED = {
    "a gradient": {"segments": [STRAIGHT, CURVE | {"gradient": "2 %"}]},
    "a curve that it only just fits": {"segments": [STRAIGHT, CURVE | {"radius": "120 mm"}]},
    "coupled cars": {"vehicles": ["h0-locomotive", "h0-wagon"]},
    "another train of coupled cars": {"trains": {"rake": LOCOMOTIVE | {"vehicles": ["h0-wagon"] * 2, "at": "2 m"}}},
    "a beam": {"devices": {"beam": {"type": "beam", "at": "2 m", "height": "25 mm", "gap": "90 mm"}}},
    "a reed": {"devices": {"reed": {"type": "reed", "at": "2 m", "height": "-5 mm", "length": "14 mm"}}},
    "a magnet on the car": {
        "devices": {
            "magnet": {"type": "magnet", "train": "loco", "at": "57 mm", "height": "6 mm"}
            | {"diameter": "4 mm", "thickness": "2 mm", "remanence": "N42"}
        }
    },
}


@pytest.mark.parametrize("case", NEVER_GUIDED)
def test_it_is_never_guided_with(case):
    assert study(layout("0.02 s", **NEVER_GUIDED[case]))[1] == [False]


def test_it_is_never_guided_on_rough_track_or_towards_points():
    rough, branching = layout("0.02 s"), layout("0.02 s", track="line")
    rough["tracks"]["line"]["quality"] = "erri-high"
    branching["devices"]["points"] = {"type": "points", "track": "line", "at": "2 m"}
    branching["tracks"]["siding"] = {"gauge": "H0", "leaves": "points", "segments": [CURVE]}
    assert study(rough)[1] == study(branching)[1] == [False]


@pytest.mark.parametrize("measure", ["spring_travel", "clearance"])
def test_it_is_never_guided_if_its_ride_is_asked_for(measure):
    assert study(layout("0.02 s", devices=post("40 mm")), wanted=[f"loco.{measure}"])[1] == [False]


GIVEN_UP = {
    "too fast for the curve": ({"voltage": "60 V", "duration": "0.8 s"}, "derailed"),
    "a wagon in the way": ({"trains": {"wagon": LOCOMOTIVE | {"vehicles": ["h0-wagon"], "at": "940 mm"}}}, "collision"),
    "a buffer stop": ({"devices": {"stop": {"type": "buffer-stop", "at": "850 mm"}}}, "collision"),
    "the end of the track": ({"segments": [STRAIGHT], "duration": "0.5 s"}, "derailed"),
    "a post in the way": ({"devices": post("10 mm")}, "strike"),
    "grip enough to rear up": ({"adhesion": 1.0, "voltage": "20 V", "duration": "0.1 s"}, "started"),
}


@pytest.mark.parametrize("case", GIVEN_UP)
def test_it_is_run_again_in_bullet_with(case):
    changes, event = GIVEN_UP[case]
    result, starts = study(layout(**changes))
    assert starts == [True, False]
    assert event in kinds(result)


def test_a_post_that_only_the_cars_lean_could_strike_is_left_to_bullet():
    clearance = plain(layout(devices=post("-40 mm"))).measures["loco.clearance"]
    assert study(layout(devices=post("-40 mm")))[1] == [True]
    result, starts = study(layout(devices=post(f"{clearance - 0.04 - 0.001} m")))
    assert starts == [True, False]
    assert "strike" not in kinds(result)


@pytest.mark.parametrize(("restart", "starts"), [("0.8 s", [True, False]), ("1.8 s", [True])])
def test_a_start_so_soon_after_a_stop_that_its_springs_may_be_ringing_is_left_to_bullet(restart, starts):
    document = layout("2 s", devices={"feed": {"type": "switch", "closed": True}})
    document["wires"] |= {"plus": ["supply.plus", "feed.com"], "fed": ["feed.no", "live.a"]}
    document["actions"] = [{"at": at, "do": "feed toggle"} for at in ("0.2 s", restart)]
    result, taken = study(document)
    assert (kinds(result).count("started"), taken) == (2, starts)


def test_a_long_run_on_curves_is_left_to_bullet_before_its_timing_could_drift():
    class StartedAgainError(Exception):
        pass

    def only_once(simulation):
        if started:
            raise StartedAgainError
        started.append(simulation)

    started = []
    document = layout("100 s", segments=[CURVE, CURVE])
    document["tracks"]["line"]["closed"] = True
    with pytest.raises(StartedAgainError):
        run_case(Scenario(document).plan(), shortcuts=True, prepare=only_once)
    assert started[0].time == pytest.approx(42, abs=1)


def test_a_users_device_that_says_nothing_is_given_every_step(monkeypatch):
    asked = []

    class Silent(lineside.Device):
        kind = "own"

        def steady_until(self, now):
            asked.append(now)
            return super().steady_until(now)

    monkeypatch.setitem(PARTS, "own", None)
    lineside.register_device(Silent)
    document = layout("2 s", devices={"own": {"type": Silent.kind}})
    assert study(document)[1] == [True]
    assert asked[-1] - asked[-2] == pytest.approx(0.01)
