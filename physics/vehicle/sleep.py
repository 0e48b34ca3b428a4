"""Lets a standing train cost nothing until something could move it."""

from collections.abc import Sequence

from lineside.physics.vehicle.car import Car, Motor
from lineside.physics.vehicle.controls import Controls

_STEPS_BETWEEN_CHECKS = 25
_STEPS_TO_FALL_ASLEEP = 2
STEPS_TO_SLEEP = 2 * _STEPS_BETWEEN_CHECKS + _STEPS_TO_FALL_ASLEEP
"""The most that a train takes, once it is at rest."""
_MOTOR_CHANGE = 0.05
"""Of a motor's friction."""


class Sleep:
    """Puts a train's bodies to sleep in Bullet once they are at rest, and wakes them when they are disturbed."""

    def __init__(self, cars: Sequence[Car], controls: Controls) -> None:
        self.asleep = self.waking = False
        self._cars = cars
        self._controls = controls
        self._motors: list[Motor] = []
        self._countdown = _STEPS_BETWEEN_CHECKS
        self._rested = self._falling_asleep = self._kept_awake = False
        self._demands: tuple[float, float] = (0.0, 0.0)
        self._pulls: list[tuple[float, float, float]] = []

    def keep_awake(self) -> None:
        """Another train is moving close by."""
        self._kept_awake = True

    def allows_step(self, time: float) -> bool:
        """Whether the train is to be driven through the coming step."""
        self.waking = False
        if self._falling_asleep or self.asleep:
            return self._while_asleep()
        self._countdown -= 1
        if not self._countdown:
            self._countdown = _STEPS_BETWEEN_CHECKS
            controls = self._controls
            steady = controls.traction.steady(time) and controls.brake.steady(time) and not self._kept_awake
            # Two checks in a row, so that a swing is not taken for rest as it turns.
            rested_before = self._rested
            self._rested = steady and all(car.on_rails and car.at_rest for car in self._cars)
            self._kept_awake = False
            self._motors = [motor for car in self._cars for motor in car.motors]
            self._pulls = [motor.standing_forces() for motor in self._motors] if self._rested else []
            if rested_before and self._rested and not any(self._may_start(*pulls) for pulls in self._pulls):
                self._demands = controls.traction.target, controls.brake.target
                self._falling_asleep = True
                self._countdown = _STEPS_TO_FALL_ASLEEP
                for car in self._cars:
                    car.doze(True)
        return True

    def _while_asleep(self) -> bool:
        if self._falling_asleep:
            self._countdown -= 1
            self._falling_asleep = self._countdown > 0
            self.asleep = self._countdown == 0
        elif self.disturbed():
            self.asleep = self._rested = False
            self.waking = True
            self._countdown = _STEPS_BETWEEN_CHECKS
            for car in self._cars:
                car.doze(False)
        return self._falling_asleep

    def disturbed(self) -> bool:
        """Whether a neighbour, the controls or a motor could set the train moving."""
        if self._kept_awake or self._demands != (self._controls.traction.target, self._controls.brake.target):
            return True
        for motor, (least_before, most_before, _) in zip(self._motors, self._pulls, strict=True):
            least, most, friction = motor.standing_forces()
            change = max(abs(least - least_before), abs(most - most_before))
            if change > _MOTOR_CHANGE * friction or self._may_start(least, most, friction):
                return True
        return False

    def _may_start(self, least: float, most: float, friction: float) -> bool:
        """Whether a motor's pull is going to pass its friction, before its circuit is next switched."""
        pull = max(most, -least)
        if most - least > _MOTOR_CHANGE * friction:
            pull += abs(sum(car.downhill_pull for car in self._cars))
        return pull > friction
