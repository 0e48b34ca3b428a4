"""A scenario being drawn up, in terms that hold however it is laid on the track."""

import random
from typing import NamedTuple

H0 = 87
TRACK_LENGTH, FRONT = 400.0, 100.0
"""Metres at full size: the track, and where the first train's front stands."""
_OTHER = {"left": "right", "right": "left", "forward": "backward", "backward": "forward"}


class View(NamedTuple):
    """How a scenario is laid out. The first four change nothing physical, and the rest are small nudges."""

    mirrored: bool = False
    other_way: bool = False
    moved: float = 0.0
    """Metres at full size, as are `along` and `up`."""
    step: float = 0.01
    along: float = 0.0
    """Moves everything that stands by the track."""
    up: float = 0.0
    later: float = 0.0
    """Seconds by which every action, fault and the case's duration is put off."""
    ending: float = 0.0
    """Seconds by which its `until` is put off."""


def metres(value):
    return f"{value:.9f} m"


def seconds(value):
    return f"{value:.6f} s"


class Draft:
    """Lengths are given at full size. Places are ahead of the first train's front, and to its left."""

    def __init__(self, seed, view):
        self.rng = random.Random(seed)
        self._members = random.Random(f"members {seed}")
        self.view = view
        self.scale = 1
        self.duration = 1.0
        self.run = 0.0
        """About how far the first train will go."""
        self.shape = "none"
        self.gradient = "0 %"
        self.motion = "none"
        self.tracks, self.trains, self.devices = {}, {}, {}
        self.nets, self.actions, self.faults = [], [], []

    def chance(self, share):
        return self.rng.random() < share

    def between(self, low, high):
        return self.rng.uniform(low, high)

    def pick(self, *choices):
        return self.rng.choice(choices)

    def length(self, full_size):
        return metres(full_size / self.scale)

    def time(self, low=0.05, high=0.9):
        """Between those shares of the case's duration."""
        return seconds(self.between(low, high) * self.duration + self.view.later)

    def side(self, word):
        return _OTHER[word] if self.view.mirrored else word

    def somewhere(self):
        """A place that the first train's front should reach."""
        return self.between(0.1, 0.7) * self.run

    def place(self, ahead, facing="forward"):
        at = FRONT + ahead
        if self.view.other_way:
            at, facing = TRACK_LENGTH - at, _OTHER[facing]
        return {"track": "line", "at": self.length(at + self.view.moved), "facing": facing}

    def by_track(self, ahead, offset=0.0, height=0.0, facing="forward"):
        return self.place(ahead + self.view.along, facing) | self._section(offset, height + self.view.up)

    def on_train(self, back=0.0, offset=0.0, height=0.0):
        mounting = {"train": "train", "at": self.length(back)} | self._section(offset, height)
        if height <= 1 and abs(offset) <= 2:
            mounting["mounted_on"] = self._members.choice(("body", "body", "bogie", "axlebox"))
        return mounting

    def _section(self, offset, height):
        return {"offset": self.length(-offset if self.view.mirrored else offset), "height": self.length(height)}

    def lay_track(self, pieces):
        """Each piece is a length, a gradient, and a radius that is positive to the left or 0 for a straight."""
        if self.view.other_way:
            pieces = [(length, -gradient, -radius) for length, gradient, radius in reversed(pieces)]
        (length, gradient, radius), *rest = pieces
        assert not radius, "the track is moved along by lengthening its first straight"
        segments = []
        for piece_length, slope, bend in [(length + self.view.moved, gradient, 0), *rest]:
            shape = {"straight": self.length(piece_length)}
            if bend:
                turn = self.side("left" if bend > 0 else "right")
                shape = {"arc": self.length(piece_length), "radius": self.length(abs(bend)), "turn": turn}
            segments.append(shape | {"gradient": f"{100 * slope:.4f} %"})
        self.tracks["line"] = {"segments": segments, "gauge": self.gauge}

    @property
    def gauge(self):
        return "H0" if self.scale == H0 else "standard"

    def add(self, kind, mounting=None, **settings):
        """Adds a part, and returns its id."""
        name = f"{kind.replace('-', '_')}_{len(self.devices)}"
        self.devices[name] = {"type": kind, **(mounting or {}), **settings}
        return name

    def join(self, *terminals):
        """Wires terminals together, and to whatever any of them is already wired to."""
        joined = [net for net in self.nets if set(net) & set(terminals)]
        self.nets = [net for net in self.nets if net not in joined]
        self.nets.append(list(dict.fromkeys([*(end for net in joined for end in net), *terminals])))

    def feed(self, *pairs, voltage=24, alternating=False):
        """Wires pairs of terminals in series, across a supply of their own."""
        supply = self.add("supply", voltage=f"{voltage} V", alternating=alternating)
        end = f"{supply}.plus"
        for first, second in pairs:
            self.join(end, first)
            end = second
        self.join(end, f"{supply}.minus")

    def do(self, step, low=0.05, high=0.9):
        self.actions.append({"at": self.time(low, high), "do": step})
