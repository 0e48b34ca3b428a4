"""Refuses track whose gauge, where it is out of true, would pinch a vehicle's wheels or let them drop."""

from collections.abc import Iterator

import numpy as np

from lineside.world.core.errors import InputError, Where
from lineside.world.core.units import format_quantity
from lineside.world.schema.irregularities import StandardDeviations
from lineside.world.schema.tracks import TrackSettings
from lineside.world.schema.vehicles import Vehicle
from lineside.world.track.irregularity import Irregularity
from lineside.world.track.network import Track


def check_gauge(track: Track, settings: TrackSettings, vehicle: Vehicle, train: str) -> None:
    """Raises InputError if a wheelset of the train does not fit somewhere on the track."""
    play = 2 * (vehicle.back_clearance - vehicle.flange_thickness)
    # With one flange hard against its rail, this much of the other tread is still over the other rail.
    tread = vehicle.wheel_width - vehicle.back_clearance - play / 2
    for widening, place, where in _extremes(track, settings):
        size = format_quantity(abs(widening), "m")
        if -widening > play + 1e-9:
            raise InputError(
                where,
                f"the gauge is {size} tight {place}, which pinches the wheels of '{train}'",
                f"Keep it within their play of {format_quantity(play, 'm')}, or give them more side_play.",
            )
        if widening >= tread:
            raise InputError(
                where,
                f"the gauge is {size} wide {place}, which drops the wheels of '{train}' between the rails",
                f"Keep it under {format_quantity(tread, 'm')}.",
            )


def _extremes(track: Track, settings: TrackSettings) -> Iterator[tuple[float, str, Where]]:
    """The least and greatest widening in m about each thing that changes the gauge, its place, and its setting."""
    own = track.irregularity
    if own is None:
        return
    if isinstance(settings.quality, StandardDeviations):
        yield -settings.quality.gauge, "at one standard deviation", settings.quality.where("gauge")
    suspects = []
    if settings.survey and own.measured:
        gauges = own.measured.values[:, 3]
        on_track = np.flatnonzero((own.measured.knots >= 0) & (own.measured.knots <= track.length))
        ranked = own.measured.knots[on_track[np.argsort(gauges[on_track])]]
        suspects.append((np.concatenate([ranked[:1], ranked[-1:]]), settings.survey.file.where))
    for defect, written in zip(own.defects, settings.defects, strict=True):
        if defect.sizes[3]:
            span = min(defect.length, 2 * defect.wavelength) if defect.shape == "wave" else defect.length
            suspects.append((defect.start + np.linspace(0.0, span, 33), written.where("size")))
    stated = Irregularity(track.length, measured=own.measured, defects=own.defects, seam=own.seam)
    for places, where in suspects:
        found = sorted((stated.at(at)[3], at) for at in places.tolist())
        for widening, at in (*found[:1], *found[-1:]):
            yield widening, f"at {format_quantity(at, 'm', 6)}", where
