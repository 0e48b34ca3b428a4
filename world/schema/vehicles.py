"""Descriptions of vehicles and trains. The defaults describe a metro motor car."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import Annotated, Literal

from lineside.world.core.units import (
    GRAVITY,
    Acceleration,
    AirDrag,
    Angle,
    Drag,
    Force,
    Length,
    Mass,
    Power,
    Ratio,
    Resistance,
    Speed,
    Stiffness,
    Time,
)
from lineside.world.schema.document import Node, Table
from lineside.world.schema.settings import REQUIRED, Colour, Many, OrShort, Settings, Words, setting

MAX_SPEED = 300.0
MAX_CARS = 200
_USUAL_AXLE_RESISTANCE = 1e4
Facing = Literal["forward", "backward"]
Cab = Literal["front", "rear"]
Corner = Literal["front-left", "front-right", "rear-left", "rear-right"]
_CONED = (
    "conicity",
    "side_play",
    "lateral_rate",
    "lateral_damping",
    "bump_stop",
    "yaw_stiffness",
    "yaw_friction",
    "yaw_damping",
    "primary_rate",
    "wheelset_mass",
    "failed_spring",
)


def _along_curve(points: Sequence[tuple[float, float]], x: float) -> float:
    """As numpy's `interp`, which would copy the whole curve for each of a driver's decisions."""
    after = bisect_right(points, x, key=itemgetter(0))
    if after in (0, len(points)):
        return points[max(after - 1, 0)][1]
    (x0, y0), (x1, y1) = points[after - 1], points[after]
    return (y1 - y0) / (x1 - x0) * (x - x0) + y0


class Vehicle(Settings):
    """A body sprung on two bogies. A bogie with one axle makes a four-wheeled wagon."""

    style: Literal["metro", "electric", "steam", "tender-engine", "coach", "wagon"] = setting(
        "metro", "How it is drawn"
    )
    colour: Colour = setting("#b5232b", "Its livery")
    length: Length = setting("16.5 m", "Over the couplers", "assumed", gt=0)
    width: Length = setting("2.9 m", "Of the body", "assumed", gt=0)
    height: Length = setting("3.6 m", "Of the roof above the rail head", "assumed", gt=0)
    floor: Length = setting("1 m", "Of the body's underside above the rail head", "assumed", gt=0)
    mass: Mass = setting("32 t", "Empty, bogies included", "assumed", gt=0)
    load: Mass = setting("0 t", "Passengers or goods; sinks the body on its springs", ge=0)
    centre_of_mass: Length = setting("1.7 m", "Of the body, above the rail head", "assumed", gt=0)
    bogie_share: Ratio = setting("31 %", "Of the empty mass, in the two bogies", "assumed", ge=0.1, le=0.6)
    bogie_spacing: Length = setting("11 m", "Between the bogies' centres", "assumed", gt=0)
    axles: int = setting(2, "In each bogie", "assumed", ge=1, le=4)
    axle_spacing: Length = setting("2.2 m", "Between a bogie's neighbouring axles", "assumed", gt=0)
    swivel_limit: Angle = setting("12 deg", "A bogie turned further leaves the rails", "assumed", gt=0, le=1.5)
    spring_rate: Stiffness = setting("800 kN/m", "Of each bogie's suspension", "assumed", gt=0)
    damping: Ratio = setting("0.3", "Of the suspension, as a share of critical", "assumed", ge=0.05, le=1)
    coupler_rate: Stiffness = setting("5 MN/m", "Of the draw gear", "assumed", gt=0)

    wheel_diameter: Length = setting("840 mm", "At the tread, when new", "assumed", gt=0)
    wheel_width: Length = setting("135 mm", "Flange included", "published", gt=0)
    flange_height: Length = setting("28 mm", "When new", "published", gt=0)
    flange_thickness: Length = setting("32.5 mm", "Thinner flanges leave more play", "published", gt=0)
    back_clearance: Length = setting("37.5 mm", "From a wheel's back to its rail's inner face", "published", gt=0)
    wheel_wear: Length = setting("0 mm", "Worn off the tread: lowers the car, makes the flange taller", ge=0)
    wheel_turning: Length = setting("0 mm", "Turned off the radius, flange and all: lowers the car", ge=0)
    rotating_mass: Ratio = setting("8 %", "Of the empty mass, added by what turns", "assumed", ge=0.005, le=1)
    resistor_axles: Many[int] | None = setting(
        None, "From 1 at its front: those with a resistor between insulated wheels. The others then conduct nothing"
    )
    axle_resistance: Resistance | None = setting(
        None, "Of each such resistor, 10 kohm if left out; given alone, every axle has one", "assumed", gt=0
    )

    tractive_effort: Force = setting("45 kN", "The most that the motors pull", "assumed", ge=0)
    power: Power = setting("400 kW", "At the wheels; limits the effort at speed", "assumed", gt=0)
    effort_curve: list[tuple[Speed, Force]] = setting([], "[speed, effort] pairs, in place of those two")
    driven_share: Ratio = setting("100 %", "Of the weight, on driven axles", "assumed", gt=0, le=1)
    davis_a: Force = setting("400 N", "Running resistance a + b v + c v²: a", "assumed", ge=0)
    davis_b: Drag = setting("8 N s/m", "Running resistance: b", "assumed", ge=0)
    davis_c: AirDrag = setting("2.5 N s²/m²", "Running resistance: c", "assumed", ge=0)
    service_brake: Acceleration = setting("1 m/s²", "Its rate on the level, at any load", "assumed", ge=0)
    emergency_brake: Acceleration = setting("1.2 m/s²", "Its rate on the level, at any load", "published", ge=0)
    brake_build_up: Time = setting("1 s", "From nothing to the full emergency rate", "assumed", ge=0)

    # Giving any of these puts the train on coned wheels, as track with cant, transitions or roughness does.
    conicity: Ratio | None = setting(
        None, "The slope of the treads; 0.165 if left out, or 3 degrees on a model", "published", ge=0, le=0.6
    )
    side_play: Length | None = setting(
        None, "A wheelset's whole play between the rails, in place of flange_thickness", gt=0
    )
    lateral_rate: Stiffness | None = setting(
        None, "Of each bogie's lateral suspension; 40 % of spring_rate if left out", "assumed", gt=0
    )
    lateral_damping: Ratio | None = setting(
        None, "Of that suspension, as a share of critical; the same as damping if left out", "assumed", ge=0.05, le=1
    )
    bump_stop: Length | None = setting(
        None, "The sway each way before stiff stops act; 25 mm at full size if left out", "assumed", ge=0
    )
    yaw_stiffness: Stiffness | None = setting(
        None, "Lengthwise at each side of a bogie, against turning; 1.5 spring_rate if left out", "assumed", ge=0
    )
    yaw_friction: Ratio | None = setting(
        None, "The torque at which that slides, over axle load times wheelbase; 0.08 if left out", "assumed", ge=0, le=1
    )
    yaw_damping: Drag | None = setting(None, "Of each of a bogie's two yaw dampers; there are none if left out", ge=0)
    primary_rate: Stiffness | None = setting(None, "Of the spring at each axlebox; there are none if left out", gt=0)
    primary_damping: Drag | None = setting(None, "Of each axlebox's damper; follows primary_rate", "assumed", ge=0)
    wheelset_mass: Mass | None = setting(
        None, "Of each axle with its wheels; together, half of their bogie's if left out", "assumed", gt=0
    )
    load_offset: Length = setting("0 m", "Of the load's centre, to the left of the car's")
    load_ahead: Length = setting("0 m", "Of the load's centre, ahead of the car's")
    failed_spring: Corner | None = setting(None, "The corner whose spring has collapsed")
    spring_drop: Length = setting("30 mm", "How much shorter a failed_spring is", "assumed", gt=0)

    @property
    def coned(self) -> bool:
        """Whether it has a setting that only coned wheels and their suspension can honour."""
        return any(getattr(self, name) is not None for name in _CONED) or bool(self.load_offset or self.load_ahead)

    def without_coning(self) -> "Vehicle":
        """The same vehicle without those settings, so that on plain track it runs centred and level."""
        return self.model_copy(update=dict.fromkeys(_CONED) | {"load_offset": 0.0, "load_ahead": 0.0})

    def _check_ride(self) -> None:
        if self.side_play and self.side_play >= 2 * self.back_clearance:
            raise self.refuse("side_play", "leaves no flange", "Keep it below twice back_clearance.")
        if self.primary_damping is not None and self.primary_rate is None:
            raise self.refuse("primary_damping", "has no spring to damp", "Add primary_rate.")
        if self.wheelset_mass and self.axles * self.wheelset_mass > 0.9 * self.mass * self.bogie_share / 2:
            raise self.refuse("wheelset_mass", "leaves too little for the bogie's frame", "Raise bogie_share.")
        for name, room, across in (("load_offset", self.width, "width"), ("load_ahead", self.length, "length")):
            if abs(getattr(self, name)) > room / 2:
                raise self.refuse(name, "puts the load outside the car", f"Keep it within half of its {across}.")
        if self.failed_spring and self.sag + self.spring_drop >= self.floor:
            raise self.refuse_clash("spring_drop", "failed_spring", "sinks the body to the rails", "Lower spring_drop.")

    def check(self) -> None:
        wheelbase = self.axle_spacing * (self.axles - 1)
        if self.bogie_spacing + wheelbase >= self.length:
            raise self.refuse_clash(
                "length", "bogie_spacing", "the wheels stick out of the vehicle", "Shorten bogie_spacing."
            )
        if wheelbase >= self.bogie_spacing:
            raise self.refuse_clash(
                "axle_spacing", "bogie_spacing", "the bogies overlap", "Shorten axle_spacing, or use fewer axles."
            )
        if self.floor >= self.height:
            raise self.refuse_clash("floor", "height", "the floor is above the roof", "Lower the floor.")
        if not self.flange_thickness < self.back_clearance < self.wheel_width:
            raise self.refuse_clash(
                "flange_thickness",
                "back_clearance",
                "the wheels do not fit the rails",
                "Keep back_clearance above flange_thickness and below wheel_width.",
            )
        if self.radius < self.wheel_diameter / 4:
            raise self.refuse_clash(
                "wheel_wear", "wheel_turning", "over half the wheel is gone", "Give the loss on the radius."
            )
        if self.sag >= self.floor:
            raise self.refuse_clash(
                "load", "spring_rate", "the load sinks the body to the rails", "Lighten it, or raise spring_rate."
            )
        for axle in self.resistor_axles or ():
            if not 1 <= axle <= 2 * self.axles:
                remedy = f"Number its axles from 1 to {2 * self.axles}, starting at its front."
                raise self.refuse("resistor_axles", f"the vehicle has no axle {axle}", remedy)
        speeds = [speed for speed, _ in self.effort_curve]
        if speeds != sorted(set(speeds)):
            raise self.refuse("effort_curve", "its speeds do not rise", "List them from slow to fast.")
        self._check_ride()

    @property
    def radius(self) -> float:
        """Of the tread as it now is."""
        return self.wheel_diameter / 2 - self.wheel_wear - self.wheel_turning

    @property
    def flange_radius(self) -> float:
        return self.wheel_diameter / 2 + self.flange_height - self.wheel_turning

    @property
    def sag(self) -> float:
        """How far the load sinks the body, in m: load × g / (2 × spring_rate), and more on primary springs."""
        on_primary = self.load * GRAVITY / (4 * self.axles * self.primary_rate) if self.primary_rate else 0.0
        return self.load * GRAVITY / (2 * self.spring_rate) + on_primary

    @property
    def lowering(self) -> float:
        """How far load and wear bring the body down."""
        return self.sag + self.wheel_wear + self.wheel_turning

    @property
    def laden_mass(self) -> float:
        return self.mass + self.load

    @property
    def inertia(self) -> float:
        """The mass that traction and brakes have to accelerate."""
        return self.laden_mass + self.mass * self.rotating_mass

    @property
    def axle_offsets(self) -> list[float]:
        """Ahead of their bogie's centre, front axle first."""
        return [self.axle_spacing * ((self.axles - 1) / 2 - index) for index in range(self.axles)]

    def resistance_of_axle(self, index: int) -> float:
        """Ohms between the wheels of an axle, from 0 at the front: zero if it is solid, and infinite if insulated."""
        if self.resistor_axles is None:
            return self.axle_resistance or 0.0
        if index + 1 not in self.resistor_axles:
            return math.inf
        return self.axle_resistance or _USUAL_AXLE_RESISTANCE

    @property
    def greatest_effort(self) -> float:
        """The most tractive effort at any speed, in N."""
        return max((effort for _, effort in self.effort_curve), default=self.tractive_effort)

    def effort(self, speed: float) -> float:
        """The most tractive effort, in N, at a speed in m/s: from its curve, or min(tractive_effort, power / v)."""
        if self.effort_curve:
            return _along_curve(self.effort_curve, speed)
        return min(self.tractive_effort, self.power / max(speed, 1e-9))


class Consist(Settings):
    """An entry in a train's list of vehicles: a name, or a name with a count."""

    vehicle: Words = setting(REQUIRED, "A vehicle's name")
    count: int = setting(1, "How many", ge=1, le=MAX_CARS)

    @classmethod
    def expand(cls, node: Node) -> Table:
        return node if isinstance(node, Table) else Table(node.where, [("vehicle", node)])


class TrainSettings(Settings):
    """A train. Any vehicle setting written here applies to all its vehicles."""

    vehicles: Many[Annotated[Consist, OrShort()]] = setting(REQUIRED, "From the front to the rear")
    track: Words | None = setting(None, "Where it starts; needed if there are several")
    at: Length = setting(REQUIRED, "Of its front end, along the track")
    facing: Facing = setting("forward", "forward: its front points the way that the track is measured")
    cab: Cab = setting("front", "Where the driver sits; the train runs that end first")
    speed: Speed = setting("0 km/h", "The speed that the driver holds", ge=0, le=MAX_SPEED)
    start_speed: Speed | None = setting(None, "If not the same as speed", ge=0, le=MAX_SPEED)
    driver: Literal["obey", "fastest", "ignore", "scripted"] = setting(
        "obey", "Obeys signals and limits, does so with no margins, ignores them, or coasts until told"
    )
    braking: Acceleration | None = setting(
        None, "The rate at which the driver plans to slow; 75 % of the service brake's if left out", gt=0
    )
    adhesion: Ratio = setting("0.3", "0.2 to 0.4 dry, 0.1 to 0.2 wet, 0.01 on leaves", "published", gt=0, le=1)

    def check(self) -> None:
        if not 1 <= sum(entry.count for entry in self.vehicles) <= MAX_CARS:
            raise self.refuse("vehicles", "has too few or too many", f"List 1 to {MAX_CARS} vehicles.")
