"""A case as a glTF scene: its cars, its parts and its cameras, moving as they were recorded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lineside.assets.mesh import Mesh, shape_mesh
from lineside.assets.running_gear import rod_poses, rod_shapes
from lineside.assets.vehicle_meshes import body_shapes, bogie_shapes, coats, wheelset_shapes
from lineside.viewer.gltf.document import Document
from lineside.viewer.gltf.grounds import add_grounds
from lineside.viewer.gltf.keyframes import Clip, divided, move, needed
from lineside.viewer.playback.camera import camera_names, find_camera, view_of
from lineside.viewer.playback.frame import Frame
from lineside.world.core.arrays import Array
from lineside.world.core.files import replacing
from lineside.world.core.pose import Pose, rotation, vector
from lineside.world.results.appearance import Movement, Shape
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.motion import CAR_COLUMNS
from lineside.world.schema.vehicles import Vehicle

_TOLERANCE = 5e-5
"""Metres at full size, by which each stage of choosing keyframes may move a thing."""
_CAR_SIZE = 8.0
"""Metres at full size from a car's middle to its ends, for which the tolerance on its turning is set."""
_COAT = 0.004
"""Metres at full size. Paint lies flush in the viewer, but glTF cannot say which of two flush faces is on top."""
_SWING = 0.01
"""Radians between the keyframes of something that turns about a pivot."""
_LIT = 0.25
"""The glow from which a lamp is shown lit."""
_Y_UP = Pose(rotation=rotation(roll=-math.pi / 2))


def write_glb(recording: CaseRecording, path: Path, clip: Clip) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(_Export(recording, clip).to_bytes())


class _Export:
    def __init__(self, recording: CaseRecording, clip: Clip) -> None:
        self._recording, self._scene, self._clip = recording, recording.scene, clip
        self._unit = 1 / recording.scene.scale
        self._document = Document()
        self._times = self._key_times()
        self._seconds = clip.seconds(self._times)
        self._frames = [Frame(recording, time) for time in self._times.tolist()]
        places = [car.body.position for frame in self._frames for car in frame.cars.values()]
        places += [np.array(anchor.position) for anchor in self._scene.anchors.values() if not anchor.car]
        self._places = np.array(places or [np.zeros(3)])
        # Single precision is coarse kilometres from the origin, and other programs open looking at it.
        self._origin = self._places[0].round() * (1, 1, 0) + 0.0
        self._shift = Pose(-self._origin)
        self._bodies: dict[str, int] = {}

    def to_bytes(self) -> bytes:
        document, clip = self._document, self._clip
        self._root = document.node(self._scene.title, None, _Y_UP)
        # An animation lasts as long as its longest channel, and everything else may have come to rest.
        ends = np.unique(self._seconds[[0, -1]])
        document.animate(self._root, "translation", ends, np.zeros((len(ends), 3)), always=True)
        for name in self._scene.cars:
            self._add_car(name)
        for name, part in self._scene.parts.items():
            if shapes := [shape for shape in part.appearance.shapes if shape.opacity]:
                self._add_part(name, shapes)
        for name in camera_names(self._scene):
            self._add_camera(name)
        add_grounds(document, self._root, self._shift, self._recording, clip, self._places)
        extras = {"origin": self._origin.tolist(), "start": clip.start, "pace": clip.pace}
        return document.to_bytes(self._scene.title, self._recording.result.name, extras)

    def _key_times(self) -> Array:
        """Those of the recording's frames at which any car's motion changes."""
        motion = self._recording.motion
        times = np.array(motion.times)
        if not motion.cars:
            return self._clip.exact(np.empty(0))
        cars = np.array(motion.values).reshape(len(times), -1, CAR_COLUMNS)
        poses = np.hstack((cars[..., :-1].reshape(len(times), -1), np.reshape(motion.axle_values, (len(times), -1))))
        tolerances = np.resize([self._unit] * 3 + [0.5 / _CAR_SIZE] * 4, poses.shape[1]) * _TOLERANCE
        kept = np.union1d(needed(times, poses, tolerances), needed(times, cars[..., -1], 1e-3))
        return self._clip.exact(times[kept])

    def _moving(
        self, name: str, parent: int, mesh: int | None, poses: Sequence[Pose], seconds: Array | None = None
    ) -> int:
        """A node with a pose for each of the key times, unless it has times of its own."""
        node = self._document.node(name, parent, mesh=mesh)
        seconds = self._seconds if seconds is None else seconds
        move(self._document, node, seconds, poses, _TOLERANCE * self._unit, _CAR_SIZE * self._unit)
        return node

    def _painted(self, shapes: list[Shape]) -> int | None:
        thickness = 2 * _COAT * self._unit
        grown = (
            replace(shape, size=vector(np.add(shape.size, coat * thickness)))
            for coat, layer in enumerate(coats(shapes))
            for shape in layer
        )
        return self._document.mesh(Mesh.join(map(shape_mesh, grown)))

    def _add_car(self, name: str) -> None:
        view = self._scene.cars[name]
        vehicle = Vehicle.model_validate(view.vehicle)
        cars = [frame.cars[name] for frame in self._frames]
        body = self._moving(name, self._root, self._painted(body_shapes(vehicle)), [self._shift @ c.body for c in cars])
        self._bodies[name] = body
        angles = np.array([car.wheel_angle for car in cars])
        kept = needed(self._times, angles, 1e-3)
        times, turns = divided(self._times[kept], angles[kept], math.pi / 2)
        spin = np.column_stack((0 * turns, np.sin(turns / 2), 0 * turns, np.cos(turns / 2)))
        for number in (0, 1):
            mesh = self._painted(bogie_shapes(vehicle, view.gauge, number))
            poses = [car.body.inverse() @ car.bogies[number] for car in cars]
            bogie = self._moving(f"{name} bogie {number + 1}", body, mesh, poses)
            wheels = self._painted(wheelset_shapes(vehicle, view.gauge, number))
            for axle, ahead in enumerate(vehicle.axle_offsets, number * vehicle.axles):
                rigid = Pose(np.array([ahead, 0.0, 0.0]))
                poses = [car.bogies[number].inverse() @ car.axles[axle] if car.axles else rigid for car in cars]
                seat = self._moving(f"{name} axle {axle + 1}", bogie, None, poses)
                node = self._document.node(f"{name} wheelset {axle + 1}", seat, mesh=wheels)
                self._document.animate(node, "rotation", self._clip.seconds(times), spin)
            if number == 0 and (rods := rod_shapes(vehicle, view.gauge)):
                strokes, cranks = divided(times, turns, math.pi / 8)
                paths = zip(*(rod_poses(vehicle, angle) for angle in cranks.tolist()), strict=True)
                for (rod, shapes), path in zip(rods.items(), paths, strict=True):
                    self._moving(f"{name} {rod}", bogie, self._painted(shapes), path, self._clip.seconds(strokes))

    def _carried(self, name: str, car: str | None, poses: Sequence[Pose]) -> int:
        """A node for something that has these poses in the world: one for each key time if it is on a car."""
        if car is None:
            return self._document.node(name, self._root, self._shift @ poses[0])
        local = [frame.cars[car].body.inverse() @ pose for frame, pose in zip(self._frames, poses, strict=True)]
        return self._moving(name, self._bodies[car], None, local)

    def _add_part(self, name: str, shapes: list[Shape]) -> None:
        car = self._scene.anchors[name].car
        node = self._carried(name, car, [frame.pose(name) for frame in (self._frames if car else self._frames[:1])])
        groups: dict[Movement | None, dict[object, list[Shape]]] = {}
        for shape in shapes:
            looks = groups.setdefault(shape.movement, {})
            looks.setdefault((shape.opacity, shape.glow, shape.glow_colour), []).append(shape)
        for movement, looks in groups.items():
            parent = self._add_movement(node, movement) if movement else node
            for group in looks.values():
                self._add_surface(name, parent, group)

    def _trace(self, name: str) -> tuple[Array, Array]:
        clip, traces = self._clip, self._recording.traces
        return traces[name].between(clip.start, clip.end) if name in traces else (np.array([clip.start]), np.zeros(1))

    def _add_movement(self, parent: int, movement: Movement) -> int:
        times, amounts = self._trace(movement.trace)
        turn = math.hypot(*movement.turn)
        reach = math.hypot(*movement.slide) + turn * _CAR_SIZE * self._unit
        kept = needed(times, amounts, _TOLERANCE * self._unit / (reach or 1.0))
        times, amounts = divided(times[kept], amounts[kept], _SWING / turn if turn else math.inf)
        poses = [movement.pose(amount) for amount in amounts.tolist()]
        return self._moving(f"moved by {movement.trace}", parent, None, poses, self._clip.seconds(times))

    def _add_surface(self, name: str, parent: int, shapes: list[Shape]) -> None:
        """glTF cannot animate a colour, so a lamp is two meshes, each scaled to nothing while the other shows."""
        document, first = self._document, shapes[0]
        dark = document.node(
            f"{name} shape", parent, mesh=document.mesh(Mesh.join(map(shape_mesh, shapes)), first.opacity)
        )
        if not first.glow:
            return
        times, glows = divided(*self._trace(first.glow), _LIT / 4)
        is_lit = np.abs(glows) > _LIT
        changes = np.flatnonzero(np.diff(is_lit, prepend=~is_lit[:1]))
        shining = Mesh.join(shape_mesh(replace(shape, colour=first.glow_colour)) for shape in shapes)
        lit = document.node(
            f"lit by {first.glow}", parent, mesh=document.mesh(shining, first.opacity, first.glow_colour)
        )
        for node, shows in ((dark, ~is_lit), (lit, is_lit)):
            document.animate(node, "scale", self._clip.seconds(times[changes]), np.outer(shows[changes], np.ones(3)))

    def _add_camera(self, name: str) -> None:
        """One that follows a train is fixed to its car."""
        first, scene = self._frames[0], self._scene
        camera = find_camera(name, first, next(iter(scene.trains), None))
        view = view_of(camera, first)
        pose = Pose(view.eye, view.axes[:, [1, 2, 0]])
        car = scene.anchors[camera.look_at].car if camera.look_at in scene.anchors else None
        if camera.look_at in scene.cars:
            car = camera.look_at
        if car:
            node = self._document.node(f"camera {name}", self._bodies[car], first.cars[car].body.inverse() @ pose)
        else:
            node = self._document.node(f"camera {name}", self._root, self._shift @ pose)
        self._document.camera(node, view.lens, 0.05 * view.distance, max(1000 * self._unit, 6 * view.distance))
