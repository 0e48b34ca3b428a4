"""The `rise` and `sway` of each part and assembly on a train: their traces, and the measures of their extremes."""

import math
from collections.abc import Iterable, Mapping

from lineside.devices.base.part import Actor, Part
from lineside.physics.sensing.displacement import Displacement
from lineside.physics.vehicle.train import Train
from lineside.simulation.builder import fit
from lineside.simulation.site import Site
from lineside.world.results.events import Measure, Reading
from lineside.world.results.traces import Trace
from lineside.world.schema.members import BODY
from lineside.world.schema.placement import Placement

MEASURES = {
    "min_rise": Measure("m", "The least of its rise: its height above the track beneath, less its `height`"),
    "max_rise": Measure("m", "The greatest of its rise"),
    "min_sway": Measure("m", "The least of its sway: its distance to the left of the track beneath, less its `offset`"),
    "max_sway": Measure("m", "The greatest of its sway"),
}
_FINEST = 1e-6
"""Metres at full size, to which values are rounded, so that a steady ride makes a short trace."""


class _Swing:
    """The extremes of one value that is sampled at each step, and how far beyond them it may have gone in between.

    A corner between two samples is beyond the nearer by at most half the second difference there. Twice that is
    allowed, for a cusp.
    """

    def __init__(self, trace: Trace | None) -> None:
        self.trace = trace
        self.least, self.greatest = math.inf, -math.inf
        self._below, self._above = math.inf, -math.inf
        self._last = self._last_but_one = math.nan

    def add(self, time: float, value: float) -> None:
        if self.trace:
            self.trace.line_to(time, value)
        if value < self.least:
            self.least = value
        if value > self.greatest:
            self.greatest = value
        last = self._last
        bound = last - (value - 2 * last + self._last_but_one)
        if bound < self._below:
            self._below = bound
        if bound > self._above:
            self._above = bound
        self._last_but_one, self._last = last, value

    def hold(self, time: float) -> None:
        """Says that it has stayed as it was until a time."""
        if self.trace:
            self.trace.line_to(time, self._last)

    @property
    def doubts(self) -> tuple[float, float]:
        """How far out its least and its greatest may be."""
        return max(self.least - self._below, 0.0), max(self._above - self.greatest, 0.0)


class _Spot:
    """One point on a car, which the parts that are mounted just there share."""

    def __init__(self, train: Train, displacement: Displacement, left: int, scale: float, recording: bool) -> None:
        self.rise, self.sway = (_Swing(Trace("m") if recording else None) for _ in range(2))
        self._train = train
        self._displacement = displacement
        self._left = left
        self._finest = _FINEST / scale
        self._sampled_at = 0.0

    def sample(self, start: float, end: float) -> None:
        if not self._displacement.car.on_rails or (end and self._train.asleep):
            return
        if start > self._sampled_at:
            self.rise.hold(start)
            self.sway.hold(start)
        self._sampled_at = end
        left, up = self._displacement.read()
        finest = self._finest
        self.rise.add(end, round(up / finest) * finest)
        self.sway.add(end, round(self._left * left / finest) * finest)


class Ride:
    """Following a part costs time in every step, so only those whose traces or measures are wanted are followed."""

    def __init__(self, site: Site, placements: Mapping[str, Placement]) -> None:
        self._site = site
        self._placements = {name: placement for name, placement in placements.items() if placement.train}
        self.units = {f"{name}.{key}": "m" for name in self._placements for key in MEASURES}
        """Of every measure that can be asked for."""
        self._given: list[str] = []
        self._spots: dict[tuple[object, ...], _Spot] = {}
        self._spot_of: dict[str, _Spot] = {}
        for name in self._placements:
            site.traces.names |= {f"{name}.rise": None, f"{name}.sway": None}
            if site.traces.recording:
                spot = self._follow(name)
                assert spot.rise.trace and spot.sway.trace  # noqa: PT018
                site.traces.update({f"{name}.rise": spot.rise.trace, f"{name}.sway": spot.sway.trace})

    def give(self, names: Iterable[str]) -> None:
        """Makes the run give these of its measures. Call it before the first `sample`."""
        for name in names:
            self._given.append(name)
            self._follow(name.rpartition(".")[0])

    def of_interest(self, actors: Mapping[str, Actor]) -> list[str]:
        """The measures to give unasked: of each part that has a shape and may move about, and of its assemblies.

        That is on track that is not plain, on coned wheels, or off the body.
        """
        plain = all(track.plain for track in self._site.network.tracks.values())
        names = set()
        for name, placement in self._placements.items():
            part = actors.get(name)
            if not isinstance(part, Part):
                continue
            coned = any(car.coned for car in self._site.trains[str(placement.train)].cars)
            if (coned or not plain or part.mount.member != BODY) and part.drawn_shapes():
                words = name.split(".")
                names |= {".".join(words[:count]) for count in range(1, len(words) + 1)}
        return [f"{name}.{key}" for name in self._placements if name in names for key in MEASURES]

    def _follow(self, name: str) -> _Spot:
        if name not in self._spot_of:
            site, placement = self._site, self._placements[name]
            mount, scale = fit(placement, site).mount, site.network.scale
            displacement = Displacement(mount, scale)
            key = displacement.car, mount.member, placement.left, *mount.pose.position.tolist()
            if key not in self._spots:
                train = site.trains[str(placement.train)]
                self._spots[key] = _Spot(train, displacement, placement.left, scale, site.traces.recording)
            self._spot_of[name] = self._spots[key]
        return self._spot_of[name]

    @property
    def active(self) -> bool:
        """Whether it follows any part."""
        return bool(self._spots)

    def sample(self, start: float, end: float) -> None:
        """Call it with two zeros before the run, and after each step with that step's start and end."""
        for spot in self._spots.values():
            spot.sample(start, end)

    def _extremes(self) -> Iterable[tuple[str, float, float]]:
        """Each measure that is given, with its value and its uncertainty."""
        for name in self._given:
            owner, _, key = name.rpartition(".")
            spot = self._spot_of[owner]
            swing = spot.rise if key.endswith("rise") else spot.sway
            if key.startswith("min"):
                yield name, swing.least, swing.doubts[0]
            else:
                yield name, swing.greatest, swing.doubts[1]

    def readings(self) -> dict[str, Reading]:
        return {name: Reading(value, "m") for name, value, _ in self._extremes()}

    def uncertainties(self) -> dict[str, float]:
        """How far, in m, the true extreme may be beyond each measure, having come between two steps."""
        return {name: doubt for name, _, doubt in self._extremes()}
