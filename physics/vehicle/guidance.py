"""How creep forces and flanges steer a bogie that is rigid in plan.

Creep is stiff: it would bring a bogie to pure rolling in about a millisecond, and sooner when slow. So the forces of a
step are solved for, from where the bogie would end that step without them.
"""

import math
from collections.abc import Sequence

from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.coned_wheelset import ConedWheelset
from lineside.physics.vehicle.creep import FULL_SLIP, saturation

_MOST_ROUNDS = 8
_SETTLED = 0.02
"""A change in a wheelset's saturation, as a share of it, that is not worth another round."""
_FLANGE_ROUNDS = 40


class Guidance:
    """The lateral force and the yaw moment that the rails give one bogie.

    In a run s, a wheelset's treads slip sideways by Δy − s ψ, and lengthwise by ±(b Δψ + s λ u / r). Each creepage ξ
    becomes (a ξ + slip) / (a + |s|), for a patch of radius a. That is slip / s at speed, and an elastic hold at rest.
    """

    def __init__(self, chassis: ConedChassis, wheelsets: Sequence[ConedWheelset]) -> None:
        self.force = self.moment = 0.0
        """To the left, in N and N m."""
        self.shift = self.turn = 0.0
        """What they add to the bogie's movement in the step, in m and rad."""
        self.resistance = 0.0
        """The work that creep dissipates for each metre run, in N."""
        self._wheelsets = wheelsets
        # Middle axles are given room to slide across.
        self._flanged = wheelsets if len(wheelsets) < 3 else (wheelsets[0], wheelsets[-1])
        self._mass, self._inertia = chassis.bogie_mass, chassis.inertia[2]
        self._creep = chassis.creep
        self._half_gauge = chassis.half_gauge
        self._steering = chassis.conicity / chassis.vehicle.radius
        self._gain = wheelsets[0].gain
        self._rim_run = 0.0

    def solve(
        self, step: float, free_turn: float, rim_run: float, pivot: tuple[float, float], grip: tuple[float, float]
    ) -> None:
        """Finds the forces for a step, in s, once each wheelset has looked ahead.

        Left alone, the bogie would turn by `free_turn` while its rims run `rim_run`. `pivot` is the torque that the
        body then gives it, and how fast that falls as it turns further. `grip` is the coefficient of friction, and the
        demand that traction and braking make on it.
        """
        along, across, patch = self._creep
        half_gauge, gain, wheelsets = self._half_gauge, self._gain, self._wheelsets
        friction, traction = grip
        self._rim_run = rim_run
        steering = rim_run * self._steering
        run = wheelsets[0].run
        reach = patch + abs(run)
        mass, inertia = self._mass / (step * step), self._inertia / (step * step)
        # This blend of the old creepage and the new makes a sideways drift die away just as it should.
        stiffness = 2 * across * len(wheelsets) / (mass * reach)
        new = 1 / -math.expm1(-stiffness) - 1 / stiffness
        weight = new / reach

        # Each creepage, if the rails gave no force, and then its change with the bogie's shift and turn.
        terms = []
        # A wheelset that leans is pushed sideways by its own load.
        leaning = leaning_moment = 0.0
        for wheelset in wheelsets:
            kept = 1 - new + weight * patch * min(FULL_SLIP * wheelset.saturation, 1.0)
            lever = gain * wheelset.offset
            load = wheelset.loads[0] + wheelset.loads[1]
            push = -load * wheelset.lean
            leaning += push
            leaning_moment += push * wheelset.offset
            terms.append(
                (
                    wheelset,
                    friction * load / 2,
                    kept * wheelset.creep_across + weight * wheelset.slip,
                    weight * (lever - run / 2),
                    kept * wheelset.creep_along + weight * (half_gauge * free_turn + steering * wheelset.mean_shift),
                    weight * (half_gauge + steering * lever / 2),
                )
            )
        across_by_shift, along_by_shift = weight * gain, weight * steering * gain / 2

        for _ in range(_MOST_ROUNDS):
            # The two equations of motion: [[a, b], [c, d]] (shift, turn) = (force, moment).
            a, b, c, d = mass, 0.0, 0.0, inertia + pivot[1]
            force, moment = leaning, leaning_moment + pivot[0]
            for wheelset, _, free_across, across_by_turn, free_along, along_by_turn in terms:
                side = 2 * across * wheelset.saturation
                side_moment = side * wheelset.offset
                couple = 2 * along * wheelset.saturation * half_gauge
                a += side * across_by_shift
                b += side * across_by_turn
                c += side_moment * across_by_shift + couple * along_by_shift
                d += side_moment * across_by_turn + couple * along_by_turn
                force -= side * free_across
                moment -= side_moment * free_across + couple * free_along
            determinant = a * d - b * c
            shift, turn = (d * force - b * moment) / determinant, (a * moment - c * force) / determinant
            touching = False
            for wheelset in self._flanged:
                wheelset.flange_force = 0.0
                if abs(wheelset.shift + gain * (shift + wheelset.offset * turn)) > wheelset.play:
                    touching = True
            if touching:
                inverse = d / determinant, -b / determinant, -c / determinant, a / determinant
                shift, turn = self._hold_by_flanges(shift, turn, inverse)

            settled = True
            resistance = 0.0
            for wheelset, limit, free_across, across_by_turn, free_along, along_by_turn in terms:
                creep_across = free_across + across_by_shift * shift + across_by_turn * turn
                creep_along = free_along + along_by_shift * shift + along_by_turn * turn
                used = wheelset.saturation
                wheelset.side_force = -2 * across * used * creep_across
                resistance += 2 * used * (across * creep_across * creep_across + along * creep_along * creep_along)
                if limit > 0:
                    demand = math.hypot(across * creep_across / limit, along * creep_along / limit, traction)
                    wheelset.saturation = saturation(demand)
                else:
                    wheelset.saturation = 0.0
                if abs(wheelset.saturation - used) > _SETTLED * used:
                    settled = False
            if settled:
                break
        self.shift, self.turn = shift, turn
        self.force = mass * shift
        self.moment = (inertia + pivot[1]) * turn - pivot[0]
        self.resistance = resistance * abs(run) / reach

    def _hold_by_flanges(
        self, shift: float, turn: float, inverse: tuple[float, float, float, float]
    ) -> tuple[float, float]:
        """Adds the least flange forces that keep each wheelset within its play, by Gauss and Seidel's method."""
        gain = self._gain
        for _ in range(_FLANGE_ROUNDS):
            moved = 0.0
            for wheelset in self._flanged:
                offset = wheelset.offset
                shifts, turns = inverse[0] + inverse[1] * offset, inverse[2] + inverse[3] * offset
                give = gain * (shifts + offset * turns)
                unheld = wheelset.shift + gain * (shift + offset * turn) - give * wheelset.flange_force
                held = min(max(unheld, -wheelset.play), wheelset.play)
                change = (held - unheld) / give - wheelset.flange_force
                wheelset.flange_force += change
                shift += shifts * change
                turn += turns * change
                moved += abs(give * change)
            if moved < 1e-7 * self._half_gauge:
                break
        return shift, turn

    def follow(self, turned: float) -> None:
        """Takes each creepage from the step as it really went, in which the bogie turned by this many rad."""
        patch = self._creep.patch
        steering = self._rim_run * self._steering
        for wheelset in self._wheelsets:
            reach = patch + abs(wheelset.run)
            kept = patch * min(FULL_SLIP * wheelset.saturation, 1.0)
            slip_along = self._half_gauge * turned + steering * wheelset.mean_shift
            wheelset.creep_across = (kept * wheelset.creep_across + wheelset.slip) / reach
            wheelset.creep_along = (kept * wheelset.creep_along + slip_along) / reach
