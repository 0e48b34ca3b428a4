"""Prints the speed ratios, each measured side by side in this one run. Exits 1 if any is off its target."""

import gc
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from lineside.physics.engine import bullet as pybullet
from lineside.physics.sensing.mount_paths import MountPath
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation

ROUNDS = 9
METRO = Scenario("metro-stop")


def side_by_side(one: Callable[[], float], other: Callable[[], float]) -> float:
    """In turn, so that a busy machine slows both."""
    return statistics.median(one() / other() for _ in range(ROUNDS))


def seconds(simulation: Simulation) -> float:
    with simulation:
        gc.collect()
        simulation.run()
        return simulation.result().wall_time


def whole_loop() -> float:
    return sum(seconds(Simulation(METRO.plan(case))) for case in METRO.cases)


def service_speed() -> float:
    """Simulated seconds for each real one on rough track, over the same on perfect track."""
    service = Scenario("metro-service")
    alike = ["simulation.step=10 ms", "train.at=4975 m"]

    def speed(scenario: Scenario) -> float:
        runs = [Simulation(scenario.plan(case, alike)) for case in ("red", "green")]
        wall = sum(map(seconds, runs))
        return sum(run.time for run in runs) / wall

    return side_by_side(lambda: speed(service), lambda: speed(METRO))


def service_window() -> float:
    """The seconds that the pickup's window takes across 20 stretches of track, on two cores, from start to exit."""
    options = ["--vary", "pickup.height=1mm..120mm", "--across", "line.seed=1..20", "--workers", "2"]
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "lineside", "window", "metro-service", *options]
        subprocess.run(command, capture_output=True, check=True, env={**os.environ, "XDG_CACHE_HOME": cache})
    return time.perf_counter() - began


def bare_stepping() -> float:
    """The time inside stepSimulation. With no forces the body would fall on its bogies, so the run supplies them."""
    spent = 0.0
    real = pybullet.stepSimulation

    def timed(client: int) -> None:
        nonlocal spent
        began = time.perf_counter()
        real(client)
        spent += time.perf_counter() - began

    pybullet.stepSimulation = timed
    try:
        whole_loop()
    finally:
        pybullet.stepSimulation = real
    return spent


def against_sampling() -> tuple[float, float, float]:
    """How much faster than sampling at 10 kHz, and the error of each in the instant at which reed 12 is pulled."""
    settings = ["simulation.duration=2 s", "pickup.reed_12.operate_time=0 ms"]
    ours = Simulation(METRO.plan("red", settings))
    reed, magnet = ours.actors["pickup.reed_12"], ours.site.field_sources[-1]
    start, level = np.array(MountPath(reed.mount).position()), reed.settings.pull_in
    exact = brentq(lambda t: abs(0.21 * magnet.field(start[None] + (t * 60 / 3.6, 0, 0))[0, 1]) - level, 1.5, 1.536)
    quick = min(seconds(ours), *(seconds(Simulation(METRO.plan("red", settings))) for _ in range(2)))
    our_error = ours.result().times("pickup.reed_12", "closed")[0] - exact

    with Simulation(METRO.plan("red", settings)) as plain:
        train, sources = plain.site.trains["train"], plain.site.field_sources
        reeds = [plain.actors[f"pickup.reed_{number}"].mount for number in (12, 13)]
        began, closed = time.perf_counter(), math.inf
        for step in range(1, 20_001):
            train.drive(1e-4)
            plain.site.engine.step(1e-4)
            train.follow(step * 1e-4)
            # To be fair to sampling, it has no circuits, and asks only the source that is switched on.
            fields = 0.21 * sources[-1].field(np.array([MountPath(mount).position() for mount in reeds]))
            if abs(fields[0, 1]) > level:
                closed = min(closed, step * 1e-4)
        slow = time.perf_counter() - began
    return slow / quick, abs(our_error), abs(closed - exact)


def line(kilometres: int = 2, cars: int = 1, duration: int = 10) -> Simulation:
    """A train with a reed, which meets none of the magnets, beams and pedals that lie along the line."""
    devices = {"reed": {"type": "reed", "train": "train", "height": "35 mm"}}
    for n in range(1, 2 * kilometres):
        kinds = {"magnet": "metro-plate", "beam": "light-post", "pedal": "pedal-box", "signal": "signal"}
        devices |= {
            f"{name}_{n}": {"type": kind, "at": f"{500 * n + 3 * k} m"} for k, (name, kind) in enumerate(kinds.items())
        }
    scenario = {
        "format": 1,
        "include": ["metro-1973", "light-1929", "pedal-1962"],
        "simulation": {"duration": f"{duration} s"},
        "tracks": {"line": {"segments": [{"straight": "1 km"}] * kilometres}},
        "trains": {"train": {"vehicles": [{"vehicle": "metro-car", "count": cars}], "at": "200 m", "speed": "2 m/s"}},
        "devices": devices,
    }
    return Simulation(Scenario(scenario).plan())


def peak_memory(duration: int) -> float:
    """Of Python's own allocations, which is where anything that grew would be. The process's would hide it."""
    tracemalloc.start()
    try:
        seconds(line(duration=duration))
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main() -> int:
    for case in METRO.cases:
        runs = [Simulation(METRO.plan(case)) for _ in range(3)]
        wall = statistics.median(map(seconds, runs))
        print(f"metro-stop, {case}: {runs[0].time / wall:.0f} times real time")
    seconds(line())
    faster, our_error, its_error = against_sampling()
    print(f"Error in a reed's closing: {our_error * 1e6:.1f} µs, and {its_error * 1e6:.1f} µs by sampling at 10 kHz")
    rows = [
        (
            "Whole loop against bare stepSimulation",
            side_by_side(whole_loop, bare_stepping),
            "at most",
            2,
        ),
        ("Sampling at 10 kHz against this", faster, "at least", 25),
        (
            "Ten times the track and idle devices",
            side_by_side(lambda: seconds(line(20)), lambda: seconds(line())),
            "at most",
            1.2,
        ),
        ("Ten times the cars", side_by_side(lambda: seconds(line(cars=10)), lambda: seconds(line())), "at most", 12),
        ("Ten times the duration, in memory", peak_memory(100) / peak_memory(10), "at most", 1.2),
        ("metro-service's speed against metro-stop's", service_speed(), "at least", 0.334),
        ("Its window across 20 seeds, in seconds", service_window(), "at most", 120),
    ]
    missed = our_error > its_error
    for name, ratio, limit, target in rows:
        holds = ratio <= target if limit == "at most" else ratio >= target
        missed |= not holds
        bound = f"{limit} {target}"
        print(f"{name:42}{ratio:8.2f}  {bound:12} {'ok' if holds else 'MISSED'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
