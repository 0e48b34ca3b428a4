"""The `view` and `render` commands: from a scenario or a recording to a window or a file."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from lineside.cli.outputs import check_outputs, check_scenario_outputs
from lineside.formats.recording import load_recording
from lineside.reports.terminal import status_line
from lineside.scenario.library import demos, find_scenario
from lineside.viewer.exhibit.programme import Demo, in_turn
from lineside.viewer.playback.camera import camera_names
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.rocking import GREATEST_FACTOR
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.render import context
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.files import RECORDING_FILE, RESULT_FILE
from lineside.world.core.units import TIME, format_quantity

if TYPE_CHECKING:
    from lineside.viewer.exhibit.host import Host

_IDLE = 60.0
_FRAME_RATES = {".png": 1.0, ".gif": 10.0, ".mp4": 30.0}
_MOST_GIF_PIXELS = 1e9
_FASTEST_MODEL = 10_000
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


def _check_exaggeration(factor: float) -> None:
    if not 1 <= factor <= GREATEST_FACTOR:
        raise InputError(Where(f"--exaggerate {factor:g}"), "is out of range", f"Choose from 1 to {GREATEST_FACTOR:g}.")


def _time(text: str, option: str, end: float) -> float:
    where = Where(f"{option} {text}")
    time = TIME.read(text, where)
    if time > end + 1e-9 or time < 0:
        raise InputError(where, "is outside the run", f"Choose a time from 0 s to {format_quantity(end, 's')}.")
    # The end, as a user types it, may fall a rounding error short of the run's, and so miss the outcome.
    return end if time > end - 1e-9 else time


def _choose_camera(player: Player, camera: str | None) -> None:
    scene = player.recording.scene
    names = [*camera_names(scene), *scene.anchors]
    if camera is not None and camera not in names:
        raise InputError(Where(f"--camera {camera}"), "there is no such camera or device", suggest(camera, names))
    player.choose_camera(camera)
    player.seek(player.time)


@dataclass(frozen=True)
class Showing:
    """What `view` is asked for."""

    name: str | None
    case: str | None
    settings: Sequence[str]
    faults: Sequence[str]
    camera: str | None
    size: str
    kiosk: bool
    idle: str | None
    exaggeration: float = 1.0

    def open(self, case: str | None) -> PlaybackSource:
        assert self.name is not None
        return open_source(self.name, case, self.settings, self.faults)

    @property
    def has_gallery(self) -> bool:
        """Only a demo as it ships can be left for the gallery, which could not open anything else again."""
        if self.name is None:
            return True
        path = Path(self.name)
        is_demo = self.name in demos() and not path.is_file() and not _is_recording(path)
        return is_demo and not self.settings and not self.faults


def _check(showing: Showing) -> float:
    """Refuses what can be refused before a window opens. Returns the seconds for which a kiosk waits."""
    _check_exaggeration(showing.exaggeration)
    if showing.exaggeration != 1 and (showing.kiosk or showing.name is None):
        raise InputError(
            Where("--exaggerate"), "is for watching one scenario", "Leave it out, and press K as one plays."
        )
    if showing.name is None:
        given = {"--case": showing.case, "--set": showing.settings, "--fault": showing.faults}
        for option, value in (given | {"--camera": showing.camera}).items():
            if value:
                raise InputError(Where(option), "needs a scenario", "Name one, as in: lineside view metro-stop")
    elif not _is_recording(Path(showing.name)):
        find_scenario(showing.name)
    if showing.kiosk and showing.camera:
        raise InputError(Where("--camera"), "a kiosk chooses its own cameras", "Leave out one or the other.")
    if showing.idle is None:
        return _IDLE
    where = Where(f"--idle {showing.idle}")
    if not showing.kiosk:
        raise InputError(where, "is for a kiosk", "Add --kiosk.")
    seconds = TIME.read(showing.idle, where)
    if seconds < 1:
        raise InputError(where, "leaves a visitor no time", "Make it at least 1 s.")
    return seconds


@cache
def _catalogue() -> list[Demo]:
    # Imported here so that the window opens before the physics loads.
    from lineside.cli.gallery import catalogue

    return catalogue()


def _turns(showing: Showing) -> Iterator[tuple[Demo, str]]:
    """A kiosk plays every demo, or else every case of the user's own scenario."""
    if showing.name is None:
        return in_turn(_catalogue(), None, None)
    with closing(showing.open(showing.case)) as source:
        title = source.recording.scene.title
        own = Demo(showing.name, title, about="", group="", cases=source.cases, picture=None, open=showing.open)
    return in_turn(_catalogue() if showing.has_gallery else [own], showing.name, showing.case)


@contextmanager
def hosting(showing: Showing) -> Iterator["Host"]:
    """Opens the window, on its first page."""
    patience = _check(showing)
    size = parse_size(showing.size)
    try:
        window = context.open_window(*size, "Lineside", full_screen=showing.kiosk)
    except InputError:
        # A mistake in the scenario is of more interest, since `render` would meet it too.
        if showing.name is not None:
            showing.open(showing.case).close()
        raise
    with closing(window):
        from lineside.viewer.exhibit.host import Host, Kiosk

        host = Host(window, _catalogue if showing.has_gallery else None)
        try:
            if showing.kiosk:
                host.waiting.begin("Lineside", "Reading the demos")
                host.kiosk = Kiosk(_turns(showing), patience)
                host.next_turn()
            elif showing.name is None:
                host.show_gallery()
            else:
                player = host.play(showing.name, showing.name, partial(showing.open, showing.case))
                player.exaggeration = showing.exaggeration
                _choose_camera(player, showing.camera)
            yield host
        finally:
            host.clear()


def view(showing: Showing) -> None:
    with hosting(showing) as host:
        host.run()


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
    exaggeration: float = 1.0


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


def _last_time(shot: Shot, start: float, end: float) -> float:
    until = _time(shot.until, "--until", end) if shot.until else end
    if until < start:
        raise InputError(Where(f"--until {shot.until}"), "is before --at", "Swap them.")
    return until


def _write_model(source: PlaybackSource, shot: Shot) -> float:
    from lineside.viewer.gltf.keyframes import Clip
    from lineside.viewer.gltf.scene import write_glb

    with closing(source), status_line() as progress:
        for option, value in (("--camera", shot.camera), ("--fps", shot.frame_rate)):
            if value is not None:
                problem = "means nothing to a .glb, which holds every camera and moves smoothly"
                raise InputError(Where(option), problem, "Leave it out.")
        if shot.exaggeration != 1:
            raise InputError(Where("--exaggerate"), "could not be labelled in a .glb", "Leave it out.")
        if shot.pace is not None and not shot.pace <= _FASTEST_MODEL:
            raise InputError(Where(f"--pace {shot.pace:g}"), "is out of range", f"Make it at most {_FASTEST_MODEL}.")
        _simulate(source, shot, progress)
        end = source.recording.result.sim_time
        start = _time(shot.at, "--at", end) if shot.at else 0.0
        progress("writing the scene")
        write_glb(source.recording, shot.path, Clip(start, _last_time(shot, start, end), shot.pace or 1.0))
    return start


def render(source: PlaybackSource, shot: Shot) -> float:
    """Returns the simulated time of the first picture."""
    kind = shot.path.suffix.lower()
    size = parse_size(shot.size)
    _check_exaggeration(shot.exaggeration)
    where = Where(str(shot.path))
    if kind == ".glb":
        return _write_model(source, shot)
    if kind not in _FRAME_RATES:
        raise InputError(where, "is not a kind of file that can be drawn", "End its name in .png, .gif, .mp4 or .glb.")
    if kind == ".mp4" and not find_spec("av"):
        raise InputError(where, "MP4 needs the av package", "Install it with 'pip install av', or write a .gif.")
    with closing(source), closing(context.open_hidden()), status_line() as progress:
        from lineside.viewer import export

        _simulate(source, shot, progress)
        player = Player(source)
        player.chosen_pace = shot.pace
        player.exaggeration = shot.exaggeration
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
        until = _last_time(shot, start, player.end)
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
