"""Draws the three-dimensional picture of a frame."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial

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
from lineside.viewer.render.picture import Backdrop
from lineside.viewer.render.scenery import Scenery
from lineside.viewer.render.solids import Item, Solid, SolidPainter
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, rotation
from lineside.world.results.appearance import Shape
from lineside.world.results.scene import CarView, Scene
from lineside.world.schema.vehicles import Vehicle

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


def _clear(underground: bool) -> None:
    gl.glClear(gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT)
    if underground:
        gl.glClearColor(*shaders.DARK, 1)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)


@dataclass
class _CarMeshes:
    vehicle: Vehicle
    body: list[Solid]
    """The solid, and then each coat of paint."""
    bogies: list[list[Solid]]
    wheelsets: list[list[Solid]]
    """Those of the front bogie, and of the rear one."""
    rods: list[Solid]
    shadow: Solid


class Stage:
    """Keeps a scene's meshes on the graphics card, and draws them as they stand in each frame."""

    def __init__(self) -> None:
        self._painter = SolidPainter()
        self._sky = Program(shaders.SKY_VERTEX, shaders.SKY_FRAGMENT)
        self._floor = Program(shaders.GROUND_VERTEX, shaders.GROUND_FRAGMENT)
        self._field = Program(shaders.GROUND_VERTEX, shaders.GROUND_FRAGMENT, "#define GRAINY\n")
        self._band = Triangles((2,), [(-1, 0), (1, 0), (1, 1), (-1, 0), (1, 1), (-1, 1)])
        self._ballast = GreyTexture(_stones(), tiled=True, smooth=True)
        # Grass is so faint that its pixels do not show unblended.
        self._grass = GreyTexture(_stones(), tiled=True)
        self._domes: dict[str, Solid] = {}
        self._scenes_set = 0
        self._scene: Scene | None = None
        self._scenery: Scenery
        self._uploaded: list[Solid] = []
        self.bubbles: dict[str, Bubble] = {}
        self.extents: dict[str, tuple[Array, float]] = {}

    def _upload(self, mesh: Mesh) -> Solid:
        self._uploaded.append(Solid(mesh))
        return self._uploaded[-1]

    def _set(self, scene: Scene) -> None:
        if self._scene:
            self._scenery.delete()
        for solid in (*self._uploaded, *self._domes.values()):
            solid.delete()
        self._uploaded = []
        self._scenes_set += 1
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
        self._names = list(self._shapes)
        self._radii = np.array([radius for _, radius in self.extents.values()])
        centres = [scene.anchors[name].pose.apply(middle) for name, (middle, _) in self.extents.items()]
        self._centres = np.reshape(centres, (-1, 3))
        self._carried = [(row, name) for row, name in enumerate(self._names) if scene.anchors[name].car]
        kinds_of_magnet = sorted({part.kind for part in scene.parts.values() if part.appearance.envelope}, reverse=True)
        self.bubbles = {
            name: Bubble(part.appearance.envelope, theme.SERIES[kinds_of_magnet.index(part.kind) % len(theme.SERIES)])
            for name, part in scene.parts.items()
            if part.appearance.envelope
        }
        self._domes = {name: Solid(bubble.mesh) for name, bubble in self.bubbles.items()}

    def _car(self, car: CarView, coarse: bool) -> _CarMeshes:
        vehicle = Vehicle.model_validate(car.vehicle)

        def upload(layers: Iterable[list[Shape]]) -> list[Solid]:
            return [self._upload(Mesh.join(shape_mesh(shape, coarse) for shape in layer)) for layer in layers]

        return _CarMeshes(
            vehicle,
            body=upload(coats(body_shapes(vehicle))),
            bogies=[upload(coats(bogie_shapes(vehicle, car.gauge, bogie))) for bogie in (0, 1)],
            wheelsets=[upload(coats(wheelset_shapes(vehicle, car.gauge, bogie))) for bogie in (0, 1)],
            rods=upload(rod_shapes(vehicle, car.gauge).values()),
            shadow=self._upload(shadow_mesh(vehicle)),
        )

    def _group(self, shapes: list[Shape]) -> list[tuple[Shape, Solid]]:
        """Shapes that move and glow together are drawn together."""
        groups: dict[object, list[Shape]] = {}
        for shape in shapes:
            groups.setdefault((shape.opacity, shape.glow, shape.glow_colour, shape.movement), []).append(shape)
        return [(group[0], self._upload(Mesh.join(map(shape_mesh, group)))) for group in groups.values()]

    def draw(
        self,
        frame: Frame,
        projection: Projection,
        see_through: bool,
        cutaway: float | None,
        backdrop: Backdrop | None = None,
    ) -> None:
        """With a `backdrop`, the landscape is drawn only when the camera has moved."""
        if frame.scene is not self._scene:
            self._set(frame.scene)
        unit = 1 / frame.scene.scale
        underground = self._scenery.land.is_underground(projection.target)
        visibility = self._scenery.sight(projection, underground)
        haze = shaders.DARK if underground else shaders.HAZE
        kept = None if cutaway is None else projection.upright_plane(cutaway)
        items = self._parts(frame, projection) + self._trains(frame, projection, see_through, kept)
        opaque = [item for item in items if item.opacity == 1]
        lids = [item for item in items if item.opacity == 0]

        gl.glDepthMask(True)
        gl.glEnable(gl.GL_DEPTH_TEST)
        gl.glDepthFunc(gl.GL_LEQUAL)
        gl.glEnable(gl.GL_CULL_FACE)
        gl.glDisable(gl.GL_BLEND)
        self._ballast.bind()
        self._painter.begin(projection, visibility, haze, _STONES_TILE * unit)
        holes = [lid.pose.position.tolist() for lid in lids]
        view = self._scenes_set, projection.eye.tolist(), projection.matrix.tolist(), holes
        if backdrop and backdrop.holds_for(view):
            backdrop.show(partial(self._paint_backdrop, projection, lids, underground))
            # Keeping a snapshot may have bound its own texture.
            self._ballast.bind()
            self._painter.paint(opaque)
            self._paint_lids(lids)
        else:
            _clear(underground)
            self._painter.paint(opaque)
            self._paint_lids(lids)
            self._paint_landscape(projection, underground)
        self._painter.paint([Item(*placed) for placed in self._scenery.barriers(frame, projection, underground)])

        gl.glDepthMask(False)
        gl.glEnable(gl.GL_BLEND)
        gl.glBlendFuncSeparate(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, gl.GL_ZERO, gl.GL_ONE)
        clear = [item for item in items if 0 < item.opacity < 1]
        self._painter.paint(sorted(clear, key=lambda item: -projection.depth(item.pose.position)))

    def _paint_lids(self, lids: list[Item]) -> None:
        """A hole's lid only takes its depth, which keeps the track from being drawn over what is inside."""
        gl.glColorMask(False, False, False, False)
        self._painter.paint(lids)
        gl.glColorMask(True, True, True, True)

    def _paint_backdrop(self, projection: Projection, lids: list[Item], underground: bool) -> None:
        """The landscape alone. Its holes are left bottomless, for what is in them to be drawn later."""
        _clear(underground)
        gl.glEnable(gl.GL_STENCIL_TEST)
        gl.glStencilOp(gl.GL_KEEP, gl.GL_KEEP, gl.GL_REPLACE)
        gl.glStencilFunc(gl.GL_ALWAYS, 1, 1)
        self._paint_lids(lids)
        gl.glStencilFunc(gl.GL_ALWAYS, 0, 1)
        self._paint_landscape(projection, underground)
        gl.glStencilFunc(gl.GL_EQUAL, 1, 1)
        gl.glDepthFunc(gl.GL_ALWAYS)
        gl.glDepthRange(1, 1)
        self._paint_lids(lids)
        gl.glDepthRange(0, 1)
        gl.glDepthFunc(gl.GL_LEQUAL)
        gl.glDisable(gl.GL_STENCIL_TEST)

    def _paint_landscape(self, projection: Projection, underground: bool) -> None:
        self._painter.paint([Item(*placed) for placed in self._scenery.visible(projection, underground)])
        if not underground:
            gl.glDepthMask(False)
            self._paint_sky_and_ground(projection, self._scenery.land.unit)
            gl.glDepthMask(True)

    def _paint_sky_and_ground(self, projection: Projection, unit: float) -> None:
        rays = np.eye(4)
        rays[:3, :3] = projection.axes * (*(np.array(projection.rect[2:]) / 2 / projection.focal), 1)
        horizon = min(max(rays[2, 2] / rays[2, 1], -1.0), 1.0)
        indoors, tile = unit < 1, _GRASS_TILE * unit
        if horizon < 1:
            self._sky.use(rays=rays, band=(horizon, 1), blueness=float(not indoors))
            self._band.draw()
        x, y, z = projection.eye.tolist()
        eye = x / tile % 1, y / tile % 1, max(z - self._scenery.land.floor, 0.01 * unit) / tile
        ground = self._floor if indoors else self._field
        ground.use(rays=rays, band=(-1, horizon), eye=eye, visibility=projection.far / tile)
        self._grass.bind()
        self._band.draw()
        self._ballast.bind()

    def _in_sight(self, frame: Frame, projection: Projection) -> list[str]:
        centres, radii = self._centres, self._radii
        for row, name in self._carried:
            pose = frame.pose(name)
            centres[row] = pose.position + pose.rotation @ self.extents[name][0]
        large = radii * projection.focal > _SMALLEST_PART * np.linalg.norm(centres - projection.eye, axis=1)
        return [self._names[row] for row in np.flatnonzero(large & projection.sees(centres, 4 * radii)).tolist()]

    def _parts(self, frame: Frame, projection: Projection) -> list[Item]:
        items = []
        for name in self._in_sight(frame, projection):
            pose = frame.pose(name)
            for shape, solid in self._shapes[name]:
                moved = pose
                if movement := shape.movement:
                    moved @= movement.pose(frame.value(movement.trace))
                lit = min(abs(frame.value(shape.glow)), 1.0) if shape.glow else 0.0
                items.append(Item(solid, moved, shape.opacity, (*rgb(shape.glow_colour), 0.9 * lit)))
            if bubble := self.bubbles.get(name):
                if bubble.update(frame):
                    self._domes[name].delete()
                    self._domes[name] = Solid(bubble.mesh)
                items.append(
                    Item(self._domes[name], frame.carrier(name) @ bubble.pose, 0.3, (*rgb(bubble.colour), 0.7))
                )
        return items

    def _trains(
        self, frame: Frame, projection: Projection, see_through: bool, kept: tuple[float, ...] | None
    ) -> list[Item]:
        def coated(coats: list[Solid], pose: Pose, opacity: float) -> list[Item]:
            return [Item(solid, pose, opacity, kept=kept, coat=coat) for coat, solid in enumerate(coats)]

        items = []
        for name, (body, bogies, wheel_angle, axles) in frame.cars.items():
            fine, coarse = self._cars[name]
            vehicle = fine.vehicle
            if not projection.sees(body.position, 0.6 * vehicle.length)[0]:
                continue
            nearest = math.dist(body.position, projection.eye) - vehicle.length / 2
            car = coarse if projection.focal < _COARSE_CAR * frame.scene.scale * nearest else fine
            opacity = _GHOST if see_through or frame.within(name, projection.eye) else 1.0
            items += coated(car.body, body, opacity)
            wheel_opacity = 1.0 if kept else min(3 * opacity, 1.0)
            spin = Pose(rotation=rotation(pitch=-wheel_angle))
            for bogie, meshes in zip(bogies, car.bogies, strict=True):
                items += coated(meshes, bogie, opacity)
            seats = axles or [bogie @ Pose(np.array([x, 0.0, 0.0])) for bogie in bogies for x in vehicle.axle_offsets]
            for number, axle in enumerate(seats):
                items += coated(car.wheelsets[number // vehicle.axles], axle @ spin, wheel_opacity)
            if car.rods:
                rods = zip(car.rods, rod_poses(vehicle, wheel_angle), strict=True)
                items += [Item(rod, bogies[0] @ pose, opacity, kept=kept) for rod, pose in rods]
            if opacity == 1 and body.rotation[2, 2] > 0.97:
                middle = (bogies[0].position + bogies[1].position) / 2
                items.append(Item(car.shadow, Pose(middle, body.rotation), 0.999, kept=kept))
        return items
