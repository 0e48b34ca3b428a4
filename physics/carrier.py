"""A train, as a part that rides on it knows it."""

from lineside.physics.vehicle.car import Car, Motor
from lineside.physics.vehicle.train import Train
from lineside.world.schema.vehicles import Cab


class Carrier:
    """The brake pipe and the cabs of a train, and the wheels of one of its cars. Nothing here says where they are."""

    def __init__(self, train: Train, car: Car) -> None:
        self._train = train
        self._car = car
        self.vehicle = car.vehicle
        """The car's description."""
        self.rotating_mass = car.chassis.rotating_mass
        """Of the car's wheels, in kg at their rims."""

    @property
    def speed(self) -> float:
        """The car's, in m/s towards its front."""
        return self._car.speed

    @property
    def slowing(self) -> bool:
        return self._car.slowing

    @property
    def moving(self) -> bool:
        return self._train.moving

    def add_motor(self, motor: Motor) -> None:
        """Gears a motor to the car's wheels."""
        self._car.motors.append(motor)

    def vent(self, valve: str, venting: bool) -> None:
        """Opens or closes one of the valves that empty the brake pipe."""
        self._train.vent(valve, venting)

    def warn(self, horn: str, sounding: bool) -> None:
        """Starts or stops one of the horns in the cab."""
        self._train.warn(horn, sounding)

    def feed(self, cab: Cab, control: str, live: bool) -> None:
        """Makes or breaks one of the feeds to a cab's controller."""
        self._train.controls.feed(cab, control, live)
