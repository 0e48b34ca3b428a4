"""A shortcut for studies: a lone car is guided along level, perfect track for a whole run, and never enters Bullet.

Its motors, brakes and adhesion are worked out as in any other run. Its springs stay as they began, and its side play
counts only for the length that it adds to a curve.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NoReturn

from lineside.physics.engine import LinkState
from lineside.physics.vehicle.car import Car
from lineside.physics.vehicle.kinematic_run import SkippedDiveError
from lineside.physics.vehicle.running_gear import Rolling
from lineside.physics.vehicle.sleep import STEPS_TO_SLEEP
from lineside.world.core.pose import heading_quaternion
from lineside.world.core.units import GRAVITY
from lineside.world.track.network import advance

_MOST_CORNERING = 0.25
"""Of the sideways acceleration that would overturn it."""
_MOST_UNLOADING = 0.9
"""Of a wheel's load, at the top of a swing."""
_OVERSHOOT = 2.0
"""A spring that is suddenly loaded goes less than so many times as far as it settles."""
_MOST_SWIVEL, _MOST_PLAY = 0.5, 0.75
"""The shares of a bogie's swivel and of its flanges' play that a curve may take up."""
_SIDE_DOUBT = 0.25
"""Of its play: how well its place across a curve is known."""
_FLANGE_LOSS = 1e-4
"""Of its speed on a curve: twice what full-size cars have been seen to lose in Bullet as their flanges turn them."""
_MOST_DRIFT = 0.01
"""Seconds by which those may put its timing out, over the whole run."""
_CRUISING = 0.01
"""Of its speed, in a second. While it changes by less, the length of a step makes no difference."""
_MISSED_WHILE_DIVIDED = 1.5
"""A train misses one step in waking, unless those before it were longer."""
_LONGEST_RUN = 1.0
"""Metres, at full size, in one step. Sensors take its path to be straight."""


class GuidedRun:
    """Moves one car. Where that might be wrong it raises `SkippedDiveError`, and the case is run again in Bullet."""

    def __init__(self, car: Car, adhesion: float, centring: float, scale: float) -> None:
        """`centring` is the frequency, in rad/s, of the force that keeps its bogies in the middle of the track."""
        self._car = car
        self._vehicle = vehicle = car.vehicle
        self._track = track = car.wheelsets[0].place.track
        self._adhesion = adhesion
        self._centring = centring
        self._play = vehicle.back_clearance - vehicle.flange_thickness
        self._weight = vehicle.laden_mass * GRAVITY
        self._overturning = GRAVITY * track.gauge / 2 / vehicle.centre_of_mass
        """The sideways acceleration that would do it."""
        self._height, self._axle_height = car.position[2], car.bogie_states[0][0][2]
        self._drift = self._surely_asleep_at = 0.0
        self.company: Sequence[GuidedRun] = ()
        """The guided runs of all the case's trains."""
        self._longest_run = _LONGEST_RUN / scale
        self._cruising = False
        """Whether its speed was all but constant in the last step."""
        self._marks: list[float] = []
        """In order, the places along its track at which a wheel may set something off. With none, it never strides."""

        offsets, chassis = vehicle.axle_offsets, car.chassis
        self._half_wheelbase = offsets[0]
        self._spread = sum(offset**2 for offset in offsets) / len(offsets)
        # A lone axle is held square to the body.
        steering_arm = offsets[0] or vehicle.bogie_spacing / 2
        flange_reach = math.sqrt(vehicle.flange_radius**2 - vehicle.radius**2)
        self._skew_area = flange_reach * steering_arm
        """Times a curvature, the play that a flange loses by meeting the rail askew."""
        self._mass_moment = chassis.body_mass * chassis.axle_drop
        self._roll_rate = 2 * chassis.roll.rate - self._mass_moment * GRAVITY
        self._pitch_rate = vehicle.spring_rate * vehicle.bogie_spacing**2 / 2 - self._mass_moment * GRAVITY

    @property
    def possible(self) -> bool:
        """Whether its track is level, with no points and no curve that it only just fits, and it stands firmly."""
        track, vehicle = self._track, self._vehicle
        pieces = track.alignment.pieces
        if len(track.reachable()) > 1 or any(piece.origin.gradient or piece.gradient_change for piece in pieces):
            return False
        sharpest = max(piece.sharpest for piece in pieces)
        swivel = sharpest * vehicle.bogie_spacing / 2
        middle_axle_throw = self._half_wheelbase**2 / 2 if vehicle.axles > 2 else 0.0
        play_taken = sharpest * (self._skew_area + middle_axle_throw)
        fits = swivel < _MOST_SWIVEL * vehicle.swivel_limit and play_taken < _MOST_PLAY * self._play
        return fits and min(self._roll_rate, self._pitch_rate) > self._mass_moment * GRAVITY

    @property
    def pose_doubt(self) -> float:
        """How far, in m, any point of the car may truly be from where it is put.

        An acceleration a tilts a body of mass m, h above its axles, by m a h / (k − m g h) on springs of k N m/rad.
        """
        vehicle = self._vehicle
        above_axles = vehicle.height - vehicle.radius
        pitch = self._mass_moment * self._adhesion * GRAVITY / self._pitch_rate
        roll = self._mass_moment * _MOST_CORNERING * self._overturning / self._roll_rate
        tilted = pitch * math.hypot(vehicle.length / 2, above_axles) + roll * math.hypot(vehicle.width / 2, above_axles)
        return _OVERSHOOT * (tilted + self._play * vehicle.length / vehicle.bogie_spacing)

    def stride_between(self, marks: Iterable[float]) -> None:
        """Lets it stride while no wheel reaches any of these places along its track."""
        self._marks = sorted({-math.inf, 0.0, *marks, self._track.length, math.inf})

    def cruise_time(self) -> float:
        """The seconds for which it may stride, if its circuit and its controls stay as they are."""
        car, marks = self._car, self._marks
        if not (self._cruising and marks) or any(motor.rippling for motor in car.motors):
            return 0.0
        room = math.inf
        for wheelset in car.wheelsets:
            _, at, direction = wheelset.place
            ahead = bisect_left(marks, at) if direction * car.speed > 0 else bisect_right(marks, at) - 1
            room = min(room, abs(marks[ahead] - at))
        return room / abs(car.speed) / (1 + _CRUISING)

    @property
    def longest_step(self) -> float:
        """In s, while it strides."""
        return self._longest_run / abs(self._car.speed) if self._car.speed else math.inf

    def note_stop(self, time: float) -> None:
        """In Bullet it would stay awake until its springs had rung down."""
        chassis = self._car.chassis
        self._surely_asleep_at = time + chassis.ringing_time + STEPS_TO_SLEEP * chassis.longest_step

    def note_waking(self, time: float, steps_missed: float) -> None:
        """While every train sleeps the step is not divided, so one sets off later. That must be so in Bullet too."""
        if steps_missed > _MISSED_WHILE_DIVIDED and any(time < run._surely_asleep_at for run in self.company):
            self.give_up()

    def give_up(self) -> NoReturn:
        """Something needs the car's true pose, or Bullet."""
        raise SkippedDiveError("unsensed")

    def advance(self, step: float, impulse_time: float, traction: float, brake: float) -> None:
        """Moves the car through one step. `traction` and `brake` are in N s over `impulse_time`."""
        car = self._car
        rolling = car.roll(step, impulse_time, traction, brake, self._adhesion)
        speed = rolling.rim_speed - rolling.slip
        self._cruising = not rolling.slip and abs(rolling.acceleration) < _CRUISING * abs(speed)
        run = speed * step
        cornering = speed * speed * car.curvature
        if cornering:
            mean_curvature = sum([wheelset.curvature for wheelset in car.wheelsets]) / len(car.wheelsets)
            run /= 1 + mean_curvature * self._runs_wide_by(cornering)
            self._drift += max(mean_curvature * _SIDE_DOUBT * self._play, _FLANGE_LOSS) * step
        if self._drift > _MOST_DRIFT or not self._stays_down(rolling, cornering, step / impulse_time):
            self.give_up()
        self._move(run, speed)

    def _runs_wide_by(self, cornering: float) -> float:
        """How far outside a curve's centre line its speed is reckoned, in m, at a sideways acceleration a in m/s².

        Its axles move out by a / ω² until their flanges bear, its bogies' middles cut the corner, and its body leans.
        """
        curvature = self._car.curvature
        # Only the leading flange is askew.
        to_flanges = self._play - curvature * self._skew_area / 2
        axles = min(cornering / self._centring**2, to_flanges)
        lean = self._mass_moment * cornering / self._roll_rate
        return axles - curvature * self._spread / 2 + lean * self._mass_moment / self._vehicle.laden_mass

    def _stays_down(self, rolling: Rolling, cornering: float, share: float) -> bool:
        """Whether every wheel is sure to keep some load, under the moments that pitch and roll the car and a bogie.

        `share` is the step's part of the time that its forces stand for, which is less than all on waking.
        """
        vehicle = self._vehicle
        pull, spin = 2 * abs(rolling.pull) / self._weight, abs(rolling.spin_force) / self._weight
        by_rolling = cornering / self._overturning
        by_pitching = (pull * vehicle.centre_of_mass + spin * vehicle.radius) / (vehicle.bogie_spacing / 2)
        in_bogie = (pull + spin) * vehicle.radius / self._half_wheelbase if self._half_wheelbase else 0.0
        # The springs smooth out one step's jolt, but a bogie feels it whole.
        unloading = max(_OVERSHOOT * (by_rolling + share * by_pitching) + share * in_bogie, in_bogie)
        return by_rolling < _MOST_CORNERING and unloading < _MOST_UNLOADING

    def _move(self, run: float, speed: float) -> None:
        car = self._car
        for wheelset in car.wheelsets:
            if wheelset.guide(run):
                self.give_up()
        front, rear = self._bogie(0, speed), self._bogie(self._vehicle.axles, speed)
        (x, y, _), (rear_x, rear_y, _) = front[0], rear[0]
        heading = math.atan2(y - rear_y, x - rear_x)
        orientation = heading_quaternion(heading, 0.0)
        if not self._half_wheelbase:
            front, rear = (front[0], orientation, front[2]), (rear[0], orientation, rear[2])
        position = (x + rear_x) / 2, (y + rear_y) / 2, self._height
        car.carry_to((position, orientation), [front, rear], (math.cos(heading), math.sin(heading), 0.0), speed)

    def _bogie(self, first: int, speed: float) -> LinkState:
        """The state of the bogie whose leading wheelset has this number."""
        wheelsets = self._car.wheelsets
        x, y, _, heading, _, _ = advance(wheelsets[first].place, -self._half_wheelbase)[0].station()
        along_x, along_y = math.cos(heading), math.sin(heading)
        for wheelset in wheelsets[first : first + self._vehicle.axles]:
            wheelset.tangent = along_x, along_y, 0.0
        return (x, y, self._axle_height), heading_quaternion(heading, 0.0), (speed * along_x, speed * along_y, 0.0)
