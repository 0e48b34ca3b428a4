"""Lays a survey's measurements along a track, and refuses those that no track could have."""

import numpy as np

from lineside.world.core.arrays import Array
from lineside.world.core.doubts import note_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.units import format_quantity
from lineside.world.schema.irregularities import SurveySettings
from lineside.world.track.defects import LARGEST, STEEPEST
from lineside.world.track.measured import Measured, slopes_through
from lineside.world.track.network import Track, rail_centres, scale_of
from lineside.world.track.roughness import Four
from lineside.world.track.survey_file import Column, read_survey

_RUN_OUT = 20.0
"""Metres at full size, assumed, over which the track comes true beyond a survey's first and last rows."""
_WIDE_GAP = 5
"""So many times a column's usual spacing."""


def lay_survey(settings: SurveySettings, track: Track, otherwise_perfect: bool) -> Measured:
    """Notes a doubt for any length that it leaves unmeasured, unless the track has a quality to fill it."""
    columns, doubts = read_survey(settings)
    note_doubts(doubts)
    centres = rail_centres(track.gauge)
    shares: dict[str, Four] = {
        "level": (1.0, 0.0, 0.0, 0.0),
        "line": (0.0, 1.0, 0.0, 0.0),
        "cross_level": (0.0, 0.0, 1 / centres, 0.0),
        "gauge": (0.0, 0.0, 0.0, 1.0),
    }
    # What is measured between the rails is better than the difference of their own measurements.
    tilt, spread = 0.0 if "cross_level" in columns else 1 / centres, 0.0 if "gauge" in columns else 1.0
    for side, sign in (("left", 1), ("right", -1)):
        shares[f"{side}_level"] = 0.5, 0.0, sign * tilt, 0.0
        shares[f"{side}_line"] = 0.0, 0.5, 0.0, sign * spread
    _check_reach(settings, track, list(columns.values()), otherwise_perfect)
    curves = []
    for name, column in columns.items():
        placed = _on_track(column, settings, track)
        values = placed.values * centres if placed.angular else placed.values
        if name == "gauge" and len(values) and np.median(values) > track.gauge / 2:
            values = values - track.gauge
        if len(values):
            _check(placed._replace(values=values), str(settings.path), centres)
            curves.append((*_curve(placed.distances, values, track), shares[name]))
    return Measured.summing(curves)


def _check_reach(settings: SurveySettings, track: Track, columns: list[Column], otherwise_perfect: bool) -> None:
    first = min(float(column.distances[0]) for column in columns)
    last = max(float(column.distances[-1]) for column in columns)
    low, high = first - settings.start, last - settings.start
    if high <= 0 or low >= track.length:
        raise settings.refuse_clash(
            "start",
            "file",
            f"the survey runs from {_metres(first)} to {_metres(last)}, and misses track '{track.name}'",
            f"Say which of its distances is the track's start, as in {{file: {settings.file}, start: {first:.9g} m}}.",
        )
    run_out = _RUN_OUT / scale_of(track.gauge)
    covered = high - low if track.closed else min(high, track.length) - max(low, 0.0)
    if otherwise_perfect and covered < track.length - run_out:
        span = f"{_metres(max(low, 0.0))} to {_metres(min(high, track.length))}"
        note_doubts([f"{settings.file.where}: the survey covers {span}, so the rest of the track is taken as perfect"])


def _metres(distance: float) -> str:
    return f"{distance:.9g} m"


def _on_track(column: Column, settings: SurveySettings, track: Track) -> Column:
    """The rows that bear on the track, with their distances along it. A loop takes one lap of them."""
    distances = column.distances - settings.start
    if track.closed:
        steps = np.diff(distances)
        lap = distances[0] + track.length
        if distances[-1] > lap + 2 * steps.max():
            problem = f"the survey goes more than once round the loop, which is {_metres(track.length)} long"
            raise settings.refuse("file", problem, "Keep the rows of one lap.")
        kept = slice(0, int(np.searchsorted(distances, lap - steps.min() / 2)))
    else:
        first, last = np.searchsorted(distances, (0.0, track.length)).tolist()
        kept = slice(max(first - 4, 0), last + 4)
    return column._replace(distances=distances[kept], values=column.values[kept], lines=column.lines[kept])


def _check(column: Column, file: str, centres: float) -> None:
    def where(index: int) -> Where:
        return Where(file, int(column.lines[index]), column.heading)

    worst = int(np.abs(column.values).argmax())
    if abs(column.values[worst]) > LARGEST * centres:
        raise InputError(
            where(worst),
            f"puts the track {format_quantity(abs(column.values[worst]), 'm')} from where it was designed to be",
            "Check the column's unit, and give deviations from the design rather than heights or coordinates.",
        )
    steps, rises = np.diff(column.distances), np.abs(np.diff(column.values))
    if len(steep := np.flatnonzero(rises > STEEPEST * steps)):
        index = int(steep[0])
        raise InputError(
            where(index + 1),
            f"changes by {format_quantity(rises[index], 'm')} in {format_quantity(steps[index], 'm')}, "
            "which is a step in the rail",
            "Check the reading, and the units of this column and of the distance.",
        )
    if len(steps) and steps.max() > max(_WIDE_GAP * np.median(steps), 2 * centres):
        gap = format_quantity(steps.max(), "m")
        note_doubts([f"{where(int(steps.argmax()))}: nothing is measured for the next {gap}, which is taken as smooth"])


def _curve(distances: Array, values: Array, track: Track) -> tuple[Array, Array, Array]:
    """Knots, values and slopes that come to nothing at both ends or, on a loop, go on from lap to lap."""
    run_out = _RUN_OUT / scale_of(track.gauge)
    runs_out = not track.closed or track.length - (distances[-1] - distances[0]) > 2.5 * run_out
    if runs_out:
        distances = np.concatenate([[distances[0] - run_out], distances, [distances[-1] + run_out]])
        values = np.pad(values, 1)
    if track.closed:
        laps = np.arange(-2, 3) - distances[0] // track.length
        distances, values = np.add.outer(laps * track.length, distances).ravel(), np.tile(values, len(laps))
    slopes = slopes_through(distances, values)
    slopes[[0, -1]] = 0.0
    kept = slice(None)
    if track.closed:
        first, last = np.searchsorted(distances, (0.0, track.length)).tolist()
        kept = slice(first - 1, last + 2)
    return distances[kept], values[kept], slopes[kept]
