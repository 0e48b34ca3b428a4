"""The rigid members of a car that a part can be fixed to: its body, its bogies' frames and its axleboxes."""

from typing import Literal, NamedTuple

from lineside.world.core.pose import Vector
from lineside.world.schema.vehicles import Vehicle

MemberKind = Literal["body", "bogie", "axlebox"]


class Member(NamedTuple):
    """One member of a car. Bogies, and the axles whose boxes go with them, are numbered from 0 at the car's front."""

    kind: MemberKind
    number: int = 0

    def origin(self, vehicle: Vehicle) -> Vector:
        """Where its axes start, in m from the body's centre of mass, when the car is empty and its wheels are new.

        A bogie's start at its middle, at axle height, and an axlebox's at the middle of its axle.
        """
        if self.kind == "body":
            return 0.0, 0.0, 0.0
        ahead = vehicle.bogie_spacing / 2
        if self.bogie(vehicle) == 1:
            ahead = -ahead
        if self.kind == "axlebox":
            ahead += vehicle.axle_offsets[self.number % vehicle.axles]
        return ahead, 0.0, vehicle.wheel_diameter / 2 - vehicle.centre_of_mass

    def bogie(self, vehicle: Vehicle) -> int | None:
        """The number of the bogie that it is, or is in."""
        if self.kind == "body":
            return None
        return self.number if self.kind == "bogie" else self.number // vehicle.axles

    def axles(self, vehicle: Vehicle) -> list["Member"]:
        """The axleboxes that carry it, or itself if it is one."""
        if self.kind == "axlebox":
            return [self]
        return [axle for axle in members("axlebox", vehicle) if self.bogie(vehicle) in (None, axle.bogie(vehicle))]


BODY = Member("body")


def members(kind: MemberKind, vehicle: Vehicle) -> list[Member]:
    """All of a vehicle's members of one kind, from the front."""
    count = {"body": 1, "bogie": 2, "axlebox": 2 * vehicle.axles}[kind]
    return [Member(kind, number) for number in range(count)]


def nearest_member(kind: MemberKind, vehicle: Vehicle, ahead: float, direction: int) -> Member:
    """The one nearest to a point `ahead` metres from the car's middle. Of two, that nearer the end `direction`."""
    from_that_end = members(kind, vehicle)[::direction]
    # Rounded, so that a part half way between two is not placed by the last bit of a float.
    return min(from_that_end, key=lambda member: round(abs(member.origin(vehicle)[0] - ahead), 9))
