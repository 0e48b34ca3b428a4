"""What carries a car's body along the rails: its springs, and the contact of its wheels."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from lineside.physics.engine import Body, LinkState
from lineside.physics.vehicle.chassis import Chassis
from lineside.physics.vehicle.initial_pose import InitialState
from lineside.physics.vehicle.wheelset import Wheelset
from lineside.world.core.pose import Vector

_TOUCHING_GAP = 2e-3
"""Metres, at full size. A tread that is further than this above its rail has left it."""


class Rolling(NamedTuple):
    """What a car does along the rails in one step, in SI and positive towards its front."""

    pull: float
    """The force on each bogie."""
    grip: float
    """The most that friction can give the whole car."""
    acceleration: float
    rim_speed: float
    slip: float
    """How much faster the rims go than the car."""
    spin_force: float
    """What speeds up all of its wheels, at their rims."""


class RunningGear(ABC):
    """Each step, `apply_forces` acts on the bogies, and `locate` finds them on the track again."""

    coned: ClassVar[bool]
    falls_at: ClassVar[float]
    """The tilt, in rad, beyond which the rails no longer bear it."""
    still_speed: ClassVar[float]
    """The speed, in m/s at full size, below which its springs count as still."""

    start: InitialState
    wheelsets: Sequence[Wheelset]
    """From the front."""
    wheel_links: Sequence[str]
    """The links that have the wheels' solids."""
    seats: Sequence[tuple[float, float]]
    """For each wheelset, how far it is raised and rolled from its place in its bogie, in m and rad."""
    tangents: Sequence[Vector]
    """Of the rails under each bogie."""
    spring_travel: float

    def __init__(self, chassis: Chassis, scale: float) -> None:
        self.chassis = chassis
        self.curvature = 0.0
        """The sharpest under any of its axles, per metre."""
        self.wheel_lift = 0.0
        """The furthest that any axle has been from its proper height."""
        self.touching_gap = _TOUCHING_GAP / scale
        self.lifting = False
        """Whether a wheel has left its rail, or is about to."""
        self.creep_resistance = 0.0
        """What the wheels' steering adds to the running resistance, in N."""

    @abstractmethod
    def build(self) -> Body:
        """Makes the car's jointed body in Bullet."""

    def spin_wheels(self, speed: float) -> None:  # noqa: B027
        """Sets any wheels that turn in Bullet to roll at this speed in m/s."""

    @property
    @abstractmethod
    def stable_step(self) -> float:
        """The longest step, in s, that keeps its springs stable."""

    @abstractmethod
    def following_step(self, speed: float) -> float:
        """The longest step, in s, in which its wheels follow the track beneath them at this speed in m/s."""

    @abstractmethod
    def apply_forces(self, step: float, rolling: Rolling) -> None:
        """Sets the springs' and the rails' forces for one step, in s."""

    @abstractmethod
    def apply_springs(self) -> None:
        """Sets the forces for one step of a car that has left the rails."""

    @abstractmethod
    def read_bogies(self) -> list[LinkState]:
        """The bogies' states in Bullet."""

    @abstractmethod
    def locate(self, bogies: Sequence[LinkState], step: float) -> str | None:
        """Finds the wheels on the track after a step, which is infinite for a jump. Returns what derailed them."""

    @abstractmethod
    def tread_gaps(self) -> list[tuple[float, float]]:
        """For each axle from the front, how far its left and right treads are above their rails, in m."""

    @property
    def pinch(self) -> float:
        """The most, in m, by which the rails have been too close together for its flanges."""
        return 0.0

    @abstractmethod
    def tilt(self) -> float:
        """The most that a bogie leans from its track, in rad."""

    @abstractmethod
    def has_strayed(self, tilt: float) -> bool:
        """Whether a wheelset is beyond being carried by its rails."""

    @abstractmethod
    def leave_rails(self) -> None:
        """Takes the rails away, and locks the wheels."""
