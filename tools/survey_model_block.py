"""Prints which train counts and starting places work on the model block, for docs/model-1968.md."""

import json
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from pathlib import Path

import lineside

LOOP = 2.4 + 2 * math.pi * 0.42
OVAL = [{"straight": "1.2 m"}, {"angle": "180 deg", "radius": "420 mm"}] * 2
GEARS = (24, 27, 30, 33)


def outcome(sections: int, starts: tuple[int, ...], gears: tuple[int, ...]) -> str:
    places = {f"loco_{n}": 0.25 + (n - 1) * LOOP / sections for n in starts}
    drives = {
        f"drive_{name}": {"type": "model-drive", "train": name, "gear_ratio": gear}
        for name, gear in zip(places, gears, strict=False)
    }
    scenario = {
        "format": 1,
        "include": ["model-1968"],
        "simulation": {"duration": "60 s", "until": [{"when": f"{name} collision"} for name in places]},
        "tracks": {"oval": {"gauge": "H0", "closed": True, "segments": OVAL}},
        "trains": {
            name: {"vehicles": "h0-locomotive", "at": f"{at} m", "driver": "scripted"} for name, at in places.items()
        },
        "devices": {
            "block": {"type": "model-block", "at": "0.1 m", "loop": f"{LOOP} m", "sections": sections},
            **drives,
        },
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.yaml"
        path.write_text(json.dumps(scenario))
        (case,) = lineside.run(path).cases
    if not case.passed:
        return f"collides after {case.sim_time:.0f} s"
    restarted = {event.source for event in case.events if event.kind == "started" and event.t > 35}
    return "works" if restarted == set(places) else "stands"


def main() -> None:
    trials = [
        (sections, starts, gears)
        for sections in (3, 5)
        for count in range(1, min(sections, len(GEARS)) + 1)
        for starts in combinations(range(1, sections + 1), count)
        if starts == min(tuple(sorted((n + turn) % sections + 1 for n in starts)) for turn in range(sections))
        for gears in (GEARS, GEARS[::-1])
    ]
    with ProcessPoolExecutor() as pool:
        for trial, result in zip(trials, pool.map(outcome, *zip(*trials, strict=True)), strict=True):
            print("{} sections, starting on B{}, gears {}:".format(*trial), result, flush=True)


if __name__ == "__main__":
    main()
