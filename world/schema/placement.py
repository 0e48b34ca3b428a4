"""Where a device is mounted: beside a track or on a train, alone or as part of an assembly."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from lineside.world.core.errors import Where
from lineside.world.core.pose import Pose, rotation
from lineside.world.core.units import Angle, Length
from lineside.world.schema.document import Text
from lineside.world.schema.members import MemberKind
from lineside.world.schema.settings import Settings, Words, setting
from lineside.world.schema.vehicles import Facing


class Mounting(Settings):
    """Where a device is; every device takes these. Inside an assembly they are relative to the assembly."""

    track: Words | None = setting(None, "The track that it is on; needed if there are several")
    train: Words | None = setting(None, "The train that carries it")
    car: int | None = setting(None, "Which car, from 1; the end car that it faces if left out", ge=1)
    mounted_on: Literal[MemberKind, "sleepers", "ground"] | None = setting(
        None,
        "On a train: the body, or the nearest bogie or axlebox. By a track: the sleepers, which lean with it, or the "
        "ground. If left out: its assembly's, or else the body or the sleepers, but the ground for signals",
    )
    at: Length | None = setting(None, "Along the track; on a train, back from the car's end that it faces")
    offset: Length = setting("0 m", "To the left of the centre line, looking the way that it faces")
    rail: Literal["left", "right"] | None = setting(None, "Measures the offset from that rail's inner face instead")
    height: Length = setting("0 m", "Above the rail head; on a train, when empty and on new wheels")
    facing: Facing = setting("forward", "backward mirrors it, for trains that come the other way")
    yaw: Angle = setting("0 deg", "Turns it to the left")
    pitch: Angle = setting("0 deg", "Tilts its front up")
    roll: Angle = setting("0 deg", "Lifts its left side")
    label: str | None = setting(None, "What pictures call it")

    def check(self) -> None:
        if self.track and self.train:
            raise self.refuse("train", "is on both a track and a train", "Keep one.")
        if self.rail and self.train:
            raise self.refuse("rail", "is on a train, not beside a rail", "Remove 'rail'.")
        if self.car and not self.train:
            raise self.refuse("car", "names a car but no train", "Add 'train'.")


class Fixing(NamedTuple):
    """The kind of member that a part on a train is fixed to, and the place from which the nearest is chosen.

    An assembly hands its own to its parts, so that they stay rigid together.
    """

    kind: MemberKind
    along: float
    where: Where


@dataclass(frozen=True, eq=False)
class Placement:
    """A mounting with its assemblies' mountings worked in.

    On a track, the pose's x is the distance along the track, so an assembly follows curves. On a car, the
    pose is relative to rail level under the end given by `direction`.
    """

    where: Where
    track: Text | None
    train: Text | None
    car: int | None
    direction: int
    pose: Pose
    located: bool
    """False for parts such as relays, which work without being anywhere."""
    rail: int = 0
    """The rail that its offset is measured from: 1 is on the left as the track is measured, and 0 is neither."""
    positioned: bool = True
    """Whether it, or an assembly that it is in, is given an offset, a rail or a height."""
    fixing: Fixing | None = None
    """None unless it, or an assembly that it is in, says what it is `mounted_on`."""
    on_ground: bool | None = None
    """By a track, whether it stands upright on the ground. None unless it, or an assembly that it is in, says."""
    left: int = 1
    """1 if its own `offset` is measured to the left of its car or track, and -1 if to the right."""

    @property
    def along(self) -> float:
        return float(self.pose.position[0])

    @classmethod
    def of(cls, mounting: Mounting, parent: "Placement | None") -> "Placement":
        placement = cls._placed(mounting, parent)
        if mounting.mounted_on is None:
            return placement
        if mounting.mounted_on == "sleepers" or mounting.mounted_on == "ground":
            if placement.train:
                raise mounting.refuse("mounted_on", "is only for a device by a track", "Choose body, bogie or axlebox.")
            return replace(placement, on_ground=mounting.mounted_on == "ground")
        if not placement.train:
            raise mounting.refuse("mounted_on", "is only for a device on a train", "Add 'train', or remove it.")
        return replace(placement, fixing=Fixing(mounting.mounted_on, placement.along, mounting.where("mounted_on")))

    @classmethod
    def _placed(cls, mounting: Mounting, parent: "Placement | None") -> "Placement":
        direction = 1 if mounting.facing == "forward" else -1
        at = mounting.at or 0.0
        if mounting.train:
            at *= -direction
        own = Pose(
            np.array([at, direction * mounting.offset, mounting.height]),
            rotation(mounting.yaw + (0.0 if direction > 0 else math.pi), mounting.pitch, mounting.roll),
        )
        side = {"left": 1, "right": -1, None: 0}[mounting.rail]
        positioned = bool(mounting.model_fields_set & {"offset", "rail", "height"})
        if parent is None or not parent.located or mounting.track or mounting.train:
            located = bool(mounting.train) or mounting.at is not None
            where = mounting.where("at") if located or parent is None else parent.where
            inherited_track = parent.track if parent and not mounting.train else None
            return cls(
                where=where,
                track=mounting.track or inherited_track,
                train=mounting.train,
                car=mounting.car,
                direction=direction,
                pose=own,
                located=located,
                rail=side * direction,
                positioned=positioned,
                left=direction,
            )
        # On a car, direction stays the assembly's: it says which end the pose is measured from.
        turned = parent.direction * (1 if parent.train else direction)
        return replace(
            parent,
            direction=turned,
            pose=parent.pose @ own,
            rail=side * turned or parent.rail,
            positioned=positioned or parent.positioned,
            left=direction if parent.pose.rotation[1, 1] >= 0 else -direction,
        )
