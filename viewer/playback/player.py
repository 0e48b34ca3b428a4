"""The viewer's state, and all that a user can do to it. It needs no OpenGL."""

import math
import time as wall_clock
from collections.abc import Callable

from lineside.viewer.line.railway import railway_of
from lineside.viewer.line.stretch import Stretch, stretch_about, stretch_following
from lineside.viewer.playback.camera import ASPECT, View, camera_names, find_camera, view_of
from lineside.viewer.playback.director import Director
from lineside.viewer.playback.frame import Frame
from lineside.viewer.playback.rocking import FACTORS
from lineside.viewer.playback.source import PlaybackSource
from lineside.world.core.errors import InputError
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.scene import Camera

PACES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, math.inf)
_CAMERA_MOVE_TIME = 1.3
"""Seconds that the camera takes to reach a new view."""
_HEAD_START, _FRAME_BUDGET = 1.5, 0.015
"""Seconds spent simulating before the first frame, and in each frame after."""
_SHOWN = {
    "panels": True,
    "labels": True,
    "see-through": False,
    "help": False,
    "chart": False,
    "inset": True,
    "outcome": True,
}
_BETWEEN_REPORTS = 0.15
_REDIRECT_AFTER = 0.5
_NOTICE_TIME = 7.0
_SAME_INSTANT = 1e-9


class Player:
    """Plays a live or recorded case: keeps the time, pace, camera and selection, and passes on changes."""

    def __init__(self, source: PlaybackSource) -> None:
        self.source = source
        self.playing = True
        self.chosen_pace: float | None = None
        """None leaves the pace to the director, as None does the camera and the sheet."""
        self.chosen_camera: str | None = None
        self.chosen_sheet: str | None = None
        self.stretch: Stretch | None = None
        """What the diagram and the overview show of a line that is too long to read whole."""
        self._chosen_middle: float | None = None
        self.selected: str | None = None
        self.exaggeration = 1.0
        """How many times too large the cars' rocking is drawn."""
        self.inspector_scroll = 0
        self.entry: str | None = None
        """What is being typed."""
        self.notice = ""
        self.leave: Callable[[], object] | None = None
        """Goes to the gallery, if there is one to go to."""
        self.shown = self._usual_layers()
        self._aspect = ASPECT
        self._moved_camera: Camera | None = None
        self._notice_left = 0.0
        self._begin()

    @property
    def recording(self) -> CaseRecording:
        return self.source.recording

    @property
    def end(self) -> float:
        return self.recording.result.sim_time

    @property
    def at_end(self) -> bool:
        return self.source.finished and self.time >= self.end

    @property
    def pace(self) -> float:
        return self.chosen_pace or self.director.pace(self.time)

    @property
    def train(self) -> str | None:
        """The one whose cab is shown, and which the keys drive."""
        trains = self.recording.scene.trains
        watched = self.recording.scene.cameras.get(self.camera_name)
        candidates = (
            self.selected,
            self.frame.train_of(watched.look_at if watched else self.camera_name),
            self.director.train(self.time),
            *trains,
        )
        return next((name for name in candidates if name in trains), None)

    def drawn_frame(self) -> Frame:
        """Its `frame` as the picture shows it. Cameras keep to the true one, or they would rock with the car."""
        return self.frame if self.exaggeration == 1 else Frame(self.recording, self.time, self.exaggeration)

    @property
    def camera_name(self) -> str:
        return self.chosen_camera or self.director.camera(self.time)

    def _usual_layers(self) -> dict[str, bool]:
        return _SHOWN | {"diagram": railway_of(self.recording.scene).is_busy}

    def _begin(self) -> None:
        self._chosen_middle = None
        self._take_head_start()
        self._direct()
        self.seek(0.0)

    def _take_head_start(self) -> None:
        began = wall_clock.monotonic()
        while (spent := wall_clock.monotonic() - began) < _HEAD_START:
            reached = self.end
            self.source.reach(0.0, _BETWEEN_REPORTS)
            if self.source.finished or self.end == reached:
                return
            self.source.progress(f"Simulating ahead: {self.end:.1f} s so far", spent / _HEAD_START)

    def _direct(self) -> None:
        self.director = Director(self.recording)
        self._directed = self.recording, wall_clock.monotonic()

    def tick(self, seconds: float) -> None:
        """Lets so much of the watcher's time go by."""
        wanted = self.time
        if self.playing and self.chosen_pace:
            wanted = self.time + seconds * self.chosen_pace
        elif self.playing:
            wanted = self.director.after(self.time, seconds)
        self.source.reach(wanted, _FRAME_BUDGET if self.pace <= 1 else 3 * _FRAME_BUDGET)
        directed, since = self._directed
        if directed is not self.recording:
            # Directing reads the whole recording, so a long live run does it less often; a new event cannot wait.
            stale = wall_clock.monotonic() - since > _REDIRECT_AFTER * (1 + self.end / 100) or self.source.finished
            new_events = len(directed.result.events) != len(self.recording.result.events)
            if stale or (new_events and directed.result.sim_time < wanted):
                self._direct()
        before = self._shot()
        self._move_to(wanted)
        if self._shot() != before:
            self._start_camera_move()
        self._move_progress += seconds / _CAMERA_MOVE_TIME
        self._aim()
        self._notice_left -= seconds
        if self._notice_left <= 0:
            self.notice = ""

    def _shot(self) -> object:
        """When this changes, the camera moves to a new view."""
        name = self.camera_name
        if name in ("follow", "cab"):
            return name, self.train
        return name, self.stretch if name == "overview" else None

    def _find_stretch(self) -> Stretch | None:
        """Where the user has put it, or else round what the user's camera is on, or else round what is acting."""
        scene = self.recording.scene
        railway = railway_of(scene)
        if (length := railway.length_shown) is None:
            return None
        if self._chosen_middle is not None:
            return stretch_about(railway.strip, self._chosen_middle, length)
        watched = self.train if self.chosen_camera in ("follow", "cab") else self.chosen_camera
        if watched in scene.cameras:
            watched = scene.cameras[watched].look_at
        names = filter(None, (watched, self.director.subject(self.time), self.train))
        place = next(filter(None, (railway.place_of(name, self.frame) for name in names)), None)
        return stretch_following(railway.strip, railway.strip.along(place) if place else railway.strip.low, length)

    def show_stretch(self, middle: float) -> None:
        """Keeps a long line's diagram about that distance along it, until the camera is sent to something."""
        self._chosen_middle = middle
        self.stretch = self._find_stretch()
        self._start_camera_move()

    def move_stretch(self, share: float) -> None:
        """By that share of its length, to the right."""
        if self.stretch:
            self.show_stretch(self.stretch.middle + share * self.stretch.length)

    def _move_to(self, time: float) -> None:
        self.time = min(max(time, 0.0), self.end)
        self.frame = Frame(self.recording, self.time)
        self.stretch = self._find_stretch()

    def _aim(self) -> None:
        self.camera = self._moved_camera or find_camera(
            self.camera_name, self.frame, self.train, self._aspect, self.stretch
        )
        self.view: View = view_of(self.camera, self.frame)
        progress = self._move_progress
        if progress < 1:
            self.view = self._previous_view.towards(self.view, progress**2 * (3 - 2 * progress))

    def fit_to(self, aspect: float) -> None:
        """Takes the picture's width over its height, which the overview is framed for."""
        if aspect != self._aspect:
            self._aspect = aspect
            self._aim()

    def _start_camera_move(self) -> None:
        self._previous_view = self.view
        self._move_progress = 0.0

    def seek(self, time: float) -> None:
        self._move_to(time)
        self._move_progress = 1.0
        self._aim()

    def scope_window(self) -> tuple[float, float]:
        """The times that the plots span: a close-up's whole action, or else the last few seconds of watching."""
        close_up = None if self.chosen_pace else self.director.close_up(self.time)
        if close_up:
            margin = (close_up.end - close_up.start) / 4
            if self.time <= close_up.end + margin:
                return close_up.start - margin, close_up.end + margin
            return close_up.start - margin, self.time
        span = 6 * min(max(self.pace, PACES[0]), 10.0)
        return self.time - 0.9 * span, self.time + 0.1 * span

    def toggle_playing(self) -> None:
        if self.at_end:
            self.seek(0.0)
            self.playing = True
        else:
            self.playing = not self.playing

    def step(self, frames: int) -> None:
        """A frame is a tenth of a second of watching at the present pace."""
        self.playing = False
        wanted = self.time + frames * 0.1 * min(self.pace, 1.0)
        self.source.reach(wanted, _HEAD_START if wanted > self.end else 0.0)
        self.seek(wanted)

    def jump(self, way: int) -> None:
        """To the next event, or the one before."""
        self.playing = False
        times = [event.t for event in self.recording.result.events if way * (event.t - self.time) > _SAME_INSTANT]
        self.seek(min(times, default=self.end) if way > 0 else max(times, default=0.0))

    def change_pace(self, way: int) -> None:
        if way > 0:
            self.chosen_pace = min((pace for pace in PACES if pace > self.pace * 1.01), default=PACES[-1])
        else:
            self.chosen_pace = max((pace for pace in PACES if pace < self.pace / 1.01), default=PACES[0])

    def hand_to_director(self) -> None:
        self.chosen_pace = self.chosen_sheet = None
        self.choose_camera(None)

    def tidy_up(self) -> None:
        """Closes what a watcher has opened, and plays on as directed."""
        self.shown = self._usual_layers()
        self.entry, self.playing, self.exaggeration = None, True, 1.0
        self.select(None)
        self.hand_to_director()

    def choose_camera(self, name: str | None) -> None:
        self.chosen_camera, self._moved_camera = name, None
        if name != "overview":
            self._chosen_middle = None
        self._start_camera_move()

    def next_camera(self) -> None:
        names = camera_names(self.recording.scene)
        following = names.index(self.camera_name) + 1 if self.camera_name in names else 0
        self.choose_camera(names[following % len(names)])

    def move_camera(self, move: Callable[[Camera], Camera]) -> None:
        self.chosen_camera, self._moved_camera = self.camera_name, move(self.camera)
        self.seek(self.time)

    def toggle(self, layer: str) -> None:
        self.shown[layer] = not self.shown[layer]

    def next_exaggeration(self) -> None:
        self.exaggeration = next((factor for factor in FACTORS if factor > self.exaggeration), FACTORS[0])

    def select(self, name: str | None) -> None:
        self.selected, self.inspector_scroll = name, 0

    def choose_case(self, case: str) -> None:
        self._try(lambda: self.source.select(case))
        self.playing = True
        self._begin()

    def start_afresh(self) -> None:
        self._try(self.source.forget)
        self.playing = True
        self._begin()

    def enter(self, entry: str) -> None:
        """A changed setting runs the case again; a command or a fault takes effect now."""

        def act() -> None:
            if self.source.enter(self.time, entry):
                paused_at = None if self.playing else self.time
                self._begin()
                # Paused, the picture stays at its instant, so that the change can be seen for what it is.
                self.seek(paused_at or 0.0)
            else:
                self.playing = True
                self._direct()
            self.say(entry)

        self._try(act)

    def say(self, notice: str) -> None:
        self.notice, self._notice_left = notice, _NOTICE_TIME

    def _try(self, action: Callable[[], object]) -> None:
        try:
            action()
        except InputError as error:
            self.say(f"{error.problem[0].upper()}{error.problem[1:]}. {error.remedy}")
