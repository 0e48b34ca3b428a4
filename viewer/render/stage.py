"""Draws the three-dimensional picture of a frame."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress

import numpy as np
from pyglet import gl

from lineside.assets.mesh import Mesh, rgb, shape_mesh
from lineside.assets.running_gear import rod_poses, rod_shapes
from lineside.assets.vehicle_meshes import body_shapes, bogie_shapes, coats, shadow_mesh, wheelset_shapes
from lineside.viewer import theme
from lineside.viewer.playback.camera import Projection, extent
from lineside.viewer.playback.frame import Frame
from lineside.viewer.render import shaders
from lineside.viewer.render.envelopes import Bubble
from lineside.viewer.render.gpu import GreyTexture, Pixels, Program, Triangles
from lineside.viewer.render.scenery import Scenery
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation
from lineside.world.results.appearance import Shape
from lineside.world.results.scene import CarView, Scene
from lineside.world.schema.vehicles import Vehicle

_UNLIT = (0.0, 0.0, 0.0, 0.0)
_UNCUT = (0.0, 0.0, 0.0, 1.0)
_GHOST = 0.13
_SMALLEST_PART = 2.0
"""Its radius, in pixels."""
_COARSE_CAR = 130.0
"""Pixels to a full-size metre, under which a coarse wheel or boiler is within a pixel of a round one."""
_STONES_TILE, _GRASS_TILE = 1.25, 30.0


@cache
def _stones() -> Pixels:
    """A tile of cells, each its own shade and darker towards its edges."""
    from scipy.spatial import KDTree

    rng, size = np.random.default_rng(1), 512
    cells = KDTree(rng.random((900, 2)) * size, boxsize=size)
    distances, nearest = cells.query(np.indices((size, size)).reshape(2, -1).T, k=2)
    edges = np.minimum((distances[:, 1] - distances[:, 0]) / 4, 1)
    shades = 0.2 + (0.2 + 0.35 * rng.random(900)[nearest[:, 0]]) * edges
    return np.asarray(255 * shades, dtype=np.uint8).reshape(size, size)


@dataclass
class _Item:
    triangles: Triangles
    pose: Pose
    opacity: float = 1.0
    glow: tuple[float, ...] = _UNLIT
    kept: tuple[float, ...] | None = None
    """A plane, relative to the eye, in front of which it is cut away."""
    coat: int = 0
    """Paint lies flush with what it covers, and a higher coat is drawn over a lower one."""


def _coated(coats: list[Triangles], pose: Pose, opacity: float) -> list[_Item]:
    return [_Item(triangles, pose, opacity, coat=coat) for coat, triangles in enumerate(coats)]


@dataclass
class _CarMeshes:
    vehicle: Vehicle
    body: list[Triangles]
    """The solid, and then each coat of paint."""
    bogies: list[list[Triangles]]
    wheelsets: list[list[Triangles]]
    """Those of the front bogie, and of the rear one."""
    rods: list[Triangles]
    shadow: Triangles


class Stage:
    """Keeps a scene's meshes on the graphics card, and draws them as they stand in each frame."""

    def __init__(self) -> None:
        self._solids = Program(shaders.SOLID_VERTEX, shaders.SOLID_FRAGMENT)
        self._sky = Program(shaders.SKY_VERTEX, shaders.SKY_FRAGMENT)
        self._backdrop = Triangles((2,), [(-1, -1), (3, -1), (-1, 3)])
        self._texture = GreyTexture(_stones(), tiled=True)
        self._scene: Scene | None = None
        self._scenery: Scenery
        self._uploaded: list[Triangles] = []
        self.bubbles: dict[str, Bubble] = {}
        self.extents: dict[str, tuple[Array, float]] = {}

    def _upload(self, mesh: Mesh) -> Triangles:
        self._uploaded.append(Triangles(shaders.SOLID_LAYOUT, mesh.rows))
        return self._uploaded[-1]

    def _set(self, scene: Scene) -> None:
        if self._scene:
            self._scenery.delete()
        while self._uploaded:
            self._uploaded.pop().delete()
        self._scene, self._scenery = scene, Scenery(scene)
        kinds: dict[str, tuple[_CarMeshes, _CarMeshes]] = {}
        for car in scene.cars.values():
            if repr(car) not in kinds:
                kinds[repr(car)] = self._car(car, coarse=False), self._car(car, coarse=True)
        self._cars = {name: kinds[repr(car)] for name, car in scene.cars.items()}
        self._shapes = {
            name: self._group(part.appearance.shapes) for name, part in scene.parts.items() if part.appearance.shapes
        }
        self.extents = {name: extent(scene, name) for name in self._shapes}
        kinds_of_magnet = sorted({part.kind for part in scene.parts.values() if part.appearance.envelope}, reverse=True)
        self.bubbles = {
            name: Bubble(part.appearance.envelope, theme.SERIES[kinds_of_magnet.index(part.kind) % len(theme.SERIES)])
            for name, part in scene.parts.items()
            if part.appearance.envelope
        }
        self._domes = {name: self._upload(bubble.mesh) for name, bubble in self.bubbles.items()}

    def _car(self, car: CarView, coarse: bool) -> _CarMeshes:
        vehicle = Vehicle.model_validate(car.vehicle)

        def upload(layers: Iterable[list[Shape]]) -> list[Triangles]:
            return [self._upload(Mesh.join(shape_mesh(shape, coarse) for shape in layer)) for layer in layers]

        return _CarMeshes(
            vehicle,
            body=upload(coats(body_shapes(vehicle))),
            bogies=[upload(coats(bogie_shapes(vehicle, car.gauge, bogie))) for bogie in (0, 1)],
            wheelsets=[upload(coats(wheelset_shapes(vehicle, car.gauge, bogie))) for bogie in (0, 1)],
            rods=upload(rod_shapes(vehicle, car.gauge).values()),
            shadow=self._upload(shadow_mesh(vehicle)),
        )

    def _group(self, shapes: list[Shape]) -> list[tuple[Shape, Triangles]]:
        """Shapes that move and glow together are drawn together."""
        groups: dict[object, list[Shape]] = {}
        for shape in shapes:
            groups.setdefault((shape.opacity, shape.glow, shape.glow_colour, shape.movement), []).append(shape)
        return [(group[0], self._upload(Mesh.join(map(shape_mesh, group)))) for group in groups.values()]

    def draw(self, frame: Frame, projection: Projection, see_through: bool, cutaway: float | None) -> None:
        if frame.scene is not self._scene:
            self._set(frame.scene)
        unit = 1 / frame.scene.scale
        underground = self._scenery.land.is_underground(projection.target)
        visibility = self._scenery.sight(projection, underground)
        haze = shaders.DARK if underground else shaders.HAZE
        kept = None if cutaway is None else projection.upright_plane(cutaway)
        items = [replace(item, kept=kept) for item in self._trains(frame, projection, see_through, bool(kept))]
        items = self._parts(frame, projection) + items

        gl.glDepthMask(True)
        gl.glClear(gl.GL_DEPTH_BUFFER_BIT)
        if underground:
            gl.glClearColor(*haze, 1)
            gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        gl.glEnable(gl.GL_DEPTH_TEST)
        gl.glDepthFunc(gl.GL_LEQUAL)
        gl.glEnable(gl.GL_CULL_FACE)
        gl.glDisable(gl.GL_BLEND)
        self._texture.bind()
        self._solids.use(projection=projection.matrix, visibility=visibility, haze=haze, grain_size=_STONES_TILE * unit)
        self._paint([item for item in items if item.opacity == 1], projection)
        # A hole's lid only takes its depth, which keeps the track from being drawn over what is inside.
        gl.glColorMask(False, False, False, False)
        self._paint([item for item in items if item.opacity == 0], projection)
        gl.glColorMask(True, True, True, True)
        self._paint([_Item(*placed) for placed in self._scenery.visible(frame, projection, underground)], projection)
        if not underground:
            self._paint_sky_and_ground(projection, unit)

        gl.glEnable(gl.GL_BLEND)
        gl.glBlendFuncSeparate(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, gl.GL_ZERO, gl.GL_ONE)
        gl.glDepthMask(False)
        clear = [item for item in items if 0 < item.opacity < 1]
        self._paint(sorted(clear, key=lambda item: -projection.depth(item.pose.position)), projection)

    def _paint_sky_and_ground(self, projection: Projection, unit: float) -> None:
        rays = np.eye(4)
        rays[:3, :3] = projection.axes * (*(np.array(projection.rect[2:]) / 2 / projection.focal), 1)
        tile = _GRASS_TILE * unit
        x, y, z = projection.eye
        eye = x % tile, y % tile, max(z - self._scenery.land.floor, 0.01 * unit)
        self._sky.use(rays=rays, eye=eye, haze=shaders.HAZE, visibility=projection.far)
        self._sky.use(grain_size=tile, indoors=float(unit < 1))
        self._backdrop.draw()

    def _paint(self, items: list[_Item], projection: Projection) -> None:
        material = pose = coat = None
        gl.glEnable(gl.GL_CLIP_DISTANCE0)
        gl.glEnable(gl.GL_POLYGON_OFFSET_FILL)
        for item in items:
            if material != (item.opacity, item.glow, item.kept):
                material = item.opacity, item.glow, item.kept
                self._solids.use(opacity=item.opacity, glow=item.glow, kept=item.kept or _UNCUT)
            if item.pose is not pose:
                pose = item.pose
                self._solids.use(model=projection.model(pose))
            if item.coat != coat:
                coat = item.coat
                gl.glPolygonOffset(-0.5 * coat, -4.0 * coat)
            item.triangles.draw()
        gl.glDisable(gl.GL_POLYGON_OFFSET_FILL)
        gl.glDisable(gl.GL_CLIP_DISTANCE0)

    def _in_sight(self, frame: Frame, projection: Projection) -> Iterator[tuple[str, Pose]]:
        poses = {name: frame.pose(name) for name in self.extents}
        centres = np.reshape([p.position + p.rotation @ self.extents[name][0] for name, p in poses.items()], (-1, 3))
        radii = np.array([radius for _, radius in self.extents.values()])
        large = radii * projection.focal > _SMALLEST_PART * np.linalg.norm(centres - projection.eye, axis=1)
        return compress(poses.items(), large & projection.sees(centres, 4 * radii))

    def _parts(self, frame: Frame, projection: Projection) -> list[_Item]:
        items = []
        for name, pose in self._in_sight(frame, projection):
            for shape, triangles in self._shapes[name]:
                moved = pose
                if movement := shape.movement:
                    moved @= movement.pose(frame.value(movement.trace))
                lit = min(abs(frame.value(shape.glow)), 1.0) if shape.glow else 0.0
                items.append(_Item(triangles, moved, shape.opacity, (*rgb(shape.glow_colour), 0.9 * lit)))
            if bubble := self.bubbles.get(name):
                if bubble.update(frame):
                    self._domes[name].fill(bubble.mesh.rows)
                items.append(
                    _Item(self._domes[name], frame.carrier(name) @ bubble.pose, 0.3, (*rgb(bubble.colour), 0.7))
                )
        return items

    def _trains(self, frame: Frame, projection: Projection, see_through: bool, solid_wheels: bool) -> list[_Item]:
        items = []
        for name, (body, bogies, wheel_angle, axles) in frame.cars.items():
            fine, coarse = self._cars[name]
            vehicle = fine.vehicle
            if not projection.sees(body.position, 0.6 * vehicle.length)[0]:
                continue
            nearest = math.dist(body.position, projection.eye) - vehicle.length / 2
            car = coarse if projection.focal < _COARSE_CAR * frame.scene.scale * nearest else fine
            opacity = _GHOST if see_through or frame.within(name, projection.eye) else 1.0
            items += _coated(car.body, body, opacity)
            wheel_opacity = 1.0 if solid_wheels else min(3 * opacity, 1.0)
            spin = Pose(rotation=rotation(pitch=-wheel_angle))
            for bogie, meshes in zip(bogies, car.bogies, strict=True):
                items += _coated(meshes, bogie, opacity)
            seats = axles or [bogie @ Pose(np.array([x, 0.0, 0.0])) for bogie in bogies for x in vehicle.axle_offsets]
            for number, axle in enumerate(seats):
                items += _coated(car.wheelsets[number // vehicle.axles], axle @ spin, wheel_opacity)
            if car.rods:
                rods = zip(car.rods, rod_poses(vehicle, wheel_angle), strict=True)
                items += [_Item(rod, bogies[0] @ pose, opacity) for rod, pose in rods]
            if opacity == 1 and body.rotation[2, 2] > 0.97:
                middle = (bogies[0].position + bogies[1].position) / 2
                items.append(_Item(car.shadow, Pose(middle, body.rotation), 0.999))
        return items
