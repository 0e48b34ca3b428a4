"""The pull-in envelope that every kind of magnet shows."""

import math
from collections.abc import Sequence

import numpy as np

from lineside.devices.base.site import Fitting, PartSite
from lineside.physics.magnetics.envelope import sample_envelope
from lineside.physics.magnetics.fields import FieldSource
from lineside.world.core.pose import Pose
from lineside.world.results.appearance import Envelope


def envelope_of(own: Sequence[FieldSource], fitting: Fitting, site: PartSite, thickness: float) -> Envelope | None:
    """Samples where a magnet would pull in the reed whose path comes nearest, on the side that the reed passes."""
    if not site.field_sensors:
        return None
    sensor = min(site.field_sensors, key=lambda reed: abs(abs(reed.fitting.offset) - abs(fitting.offset)))
    axis = fitting.square @ sensor.fitting.square.T @ sensor.fitting.mount.pose.rotation @ sensor.axis
    face = Pose(fitting.mount.pose.position, fitting.square)
    aside = math.copysign(sensor.fitting.offset, fitting.offset) - fitting.offset
    if abs(aside) < max(source.reach(sensor.pull_in) for source in own) / 2:
        # Its path passes over one side of the magnet, as over one pole of an electromagnet.
        face @= Pose(np.array([0.0, aside, 0.0]))
    if sensor.fitting.height < fitting.height - thickness / 2:
        face @= Pose(np.array([0.0, 0.0, -thickness]), np.diag([1.0, -1.0, -1.0]))
    return sample_envelope(own, site.field_sources, face, axis, sensor.pull_in, sensor.blades)
