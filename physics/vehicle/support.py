"""How the rails carry a bogie: rigidly, or through primary springs. A rail can push a wheel, but never pull it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.coned_wheelset import ConedWheelset
from lineside.world.core.pose import Vector
from lineside.world.core.units import GRAVITY

_LIFTING_ROUNDS = 30


class Support(ABC):
    """Works in a bogie's three modes: bounce, pitch with the nose up, and roll. Each has a gap, and an effort."""

    def __init__(self, chassis: ConedChassis, wheelsets: Sequence[ConedWheelset]) -> None:
        self._chassis = chassis
        self._wheelsets = wheelsets
        self._half_gauge = chassis.half_gauge
        self._per_spread = 1 / chassis.spread if chassis.spread else 0.0
        self._inertias = chassis.bogie_mass, chassis.inertia[1], chassis.inertia[0]
        self.unloaded = False
        """Whether some wheel carried nothing in the last step."""

    def _gaps(self) -> Vector:
        """The plane that best fits the wheelsets' gaps: its height in m, and its pitch and roll in rad."""
        bounce = pitch = roll = 0.0
        for wheelset in self._wheelsets:
            bounce += wheelset.gap
            pitch += wheelset.gap * wheelset.offset
            roll += wheelset.twist
        count = len(self._wheelsets)
        return bounce / count, pitch * self._per_spread, roll / count

    def _share(self, force: float, pitching: float, rolling: float) -> None:
        """Gives each wheel its share of these efforts."""
        wheels = 2 * len(self._wheelsets)
        force, pitching, rolling = force / wheels, pitching * self._per_spread / 2, rolling / wheels / self._half_gauge
        self.unloaded = False
        for wheelset in self._wheelsets:
            mean = force + pitching * wheelset.offset
            wheelset.loads = mean + rolling, mean - rolling
            if mean < abs(rolling):
                self.unloaded = True

    def _totals(self) -> Vector:
        force = pitching = rolling = 0.0
        for wheelset in self._wheelsets:
            left, right = wheelset.loads
            force += left + right
            pitching += (left + right) * wheelset.offset
            rolling += (left - right) * self._half_gauge
        return force, pitching, rolling

    def _free_gaps(self, step: float, pitching: float, rolling: float, shift: float) -> Vector:
        bounce, pitch, roll = self._gaps()
        first = self._wheelsets[0]
        return (
            bounce,
            pitch + step * step * pitching / self._inertias[1] if self._per_spread else 0.0,
            roll + step * step * rolling / self._inertias[2] - first.roll_per_shift * first.gain * shift,
        )

    @abstractmethod
    def solve(self, step: float, pressing: float, pitching: float, rolling: float, shift: float) -> Vector:
        """Returns the wheel loads' force and moments, in N and N m, once each wheelset has looked ahead.

        The body is `pressing` the bogie down, friction adds the two moments, and guidance is to `shift` it, in m.
        """

    def follow(self, step: float) -> None:  # noqa: B027
        """Takes note of a step's result, once each wheelset has been measured."""

    @abstractmethod
    def tread_gaps(self) -> list[tuple[float, float]]:
        """For each axle, how far its left and right treads are above their rails, in m."""

    def seats(self) -> list[tuple[float, float]]:
        """For each wheelset, how far it is raised and rolled from its place in the bogie, in m and rad."""
        if not self.unloaded:
            return [(-wheelset.gap, -wheelset.twist) for wheelset in self._wheelsets]
        return [
            ((left + right) / 2 - wheelset.gap, (left - right) / (2 * self._half_gauge) - wheelset.twist)
            for wheelset, (left, right) in zip(self._wheelsets, self.tread_gaps(), strict=True)
        ]


class RigidSupport(Support):
    """No primary springs. The axles are equalised, so twisted track moves them in the frame but unloads no wheel."""

    def solve(self, step: float, pressing: float, pitching: float, rolling: float, shift: float) -> Vector:
        gaps = bounce, pitch, roll = self._free_gaps(step, pitching, rolling, shift)
        mass, pitch_inertia, roll_inertia = self._inertias
        closing = -1 / (step * step)
        efforts = closing * mass * bounce, closing * pitch_inertia * pitch, closing * roll_inertia * roll
        self._share(*efforts)
        if not self.unloaded:
            return efforts
        self._lift_wheels(step, gaps)
        return self._totals()

    def _lift_wheels(self, step: float, gaps: Vector) -> None:
        """Finds the loads that close each gap without pulling on any wheel, by Gauss and Seidel's method."""
        bounce, pitch, roll = gaps
        per_force, per_pitching, per_rolling = (step * step / inertia for inertia in self._inertias)
        wheels = [(each.offset, side * self._half_gauge) for each in self._wheelsets for side in (1, -1)]
        loads = [0.0] * len(wheels)
        for _ in range(_LIFTING_ROUNDS):
            for index, (x, y) in enumerate(wheels):
                give = per_force + x * x * per_pitching + y * y * per_rolling
                change = max(-(bounce + x * pitch + y * roll) / give, -loads[index])
                loads[index] += change
                bounce += per_force * change
                pitch += per_pitching * x * change
                roll += per_rolling * y * change
        for index, wheelset in enumerate(self._wheelsets):
            wheelset.loads = loads[2 * index], loads[2 * index + 1]

    def tread_gaps(self) -> list[tuple[float, float]]:
        bounce, pitch, roll = self._gaps()
        middles = [bounce + pitch * wheelset.offset for wheelset in self._wheelsets]
        return [(middle + roll * self._half_gauge, middle - roll * self._half_gauge) for middle in middles]


class SprungSupport(Support):
    """The frame rests on a spring and a damper at each axlebox. The wheelsets follow the rails until unloaded."""

    def __init__(self, chassis: ConedChassis, wheelsets: Sequence[ConedWheelset]) -> None:
        super().__init__(chassis, wheelsets)
        assert chassis.primary
        self._spring = chassis.primary
        self._levers = len(wheelsets), chassis.spread, len(wheelsets) * chassis.axlebox**2
        self._preloads = chassis.preload + chassis.frame_mass * GRAVITY, 0.0, 0.0
        self._now: Vector | None = None
        self._rates: Sequence[float] = 0.0, 0.0, 0.0
        self._hanging = [(0.0, 0.0)] * len(wheelsets)

    def follow(self, step: float) -> None:
        before, self._now = self._now, self._gaps()
        if before:
            self._rates = [(now - then) / step for now, then in zip(self._now, before, strict=True)]

    def solve(self, step: float, pressing: float, pitching: float, rolling: float, shift: float) -> Vector:
        """Each mode gives preload − k x − c ẋ, with ẋ the mean over the last step and the coming one."""
        assert self._now
        chassis = self._chassis
        rate, damping = self._spring
        bounce, pitch, roll = self._free_gaps(step, pitching, rolling, shift)
        # Bullet has the wheelsets' mass in the bogie's. The rails carry that directly, so only the frame's bounces.
        bounce -= step * step * pressing * (1 / chassis.frame_mass - 1 / chassis.bogie_mass)
        inertias = chassis.frame_mass, *self._inertias[1:]
        efforts = []
        for free, now, speed, lever, preload, inertia in zip(
            (bounce, pitch, roll), self._now, self._rates, self._levers, self._preloads, inertias, strict=True
        ):
            effort = preload - lever * (rate * now + damping * (speed + (free - now) / step) / 2)
            efforts.append(effort / (1 + lever * damping * step / (2 * inertia)))
        force = pressing + (efforts[0] - pressing) * chassis.bogie_mass / chassis.frame_mass
        self._share(force, efforts[1], efforts[2])
        self._wind_up()
        return self._totals()

    def _wind_up(self) -> None:
        """Moves load between the wheels as twisted track does, and lets any that is left with none hang."""
        bounce, pitch, roll = self._gaps()
        rate, axlebox = self._spring.rate / 2, self._chassis.axlebox
        self.unloaded = False
        for index, wheelset in enumerate(self._wheelsets):
            both = rate * (wheelset.gap - bounce - pitch * wheelset.offset)
            across = rate * (wheelset.twist - roll) * axlebox**2 / self._half_gauge
            left, right = wheelset.loads[0] - both - across, wheelset.loads[1] - both + across
            wheelset.loads = max(left, 0.0), max(right, 0.0)
            self._hanging[index] = max(-left / rate, 0.0), max(-right / rate, 0.0)
            if left < 0 or right < 0:
                self.unloaded = True

    def tread_gaps(self) -> list[tuple[float, float]]:
        return list(self._hanging)
