"""How far a point on a car is from where it was mounted, against the real track directly beneath it."""

from lineside.physics.sensing.mount_paths import MountPath, car_of
from lineside.physics.sensing.mounts import Mount
from lineside.world.schema.members import members
from lineside.world.track.footing import SLEEPERS
from lineside.world.track.network import Place, advance

_ABREAST = 1e-3
"""Metres at full size, along the track, within which the track counts as directly beneath."""
_GREATEST_SHIFT = 2.0
"""Metres at full size. It bounds the search for that track, which may have ended short of the point."""
_MOST_TRIES = 4


class Displacement:
    """Follows one mount on a car. Its nominal place is where it is on an empty, centred car with new wheels."""

    def __init__(self, mount: Mount, scale: float) -> None:
        car = car_of(mount)
        assert car
        self.car = car
        self._path = MountPath(mount)
        self._scale = scale
        vehicle = car.vehicle
        ahead, self._left, up = (mount.pose.position + mount.member.origin(vehicle)).tolist()
        self._height = up + vehicle.centre_of_mass
        distances = [ahead - axle.origin(vehicle)[0] for axle in members("axlebox", vehicle)]
        axles = sorted(zip(distances, car.wheelsets, strict=True), key=lambda entry: abs(entry[0]))
        self._from_near, self._near = axles[0]
        self._beyond = next((entry for entry in axles if entry[0] * self._from_near < 0), None)
        """The nearest axle on the point's other side and the distance from it, unless the point overhangs."""
        self._shift = 0.0
        """How much further along the track the point was last found than those distances say."""

    def read(self) -> tuple[float, float]:
        """How far it is to the car's left of its nominal place, and how far above it, in m, as the last step ended."""
        point = self._path.position()
        most = _GREATEST_SHIFT / self._scale
        for _ in range(_MOST_TRIES):
            ahead, left, up = SLEEPERS.local(self._beneath(), point)
            self._shift = min(max(self._shift + ahead, -most), most)
            if abs(ahead) * self._scale < _ABREAST:
                break
        return left - self._left, up - self._height

    def _beneath(self) -> Place:
        """Between two axles, that is the way that they took, however the points lie."""
        near, distance = self._near.place, self._from_near + self._shift
        if self._beyond is None:
            return advance(near, distance)[0]
        from_far, wheelset = self._beyond
        far = wheelset.place
        track, at, direction = near
        if far.track is track:
            at += direction * distance
            return Place(track, at % track.length if track.closed else at, direction)
        if advance(near, self._from_near - from_far)[0].track is far.track:
            return advance(near, distance)[0]
        return advance(far, from_far + self._shift)[0]
