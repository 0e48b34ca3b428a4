"""Lays track from settings, with no trains."""

import numpy as np
import pytest

from lineside.devices.track.points import Points
from lineside.scenario.loader import Scenario
from lineside.world.track.network import Place
from lineside.world.track.survey import survey


def network(tracks, **points):
    devices = {name: {"type": "points", **settings} for name, settings in points.items()}
    plan = Scenario({"format": 1, "tracks": tracks, "devices": devices}).plan()
    return survey(plan.tracks, {each.name: each.placement for each in plan.devices if each.part is Points})


def laid(*segments, **settings):
    return network({"line": {"segments": list(segments) or [{"straight": "1 km"}], **settings}}).tracks["line"]


def deviations(track, distances):
    """A row for each of level, line, cross level and gauge."""
    return np.array([Place(track, at, 1).deviation() for at in np.asarray(distances, float).tolist()]).T


def assert_smooth(before, after, step=1e-4):
    """Each is a function of the distance from a joint, on its own side. Values and slopes must agree there."""
    assert np.array(before(0.0)) == pytest.approx(np.array(after(0.0)), abs=1e-12)
    slopes = np.subtract(before(0.0), before(step)) / step, np.subtract(after(step), after(0.0)) / step
    assert slopes[0] == pytest.approx(slopes[1], abs=1e-5)
