"""Runs model-block-3 for 20 laps. Exits 1 if the locomotives fall out of turn, or it is under 5 times real time."""

import sys

import lineside

LAPS, LEAST_SPEED = 20, 5


def main() -> int:
    (case,) = lineside.run("model-block-3", settings={"simulation.duration": "545 s"}).cases
    arrivals = [event.source for event in case.events if event.kind == "occupied"]
    stops = [event.source for event in case.events if event.kind == "stopped"]
    in_turn = arrivals[: 6 * LAPS] == ["block.B1", "block.B3", "block.B2"] * 2 * LAPS
    in_turn &= stops[: 6 * LAPS] == ["loco_2", "loco_1"] * 3 * LAPS
    speed = case.sim_time / case.wall_time
    print(f"model-block-3: {len(arrivals) / 6:.1f} laps, in turn: {in_turn}, {speed:.1f} times real time")
    return 0 if case.passed and in_turn and speed >= LEAST_SPEED else 1


if __name__ == "__main__":
    sys.exit(main())
