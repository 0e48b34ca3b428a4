"""Cars coupled into a train.

Bullet's stepping is read as leapfrog: positions are at the steps and velocities half way between them. Each
step therefore gets the impulse due from half a step before it to half a step after, which makes times and
distances second-order accurate.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

from lineside.physics.engine import Engine
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.coned_chassis import with_side_play
from lineside.physics.vehicle.coned_gear import ConedGear
from lineside.physics.vehicle.controls import Controls
from lineside.physics.vehicle.coupler import Coupler, bar_length, pin_reach
from lineside.physics.vehicle.cylindrical_gear import CylindricalGear
from lineside.physics.vehicle.guided_run import GuidedRun
from lineside.physics.vehicle.initial_pose import InitialPose, behind, fit_behind
from lineside.physics.vehicle.kinematic_run import DiveSkipping, KinematicRun
from lineside.physics.vehicle.sleep import Sleep
from lineside.physics.vehicle.speed_range import SpeedRange
from lineside.world.core.clock import Clock
from lineside.world.results.events import Measure, Reading, TrainState
from lineside.world.schema.vehicles import TrainSettings, Vehicle
from lineside.world.track.network import Place, advance

_STILL = 0.01
"""Metres a second, at full size. A train has stopped below this, and started above twice this."""
_FREE_FALL_STEP = 0.04
"""At full size. A model's limit is shorter by the root of its scale, which makes H0's about 1/240 s."""
_ROUGH_STEP = 0.002

Report = Callable[[str, str, float], object]
"""Takes an event's kind, detail and time."""


def _initial_poses(vehicles: Sequence[Vehicle], front: Place) -> list[InitialPose]:
    def coupled(ahead: Vehicle, initial_pose: InitialPose, vehicle: Vehicle) -> InitialPose:
        pin = initial_pose.point(-pin_reach(ahead))

        def excess(place: Place) -> float:
            return math.dist(pin, InitialPose.of(vehicle, place).point(pin_reach(vehicle))) - bar_length(ahead, vehicle)

        guess = (ahead.length + ahead.bogie_spacing + vehicle.length - vehicle.bogie_spacing) / 2
        return InitialPose.of(vehicle, fit_behind(initial_pose.front_bogie, guess, excess))

    first = vehicles[0]
    initial_poses = [InitialPose.of(first, behind(front, (first.length - first.bogie_spacing) / 2))]
    for ahead, vehicle in pairwise(vehicles):
        initial_poses.append(coupled(ahead, initial_poses[-1], vehicle))
    return initial_poses


class Train:
    """Coupled cars with their controls. Each step, `drive` sets the forces and `follow` reads the result."""

    events: ClassVar = ("alarm", "tripped", "released", "stopped", "started", "collision", "derailed", "strike")
    measures: ClassVar = {
        "distance": Measure("m", "Run in all"),
        "position": Measure("m", "Of the driver's end along its track, as the run ends"),
        "final_speed": Measure("m/s", "As the run ends"),
        "top_speed": Measure("m/s", "The highest reached"),
        "lowest_speed": Measure("m/s", "The lowest reached"),
        "stopping_distance": Measure("m", "From the first emergency brake command to a stand"),
        "stopping_time": Measure("s", "From the first emergency brake command to a stand"),
        "running_time": Measure("s", "From its first start to its last stop"),
        "spring_travel": Measure("m", "The furthest that its body sank or rose on a bogie, from empty"),
        "wheel_lift": Measure("m", "The furthest that any axle was from its proper height"),
        "clearance": Measure("m", "The least distance from its cars and parts to other parts, fixed or carried"),
        "track_clearance": Measure("m", "The least distance from its parts to the rails and sleepers"),
    }

    def __init__(
        self,
        name: str,
        settings: TrainSettings,
        vehicles: Sequence[Vehicle],
        front: Place,
        engine: Engine,
        clock: Clock,
        report: Report,
    ) -> None:
        self.name = name
        self.settings = settings
        self.controls = Controls(
            clock, vehicles, settings.cab, lambda valve: report("tripped", f"by {valve}", clock.now)
        )
        start_speed = settings.speed if settings.start_speed is None else settings.start_speed
        self.speed = self.controls.direction * start_speed
        """Positive towards its front, half a step ago."""
        plain_track = all(track.plain for track in front.track.reachable())
        coned = any(vehicle.coned for vehicle in vehicles) or not plain_track
        if coned:
            vehicles = [with_side_play(vehicle, front.track.gauge) for vehicle in vehicles]
        gear = ConedGear if coned else CylindricalGear
        initial_poses = _initial_poses(vehicles, front)
        self.cars = [
            Car(f"{name}.car_{number}", engine, vehicle, gear(engine, vehicle, pose, self.speed), self.speed)
            for number, (vehicle, pose) in enumerate(zip(vehicles, initial_poses, strict=True), start=1)
        ]
        self._couplers = [Coupler(*pair) for pair in pairwise(self.cars)]
        self.length = sum(vehicle.length for vehicle in vehicles)
        self.inertia = sum(vehicle.inertia for vehicle in vehicles)
        self._scale = engine.scale
        self.derailed = False
        self.lifting = False
        """Whether a wheel has left its rail, or is about to."""
        self.alarms: set[str] = set()
        self.alarm_ended: Callable[[], object] = lambda: None
        self.distance = 0.0
        self.spring_travel_error = 0.0
        """In m, from the step that it misses in waking. Its springs are still before it sleeps, so errors never add."""
        self.followers: list[Callable[[float], object]] = []
        """Each is told the time after every step in which the train may have moved."""
        self.kinematic_run: KinematicRun | None = None
        self.guided_run: GuidedRun | None = None
        self._report = report
        self._clock = clock
        self._mass_fractions = [
            (car, car.vehicle.laden_mass / sum(v.laden_mass for v in vehicles)) for car in self.cars
        ]
        self.fastest_car = abs(self.speed)
        self._adhesion = settings.adhesion
        self._still_speed = _STILL / math.sqrt(engine.scale)
        self.moving = abs(self.speed) > self._still_speed
        self._time = self._speed_time = self._last_step = self._acceleration = 0.0
        self._acceleration_since = -math.inf
        """The start of the time over which its acceleration was measured."""
        self._speeds = SpeedRange(abs(self.speed))
        self._emergency: tuple[float, float] | None = None
        self._stop: dict[str, float] = {}
        self._running: dict[str, float] = {}
        self._start_time = 0.0 if self.moving else math.inf
        self._stop_time = 0.0
        self._sleep = Sleep(self.cars, self.controls)

    def allow_kinematic_running(self, skips_dive: DiveSkipping, accelerating: bool = False) -> None:
        """Lets it leave Bullet while it runs steadily and, as `skips_dive` allows, during an emergency stop.

        With `accelerating`, it may also do so whenever no sensor is near.
        """
        self.kinematic_run = KinematicRun(
            self.cars,
            self.controls,
            adhesion=self.settings.adhesion,
            scale=self._scale,
            skips_dive=skips_dive,
        )
        if accelerating:
            self.kinematic_run.allow_acceleration()

    def possible_guided_run(self) -> GuidedRun | None:
        """One for a lone car on perfect track, if it may skip its dive and carries no part that could strike."""
        car = self.cars[0]
        if self._couplers or self.followers or not isinstance(car.gear, CylindricalGear):
            return None
        if not (self.kinematic_run and self.kinematic_run.skips_most):
            return None
        run = GuidedRun(car, self._adhesion, centring=car.gear.centring, scale=self._scale)
        return run if run.possible else None

    def guide(self, run: GuidedRun) -> None:
        """Keeps it out of Bullet for the whole run. Call it before the first step."""
        self.guided_run, self.kinematic_run = run, None
        self.cars[0].guided = True

    def require_engine(self) -> None:
        """Another body is within reach. Raises `SkippedDiveError` if it is being guided."""
        if self.guided_run:
            self.guided_run.give_up()

    def keep_awake(self) -> None:
        """Another body is close, so Bullet must have this one."""
        self.require_engine()
        self._sleep.keep_awake()
        if self.kinematic_run:
            self.kinematic_run.keep_in_engine(self._time)

    def consider_kinematic_running(self, sensed: bool, clear_run: float = 0.0) -> None:
        """Starts or ends a kinematic run. The arguments are those of `KinematicRun.decide`."""
        if self.kinematic_run and not self.asleep:
            speed = self.speed if self.moving else 0.0
            self.kinematic_run.decide(self._time, speed, self._acceleration, sensed, clear_run)

    @property
    def asleep(self) -> bool:
        return self._sleep.asleep

    @property
    def about_to_wake(self) -> bool:
        """Whether it is asleep and something has disturbed it."""
        return self._sleep.asleep and self._sleep.disturbed()

    @property
    def holds_speed(self) -> bool:
        """Whether its speed is all but constant."""
        return abs(self._acceleration) < 1e-4

    @property
    def braking_steadily(self) -> bool:
        """Whether its emergency brake has been fully on for long enough to show in its acceleration."""
        return self.controls.emergency and self.controls.brake.steady(self._acceleration_since)

    @property
    def least_time_to_stop(self) -> float:
        """Seconds for which it is sure to keep moving, with half to spare, if its brakes bite at once."""
        slowing = abs(self._acceleration)
        if not self.braking_steadily:
            slowing += self.controls.brake.target / self.inertia
        return (abs(self.speed_at(self._time)) - self._still_speed) / (2 * slowing + 1e-9)

    def require_true_height(self) -> None:
        """A sensor is within range. Raises `SkippedDiveError` if a shortcut has left its cars at the wrong height."""
        if self.kinematic_run:
            self.kinematic_run.require_true_height(self._time)

    @property
    def in_engine(self) -> bool:
        """Whether it needs Bullet to be stepped."""
        return not (self._sleep.asleep or self.guided_run or (self.kinematic_run and self.kinematic_run.active))

    @cached_property
    def _stable_step(self) -> float:
        limits = [coupler.longest_step for coupler in self._couplers]
        limits += [car.gear.stable_step for car in self.cars]
        return min(_FREE_FALL_STEP / math.sqrt(self._scale), *limits)

    def longest_step(self, striding: bool = False) -> float:
        """The longest step, in s, that is accurate for what the train is doing.

        A guided train takes a plain run's steps, so that its motors see each change as late, unless it is `striding`.
        """
        longest = math.inf
        for car in self.cars:
            for motor in car.motors:
                longest = min(longest, motor.longest_step)
        if self.guided_run and not self.asleep:
            if striding:
                return min(longest, self.guided_run.longest_step)
        elif not self.in_engine:
            # It misses the step in which it wakes, so that must be no longer than its motors can make up for.
            return longest if longest < self._stable_step and self.about_to_wake else math.inf
        longest = min(longest, self._stable_step)
        if self.derailed:
            return min(longest, _ROUGH_STEP)
        for car in self.cars:
            step = car.gear.following_step(self.speed)
            if step < longest:
                longest = step
        return longest

    def drive(self, step: float) -> None:
        """Sets every force for the coming step."""
        kinematic_run = self.kinematic_run if self.kinematic_run and self.kinematic_run.active else None
        just_woken = self._sleep.waking
        if not kinematic_run and not self._sleep.allows_step(self._time):
            # The step that it misses in waking is made up in the next.
            if not self._sleep.waking:
                self._speed_time = self._time + step / 2
                self.controls.traction.take_impulse(self._speed_time)
                self.controls.brake.take_impulse(self._speed_time)
                for car in self.cars:
                    for motor in car.motors:
                        motor.sleep_until(self._speed_time)
            return
        controls = self.controls
        until = self._time + step / 2
        impulse_time = until - self._speed_time
        traction = controls.traction.take_impulse(until)
        brake = max(controls.brake.take_impulse(until), 0.0)
        if kinematic_run:
            kinematic_run.advance(self.speed, step, impulse_time, traction=traction, brake=brake)
            return
        if self.guided_run:
            if just_woken:
                self.guided_run.note_waking(self._time, steps_missed=impulse_time / step - 1)
            self.guided_run.advance(step, impulse_time, traction=traction, brake=brake)
            return
        if self._couplers:
            for car in self.cars:
                car.coupler_pull = 0.0
            for coupler in self._couplers:
                coupler.apply_forces(self._last_step or step)
        for index, car in enumerate(self.cars):
            car.drive(
                step,
                impulse_time,
                traction=traction * controls.traction_fractions[index],
                brake=brake * controls.brake_fractions[index],
                adhesion=self._adhesion,
            )
            if just_woken:
                self.spring_travel_error = max(self.spring_travel_error, car.travel_error(step, impulse_time))

    def follow(self, time: float) -> None:
        """Reads the result of the step that ended at this time."""
        if self._sleep.asleep or self._sleep.waking:
            self._time = time
            if self.fastest_car:
                self._stand()
            return
        step = time - self._time
        speed = 0.0
        derailment = None
        stepped = self.in_engine
        self.fastest_car = 0.0
        self.lifting = False
        for car, mass_fraction in self._mass_fractions:
            if stepped:
                derailment = car.follow(step) or derailment
            speed += car.speed * mass_fraction
            if car.gear.lifting:
                self.lifting = True
            if abs(car.speed) > self.fastest_car:
                self.fastest_car = abs(car.speed)
        before = self.speed
        before_time = self._speed_time
        slowing = abs(self._acceleration)
        self.speed = speed
        self._speed_time = time - step / 2
        self._time = time
        self._last_step = step
        self._acceleration = (speed - before) / (self._speed_time - before_time)
        self._acceleration_since = before_time
        magnitude = abs(speed)
        self.distance += magnitude * step
        self._speeds.add(magnitude, self._speed_time - before_time)
        if self.moving and (magnitude < self._still_speed or speed * before < 0):
            # The step in which a train stops shows less than its true deceleration.
            self._stopped(before_time + (abs(before) - self._still_speed) / max(slowing, abs(self._acceleration)))
        elif not self.moving and magnitude > 2 * self._still_speed:
            self._started()
        if derailment:
            self._note_derailment(derailment, time)

    def derail(self, car: Car, cause: str) -> None:
        """Forces one of its cars off the rails, at the present time."""
        car.upset = cause
        self.keep_awake()
        self._note_derailment(cause, self._clock.now)

    def _note_derailment(self, cause: str, time: float) -> None:
        if not self.derailed:
            self.derailed = True
            self._report("derailed", cause, time)
            self.vent("derailment", True, by_device=False)

    def _stand(self) -> None:
        """Forgets the last tremor before sleep, which sensors would take to go on for ever."""
        self.speed = self.fastest_car = self._acceleration = 0.0
        for car in self.cars:
            car.stand()

    def finish(self) -> None:
        """Reports a stop or a start in the run's last half step, which its speed is too old to show."""
        if self.asleep or not self._acceleration:
            return
        magnitude, rate = abs(self.speed), abs(self._acceleration)
        final = abs(self.speed_at(self._time))
        if self.moving and final < self._still_speed:
            self._stopped(self._speed_time + (magnitude - self._still_speed) / rate)
        elif not self.moving and final > 2 * self._still_speed:
            self._started()

    def vent(self, valve: str, venting: bool, by_device: bool = True) -> None:
        """Opens or closes one of the valves that empty the brake pipe."""
        was_emergency = self.controls.emergency
        now = self._clock.now
        self.controls.vent(valve, venting, by_device)
        if venting and not was_emergency and not self._stop and self.moving:
            self._emergency = now, self.distance_at(now)
        if was_emergency and not self.controls.emergency:
            self._emergency = None
            self._report("released", "", now)

    def warn(self, horn: str, sounding: bool) -> None:
        """Starts or stops one of the horns in its cab."""
        if sounding and not self.alarms:
            self._report("alarm", f"from {horn}", self._clock.now)
        self.alarms = self.alarms | {horn} if sounding else self.alarms - {horn}
        if not self.alarms:
            self.alarm_ended()

    def _started(self) -> None:
        self.moving = True
        magnitude, rate = abs(self.speed), max(abs(self._acceleration), 1e-12)
        # A train that rebounds sets off as it stops, however steadily it runs afterwards.
        time = max(self._speed_time - (magnitude - 2 * self._still_speed) / rate, self._stop_time)
        # A motor that is switched on in mid-step is felt from the step's middle, which may be before the switching.
        fed = [motor.fed_since for car in self.cars for motor in car.motors if motor.fed_since < math.inf]
        self._report("started", "", max(time, min(fed, default=0.0)))
        if self._start_time == math.inf:
            self._start_time = max(self._speed_time - magnitude / rate, 0.0)

    def _stopped(self, time: float) -> None:
        self.moving = False
        self._stop_time = time
        if self.guided_run:
            self.guided_run.note_stop(time)
        self._speeds.include(0.0)
        if self._emergency and not self._stop:
            since, distance = self._emergency
            self._stop = {"stopping_time": time - since, "stopping_distance": self.distance - distance}
        self._running = {"running_time": time - self._start_time}
        self._report("stopped", "", time)

    def speed_at(self, time: float) -> float:
        """Its speed in m/s, positive towards its front, at any time in the last step."""
        speed = self.speed + self._acceleration * (time - self._speed_time)
        return speed if speed * self.speed > 0 else 0.0

    def distance_at(self, time: float) -> float:
        """The distance run since the start, in m, at any time in the last step."""
        return self.distance - abs(self.speed) * (self._time - time)

    def end(self, direction: int, time: float) -> Place:
        """Its front (1) or rear (-1), looking outwards, at any time in the last step."""
        car = self.cars[0 if direction > 0 else -1]
        axle = car.wheelsets[0].place if direction > 0 else car.wheelsets[-1].place.turned()
        return advance(axle, car.overhang - direction * self.speed * (self._time - time))[0]

    def state_at(self, time: float) -> TrainState:
        """Its place, speed and distance run, at any time in the last step."""
        place = self.end(self.controls.direction, time)
        return TrainState(place.track.name, place.at, abs(self.speed_at(time)), self.distance_at(time))

    def readings(self) -> dict[str, Reading]:
        state = self.state_at(self._time)
        values = {
            "distance": self.distance,
            "position": state.at,
            "final_speed": state.speed if self.moving else 0.0,
            "top_speed": max(self._speeds.top, state.speed),
            "lowest_speed": min(self._speeds.lowest, state.speed),
            "wheel_lift": max(car.gear.wheel_lift for car in self.cars),
            "spring_travel": max(car.gear.spring_travel for car in self.cars),
            **self._running,
            **self._stop,
        }
        return {name: Reading(value, self.measures[name].unit) for name, value in values.items()}
