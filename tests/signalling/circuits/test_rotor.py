"""A motor and its circuit, against their equations integrated directly."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from helpers import NO_RESISTANCE, first, line, run, simulate, times, wired

FRICTION, OHMS = 0.12, 18


def constants(scale=87, inertia=2e-7):
    """Volts for each m/s, and the inertia in farads."""
    gearing = 24 * scale / 0.52
    return 0.008 * gearing, (0.3 * 1.08 + inertia * gearing**2) / (0.008 * gearing) ** 2


def model(across=None, *, scale="H0", supply=None, closes=None, opens=0.6, motor=None, **blocks):
    devices = {
        "supply": {"type": "supply", "voltage": "12 V", **(supply or {})},
        "key": {"type": "switch", "closed": not closes},
        "motor": {"type": "motor", "train": "loco", **(motor or {})},
    }
    nets = ["supply.plus key.com", "key.no motor.a", "motor.b supply.minus"]
    if across:
        devices["part"] = across
        nets[1:] = f"{nets[1]} part.a", f"{nets[2]} part.b"
    steps = {"key close": closes, "key open": opens}
    return {
        "tracks": line({"straight": "9 m"}, gauge=scale),
        "vehicles": {"model": {"like": "pattern-locomotive", "scale": scale, "mass": "300 g"}},
        "trains": {"loco": {"vehicles": "model", "at": "1 m", "driver": "scripted", "adhesion": 1, **NO_RESISTANCE}},
        "devices": devices,
        "wires": wired(*nets),
        "actions": [{"at": f"{time} s", "do": step} for step, time in steps.items() if time],
        **blocks,
    }


def capacitor(farads):
    return {"type": "capacitor", "capacitance": f"{farads} F"}


def coasted(result):
    cut = first(result, "key opened").trains["loco"]
    return cut.speed, result.measures["loco.distance"] - cut.distance


@pytest.mark.parametrize(
    ("farads", "step", "scale"),
    [(1e-9, 10, "H0"), (1e-7, 10, "H0"), (1e-7, 1.3, "N"), (1e-4, 20, "G"), (4.7e-3, 10, "H0"), (2.0, 10, "H0")],
)
def test_a_capacitor_across_a_motor_gives_it_just_its_charge(farads, step, scale):
    result = run(**model(capacitor(farads), scale=scale, duration="1.4 s", simulation={"step": f"{step} ms"}))
    constant, inertia = constants({"H0": 87, "N": 160, "G": 22.5}[scale])

    def rates(time, state):
        emf, volts, _ = state
        through = (volts - emf) / (OHMS + 0.1)
        return (through - FRICTION) / inertia, -through / farads, emf / constant

    def stopped(time, state):
        return state[0]

    stopped.terminal = True
    emf = (12 - FRICTION * 18.07) * (1 - math.exp(-0.6 / (18.07 * inertia)))
    direct = solve_ivp(rates, (0, 0.8), (emf, 11.99, 0), "Radau", events=stopped, rtol=1e-6, atol=1e-8)
    assert coasted(result) == pytest.approx((emf / constant, direct.y[2, -1]), rel=0.01)


@pytest.mark.parametrize("inertia", [0, 2e-7])
@pytest.mark.parametrize("part", [{"type": "resistor"}, {"type": "coil", "inductance": "1 mH"}])
def test_a_resistance_across_a_motor_brakes_it(part, inertia):
    """On a quarter of the usual voltage and friction, so that the wheels grip even with no rotor to share the force."""
    friction = FRICTION / 4
    motor = {"inertia": f"{inertia} kg m²", "resistance": "40 ohm"}
    motor |= {"running_current": f"{friction} A", "starting_current": f"{friction} A"}
    blocks = model(part | {"resistance": "30 ohm"}, motor=motor, supply={"voltage": "3 V"}, opens=0.8, duration="1.1 s")
    speed, distance = coasted(run(**blocks))
    constant, farads = constants(inertia=inertia)
    emf = (2.993 - friction * 40.07) * (1 - math.exp(-0.8 / (40.07 * farads)))
    lasts = 70 * farads * math.log(1 + emf / (70 * friction))
    assert speed == pytest.approx(emf / constant, rel=0.01)
    assert distance == pytest.approx(70 * (farads * emf - friction * lasts) / constant, rel=0.01, abs=1e-5)


def test_a_coasting_motor_drives_another_and_no_energy_is_made():
    blocks = model({"type": "motor", "train": "other", "running_current": "0 A", "starting_current": "0 A"}, opens=None)
    blocks["devices"]["key"]["closed"] = False
    blocks["devices"]["motor"] |= {"running_current": "0 A"}
    blocks["trains"]["other"] = blocks["trains"]["loco"] | {"at": "3 m"}
    blocks["trains"]["loco"]["speed"] = "0.3 m/s"
    with simulate(recording=True, **blocks) as simulation:
        simulation.run()
        measures = simulation.result().measures
        moments, currents = simulation.site.traces["motor.current"].between(0, 1)
    speeds = [measures[f"{train}.final_speed"] for train in ("loco", "other")]
    assert speeds == pytest.approx([0.15, 0.15], rel=0.005)
    constant, farads = constants()
    lost = farads * constant**2 * (0.3**2 - speeds[0] ** 2 - speeds[1] ** 2) / 2
    assert np.trapezoid(2 * OHMS * currents**2, moments) == pytest.approx(lost, rel=0.01)


def test_a_slowly_charging_capacitor_starts_a_locomotive_that_has_gone_to_sleep():
    result = run(**model(capacitor(0.2), supply={"resistance": "18 ohm"}, closes=1, opens=None, duration="3.2 s"))
    final = 12 / 36.02
    assert times(result, "loco started") == [pytest.approx(1 - 0.2 * 9.105 * math.log(1 - 0.21 / final), abs=0.02)]


def half_wave(*, averaged, volts=14, **blocks):
    blocks = model(supply={"alternating": True, "voltage": f"{volts} V"}, opens=None, **blocks)
    blocks["devices"] |= {
        "diode": {"type": "diode"},
        "t": {"type": "transistor"},
        "bias": {"type": "resistor", "resistance": "100 ohm"},
    }
    nets = "supply.plus diode.a", "diode.b t.emitter", "t.base bias.a", "t.collector motor.a"
    blocks["wires"] = wired(*nets, "motor.b bias.b supply.minus")
    if not averaged:
        blocks["devices"]["trace"] = capacitor(1e-12)
        blocks["wires"] = wired(*nets[:3], f"{nets[3]} trace.a", "motor.b bias.b supply.minus trace.b")
    return run(**blocks)


def test_averaging_gives_the_run_that_following_the_wave_gives():
    """A picofarad changes nothing, except that its circuit is not averaged."""
    averaged, followed = (half_wave(averaged=choice, duration="2 s") for choice in (True, False))
    assert averaged.measures["loco.distance"] == pytest.approx(followed.measures["loco.distance"], rel=0.01)
    assert not averaged.warnings


def test_averaging_warns_where_the_crests_could_move_a_standing_motor():
    assert "crests could jerk it along" in half_wave(averaged=True, volts=7).warnings[0]


def shaken(volts, frequency, closes, across=None, **blocks):
    supply = {"voltage": f"{volts} V", "alternating": True, "frequency": f"{frequency} Hz"}
    return model(across, supply=supply, closes=closes, opens=None, **{"duration": f"{closes + 0.1} s", **blocks})


def stick_and_slip(volts, frequency, closes, step=1e-5):
    """The motor's back EMF through the 0.1 s after the key closes."""
    _, farads = constants()
    instants, emfs = np.arange(closes + step / 2, closes + 0.1, step), [0.0]
    for supply in math.sqrt(2) * volts * np.sin(math.tau * frequency * instants):
        emf = emfs[-1]
        current = (supply - emf) / 18.07
        if emf or abs(current) > 0.21:
            emf += (current - math.copysign(FRICTION, emf or current)) * step / farads
        emfs.append(emf if emf * emfs[-1] >= 0 else 0.0)
    return np.array(emfs[1:])


@pytest.mark.parametrize(
    ("volts", "frequency", "closes"), [(4, 100, 0.00999), (8, 16.7, 0), (8, 400, 0.00999), (12, 50, 0.40999)]
)
def test_a_motor_that_a_wave_shakes_sticks_and_slips_within_each_cycle(volts, frequency, closes):
    """At the default step. The last train has fallen asleep before its key closes."""
    result = run(**shaken(volts, frequency, closes))
    constant, farads = constants()
    speeds = np.abs(stick_and_slip(volts, frequency, closes)) / constant
    # It breaks away only as a step ends, and until then has its starting friction.
    late_start = (0.21 - FRICTION) * max(1 / (80 * frequency), 1e-4) / farads / constant
    assert result.measures["loco.top_speed"] == pytest.approx(speeds.max(), abs=0.01 * speeds.max() + late_start)
    assert result.measures["loco.distance"] == pytest.approx(0.1 * speeds.mean(), rel=0.02)


def test_a_capacitor_across_a_shaken_motor_carries_no_spike_as_a_step_ends():
    farads, volts = 2e-6, 6
    blocks = shaken(volts, 50, 0.00999, capacitor(farads), simulation={"step": "1 ms"})
    blocks["devices"]["supply"]["resistance"] = "12 ohm"
    with simulate(**blocks) as simulation:
        branch = simulation.actors["part"].branch
        island = simulation.site.circuit.island(branch)
        currents = []
        for millisecond in range(20, 100):
            for offset in (-2e-6, 5e-6):
                simulation.site.clock.at(
                    millisecond / 1000 + offset, lambda: currents.append(island.instant_current(branch))
                )
        simulation.run()
    assert np.abs(np.subtract(currents[1::2], currents[::2])).max() < 0.01 * np.abs(currents).max()


def test_a_wave_that_is_too_quick_for_the_shortest_step_is_warned_of():
    (warning,) = run(**shaken(8, 700, 0.00999, duration="0.3 s")).warnings
    assert "too quick for the step" in warning
    assert not run(**shaken(8, 50, 0.00999, duration="0.3 s")).warnings


@pytest.mark.parametrize("closes", [2.0, 2.003, 2.006, 2.009])
def test_a_sleeping_train_never_starts_before_the_key_that_feeds_it(closes):
    result = run(
        duration="2.1 s",
        tracks=line({"straight": "3 m"}, gauge="H0"),
        trains={"loco": {"vehicles": ["h0-locomotive"], "at": "1 m", "driver": "scripted"}},
        devices={
            "supply": {"type": "supply", "voltage": "12 V"},
            "key": {"type": "switch"},
            "motor": {"type": "motor", "train": "loco"},
        },
        wires=wired("supply.plus key.com", "key.no motor.a", "motor.b supply.minus"),
        actions=[{"at": f"{closes} s", "do": "key close"}],
        expect=[{"tag": "service", "order": ["key closed", "loco started"]}],
    )
    assert result.passed
    assert closes <= result.times("loco", "started")[0] < closes + 0.006
