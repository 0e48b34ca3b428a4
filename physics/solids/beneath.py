"""The axes of the real track beneath a point of a car."""

from lineside.physics.solids.frames import Frame, FramePose, plain
from lineside.physics.vehicle.car import Car
from lineside.world.track.network import Place, advance


class TrackBeneath(Frame):
    """It goes along with the car, `ahead` metres from its middle, but does not rock or sway with it."""

    car: Car
    mechanism = True
    """So that it is never taken to be rigid with what the car carries."""

    def __init__(self, car: Car, ahead: float) -> None:
        self.car = car
        vehicle = car.vehicle
        self._from_axle = ahead - vehicle.bogie_spacing / 2 - vehicle.axle_offsets[0]
        self._known: dict[Place, FramePose] = {}

    def setting(self) -> float:
        """It moves against the car whenever the car runs."""
        return self.car.wheelsets[0].place.at

    def slides(self) -> None:
        return None

    def ends(self) -> tuple[FramePose, FramePose]:
        axle = self.car.wheelsets[0]
        before, after = axle.previous_place, axle.place
        self._known = {place: self._known.get(place) or self._pose(place) for place in (before, after)}
        return self._known[before], self._known[after]

    def _pose(self, axle: Place) -> FramePose:
        return plain(advance(axle, self._from_axle)[0].pose())
