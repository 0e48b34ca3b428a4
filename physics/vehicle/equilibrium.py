"""How a car on coned wheels sits as a run starts, so that nothing has to settle on cant, a curve or a load."""

import math
from collections.abc import Sequence

import numpy as np

from lineside.physics.vehicle.coned_bogie import ConedBogie
from lineside.physics.vehicle.coned_chassis import ConedChassis
from lineside.physics.vehicle.initial_pose import InitialState
from lineside.world.core.arrays import Array
from lineside.world.core.pose import Pose, quaternion_of, vector
from lineside.world.core.units import GRAVITY

_LEAST_ROUNDS, _MOST_ROUNDS = 3, 100
_ENDS = np.array([1.0, -1.0])


def _axes(forward: Array, up: Array, roll: float) -> Array:
    """The rotation whose x is `forward`, and whose z is rolled by so many rad from the nearest to `up`."""
    x = forward / math.hypot(*forward)
    z = up - x * (up @ x)
    z /= math.hypot(*z)
    y = np.array([z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]])
    cos, sin = math.cos(roll), math.sin(roll)
    return np.array([x, cos * y + sin * z, cos * z - sin * y]).T


def _on_its_rails(chassis: ConedChassis, bogie: ConedBogie) -> Pose:
    """Its pose with its wheelsets as near as their flanges allow to where they roll purely: u = −r b κ / λ."""
    wheelsets = bogie.wheelsets
    for wheelset in wheelsets:
        rolling = -chassis.vehicle.radius * chassis.half_gauge * wheelset.turning / (chassis.conicity or 1e-9)
        wheelset.shift = min(max(rolling, -wheelset.play), wheelset.play)
    centres = np.array([wheelset.centre() for wheelset in wheelsets])
    forward = centres[0] - centres[-1] if len(wheelsets) > 1 else np.array(bogie.tangent)
    lean = sum(wheelset.lean for wheelset in wheelsets) / len(wheelsets)
    rotation = _axes(forward, np.array(bogie.up), lean)
    # The end axles guide it, and all of them carry it.
    middle = (centres[0] + centres[-1]) / 2
    return Pose(middle + rotation[:, 2] * (rotation[:, 2] @ (centres.mean(axis=0) - middle)), rotation)


def _sway(chassis: ConedChassis, force: float) -> float:
    """How far the lateral spring and its bump stop yield to give a force in N."""
    free = abs(force) / chassis.sway.rate
    if free > chassis.bump_stop:
        free = (abs(force) + chassis.stop_rate * chassis.bump_stop) / (chassis.sway.rate + chassis.stop_rate)
    return -math.copysign(free, force)


def _on_primary_springs(chassis: ConedChassis, seated: Pose, gravity: Array, force: Array, moment: float) -> Pose:
    """A bogie's frame, sunk and rolled by the body's force and rolling moment and by its own weight."""
    if chassis.primary is None:
        return seated
    rate = chassis.vehicle.axles * chassis.primary.rate
    forward, left, up = seated.rotation.T
    sinking = (-(force + chassis.frame_mass * gravity) @ up - chassis.preload - chassis.frame_mass * GRAVITY) / rate
    moment -= chassis.vehicle.radius * (force + chassis.bogie_mass * gravity) @ left
    return Pose(seated.position - sinking * up, _axes(forward, up, moment / (rate * chassis.axlebox**2)))


def _joint_angles(body: Array, bogie: Array) -> tuple[float, float, float]:
    """The roll, swivel and pitch that turn one rotation into the other, in that order."""
    turn = body.T @ bogie
    return math.atan2(turn[2, 1], turn[1, 1]), -math.asin(turn[0, 1]), math.atan2(turn[0, 2], turn[0, 0])


def equilibrium(chassis: ConedChassis, bogies: Sequence[ConedBogie], speed: float) -> InitialState:
    """The car at rest on its springs, at a speed in m/s. A curve of curvature κ adds v² κ outwards to gravity.

    The springs' loads depend a little on how the body leans, so the two are found in turn.
    """
    vehicle = chassis.vehicle
    spacing = vehicle.bogie_spacing
    frames = seated = [_on_its_rails(chassis, bogie) for bogie in bogies]
    tangents = np.array([bogie.tangent for bogie in bogies])
    turning = np.cross(tangents[1], tangents[0]) * speed / spacing
    gravity = np.array([0.0, 0.0, -GRAVITY]) - np.cross(turning, speed * tangents.mean(axis=0))
    ahead, aside = np.array([vehicle.load_ahead, vehicle.load_offset]) * vehicle.load / chassis.body_mass
    lost_forces, lost_moments = np.array([chassis.lost_support(bogie.name) for bogie in bogies]).T
    lifts, rolls = np.zeros(2), np.zeros(2)
    front, rear = seated
    rotation = _axes(front.position - rear.position, front.rotation[:, 2] + rear.rotation[:, 2], 0.0)
    for rounds in range(1, _MOST_ROUNDS):
        x, y, z = chassis.body_mass * gravity @ rotation
        height = chassis.axle_drop - lifts.mean()
        across = y / 2 + _ENDS * (ahead * y - aside * x) / spacing
        upwards = z / 2 - _ENDS * (height * x - ahead * z) / spacing
        lifts = (lost_forces - chassis.preload - upwards) / chassis.lift.rate
        sways = [_sway(chassis, force) for force in across * np.cos(rolls) + upwards * np.sin(rolls)]
        moments = lost_moments - chassis.roll.rate * rolls
        frames = [
            _on_primary_springs(chassis, pose, gravity, rotation @ (0.0, side, lift), moment - sway * lift)
            for pose, side, lift, moment, sway in zip(seated, across, upwards, moments, sways, strict=True)
        ]
        rolls = np.array([_joint_angles(rotation, frame.rotation)[0] for frame in frames])
        lean = rolls.mean() - (lost_moments.sum() - (aside * z - height * y)) / (2 * chassis.roll.rate)
        bolsters = [
            frame.position - sway * (rotation @ (0.0, math.cos(roll), math.sin(roll)))
            for frame, sway, roll in zip(frames, sways, rolls, strict=True)
        ]
        up = rotation[:, 2]
        rotation = _axes(bolsters[0] - bolsters[1] - (lifts[0] - lifts[1]) * up, up, lean)
        rolls -= lean
        if rounds >= _LEAST_ROUNDS and abs(lean) < 1e-7:
            break
    centre = (bolsters[0] + bolsters[1]) / 2 + rotation[:, 2] * (chassis.axle_drop - lifts.mean())

    velocities = speed * tangents
    spin = np.cross(rotation[:, 0], velocities[0] - velocities[1]) / spacing
    velocity = velocities.mean(axis=0) + np.cross(spin, centre - (frames[0].position + frames[1].position) / 2)
    joints: dict[str, float] = {}
    states = []
    for bogie, end, frame, lift, sway in zip(bogies, _ENDS, frames, lifts.tolist(), sways, strict=True):
        roll, swivel, pitch = _joint_angles(rotation, frame.rotation)
        name = bogie.name
        joints |= {f"{name} lift": lift, f"{name} roll": roll, f"{name} sway": sway, f"{name} swivel": swivel}
        if vehicle.axles > 1:
            joints[name] = pitch
            bogie.slid = swivel
        arm = rotation @ (end * spacing / 2, sway * math.cos(roll), lift - chassis.axle_drop + sway * math.sin(roll))
        states.append((vector(centre + arm), quaternion_of(frame.rotation), vector(velocity + np.cross(spin, arm))))
    return InitialState(
        position=vector(centre),
        orientation=quaternion_of(rotation),
        velocity=vector(velocity),
        angular_velocity=vector(spin),
        joints=joints,
        bogies=states,
    )
