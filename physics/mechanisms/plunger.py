"""A slider of a linkage that is also a solid, which wheels or other moving solids push aside."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lineside.physics.engine import UPRIGHT, Box, Cylinder
from lineside.physics.mechanisms.impact_world import ImpactPair, ImpactWorld
from lineside.physics.mechanisms.linkage import Linkage, Mechanism, SubstepRequest
from lineside.physics.mechanisms.side_view import SideView
from lineside.physics.mechanisms.sliders import Slider
from lineside.physics.sensing.mount_paths import car_of, support_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.supports import Support, axle_seats
from lineside.physics.vehicle.car import Car
from lineside.world.core.pose import Pose, Quaternion, Vector, matrices, quaternion_of, transform, untransform, vector

_TRAVEL_PER_SUBSTEP = 0.25
"""A striker runs this far, in metres, over one step of the mechanism for each second of the trains' step."""
_TOUCHING = 0.5
"""Newtons."""
_RIDING = 1e-4
"""Radians. A slider whose path has come so near to the slope of a flat beneath it has settled on that."""
_CREEPING = 1.0
"""Metres a second. A slower striker counts as this fast, in judging that."""
_PARTED = 5e-3
"""Seconds after a touch, by which any arc is out and any load cell has fallen back."""


@dataclass(frozen=True, eq=False)
class Striker:
    """Solids that a car carries."""

    name: str
    solids: tuple[Box | Cylinder, ...]
    mount: Mount
    """Its middle."""
    reach: float
    """How far ahead or behind its middle it could touch something."""
    half_width: float

    @cached_property
    def at(self) -> Vector:
        return vector(self.mount.pose.position)

    @cached_property
    def _support(self) -> Support:
        support = support_of(self.mount)
        assert support
        return support


def _pose(striker: Striker, earlier: bool) -> tuple[Vector, Quaternion]:
    """Its position and orientation in the world at the end of the last step, or at its start if `earlier`."""
    support = striker._support
    position, turn = support.previous_pose if earlier else (support.position, support.orientation)
    return transform(position, turn, striker.at), turn


def wheels(car: Car) -> list[Striker]:
    """A striker for each of a car's wheelsets."""
    reach = 0.6 * car.vehicle.flange_radius
    half_width = max(wheel.centre[1] + wheel.width / 2 for wheel in car.chassis.wheels)
    return [
        Striker(
            f"a flange of {car.name}",
            solids=car.chassis.wheels,
            mount=Mount(pose, car, member),
            reach=reach,
            half_width=half_width,
        )
        for member, pose in axle_seats(car)
    ]


@dataclass(frozen=True)
class _Pass:
    """A striker's path through the last step, in the plunger's axes."""

    striker: Striker
    pair: ImpactPair
    view: SideView
    time: float
    position: Vector
    turn: Quaternion
    velocity: Vector

    @cached_property
    def settled(self) -> float:
        """The most, in m/s, by which the speed of a slider that rides on it may be out."""
        return _RIDING * max(math.hypot(*self.velocity), _CREEPING)

    def at(self, time: float) -> Vector:
        (x, y, z), (u, v, w) = self.position, self.velocity
        since = time - self.time
        return x + u * since, y + v * since, z + w * since


class Face(NamedTuple):
    """The solid that is struck, the axis that it slides along, and its contact stiffness (`hardness`, N/m)."""

    solid: Cylinder
    axis: Vector
    reach: float
    """How far ahead or behind its middle it could be touched."""
    hardness: float


class Plunger:
    """A sensor. While a striker is near, `pressed` is told which touches, if any, its force, and the step."""

    def __init__(
        self,
        linkage: Linkage,
        impact_world: ImpactWorld,
        slider: Slider,
        face: Face,
        pose: Pose,
        strikers: Sequence[Striker],
        pressed: Callable[[Striker | None, float, float], object],
    ) -> None:
        self.present = True
        self.impact_speed = 0.0
        """The fastest that a striker has met it, along its axis."""
        self.impact_speed_bound = 0.0
        """The most that this may truly have been."""
        self.jammed = False
        """Whether a striker is pushing it while it is at its stop."""
        self.striker_height = 0.0
        """How far the middle of the striker that last met it then stood above its mounting, in m."""
        self._linkage = linkage
        self._slider = slider
        self._face = face
        self._pressed = pressed
        self._pair_for = partial(impact_world.pair, face.solid, face.axis, slider.mass, rate=face.hardness)
        self._reach = face.reach
        self._origin = vector(pose.position)
        self._rotation = pose.rotation
        self._local = partial(untransform, self._origin, quaternion_of(pose.rotation))
        self._strikers: dict[Car, list[Striker]] = {}
        for striker in strikers:
            car = car_of(striker.mount)
            assert car
            self._strikers.setdefault(car, []).append(striker)
        self._passes: list[_Pass] = []
        self._last_turn: tuple[Quaternion | None, Quaternion] = None, UPRIGHT
        """A striker's orientation in the world and in its own axes. That of a train out of Bullet never changes."""
        self._touched = False
        self._touched_at = -math.inf
        self._riding_until = -math.inf
        """Until then, in this step, it only rides on a flat of the striker."""
        self._started_under = False

    @cached_property
    def _mechanism(self) -> Mechanism:
        return self._linkage.mechanism(self._slider)

    def __call__(self, start: float, end: float) -> float:
        self._passes = []
        self._riding_until = -math.inf
        nearest = self._follow_strikers(start, end) if self.present else math.inf
        if self._passes:
            self._mechanism.substep_requests[self] = [self._substep_request(entry) for entry in self._passes]
            self._slider.touch = self._touch
            self._mechanism.wake([self._slider])
        elif self._slider.touch:
            del self._mechanism.substep_requests[self]
            self._slider.touch = None
            self._pressed(None, 0.0, math.inf)
        return nearest

    def _follow_strikers(self, start: float, end: float) -> float:
        nearest = math.inf
        for car, strikers in self._strikers.items():
            vehicle = car.vehicle
            gap = math.dist(car.position, self._origin) - vehicle.length / 2 - vehicle.height - self._reach
            if gap > car.run:
                nearest = min(nearest, gap)
                continue
            for striker in strikers:
                nearest = min(nearest, self._follow(striker, car.run, start, end))
        return nearest

    def _substep_request(self, entry: _Pass) -> SubstepRequest:
        step = _TRAVEL_PER_SUBSTEP * self._linkage.step / max(math.hypot(*entry.velocity), 1e-3)
        x = entry.position[0]
        speed = entry.velocity[0] or 1e-9
        reach = self._reach + entry.striker.reach
        start, end = sorted(entry.time + (edge - x) / speed for edge in (-reach, reach))
        return SubstepRequest(step, start, end)

    def _follow(self, striker: Striker, run: float, start: float, end: float) -> float:
        """Notes the path of a striker, whose car has `run` so far, if it came within reach. Returns its gap, in m."""
        there, turn = _pose(striker, earlier=False)
        x, y, z = self._local(there)
        # Askew, as on a curve, a long striker's ends lie to either side of its middle.
        skew = abs(self._local(transform(there, turn, (striker.reach, 0.0, 0.0)))[1] - y)
        abreast = striker.half_width + skew + self._face.solid.width / 2
        gap = max(abs(x) - self._reach - striker.reach, abs(y) - abreast)
        if gap > 3 * run + self._reach:
            return gap - run / 4
        before = self._local(_pose(striker, earlier=True)[0])
        # With some notice, since the mechanism's next step is already on the clock.
        reach = self._reach + striker.reach + abs(x - before[0]) / 4
        aside = min(abs(y), abs(before[1])) - abreast
        gap = max(min(x, before[0]) - reach, -reach - max(x, before[0]), aside)
        if gap > 0:
            return gap
        step = end - start
        velocity = (x - before[0]) / step, (y - before[1]) / step, (z - before[2]) / step
        if turn != self._last_turn[0]:
            self._last_turn = turn, quaternion_of(np.asarray(self._rotation.T @ matrices(turn)))
        turn = self._last_turn[1]
        pair, face = self._pair_for(striker.solids), self._face
        view = SideView(face.solid, face.axis, striker.solids, (before, turn), velocity=velocity, margin=pair.margin)
        self._passes.append(_Pass(striker, pair, view, time=start, position=before, turn=turn, velocity=velocity))
        return 0.0

    def _nearest_pass(self, now: float) -> _Pass:
        return min(self._passes, key=lambda entry: abs(entry.at(now)[0]) - entry.striker.reach)

    def _touch(self, force: float, step: float) -> bool:
        """Moves the slider through one step, if a striker touches it. Bullet is asked unless the answer is plain."""
        now = self._linkage.clock.now
        slider = self._slider
        entry = self._passes[0] if len(self._passes) == 1 else self._nearest_pass(now)
        if now + step <= self._riding_until:
            slider.position += entry.view.riding_speed * step
            self._touched_at = now + step
            self._pressed(entry.striker, -force, step)
            return True
        # At rest on its stop, it must not be drawn back out of the striker's way.
        load = max(force, 0.0) if slider.position <= slider.low else force
        momentum = slider.mass * slider.speed + load * step
        if momentum < 0 and slider.drag[0]:
            # A dashpot keeps it from following a striker that is leaving.
            load = slider.mass * (momentum / (slider.mass + slider.drag[0] * step) - slider.speed) / step
        if not self._touched:
            free_speed = slider.speed + load * step / slider.mass
            clear_for = entry.view.clear_for(now - entry.time, slider.position, free_speed)
            if clear_for >= step:
                at_rest = slider.position <= slider.low and not (slider.speed or load)
                if at_rest and len(self._passes) == 1 and now - self._touched_at > _PARTED:
                    self._mechanism.lull(now + clear_for)
                self._pressed(None, 0.0, step)
                return False
        return self._step_in_bullet(entry, load, now, step)

    def _step_in_bullet(self, entry: _Pass, load: float, now: float, step: float) -> bool:
        slider = self._slider
        pose = entry.at(now), entry.turn
        position, speed = entry.pair.step(
            slider.position, slider.speed, force=load, pose=pose, velocity=entry.velocity, step=step
        )
        push = slider.mass * (speed - slider.speed) / step - load
        touched = push > _TOUCHING
        self.jammed = touched and self._touched and min(slider.position, position) >= slider.high
        # One that starts under a wheel is eased down in the first step, and not thrown.
        if now == 0:
            self._started_under = touched
        easing = self._started_under and now < self._linkage.step
        if touched:
            if not self._touched:
                self.striker_height = pose[0][2]
                if not easing:
                    self._note_impact(entry, load, step)
            steady = self._touched and not easing and abs(speed - slider.speed) < entry.settled
            slider.position = position
            slider.speed = 0.0 if easing else speed
            self._touched_at = now + step
            if steady:
                self._consider_riding(entry, now + step)
        self._touched = touched
        self._pressed(entry.striker if touched else None, 0.0 if easing else push, step)
        return touched

    def _consider_riding(self, entry: _Pass, time: float) -> None:
        """Once it has settled on a flat, clear of its stops, it goes with that for as long as it stays there."""
        slider, view = self._slider, entry.view
        if len(self._passes) > 1 or abs(slider.speed - view.riding_speed) > entry.settled:
            return
        room = min(slider.position - slider.low, slider.high - slider.position) - entry.pair.margin
        lasts = min(view.rides_for(time - entry.time, slider.position), room / (abs(slider.speed) + entry.settled))
        if lasts > 0:
            self._riding_until = self._mechanism.lull(time + lasts)

    def _note_impact(self, entry: _Pass, load: float, step: float) -> None:
        slider = self._slider
        speed = entry.pair.approach_speed(entry.velocity) - slider.speed
        error = entry.pair.approach_speed_error(entry.velocity, self._face.solid.radius, step)
        # Its own speed is that of the step before.
        error += abs(load) * step / slider.mass
        self.impact_speed = max(self.impact_speed, speed)
        self.impact_speed_bound = max(self.impact_speed_bound, speed + error)
        if speed == self.impact_speed > 0:
            self._mechanism.blow_error = max(self._mechanism.blow_error, min(error / speed, 1.0))
