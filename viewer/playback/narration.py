"""The words under the picture: a caption while it holds, and afterwards how the trains stand."""

from typing import NamedTuple

from lineside.viewer.line.railway import railway_of
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.script import subject_of
from lineside.world.results.events import Event

_EVENTS_TOLD, _EVENTS_SIFTED = 3, 40
_TRAINS_TOLD = 3
_EVENTS_STAY = 8.0
"""Seconds of watching."""


class Narration(NamedTuple):
    """What is so at this instant, and what was last said, if that may have ceased to be."""

    present: str
    past: str = ""
    is_failure: bool = False


def narrate(player: Player) -> Narration:
    """A case that fails ends by saying why. With no captions, the latest events are told."""
    result, director, time = player.recording.result, player.director, player.time
    if player.at_end and not result.passed:
        check = next(check for check in result.checks if not check.passed)
        why = "; ".join(result.remarks[:2]) or check.detail
        ending = f": {why}." if why else "."
        return Narration(f"The check '{check.name}' fails{ending}", is_failure=True)
    line = director.line(time)
    text, since, lapsed = line.text, line.time, director.has_lapsed(time)
    train = line.act.train
    tells_of_a_hold = not line.authored and not lapsed and train and director.holds.of(train, player.frame)
    if not (player.recording.scene.captions or tells_of_a_hold) and (events := director.focus.between(1e-9, time)):
        since = events[-1].t
        # What happened long before the last of them is no part of the same story.
        start = min(director.time_at(director.seconds_at(since) - _EVENTS_STAY), since)
        text = _story([event for event in events[-_EVENTS_SIFTED:] if event.t >= start], player.recording.scene.trains)
        lapsed = director.seconds_at(time) - director.seconds_at(since) > _EVENTS_STAY
    if lapsed:
        return Narration(_how_trains_stand(player), f"At {since:.1f} s: {text}" if since else f"At the start: {text}")
    return Narration(text)


def _story(events: list[Event], trains: list[str]) -> str:
    """Of each part only the last is told, or a sensor that acts for every wheel would crowd out what came of it."""
    latest: dict[object, Event] = {}
    for event in reversed(events):
        latest.setdefault((event.source, event.kind) if event.source in trains else event.source, event)
    told = reversed(list(latest.values())[:_EVENTS_TOLD])
    return ", then ".join(f"{event.source} {event.kind} {event.detail}".strip() for event in told) + "."


def _how_trains_stand(player: Player) -> str:
    """Those that are held, or else all. If there are too many, the one that is being watched is not left out."""
    frame, holds, railway = player.frame, player.director.holds, railway_of(player.frame.scene)
    trains, watched = frame.scene.trains, player.train
    if len(trains) > _TRAINS_TOLD:
        trains = sorted(trains, key=lambda train: train != watched)
    if held := [hold.sentence(subject_of(train)) for train in trains if (hold := holds.of(train, frame))]:
        return " ".join(f"{sentence}." for sentence in held[:2])
    sentences = []
    for train in trains[:_TRAINS_TOLD]:
        doing = "standing" if holds.is_standing(train, frame) else "running"
        section = railway.section_of(train, frame)
        # One that is only called after its signal would not read as a place.
        is_place = section and not any(s.part in section.parts and s.name in section.name for s in railway.signals)
        where = f" in {section.phrase}" if section and is_place else ""
        sentences.append(f"{subject_of(train)} is {doing}{where}.")
    return " ".join(sentences)
