"""The only module that talks to pybullet. It takes and gives SI, and addresses links by name."""

import gc
import math
import os
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntFlag
from functools import cached_property
from typing import Any, Literal

from lineside.world.core.arrays import Array
from lineside.world.core.pose import Quaternion, Vector
from lineside.world.core.units import GRAVITY


@contextmanager
def _silenced_stderr() -> Iterator[None]:
    try:
        saved = os.dup(2)
    except OSError:
        saved = None
    if saved is None:
        # Standard error is closed, as in a service or a program with no console.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


# pybullet announces its build date from C.
with _silenced_stderr():
    import pybullet as bullet

Joint = Literal["slide", "turn", "fixed"]
ORIGIN: Vector = (0.0, 0.0, 0.0)
UPRIGHT: Quaternion = (0.0, 0.0, 0.0, 1.0)
_AXIS_ACROSS: Quaternion = (math.sqrt(0.5), 0.0, 0.0, math.sqrt(0.5))
_SLOP = 5e-5
"""Contacts rest this deep. At zero, a wheel a micron clear of the rail loses it for a step and drops."""
# Places in the tuples that pybullet gives for a joint, a contact and a link.
_LINK_NAME = 12
_NORMAL, _DISTANCE, _NORMAL_FORCE = 7, 8, 9
_POSITION, _ORIENTATION, _VELOCITY, _SPIN = 0, 1, 6, 7
_MAX_CLIENTS = 1024
"""Fixed when pybullet is compiled."""
_FALL_ASLEEP = (
    bullet.ACTIVATION_STATE_ENABLE_SLEEPING,
    bullet.ACTIVATION_STATE_DISABLE_WAKEUP,
    bullet.ACTIVATION_STATE_SLEEP,
)
_WAKE = (
    # First, or Bullet ignores the next, and puts the body to sleep for good after two still seconds.
    bullet.ACTIVATION_STATE_ENABLE_WAKEUP,
    bullet.ACTIVATION_STATE_DISABLE_SLEEPING,
    bullet.ACTIVATION_STATE_WAKE_UP,
)


class Layer(IntFlag):
    """What a link collides with. Bullet keeps the lowest bits for itself."""

    NONE = 0
    BODY = 1 << 6
    OBSTACLE = 1 << 7


@dataclass(frozen=True)
class Box:
    """A box with its edges along the axes of its link, in metres."""

    size: Vector
    centre: Vector = ORIGIN


@dataclass(frozen=True)
class Cylinder:
    """A true cylinder with its axis across the track."""

    radius: float
    width: float
    centre: Vector = ORIGIN


@dataclass(frozen=True)
class BodyLink:
    """A rigid part whose frame is at its centre of mass, and at its joint."""

    name: str
    parent: str = ""
    joint: Joint = "turn"
    axis: Vector = (0.0, 0.0, 1.0)
    at: Vector = ORIGIN
    mass: float = 0.0
    inertia: Vector = ORIGIN
    solids: tuple[Box | Cylinder, ...] = ()
    layer: Layer = Layer.NONE
    meets: Layer = Layer.NONE
    damping: float = 0.0
    """Torque per angular speed, at a turning joint."""


LinkState = tuple[Vector, Quaternion, Vector]
"""Position, orientation and velocity."""


def _times(v: Sequence[float], factor: float) -> Vector:
    return v[0] * factor, v[1] * factor, v[2] * factor


def _connect() -> int:
    """Opens a world, and gives its client number."""
    try:
        return int(bullet.connect(bullet.DIRECT))
    except bullet.error:
        # A simulation that was dropped without being closed keeps its clients until it is collected.
        gc.collect()
    try:
        return int(bullet.connect(bullet.DIRECT))
    except bullet.error as error:
        raise RuntimeError(
            f"too many simulations are open: Bullet allows {_MAX_CLIENTS:,} worlds in a process, and a simulation "
            "takes up to three. Close each one when it is done with, or use it in a 'with'."
        ) from error


class _Clients:
    """Hands out empty worlds. Opening one takes as long as a short run, and emptying one a thirtieth of that."""

    _MOST_SPARE = 3

    def __init__(self) -> None:
        self.reused = False
        self._spare: list[int] = []

    def take(self) -> int:
        return self._spare.pop() if self._spare else _connect()

    def give_back(self, client: int) -> None:
        if self.reused and len(self._spare) < self._MOST_SPARE:
            bullet.resetSimulation(physicsClientId=client)
            self._spare.append(client)
        else:
            bullet.disconnect(client)


_CLIENTS = _Clients()


def reuse_closed_worlds() -> None:
    """For a process that does nothing but run cases: a few closed worlds are emptied and kept, in place of freed."""
    _CLIENTS.reused = True


class Engine:
    """One world. A model railway is enlarged inside it, lengths and gravity together, because Bullet's
    1 mm margins are as large as a model's flange. Times and masses are unchanged."""

    def __init__(self, scale: float = 1.0, weightless: bool = False) -> None:
        self.scale = scale
        self._gravity = 0.0 if weightless else GRAVITY * scale
        self._disconnect: Callable[[], object] = lambda: None
        self._step = 0.0
        self._shapes: dict[tuple[Box | Cylinder, ...], int] = {(): -1}

    @cached_property
    def client(self) -> int:
        """Bullet's number for this world, which is opened when it is first needed."""
        client = _CLIENTS.take()
        self._disconnect = weakref.finalize(self, _CLIENTS.give_back, client)
        bullet.setGravity(0, 0, -self._gravity, client)
        bullet.setPhysicsEngineParameter(
            numSolverIterations=15,
            contactSlop=_SLOP,
            # The default keeps idle contacts at every flange, which doubles the cost of a step.
            contactBreakingThreshold=0.001,
            enableConeFriction=0,
            deterministicOverlappingPairs=1,
            physicsClientId=client,
        )
        return client

    @property
    def contact_depth(self) -> float:
        """How far a body at rest sinks into what carries it."""
        return _SLOP / self.scale

    def close(self) -> None:
        """Frees the world. Its bodies must not be used afterwards, since another world may take its number."""
        self._disconnect()

    def set_gravity(self, gravity: Vector) -> None:
        """In m/s², along the world's axes."""
        bullet.setGravity(*_times(gravity, self.scale), self.client)

    def set_step(self, duration: float) -> None:
        """Says how many seconds the next step will be."""
        if duration != self._step:
            self._step = duration
            bullet.setTimeStep(duration, self.client)

    def step(self, duration: float) -> None:
        """Advances every body by that many seconds."""
        self.set_step(duration)
        bullet.stepSimulation(self.client)

    def add_fixed(self, solids: tuple[Box | Cylinder, ...], layer: Layer, meets: Layer) -> "Body":
        """A body that only `Body.move` moves."""
        return self._fixed(self.shape(solids), layer, meets)

    def add_ground(self) -> "Body":
        """An endless rough plane that touches nothing until it is paired."""
        shape = bullet.createCollisionShape(bullet.GEOM_PLANE, physicsClientId=self.client)
        ground = self._fixed(shape, Layer.NONE, Layer.NONE)
        ground.roughen("", 1.0)
        return ground

    def _fixed(self, shape: int, layer: Layer, meets: Layer) -> "Body":
        handle = bullet.createMultiBody(0, shape, useMaximalCoordinates=True, physicsClientId=self.client)
        body = Body(self, handle, {"": -1})
        body.roughen("", 0.0)
        bullet.setCollisionFilterGroupMask(handle, -1, layer, meets, self.client)
        return body

    def add_jointed(self, base: BodyLink, links: Sequence[BodyLink]) -> "Body":
        """A free body with no damping, friction or motors but those asked for."""
        numbers = {link.name: number for number, link in enumerate((base, *links))}
        joints = {"slide": bullet.JOINT_PRISMATIC, "turn": bullet.JOINT_REVOLUTE, "fixed": bullet.JOINT_FIXED}
        handle = bullet.createMultiBody(
            base.mass,
            self.shape(base.solids),
            linkMasses=[link.mass for link in links],
            linkCollisionShapeIndices=[self.shape(link.solids) for link in links],
            linkVisualShapeIndices=[-1] * len(links),
            linkPositions=[_times(link.at, self.scale) for link in links],
            linkOrientations=[UPRIGHT] * len(links),
            linkInertialFramePositions=[ORIGIN] * len(links),
            linkInertialFrameOrientations=[UPRIGHT] * len(links),
            linkParentIndices=[numbers[link.parent] for link in links],
            linkJointTypes=[joints[link.joint] for link in links],
            linkJointAxis=[link.axis for link in links],
            physicsClientId=self.client,
        )
        # Bullet reorders links, but names each "link<n>" after its place in the lists above.
        indices = {base.name: -1}
        for index in range(len(links)):
            bullet_name = bullet.getJointInfo(handle, index, self.client)[_LINK_NAME]
            number = int(bullet_name.removeprefix(b"link"))
            indices[links[number - 1].name] = index
            bullet.setJointMotorControl2(handle, index, bullet.VELOCITY_CONTROL, force=0, physicsClientId=self.client)
        # A call of its own: with maxJointVelocity, Bullet applies the whole call to the base.
        bullet.changeDynamics(
            handle, -1, linearDamping=0, angularDamping=0, maxJointVelocity=1e6, physicsClientId=self.client
        )
        for link in (base, *links):
            bullet.changeDynamics(
                handle,
                indices[link.name],
                localInertiaDiagonal=_times(link.inertia, self.scale**2),
                lateralFriction=0,
                jointDamping=link.damping * self.scale**2,
                physicsClientId=self.client,
            )
            bullet.setCollisionFilterGroupMask(handle, indices[link.name], link.layer, link.meets, self.client)
        return Body(self, handle, indices, frozenset(link.name for link in links if link.joint == "slide"))

    def shape(self, solids: tuple[Box | Cylinder, ...]) -> int:
        """Bullet's number for the shape made of these solids. Equal solids share one shape."""
        if len(solids) > 16:
            raise ValueError("Bullet silently drops all but 16 solids of a link")
        if solids not in self._shapes:
            scale = self.scale
            self._shapes[solids] = bullet.createCollisionShapeArray(
                [bullet.GEOM_BOX if isinstance(s, Box) else bullet.GEOM_CYLINDER for s in solids],
                halfExtents=[_times(s.size, scale / 2) if isinstance(s, Box) else ORIGIN for s in solids],
                radii=[s.radius * scale if isinstance(s, Cylinder) else 0 for s in solids],
                lengths=[s.width * scale if isinstance(s, Cylinder) else 0 for s in solids],
                collisionFramePositions=[_times(s.centre, scale) for s in solids],
                collisionFrameOrientations=[UPRIGHT if isinstance(s, Box) else _AXIS_ACROSS for s in solids],
                physicsClientId=self.client,
            )
        return self._shapes[solids]


class Body:
    """A base and the links jointed to it. The one link of a fixed body has the empty name."""

    def __init__(
        self, engine: Engine, handle: int, indices: dict[str, int], sliding: frozenset[str] = frozenset()
    ) -> None:
        self._client = engine.client
        self._scale = engine.scale
        self._handle = handle
        self._indices = indices
        self._sliding = sliding

    def move(self, position: Vector, orientation: Quaternion) -> None:
        """Puts the base at that pose, in world axes, and stops it."""
        position = _times(position, self._scale)
        bullet.resetBasePositionAndOrientation(self._handle, position, orientation, self._client)

    def set_velocity(self, linear: Vector, angular: Vector) -> None:
        """Sets the base's velocity, in m/s and rad/s about world axes."""
        bullet.resetBaseVelocity(self._handle, _times(linear, self._scale), angular, self._client)

    def set_joint(self, link: str, position: float, velocity: float = 0.0) -> None:
        """Sets a link's joint: in m and m/s if it slides, in rad and rad/s if it turns."""
        unit = self._scale if link in self._sliding else 1.0
        bullet.resetJointState(self._handle, self._indices[link], position * unit, velocity * unit, self._client)

    def joint_positions(self) -> dict[str, float]:
        """The position of each joint, in m or rad, by the name of its link."""
        links = [link for link, index in self._indices.items() if index >= 0]
        return {link: state[0] for link, state in zip(links, self.links(links).joints(), strict=True)}

    def doze(self, asleep: bool) -> None:
        """Puts the body to sleep, or wakes it. Either way, Bullet acts on it only after one more step."""
        # One flag to a call: Bullet ignores them when they are combined.
        states = _FALL_ASLEEP if asleep else _WAKE
        for state in states:
            bullet.changeDynamics(self._handle, -1, activationState=state, physicsClientId=self._client)

    def lock_joint(self, link: str) -> None:
        """Holds a link's joint still."""
        bullet.setJointMotorControl2(
            self._handle, self._indices[link], bullet.VELOCITY_CONTROL, force=1e9, physicsClientId=self._client
        )

    def run_motor(self, link: str, speed: float, torque: float) -> None:
        """Drives a turning joint towards a speed in rad/s, with at most that torque in N m.

        Call `Engine.set_step` first: Bullet turns the torque into an impulse at once.
        """
        bullet.setJointMotorControl2(
            self._handle,
            self._indices[link],
            bullet.VELOCITY_CONTROL,
            targetVelocity=speed,
            force=torque * self._scale**2,
            physicsClientId=self._client,
        )

    def roughen(self, link: str, friction: float) -> None:
        """Sets a link's coefficient of friction. A contact has the product of its two links' coefficients."""
        bullet.changeDynamics(self._handle, self._indices[link], lateralFriction=friction, physicsClientId=self._client)

    def soften(self, link: str, stiffness: float, damping: float) -> None:
        """Makes a link's contacts a spring and damper, in N/m and N s/m."""
        bullet.changeDynamics(
            self._handle,
            self._indices[link],
            contactStiffness=stiffness,
            contactDamping=damping,
            physicsClientId=self._client,
        )

    def pair(self, link: str, other: "Body", other_link: str = "", *, collide: bool = True) -> None:
        """Overrides the layers for these two links."""
        bullet.setCollisionFilterPair(
            self._handle, other._handle, self._indices[link], other._indices[other_link], collide, self._client
        )

    def state(self) -> LinkState:
        """The position, orientation and velocity of the base, in world axes."""
        position, orientation = bullet.getBasePositionAndOrientation(self._handle, self._client)
        velocity = bullet.getBaseVelocity(self._handle, self._client)[0]
        if self._scale == 1:
            return position, orientation, velocity
        return _times(position, 1 / self._scale), orientation, _times(velocity, 1 / self._scale)

    def push(self, link: str, force: Vector, at: Vector) -> None:
        """A force for the next step, both vectors in world axes."""
        if self._scale != 1:
            force, at = _times(force, self._scale), _times(at, self._scale)
        bullet.applyExternalForce(self._handle, self._indices[link], force, at, bullet.WORLD_FRAME, self._client)

    def twist(self, link: str, moment: Vector) -> None:
        """A moment for the next step, in N m about world axes."""
        if self._scale != 1:
            moment = _times(moment, self._scale**2)
        bullet.applyExternalTorque(self._handle, self._indices[link], moment, bullet.WORLD_FRAME, self._client)

    def overlap(self, other: "Body") -> float | None:
        """How deep the two were in each other as the last step began, if they pressed at all."""
        contacts = bullet.getContactPoints(self._handle, other._handle, physicsClientId=self._client)
        depths = [-contact[_DISTANCE] / self._scale for contact in contacts if contact[_NORMAL_FORCE] > 0]
        return max(depths, default=None)

    def contact_normal(self, other: "Body") -> Vector:
        """The way in which the other pushed hardest in the last step."""
        contacts = bullet.getContactPoints(self._handle, other._handle, physicsClientId=self._client)
        if not contacts:
            return ORIGIN
        hardest = max(contacts, key=lambda contact: contact[_NORMAL_FORCE])
        normal: Vector = hardest[_NORMAL]
        return normal

    def links(self, names: Sequence[str]) -> "LinkGroup":
        """Those links, to be read or driven together."""
        units = [self._scale if name in self._sliding else 1.0 for name in names]
        return LinkGroup(self._client, self._handle, [self._indices[name] for name in names], self._scale, units)


@dataclass(frozen=True)
class LinkGroup:
    """Links that are read or driven together, in one call to Bullet."""

    _client: int
    _handle: int
    _indices: list[int]
    _scale: float
    _units: list[float]

    def states(self) -> list[LinkState]:
        """The position, orientation and velocity of each link, in world axes."""
        return self._in_si(self._read())

    def states_and_spins(self) -> tuple[list[LinkState], list[Vector]]:
        """Their `states`, and their angular velocities in rad/s about world axes."""
        states = self._read()
        return self._in_si(states), [state[_SPIN] for state in states]

    def _read(self) -> Sequence[Sequence[Any]]:
        # Without forward kinematics, Bullet gives the poses of the step before.
        states: Sequence[Sequence[Any]] = bullet.getLinkStates(self._handle, self._indices, 1, 1, self._client)
        return states

    def _in_si(self, states: Sequence[Sequence[Any]]) -> list[LinkState]:
        if self._scale == 1:
            return [(state[_POSITION], state[_ORIENTATION], state[_VELOCITY]) for state in states]
        shrink = 1 / self._scale
        return [
            (_times(state[_POSITION], shrink), state[_ORIENTATION], _times(state[_VELOCITY], shrink))
            for state in states
        ]

    def joints(self) -> Sequence[Sequence[Any]]:
        """Each joint's position and velocity, as the first two items of its entry."""
        states: Sequence[Sequence[Any]] = bullet.getJointStates(self._handle, self._indices, self._client)
        if self._scale == 1:
            return states
        return [(s[0] / unit, s[1] / unit) for s, unit in zip(states, self._units, strict=True)]

    def drive(self, efforts: list[float]) -> None:
        """A force or torque at each joint, for the next step."""
        if self._scale != 1:
            efforts = [effort * self._scale**2 / unit for effort, unit in zip(efforts, self._units, strict=True)]
        bullet.setJointMotorControlArray(
            self._handle, self._indices, bullet.TORQUE_CONTROL, forces=efforts, physicsClientId=self._client
        )


class RayCaster:
    """A second world, for rays only. Rays meet convex shapes a millimetre early, so it holds
    triangle meshes, enlarged. Each is parked on its own, and rays are given in that mesh's axes."""

    _ENLARGED = 100.0
    _PARKING = 1e6
    _TRIANGLES_A_BODY = 2500

    def __init__(self, scale: float) -> None:
        self._scale = scale * self._ENLARGED
        self._engine = Engine(self._scale)
        self._parked: dict[bytes, float] = {}

    def close(self) -> None:
        """Frees the world of meshes."""
        self._engine.close()

    def park(self, triangles: Array) -> float:
        """Adds a mesh, unless the same one is already there, and returns its place for `hits`."""
        key = triangles.tobytes()
        if key not in self._parked:
            client = self._engine.client
            place = self._PARKING * len(self._parked)
            for first in range(0, len(triangles), self._TRIANGLES_A_BODY):
                points = (triangles[first : first + self._TRIANGLES_A_BODY] * self._scale).reshape(-1, 3).tolist()
                shape = bullet.createCollisionShape(
                    bullet.GEOM_MESH, vertices=points, indices=list(range(len(points))), physicsClientId=client
                )
                bullet.createMultiBody(
                    0, shape, basePosition=(0, 0, place), useMaximalCoordinates=True, physicsClientId=client
                )
            self._parked[key] = place
        return self._parked[key]

    def hits(self, place: float, starts: Array, ends: Array) -> list[bool]:
        """Whether each ray meets the mesh at that place. Its ends are in metres, in the mesh's axes."""
        here = (starts * self._scale + (0, 0, place)).tolist()
        there = (ends * self._scale + (0, 0, place)).tolist()
        # The limit is 4,096 on macOS and 16,384 elsewhere. A batch that is full loses a result.
        batch_size = bullet.MAX_RAY_INTERSECTION_BATCH_SIZE // 2
        blocked: list[bool] = []
        for first in range(0, len(here), batch_size):
            batch = slice(first, first + batch_size)
            results = bullet.rayTestBatch(here[batch], there[batch], physicsClientId=self._engine.client)
            # The first item is the body that was met, or -1.
            blocked += [result[0] >= 0 for result in results]
        return blocked
