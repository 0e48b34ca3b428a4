"""Prints how fast each demo's cases run, and the memory that they took. Exits 1 if metro-stop is off target."""

import resource
import sys

import lineside

LEAST_SPEED, MOST_MEGABYTES, REPEATS = 20, 400, 3


def report(demo: str, repeats: int) -> float:
    runs = [lineside.run(demo).cases for _ in range(repeats)]
    speeds = []
    for cases in zip(*runs, strict=True):
        wall_time = sorted(case.wall_time for case in cases)[repeats // 2]
        speeds.append(cases[0].sim_time / wall_time)
        print(f"{demo:16}{cases[0].name:18}{cases[0].sim_time:7.1f} s {speeds[-1]:6.1f} times real time")
    return min(speeds)


def main() -> int:
    slowest = report("metro-stop", REPEATS)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"Peak memory: {megabytes:.0f} MB. Targets: {LEAST_SPEED} times real time, {MOST_MEGABYTES} MB.")
    report("metro-terminus", 1)
    return int(slowest < LEAST_SPEED or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
