"""Runs one car on coned wheels, and notes how it rides at every step."""

import numpy as np

from helpers import car, simulate
from lineside.world.core.pose import matrices

AHEAD, HEIGHT = 7.65, 0.035
"""Where the probe is on a `metro-car`: ahead of its middle, and above the rails."""
PROBE = {"type": "reed", "train": "train", "at": "0.6 m", "height": "35 mm"}


class Ride:
    """Arrays over time. `rise` and `sway` are the probe's traces; the rest is read from the car."""

    def __init__(self, tracks, duration, step="10 ms", actions=(), probe=None, **train):
        rows = []
        with simulate(
            recording=bool(probe),
            duration=f"{duration} s",
            simulation={"step": step},
            tracks=tracks,
            trains={"train": car(**train)},
            devices={"probe": probe} if probe else {},
            actions=list(actions),
        ) as simulation:
            self.car = first = simulation.site.trains["train"].cars[0]
            leading = first.wheelsets[0]
            while not simulation.finished:
                simulation.step()
                rows.append((simulation.time, leading.place.at, leading.shift, *first.position, *first.orientation))
            self.result = simulation.result()
            self.joints = first.body.joint_positions()
            columns = np.array(rows).T
            self.time, self.at, self.shift = columns[:3]
            if probe:
                traces = (simulation.site.traces[f"probe.{name}"] for name in ("rise", "sway"))
                self.rise, self.sway = (np.array([trace.at(time) for time in self.time]) for trace in traces)
        self.position = columns[3:6].T
        rotations = matrices(columns[6:].T)
        self.pitch, self.roll = np.arcsin(rotations[:, 2, 0]), np.arcsin(rotations[:, 2, 1])

    def after(self, seconds):
        return self.time > seconds


def defect(shape, of, **sizes):
    return {"shape": shape, "of": of, **sizes}


def upward_crossings(places, values):
    rising = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    return places[rising] + np.diff(places)[rising] * -values[rising] / np.diff(values)[rising]
