"""Points of view: the scenario's own cameras, those that every scenario has, and the user's moves."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lineside.viewer.line.railway import Railway, railway_of
from lineside.viewer.line.stretch import Stretch
from lineside.viewer.playback.frame import Frame
from lineside.viewer.theme import Point, Rect
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation, vector
from lineside.world.results.scene import Camera, Scene
from lineside.world.track.network import Place

ASPECT = 1.8
"""A picture's width over its height, until a screen says otherwise."""
_OVERVIEW_LENS, _OVERVIEW_RISE = 0.4, 0.55


@dataclass(frozen=True)
class View:
    """An orbit about a point of the world."""

    target: Array
    distance: float
    bearing: float
    elevation: float
    lens: float

    @property
    def axes(self) -> Array:
        """Columns: backwards, right, up."""
        return rotation(self.bearing, self.elevation)

    @property
    def eye(self) -> Array:
        return self.target + self.distance * self.axes[:, 0]

    def towards(self, other: "View", fraction: float) -> "View":
        # The target moves in step with the distance, which keeps it in the picture during a long zoom.
        distance = self.distance * (other.distance / self.distance) ** fraction
        change = other.distance - self.distance
        moved = (distance - self.distance) / change if abs(change) > 0.01 * distance else fraction
        return View(
            target=self.target + moved * (other.target - self.target),
            distance=distance,
            bearing=self.bearing + fraction * math.remainder(other.bearing - self.bearing, math.tau),
            elevation=self.elevation + fraction * (other.elevation - self.elevation),
            lens=self.lens + fraction * (other.lens - self.lens),
        )


class Projection:
    """From the world to the picture.

    It works relative to the eye: single precision would lose half a millimetre 5 km from the origin.
    """

    def __init__(self, view: View, rect: Rect, unit: float) -> None:
        self.rect, self.eye, self._view = rect, view.eye, view
        self.target = view.target
        self.axes = view.axes[:, [1, 2, 0]]
        self.near, self.far = view.distance * 0.06, max(900 * unit, 6 * view.distance)
        self.focal = rect.height / 2 / math.tan(view.lens / 2)
        lens = np.diag([2 * self.focal / rect.width, 2 * self.focal / rect.height, 0.0, 0.0])
        lens[2, 2:] = np.array([self.far + self.near, 2 * self.far * self.near]) / (self.near - self.far)
        lens[3, 2] = -1
        turn = np.eye(4)
        turn[:3, :3] = self.axes.T
        self.matrix = lens @ turn
        # Outward normals of the four sides of what is seen, and then of its front.
        across, up = math.atan(rect.width / 2 / self.focal), view.lens / 2
        sides = [(way * math.cos(across), 0.0, math.sin(across)) for way in (1, -1)]
        sides += [(0.0, way * math.cos(up), math.sin(up)) for way in (1, -1)]
        self._sides = self.axes @ np.array([*sides, (0, 0, 1)]).T

    def upright_plane(self, before: float) -> tuple[float, ...]:
        """Positive beyond a plane that stands so far in front of the point looked at."""
        view = self._view
        return -math.cos(view.bearing), -math.sin(view.bearing), 0.0, before - view.distance * math.cos(view.elevation)

    def depth(self, point: Array) -> float:
        return float((self.eye - point) @ self.axes[:, 2])

    def screen(self, points: Array) -> list[Point]:
        """Empty if any point is behind the eye."""
        local = (np.atleast_2d(points) - self.eye) @ self.axes
        if local[:, 2].max() > -self.near:
            return []
        (x, y), focal = self.rect.centre, self.focal
        return [(x - focal * across / back, y + focal * up / back) for across, up, back in local.tolist()]

    def sees(self, centres: Array, radius: float | Array) -> Array:
        """Which of these spheres may be in the picture."""
        outside = (np.atleast_2d(centres) - self.eye) @ self._sides
        return np.asarray(np.maximum(outside.max(axis=1), -outside[:, 4] - self.far) < radius)


def extent(scene: Scene, name: str) -> tuple[Array, float]:
    """The middle and radius of a part's shapes, in its own axes."""
    shapes = scene.parts[name].appearance.shapes if name in scene.parts else []
    if not shapes:
        return np.zeros(3), 0.15 / scene.scale
    corners = np.array([s.at + np.abs(rotation(*s.turn)) @ s.size * side / 2 for s in shapes for side in (1, -1)])
    low, high = corners.min(axis=0), corners.max(axis=0)
    return (low + high) / 2, math.dist(low, high) / 2


def camera_names(scene: Scene) -> list[str]:
    built_in = ["overview", "follow", "cab"] if scene.cars else ["overview"]
    return list(dict.fromkeys([*scene.cameras, *built_in]))


def find_camera(
    name: str, frame: Frame, train: str | None, aspect: float = ASPECT, stretch: Stretch | None = None
) -> Camera:
    """The scenario's camera of that name, a built-in one, or a close view of the device with that id.

    The overview takes in that `stretch` of the line, or else all of it.
    """
    scene = frame.scene
    if name in scene.cameras:
        return scene.cameras[name]
    if name in scene.trains:
        name, train = "follow", name
    if name in ("follow", "cab") and train:
        way = frame.direction(train)
        cars = [key for key, car in scene.cars.items() if car.train == train]
        leading = cars[0] if way > 0 else cars[-1]
        vehicle = scene.cars[leading].vehicle
        length = vehicle["length"]
        ahead = 0.0 if way > 0 else math.pi
        follow = Camera(
            leading, distance=1.35 * length, bearing=ahead - 0.75, elevation=0.2, shift=(way * length / 9, 0, 0)
        )
        eye_level = 0.75 * vehicle["height"] - vehicle["centre_of_mass"]
        reach = 2 * vehicle["height"]
        cab = Camera(
            leading,
            distance=reach,
            bearing=ahead + math.pi,
            elevation=0.12,
            shift=(way * (length / 2 + reach), 0, eye_level - 0.12 * reach),
            lens=0.85,
        )
        # In a collision the windscreen is inside the other train.
        eye = view_of(cab, frame).eye
        others = [key for key, car in scene.cars.items() if car.train != train]
        return follow if name == "follow" or any(frame.within(key, eye) for key in others) else cab
    if name in scene.anchors:
        middle, radius = extent(scene, name)
        small = radius < 0.6 / scene.scale
        if small:
            # From beside the track, through a long lens, so that no wheel runs through the camera.
            distance = max(2 / scene.scale, 6 * radius)
            return Camera(
                name,
                distance=distance,
                bearing=-1.1,
                elevation=0.42,
                shift=vector(middle),
                lens=2 * math.atan(max(3.5 * radius, 0.2 / scene.scale) / distance),
                close_up=True,
                see_through=True,
            )
        return Camera(name, distance=5 * radius, bearing=-2.5, elevation=0.25, shift=vector(middle))
    return _overview(railway_of(scene), aspect, stretch)


def camera_on(place: Place, unit: float) -> Camera:
    """A view along the line at a place on it. `unit` is a full-size metre, to scale."""
    x, y, z, heading, *_ = place.station()
    return Camera("", distance=55 * unit, bearing=heading - 2.3, elevation=0.3, shift=(x, y, z))


@lru_cache(maxsize=1)
def _overview(railway: Railway, aspect: float, stretch: Stretch | None) -> Camera:
    """Fills the picture with the devices, the sections and the trains where they start, left to right as the diagram
    has them. Room is left round the edges for their names."""
    scene, unit = railway.scene, 1 / railway.scene.scale
    outlines, sights = railway.outlines, railway.sights
    if stretch:
        spans = railway.strip.spans_between(*stretch)
        sights = [Place(span.track, at, 1) for span in spans for at in np.linspace(span.low, span.high, 12).tolist()]
        outlines = [np.array([place.station()[:3] for place in sights])] if sights else outlines
    cloud = np.vstack(outlines or [np.zeros(3)])
    bearing, elevation = -1.15, 0.5
    if scene.tracks and railway.strip.closed and not stretch:
        bearing, elevation = railway.strip.main.alignment.station(0.0).heading - math.pi / 2, 0.6
    elif sights:
        strip, middle = railway.strip, stretch.middle if stretch else 0.0
        ends = sorted(sights, key=lambda place: strip.nearest_lap(strip.along(place), middle))
        east, north, _ = np.subtract(ends[-1].station()[:3], ends[0].station()[:3])
        # Turned so that the line climbs across the picture, between the cards in its other corners.
        slant = math.atan(_OVERVIEW_RISE / aspect / math.sin(elevation))
        bearing = math.atan2(north, east) - math.pi / 2 - slant
    axes, target = rotation(bearing, elevation), (cloud.min(axis=0) + cloud.max(axis=0)) / 2
    room = math.tan(_OVERVIEW_LENS / 2) * np.array([0.88 * aspect, 0.62])

    def fit(target: Array) -> tuple[float, Array]:
        """The least distance that takes everything in, and how far off the middle perspective then puts it all."""
        local = (cloud - target) @ axes
        distance = max(float((np.abs(local[:, 1:]) / room + local[:, :1]).max()), 40 * unit)
        flat = local[:, 1:] / (distance - local[:, :1])
        return distance, axes[:, 1:] @ (flat.min(axis=0) + flat.max(axis=0)) * distance / 2

    for _ in range(4):
        target = target + fit(target)[1] / 2
    distance = fit(target)[0]
    return Camera(
        "", distance=distance, bearing=bearing, elevation=elevation, shift=vector(target), lens=_OVERVIEW_LENS
    )


def _position_and_heading(camera: Camera, frame: Frame) -> tuple[Array, float]:
    """Cameras turn with what they follow, but stay level."""
    name = camera.look_at
    if name in frame.cars:
        pose = frame.cars[name].body
    elif name:
        pose = frame.pose(name)
    else:
        pose = Pose()
    return pose.position, math.atan2(pose.rotation[1, 0], pose.rotation[0, 0])


def view_of(camera: Camera, frame: Frame) -> View:
    position, heading = _position_and_heading(camera, frame)
    target = position + rotation(heading) @ camera.shift
    return View(
        target=target,
        distance=camera.distance,
        bearing=heading + camera.bearing,
        elevation=camera.elevation,
        lens=camera.lens,
    )


def orbited(camera: Camera, across: float, down: float) -> Camera:
    return replace(camera, bearing=camera.bearing - across, elevation=min(max(camera.elevation + down, 0.0), 1.55))


def panned(camera: Camera, across: float, down: float) -> Camera:
    """By fractions of the picture's height."""
    span = 2 * camera.distance * math.tan(camera.lens / 2)
    move = rotation(camera.bearing, camera.elevation) @ (0, -across * span, down * span)
    return replace(camera, shift=vector(camera.shift + move))


def zoomed(camera: Camera, factor: float, unit: float) -> Camera:
    return replace(camera, distance=min(max(camera.distance * factor, 0.1 * unit), 3000 * unit))
