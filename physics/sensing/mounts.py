"""Where a part is fixed, as the part itself knows it."""

from lineside.world.core.pose import Pose


class Mount:
    """A pose that is fixed to the ground or to a car's body. Only `mount_paths` can tell where that car is."""

    def __init__(self, pose: Pose, car: object = None) -> None:
        self.pose = pose
        """In the world or, on a car, from the body's centre of mass."""
        self._car = car

    @property
    def on_train(self) -> bool:
        return self._car is not None

    def rides_with(self, other: "Mount") -> bool:
        """Whether the two are on one car, or both on the ground."""
        return self._car is other._car
