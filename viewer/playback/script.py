"""The captions of a run at their times: the scenario's own, and one for any hold that those pass over."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lineside.viewer.line.holds import Holds
from lineside.viewer.playback.camera import camera_names
from lineside.viewer.playback.focus import Act, Focus
from lineside.viewer.playback.frame import Frame
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.events import Event
from lineside.world.results.scene import Caption

_JUST_BEFORE, _JUST_AFTER = 3.0, 1.0
"""Seconds. A caption this near to a train's being held or freed is taken to tell of that."""
_HOLDING = ("tripped", "alarm", "stopped", "collision", "derailed")


class Line(NamedTuple):
    """A caption at its time, with the camera then in force."""

    time: float
    text: str
    camera: str
    sheets: list[str]
    """Those that it names itself."""
    act: Act
    subject: str | None = None
    """The source of the event that brought it on."""
    inset: str | None = None
    authored: bool = True


class _Cue(NamedTuple):
    event: Event | None
    caption: Caption
    authored: bool = True

    @property
    def time(self) -> float:
        return self.event.t if self.event else 0.0


def _cues(caption: Caption, events: Sequence[Event]) -> Iterator[_Cue]:
    if not caption.patterns:
        yield _Cue(None, caption)
        return
    step = 0
    for event in events:
        if caption.patterns[step].matches(event):
            step = (step + 1) % len(caption.patterns)
            if step == 0:
                yield _Cue(event, caption)


def subject_of(train: str) -> str:
    """A train's id, fit to begin a sentence."""
    if train == "train":
        return "The train"
    return f"Train '{train}'" if train.isalpha() and train.islower() else train


def _hold_cues(recording: CaseRecording, holds: Holds, told: Sequence[float]) -> Iterator[_Cue]:
    trains = recording.scene.trains
    held = {train: holds.of(train, Frame(recording, 0.0)) is not None for train in trains}
    announced = dict.fromkeys(trains, False)
    for event in recording.result.events:
        train = event.source
        if train not in held or event.kind not in (*_HOLDING, "started", "released"):
            continue
        hold = holds.of(train, Frame(recording, event.t))
        changed = held[train] != (hold is not None) or event.kind in ("collision", "derailed")
        held[train] = hold is not None
        if not changed:
            continue
        untold = not any(event.t - _JUST_BEFORE <= time <= event.t + _JUST_AFTER for time in told)
        if hold and untold:
            yield _Cue(event, Caption(f"{hold.sentence(subject_of(train))}.", [], None, []), authored=False)
        elif announced[train] and untold:
            yield _Cue(event, Caption(f"{subject_of(train)} is free to go on.", [], None, []), authored=False)
        announced[train] = bool(hold and untold)


def write_script(recording: CaseRecording, focus: Focus, holds: Holds) -> list[Line]:
    scene, result = recording.scene, recording.result
    cues = [cue for caption in scene.captions for cue in _cues(caption, result.events)]
    cues += list(_hold_cues(recording, holds, [cue.time for cue in cues if cue.time > 0]))
    lines = [Line(0.0, result.about or scene.title, camera_names(scene)[0], [], Act(0.0, None, []))]
    for cue in sorted(cues, key=lambda each: each.time):
        event, caption, last = cue.event, cue.caption, lines[-1]
        act = focus.act_of(event) if event else Act(0.0, None, [])
        camera = caption.camera or _following(recording, last.camera, act.train, cue.authored)
        watched = _watched_train(recording, camera)
        if caption.camera and watched:
            act = act._replace(train=watched)
        sheets = caption.sheets
        if last.time == cue.time:
            sheets = sheets or last.sheets
            lines.pop()
        subject = event.source if event else None
        lines.append(Line(cue.time, caption.text, camera, sheets, act, subject, caption.inset, cue.authored))
    return lines


def _watched_train(recording: CaseRecording, camera: str) -> str | None:
    cameras = recording.scene.cameras
    return Frame(recording, 0.0).train_of(cameras[camera].look_at if camera in cameras else camera)


def _following(recording: CaseRecording, camera: str, train: str | None, authored: bool) -> str:
    """A camera that is on one train moves to the one that acts. For a hold, so does one that is on a device."""
    watched, scene = _watched_train(recording, camera), recording.scene
    sees_it_anyway = camera in ("overview", "follow", "cab") or scene.scale > 1
    if train is None or watched == train or (watched is None and (authored or sees_it_anyway)):
        return camera
    own = (name for name, each in scene.cameras.items() if each.look_at == train and not each.close_up)
    return next(own, train)
