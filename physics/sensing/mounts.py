"""Where a part is fixed, as the part itself knows it."""

from lineside.world.core.pose import Pose
from lineside.world.schema.members import BODY, Member


class Mount:
    """A pose that is fixed to the ground or to a member of a car. Only `mount_paths` can tell where that car is."""

    def __init__(self, pose: Pose, car: object = None, member: Member = BODY) -> None:
        self.pose = pose
        """In the world or, on a car, in the axes of its `member`."""
        self.member = member
        """On a car: the body, the bogie or the axlebox that it is fixed to."""
        self._car = car

    @property
    def on_train(self) -> bool:
        return self._car is not None

    def rides_with(self, other: "Mount") -> bool:
        """Whether the two are rigid together: on one member of one car, or both on the ground."""
        return self._car is other._car and self.member == other.member
