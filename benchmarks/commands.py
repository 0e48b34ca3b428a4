"""Times whole commands against the same work done in plain full runs. Exits 1 if any ratio is off its target.

Each time is the processor's, workers included. Name some rows to run only those, as in `commands.py start-up chain`.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

PLAIN_SAMPLES = 50
"""Full runs of the tolerance study are timed for this many samples, and scaled up."""
EAGER = "import magpylib, pint, runpy, scipy.optimize; pint.UnitRegistry(); runpy.run_module('lineside')"
"""Lineside with every library loaded beforehand, whether the run needs it or not."""


class Row(NamedTuple):
    about: str
    ratio: Callable[[], float]
    target: float
    at_most: bool = False


def timed(*arguments: str, python: tuple[str, ...] = ("-m", "lineside")) -> tuple[float, str]:
    """Returns a command's processor time in seconds, and what it printed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "XDG_CACHE_HOME": cache}
        done = subprocess.run([sys.executable, *python, *arguments], capture_output=True, text=True, env=environment)
    if done.returncode > 1 or not done.stdout:
        raise SystemExit(f"lineside {' '.join(arguments)} failed: {done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def timed_run(scenario: dict[str, object], *options: str) -> tuple[float, dict[str, float]]:
    """Returns the time that `run` takes over a scenario, and its measures."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_text(json.dumps({"format": 1, **scenario}))
        seconds, printed = timed("run", str(path), "--json", *options)
    return seconds, json.loads(printed)["cases"][0]["measures"]


def study(*arguments: str) -> float:
    return timed(*arguments, "--full")[0] / timed(*arguments)[0]


def window(demo: str, vary: str) -> float:
    return study("window", demo, "--vary", vary)


def tolerance() -> float:
    one, some = (timed("tolerance", "metro-stop", "--full", "-n", str(count))[0] for count in (1, 1 + PLAIN_SAMPLES))
    plain = one + (some - one) * 999 / PLAIN_SAMPLES
    return plain / timed("tolerance", "metro-stop", "-n", "1000")[0]


def start_up() -> float:
    arguments = "run", "metro-stop", "--case", "green"
    eager = min(timed(*arguments, python=("-c", EAGER))[0] for _ in range(3))
    return eager / min(timed(*arguments)[0] for _ in range(3))


def journey() -> float:
    """Six cars run 10 km from a stand to a stand. The ratio is nil if the two running times are 0.1 % apart."""
    train = {
        "vehicles": [{"vehicle": "metro-car", "count": 6}],
        "at": "150 m",
        "speed": "120 km/h",
        "start_speed": "0 km/h",
        "driver": "fastest",
    }
    scenario: dict[str, object] = {
        "simulation": {"duration": "1 h", "until": {"when": "train stopped"}},
        "tracks": {"line": {"segments": [{"straight": "150 m"}, {"straight": "10 km"}, {"straight": "100 m"}]}},
        "trains": {"train": train},
        "devices": {"end": {"type": "signal", "at": "10150 m", "offset": "2.6 m", "aspect": "danger"}},
    }
    plain, expected = timed_run(scenario)
    fast, found = timed_run(scenario, "--fast")
    agrees = abs(found["train.running_time"] / expected["train.running_time"] - 1) < 1e-3
    return plain / fast if agrees else 0.0


def relay_chain(count: int) -> dict[str, object]:
    """A key picks up the first relay, and each one's contact the next."""
    relays = [f"relay_{number}" for number in range(count)]
    wires = {"plus": ["supply.plus", "key.com"], "minus": ["supply.minus"]}
    feed = "key.no"
    for relay in relays:
        wires[f"to_{relay}"] = [feed, f"{relay}.a"]
        wires["plus"].append(f"{relay}.com1")
        wires["minus"].append(f"{relay}.b")
        feed = f"{relay}.no1"
    devices = {"supply": {"type": "supply"}, "key": {"type": "switch"}}
    return {
        "simulation": {"duration": "0.2 s"},
        "devices": devices | {relay: {"type": "relay"} for relay in relays},
        "wires": wires,
        "actions": [{"at": "10 ms", "do": "key close"}],
    }


def chain() -> float:
    return timed_run(relay_chain(500))[0] / timed_run(relay_chain(50))[0]


ROWS = {
    "start-up": Row("A short run, against one that loads every library", start_up, 1.5),
    "chain": Row("The cost of 500 relays, against 50", chain, 20, at_most=True),
    "journey": Row("A journey of 10 km with --fast", journey, 10),
    "tolerance": Row("1,000 tolerance samples of metro-stop", tolerance, 4),
    "faults": Row("The faults of metro-stop", partial(study, "faults", "metro-stop"), 3),
    "pedal": Row("The window of pedal depth", partial(window, "pedal-box", "box.depth=1mm..30mm"), 3),
    "W": Row("The window of W", partial(window, "model-block-3", "block.W=10ohm..100kohm"), 3),
    "rail": Row("The window of rail length", partial(window, "model-block-3", "block.rail_length=60mm..400mm"), 3),
    "contact": Row("The window of contact height", partial(window, "contact-block", "block.height=4.2m..4.4m"), 3),
}


def main(names: list[str]) -> int:
    if not set(names) <= ROWS.keys():
        raise SystemExit(f"Choose from: {', '.join(ROWS)}.")
    missed = False
    for name in names or ROWS:
        row = ROWS[name]
        ratio = row.ratio()
        holds = ratio <= row.target if row.at_most else ratio >= row.target
        missed |= not holds
        bound = f"{'at most' if row.at_most else 'at least'} {row.target}"
        print(f"{row.about:52}{ratio:8.2f}  {bound:12} {'ok' if holds else 'MISSED'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
