"""The `view` and `render` commands: from a scenario or a recording to a window or a file."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from lineside.cli.outputs import check_outputs, check_scenario_outputs
from lineside.formats.recording import load_recording
from lineside.reports.terminal import status_line
from lineside.viewer.playback.camera import camera_names
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.render import context
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.files import RECORDING_FILE, RESULT_FILE
from lineside.world.core.units import TIME, format_quantity

_FRAME_RATES = {".png": 1.0, ".gif": 10.0, ".mp4": 30.0}
_MOST_GIF_PIXELS = 1e9
_FORESIGHT = 3.0
"""Simulated seconds beyond the last picture, in which the director may find a close-up to move in for."""


def open_source(name: str, case: str | None, settings: Sequence[str], faults: Sequence[str]) -> PlaybackSource:
    path = Path(name)
    if not _is_recording(path):
        # Imported here so that a recording plays with no physics loaded.
        from lineside.scenario.loader import Scenario
        from lineside.simulation.live import LiveSource

        return LiveSource(Scenario(name), case, settings, faults)
    if settings or faults:
        raise InputError(
            Where(name), "is a recording, which cannot be changed", "Use --set and --fault on its scenario."
        )
    source = PlaybackSource(load_recording(path if path.is_dir() else path.parent)[1])
    if case is not None:
        if case not in source.cases:
            raise InputError(Where(f"--case {case}"), "the recording has no such case", suggest(case, source.cases))
        source.select(case)
    return source


def _is_recording(path: Path) -> bool:
    """A folder that merely shares a demo's name is not one."""
    if not path.is_dir():
        return path.name == RECORDING_FILE
    from lineside.scenario.library import demos

    return (path / RECORDING_FILE).exists() or str(path) not in demos()


def check_output(output: Path, name: str, settings: Sequence[str], force: bool) -> None:
    """`name` is the scenario or recording that is to be drawn."""
    path = Path(name)
    if _is_recording(path):
        folder = path if path.is_dir() else path.parent
        check_outputs([output], [folder / RECORDING_FILE, folder / RESULT_FILE], force)
    else:
        check_scenario_outputs([output], name, settings, force)


def parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,5})[x×](\d{1,5})", text)
    if not match or not (320 <= int(match[1]) <= 4096 and 180 <= int(match[2]) <= 4096):
        raise InputError(
            Where(f"--size {text}"), "is not a usable size", "Write WIDTHxHEIGHT, from 320x180 to 4096x4096."
        )
    return int(match[1]), int(match[2])


def _time(text: str, option: str, end: float) -> float:
    where = Where(f"{option} {text}")
    time = TIME.read(text, where)
    if time > end + 1e-9 or time < 0:
        raise InputError(where, "is outside the run", f"Choose a time from 0 s to {format_quantity(end, 's')}.")
    return time


def _choose_camera(player: Player, camera: str | None) -> None:
    scene = player.recording.scene
    names = [*camera_names(scene), *scene.anchors]
    if camera is not None and camera not in names:
        raise InputError(Where(f"--camera {camera}"), "there is no such camera or device", suggest(camera, names))
    player.choose_camera(camera)
    player.seek(player.time)


def view(source: PlaybackSource, camera: str | None, size: str) -> None:
    with (
        closing(source),
        closing(context.open_window(*parse_size(size), f"Lineside: {source.recording.scene.title}")) as window,
    ):
        from lineside.viewer.window import Viewer

        player = Player(source)
        _choose_camera(player, camera)
        Viewer(window, player).run()


@dataclass(frozen=True)
class Shot:
    """What `render` is asked for."""

    path: Path
    at: str | None
    until: str | None
    camera: str | None
    size: str
    frame_rate: float | None
    pace: float | None
    panels: bool


def _simulate(source: PlaybackSource, shot: Shot, progress: Callable[[str], object]) -> None:
    """As far as the pictures need: to the end, unless the last of them is at a given time."""
    times = (
        {"--at": shot.at} if shot.path.suffix.lower() == ".png" else {"--at": shot.at or "0 s", "--until": shot.until}
    )
    given = [TIME.read(text, Where(f"{option} {text}")) for option, text in times.items() if text]
    # A time outside the run is refused with the run's length, which takes the whole of it to find.
    if len(given) == len(times) and min(given) >= 0:
        source.horizon = max(given) + _FORESIGHT
    while not source.finished and source.recording.result.sim_time < source.horizon - 1e-6:
        source.reach(math.inf, 0.2)
        progress(f"simulated {source.recording.result.sim_time:.0f} s")


def render(source: PlaybackSource, shot: Shot) -> float:
    """Returns the simulated time of the first picture."""
    kind = shot.path.suffix.lower()
    size = parse_size(shot.size)
    where = Where(str(shot.path))
    if kind not in _FRAME_RATES:
        raise InputError(where, "is not a kind of file that can be drawn", "End its name in .png, .gif or .mp4.")
    if kind == ".mp4" and not find_spec("av"):
        raise InputError(where, "MP4 needs the av package", "Install it with 'pip install av', or write a .gif.")
    with closing(source), closing(context.open_hidden()), status_line() as progress:
        from lineside.viewer import export

        _simulate(source, shot, progress)
        player = Player(source)
        player.chosen_pace = shot.pace
        player.shown["panels"] = shot.panels
        if shot.at:
            start = _time(shot.at, "--at", player.end)
        elif kind == ".png":
            start = player.director.key_moment
        else:
            start = 0.0
        player.seek(start)
        _choose_camera(player, shot.camera)
        if kind == ".png":
            export.write_still(player, shot.path, size)
            return start
        rate = shot.frame_rate or _FRAME_RATES[kind]
        until = _time(shot.until, "--until", player.end) if shot.until else player.end
        if until < start:
            raise InputError(Where(f"--until {shot.until}"), "is before --at", "Swap them.")
        if shot.pace:
            seconds = (until - start) / shot.pace
        else:
            seconds = player.director.seconds_at(until) - player.director.seconds_at(start)
        seconds += export.HOLD
        if kind == ".gif" and seconds * rate * size[0] * size[1] > _MOST_GIF_PIXELS:
            problem = f"{seconds:.1f} s, with the last picture's hold, is too long for a GIF of this size and rate"
            raise InputError(where, problem, "Use --at and --until, a smaller --size or --fps, or .mp4.")
        pictures = export.frames(player, size, rate, until, progress)
        if kind == ".gif":
            export.write_gif(pictures, shot.path, rate)
        else:
            export.write_mp4(pictures, shot.path, rate, size)
        return start
