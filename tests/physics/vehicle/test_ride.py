"""How a car on coned wheels bounces and sways, against linear theory and closed forms."""

import math

import numpy as np
import pytest

from helpers import line
from linear_ride import Car, G
from riding import AHEAD, HEIGHT, PROBE, Ride, defect

LONG = {"straight": "8 km"}
MANCHESTER = Car(
    body=32000,
    size=(27, 2.9, 3.1),
    spacing=19,
    half_base=1.28,
    rate=860e3,
    damping=0.1705,
    primary=(1220e3, 4e3, 2615),
)


def swing_on_a_sine(wavelength, speed, **train):
    """The amplitude of the probe's rise, in heights of the sine."""
    wave = defect("wave", "level", at="10 m", length="900 m", wavelength=f"{wavelength} m", size="4 mm")
    settled = 3.5
    duration = settled + max(wavelength / speed, 1.0)
    ride = Ride(line(defects=[wave]), duration, probe=PROBE, at="100 m", speed=f"{speed} m/s", **train)
    late = ride.after(settled)
    phase = math.tau * ride.at[late] / wavelength
    basis = np.array([np.cos(phase), np.sin(phase), np.ones_like(phase)]).T
    return math.hypot(*np.linalg.lstsq(basis, ride.rise[late], rcond=None)[0][:2]) / 0.004


SINES = [(5, 100), (12.3, 60), (30, 20)]
MORE_SINES = [(wavelength, speed) for wavelength in (5, 7, 11, 18, 30) for speed in (20, 45, 70, 100)]


@pytest.mark.parametrize(
    ("wavelength", "speed"), SINES + [pytest.param(*s, marks=pytest.mark.slow) for s in MORE_SINES if s not in SINES]
)
def test_rise_on_a_sine_follows_linear_theory(wavelength, speed):
    """The theory leaves out that a pitching body pushes its bogies to and fro."""
    expected = abs(Car().rise(math.tau / wavelength, speed / 3.6, AHEAD))
    assert swing_on_a_sine(wavelength, speed / 3.6) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("wavelength", [4, 15])
def test_rise_on_primary_springs_follows_linear_theory(wavelength):
    expected = abs(MANCHESTER.rise(math.tau / wavelength, 20, 12.9))
    assert swing_on_a_sine(wavelength, 20, vehicles=["manchester-coach"]) == pytest.approx(expected, rel=0.03)


def deviations(ride):
    late = ride.after(5)
    return ride.rise[late].std(), ride.sway[late].std()


@pytest.mark.slow
@pytest.mark.parametrize(("quality", "speed"), [("erri-low", 60), ("erri-high", 90)])
def test_random_track_gives_the_deviations_of_linear_theory(quality, speed):
    """Linear theory has no flanges, so these wheels are given room."""
    ride = Ride(line(LONG, quality=quality), 200, probe=PROBE, speed=f"{speed} km/h", side_play="60 mm")
    rise, sway = Car().deviations(quality, speed / 3.6, AHEAD, HEIGHT)
    assert deviations(ride) == (pytest.approx(rise, rel=0.1), pytest.approx(sway, rel=0.15))


@pytest.mark.slow
@pytest.mark.parametrize("train", [{}, {"primary_rate": "1 MN/m"}])
def test_halving_the_step_keeps_the_deviations(train):
    track = line(quality="erri-high", seed=4)
    steps = ("5 ms", "2.5 ms") if train else ("10 ms", "5 ms")
    whole, half = (deviations(Ride(track, 30, step, probe=PROBE, speed="60 km/h", **train)) for step in steps)
    assert half == pytest.approx(whole, rel=0.03)


def test_a_run_repeats_exactly_and_another_seed_does_not():
    first, again, other = (Ride(line(quality="fra-5", seed=seed), 1, speed="60 km/h") for seed in (1, 1, 2))
    assert (first.position == again.position).all()
    assert abs(first.position - other.position).max() > 1e-3


def natural_frequency(times, values):
    """In Hz, of a damped oscillation: x[n + 2] = a x[n + 1] + b x[n] + c gives its pole."""
    values = values[::10]
    basis = np.array([values[1:-1], values[:-2], np.ones(len(values) - 2)]).T
    a, b, _ = np.linalg.lstsq(basis, values[2:], rcond=None)[0]
    return abs(np.log(np.roots([1, -a, -b])[0])) / (times[10] - times[0]) / math.tau


def test_the_manchester_coach_bounces_and_pitches_as_published():
    dip = defect("dip", "level", at="60 m", length="10 m", size="10 mm")
    ride = Ride(line(defects=[dip]), 5.5, vehicles=["manchester-coach"], speed="25 m/s", driver="scripted")
    free = ride.after(2.2)
    assert natural_frequency(ride.time[free], ride.position[free, 2]) == pytest.approx(1.074, rel=0.02)
    assert natural_frequency(ride.time[free], ride.pitch[free]) == pytest.approx(1.299, rel=0.02)


def roll_flexibility(load=0.0):
    """The body's roll on its springs for each m/s² across it: m h / (2 k − m g h)."""
    car = Car()
    mass, arm = car.body + load, car.arm - load * G / (2 * car.rate)
    return mass * arm / (2 * car.roll_rate - mass * G * arm)


def on_a_canted_curve(speed, turn="left", **train):
    """The body's roll from its bogies, and the acceleration across it that the cant leaves."""
    side = 1 if turn == "left" else -1
    curve = [{"straight": "60 m"}, {"transition": "60 m"}, {"arc": "900 m", "radius": "400 m", "cant": "100 mm"}]
    curve[-1]["turn"] = turn
    ride = Ride(
        line(*curve), 90 / speed + 5 if speed else 3, at="50 m" if speed else "300 m", speed=f"{speed} m/s", **train
    )
    cant = math.asin(0.1 / 1.5)
    # Wheelsets that run outwards lean on their cones.
    lean = np.mean([wheelset.lean for wheelset in ride.car.wheelsets]) - side * cant
    speed = ride.result.measures["train.final_speed"]
    return ride.roll[-1] - lean, side * speed**2 / 400 * math.cos(lean) + G * math.sin(lean)


@pytest.mark.parametrize(("speed", "turn"), [(25, "left"), (21, "right"), (0, "left")])
def test_the_body_rolls_by_its_cant_deficiency(speed, turn):
    roll, deficiency = on_a_canted_curve(speed, turn)
    assert abs(deficiency) > 0.4
    assert roll == pytest.approx(roll_flexibility() * deficiency, rel=0.01)


def test_the_body_does_not_roll_at_balancing_speed():
    roll, _ = on_a_canted_curve(math.sqrt(G * 400 * math.tan(math.asin(0.1 / 1.5))))
    assert abs(roll) < 0.01 * roll_flexibility()


@pytest.mark.parametrize(("cant", "bump_stop"), [(0.05, 0.025), (0.15, 0.01)])
def test_the_body_sways_on_its_lateral_springs_as_far_as_the_bump_stops(cant, bump_stop):
    curve = line({"arc": "500 m", "radius": "3 km", "cant": f"{cant} m"})
    ride = Ride(curve, 1, at="200 m", bump_stop=f"{bump_stop} m")
    force = 22080 / 2 * G * -math.sin(math.asin(-cant / 1.5) + ride.car.wheelsets[0].lean)
    expected = min(force / 320e3, (force + 3200e3 * bump_stop) / 3520e3)
    assert ride.joints["front sway"] == pytest.approx(-expected, rel=0.01)


def test_a_load_off_centre_leans_and_pitches_the_body():
    ride = Ride(line(), 2, speed="10 m/s", load="6 t", load_offset="0.8 m", load_ahead="-3 m")
    car = Car()
    mass, arm = car.body + 6000, car.arm - 6000 * G / (2 * car.rate)
    roll = -6000 * G * 0.8 / (2 * car.roll_rate - mass * G * arm)
    pitch = 6000 * G * 3 / (car.rate * car.spacing**2 / 2 - mass * G * arm)
    assert ride.roll == pytest.approx(roll, rel=0.01)
    assert ride.pitch == pytest.approx(pitch, rel=0.01)
    left, right = np.sum([wheelset.loads for wheelset in ride.car.wheelsets], axis=0)
    assert left + right == pytest.approx(38000 * G, rel=1e-4)
    assert (left - right) * 0.75 == pytest.approx(6000 * G * 0.8 - mass * G * arm * roll, rel=0.01)


@pytest.mark.parametrize(("corner", "end", "side"), [("front-left", 1, 1), ("rear-right", -1, -1)])
def test_a_failed_spring_lets_its_corner_down(corner, end, side):
    ride = Ride(line(), 1, speed="10 m/s", failed_spring=corner, spring_drop="40 mm")
    car = Car()
    lost = car.rate / 2 * 0.04
    assert ride.position[:, 2] == pytest.approx(1.7 - 0.01, abs=2e-4)
    assert ride.pitch == pytest.approx(-end * 0.02 / 11, rel=0.02)
    assert ride.roll == pytest.approx(-side * lost * 1.102 / (2 * car.roll_rate - car.body * G * car.arm), rel=0.01)


def test_a_load_sinks_the_body_on_both_sets_of_springs():
    ride = Ride(line(), 1, speed="10 m/s", load="10 t", primary_rate="1 MN/m")
    assert ride.position[:, 2] == pytest.approx(1.7 - 10e3 * G * (1 / 1.6e6 + 1 / 8e6), abs=2e-5)
