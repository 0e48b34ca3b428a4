"""What parts sense and meet trains with. An instrument knows where the trains are, and tells only what it feels."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from lineside.physics.engine import ORIGIN, Box, Engine, Layer, RayCaster
from lineside.physics.mechanisms.blows import BlowWatch, SwingFrame
from lineside.physics.mechanisms.head import Head
from lineside.physics.mechanisms.hinge import Pendulum
from lineside.physics.mechanisms.impact_world import ImpactWorld
from lineside.physics.mechanisms.linkage import Linkage
from lineside.physics.mechanisms.plunger import Face, Plunger, Striker, wheels
from lineside.physics.mechanisms.sliders import Slider
from lineside.physics.mechanisms.swing import Swing
from lineside.physics.sensing.collisions import Obstacle
from lineside.physics.sensing.mount_paths import car_of
from lineside.physics.sensing.mounts import Mount
from lineside.physics.sensing.optics import RayBundle
from lineside.physics.sensing.senses import Senses
from lineside.physics.sensing.sensors import Sensors
from lineside.physics.solids.beneath import TrackBeneath
from lineside.physics.solids.frames import Carried, Fixed, Moved
from lineside.physics.solids.inventory import Inventory
from lineside.physics.solids.solid import Geometry, Solid
from lineside.physics.solids.track import plain_track, rail_shapes
from lineside.physics.vehicle.train import Train
from lineside.world.core.pose import Pose, heading_quaternion, untransform, vector
from lineside.world.core.units import GRAVITY
from lineside.world.results.appearance import Movement
from lineside.world.results.traces import Trace
from lineside.world.track.network import Place

_RAIL_REACH = 3.0
"""Metres at full size, each way, of the rails that can shade a beam."""
_NEAR_THE_RAILS = 0.3
"""Metres at full size above them, which is more than a car can sink."""


class Instruments:
    """Makes rays, plungers, swings and barriers, and owns the Bullet worlds that they need."""

    def __init__(
        self,
        trains: Mapping[str, Train],
        engine: Engine,
        linkage: Linkage,
        solids: Inventory,
        sensors: Sensors,
        obstacles: list[Obstacle],
    ) -> None:
        self._trains = trains
        self._engine = engine
        self._linkage = linkage
        self._solids = solids
        self._sensors = sensors
        self._obstacles = obstacles

    @cached_property
    def _ray_caster(self) -> RayCaster:
        return RayCaster(self._engine.scale)

    @cached_property
    def _impact_world(self) -> ImpactWorld:
        return ImpactWorld(self._engine.scale)

    @cached_property
    def senses(self) -> Senses:
        """Makes lamps, and sensors of light and touch."""
        return Senses(self._linkage.clock, self._sensors, self._solids, track=self._track, scale=self._engine.scale)

    def close(self) -> None:
        """Closes any Bullet world that it opened."""
        for name in {"_ray_caster", "_impact_world"}.intersection(vars(self)):
            getattr(self, name).close()

    @property
    def step(self) -> tuple[float, float]:
        """The start and end of the step being sensed."""
        return self._sensors.step

    def leading_wheels(self) -> dict[str, float]:
        """The radius in m of each train's leading wheels, by the name that the viewer gives their axle."""
        return {f"{name}.leading_axle": train.cars[0].vehicle.radius for name, train in self._trains.items()}

    def rays(self, part: str, mount: Mount, place: Place | None, length: float, aperture: float) -> RayBundle:
        """Rays that the rails, the cars and every other part can cut. Ask once every part has its shape."""
        depth = (abs(mount.pose.rotation[2, 1]) * length + aperture) / 2
        solids = [*self._solids.besides(part), self._rails(mount, place, depth)]
        return RayBundle(self._ray_caster, mount=mount, length=length, aperture=aperture, solids=solids)

    def _rails(self, mount: Mount, place: Place | None, depth: float = math.inf) -> Solid:
        """The rails at a part's own spot or, for one on a car, straight rails as they lie under that at the start.

        Under a car that can rock and sway, they follow the real track instead, if they are near enough to matter.
        The part's rays reach `depth` metres below its mounting.
        """
        scale = self._engine.scale
        reach = _RAIL_REACH / scale
        car = car_of(mount)
        if car is None:
            assert place
            geometry = Geometry(rail_shapes(place, (-reach, reach), scale))
            return Solid("a rail", "rail", geometry, Fixed(place.station().pose()))
        track = car.wheelsets[0].place.track
        rails, _ = plain_track(track.gauge, track.rail, 0.0, reach, scale)
        vehicle = car.vehicle
        ahead, _, up = (mount.pose.position + mount.member.origin(vehicle)).tolist()
        if car.coned and up + vehicle.centre_of_mass - depth < _NEAR_THE_RAILS / scale:
            return Solid(rails.name, rails.role, rails.geometry, TrackBeneath(car, ahead))
        level = vehicle.lowering - vehicle.centre_of_mass if mount.member.kind == "body" else -vehicle.radius
        pose = Pose(np.array([mount.pose.position[0], 0.0, level]))
        return Solid(rails.name, rails.role, rails.geometry, Carried(car, mount.member), pose)

    def _track(self, mount: Mount, place: Place | None) -> list[Solid]:
        """Those rails, and the sleepers as one strip. A part that is sunk among them lies between two."""
        rails, car, scale = self._rails(mount, place), car_of(mount), self._engine.scale
        under = car.wheelsets[0].place if car else place
        assert under
        _, sleepers = plain_track(under.track.gauge, under.track.rail, 0.0, _RAIL_REACH / scale, scale)
        if car is None and untransform(*rails.frame.at(1.0), vector(mount.pose.position))[2] <= _top_of(sleepers):
            return [rails]
        return [rails, Solid(sleepers.name, sleepers.role, sleepers.geometry, rails.frame, rails.pose)]

    def flanges(self) -> list[Striker]:
        """A striker for every wheelset."""
        return [wheel for train in self._trains.values() for car in train.cars for wheel in wheels(car)]

    def plunger(
        self,
        slider: Slider,
        face: Face,
        pose: Pose,
        strikers: Sequence[Striker],
        pressed: Callable[[Striker | None, float, float], object],
    ) -> Plunger:
        """A sensor by which strikers push a slider."""
        return Plunger(
            self._linkage, self._impact_world, slider=slider, face=face, pose=pose, strikers=strikers, pressed=pressed
        )

    def swing(self, mount: Mount, pendulum: Pendulum, movement: Movement, both_ways: bool, trace: Trace) -> Swing:
        """A jointed body. `movement` is its whole stroke, which begins at a stop unless it swings `both_ways`."""
        stroke = -movement.turn[1]
        other_end = -stroke if both_ways else 0.0
        axes = Moved(mount, movement, amount=lambda time: 0.0, sensors=self._sensors)
        return Swing(
            self._linkage.clock,
            world=lambda: self._impact_world,
            pendulum=pendulum,
            stroke=stroke,
            stops=(min(stroke, other_end), max(stroke, other_end)),
            gravity=lambda: untransform(ORIGIN, axes.at(1.0)[1], (0.0, 0.0, -GRAVITY)),
            trace=trace,
        )

    def blows(self, mount: Mount, head: Head) -> BlowWatch:
        """A sensor by which solids strike a swing. The shapes that its trace moves then go where Bullet has it."""
        watch = BlowWatch(head, mount, self._sensors)
        self._solids.frames[head.movement.trace] = partial(SwingFrame, mount, watch=watch, sensors=self._sensors)
        return watch

    def expose(self, part: str, watch: BlowWatch) -> None:
        """Lets the cars and every other part strike a part's swing. Ask once every part has its shape."""
        watch.meet(self._solids.of(part), self._solids.besides(part))

    def add_barrier(self, name: str, place: Place, block: Box, radius: float) -> None:
        """Stands a block on the track for cars to collide with. It lies within `radius` metres of the place."""
        x, y, z, heading, _, _ = place.station()
        body = self._engine.add_fixed((block,), Layer.OBSTACLE, Layer.BODY)
        body.move((x, y, z), heading_quaternion(heading, 0.0))
        self._obstacles.append(Obstacle(name, body=lambda: body, centre=(x, y, z), radius=radius))


def _top_of(sleepers: Solid) -> float:
    """Of the timber, which is below that of the plates on it."""
    return float(sleepers.pieces.bounds[1][:, 2].min())
