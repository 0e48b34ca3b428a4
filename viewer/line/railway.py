"""One scene's tracks, markers and sections, and where its trains stand on them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lineside.viewer import theme
from lineside.viewer.line.markers import find_markers, lie_of
from lineside.viewer.line.sections import Section
from lineside.viewer.line.stretch import Stretch, readable_length
from lineside.viewer.line.strip import Strip
from lineside.viewer.line.survey import find_sections
from lineside.viewer.line.tracks import Span, Tracks, distance_to, legs_ahead
from lineside.viewer.line.wiring import Connections
from lineside.viewer.playback.frame import Frame
from lineside.world.core.arrays import Array
from lineside.world.core.units import LENGTH
from lineside.world.results.scene import Scene
from lineside.world.track.network import Lie, Place, advance


class Standing(NamedTuple):
    """Where a train is."""

    places: list[Place]
    """Its nose, each bogie and its tail, all looking the way that its driver does."""

    @property
    def nose(self) -> Place:
        return self.places[0]

    @property
    def middle(self) -> Place:
        return self.places[len(self.places) // 2]

    @property
    def tail(self) -> Place:
        return self.places[-1]


def _distinct(liveries: dict[str, str]) -> dict[str, str]:
    """Each train's own colour, unless an earlier train has that too and there is a spare one."""
    spare = (colour for colour in theme.SPARE_LIVERIES if colour not in liveries.values())
    colours: dict[str, str] = {}
    for train, livery in liveries.items():
        colours[train] = next(spare, livery) if livery in colours.values() else livery
    return colours


def _should_know(section: Section, spans: list[Span], train: Standing) -> bool:
    """Whether a train's tail is in a section, and past a detector if it has any."""
    if not any(span.holds(train.tail) for span in spans):
        return False
    detectors = section.detectors()
    behind = legs_ahead(train.tail.turned(), sum(span.high - span.low for span in spans))
    return not detectors or any(distance_to(behind, place) is not None for place in detectors)


class Railway:
    """What a signaller's diagram of a scene is drawn from."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.tracks = Tracks(scene)
        self.wiring = Connections(scene)
        self.markers = find_markers(scene, self.tracks)
        self.signals = [marker for marker in self.markers if marker.role in ("signal", "disc")]
        self.sections = find_sections(scene, self.tracks, self.markers, self.wiring)
        self.cars = {train: [name for name, car in scene.cars.items() if car.train == train] for train in scene.trains}
        self.colours = _distinct(
            {train: str(scene.cars[cars[0]].vehicle["colour"]) for train, cars in self.cars.items()}
        )
        self.aboard: dict[str, list[str]] = {train: [] for train in self.cars}
        """The parts that each train carries."""
        for name, anchor in scene.anchors.items():
            if anchor.car and name in scene.parts:
                self.aboard[scene.cars[anchor.car].train].append(name)
        self._extents: dict[tuple[Lie, ...], dict[Section, list[Span]]] = {}
        self._reaches: dict[tuple[Lie, ...], dict[Section, Stretch]] = {}
        self._located: tuple[Frame | None, dict[str, Standing]] = None, {}

    @property
    def is_busy(self) -> bool:
        """Whether it has more than one train or section, and so needs a diagram to be understood."""
        return len(self.cars) > 1 or len(self.sections) > 1

    def length_of(self, train: str) -> float:
        return sum(float(self.scene.cars[car].vehicle["length"]) for car in self.cars[train])

    def lies(self, frame: Frame) -> dict[str, Lie]:
        """How each set of points lies. Routes follow that from here on."""
        lies = {name: lie_of(name, frame) for name in self.tracks.network.turnouts}
        self.tracks.set_points(lies)
        return lies

    def extents(self, frame: Frame) -> dict[Section, list[Span]]:
        """Where each section lies, which for a signal's depends on the points."""
        key = tuple(self.lies(frame).values())
        if key not in self._extents:
            self._extents[key] = {section: section.spans() for section in self.sections}
        return self._extents[key]

    def reaches(self, frame: Frame) -> dict[Section, Stretch]:
        """How far along the strip each section begins and ends."""
        key = tuple(self.lies(frame).values())
        if key not in self._reaches:
            self._reaches[key] = {each: self._reach(spans) for each, spans in self.extents(frame).items() if spans}
        return self._reaches[key]

    def _reach(self, spans: list[Span]) -> Stretch:
        strip = self.strip
        ends: list[float] = []
        for span in spans:
            low, high = (strip.along(Place(span.track, at, 1)) for at in (span.low, span.high))
            middle = (low + high) / 2
            laps = strip.nearest_lap(middle, ends[-1]) - middle if ends else 0.0
            ends += [low + laps, high + laps]
        return Stretch(min(ends), max(ends))

    @cached_property
    def length_shown(self) -> float | None:
        """How much of the line the diagram and the overview take in at once, or None if it can be read whole."""
        if not self.sections:
            return None
        with self._points_normal():
            extents = [spans for section in self.sections if (spans := section.spans())]
        return readable_length(self.strip, map(self._reach, extents))

    @contextmanager
    def _points_normal(self) -> Iterator[None]:
        """For what must come out the same at whichever instant it is first asked for."""
        lies = {name: turnout.lie for name, turnout in self.tracks.network.turnouts.items()}
        self.tracks.set_points(dict.fromkeys(lies, "normal"))
        yield
        self.tracks.set_points(lies)

    def section_of(self, train: str, frame: Frame) -> Section | None:
        """A block section that its leading end is in."""
        nose, extents = self.trains(frame)[train].nose, self.extents(frame)
        blocks = (section for section in self.sections if not section.powers_trains)
        return next((section for section in blocks if any(span.holds(nose) for span in extents[section])), None)

    def place_of(self, name: str, frame: Frame) -> Place | None:
        """Of a train, of the train that carries a part, or of a trackside device."""
        if train := frame.train_of(name):
            return self.trains(frame)[train].nose
        return self.tracks.place_of(name) if name in self.scene.anchors else None

    def trains(self, frame: Frame) -> dict[str, Standing]:
        if self._located[0] is not frame:
            self.lies(frame)
            self._located = frame, {train: self._standing(train, frame) for train in self.cars}
        return self._located[1]

    def is_unseen(self, train: str, frame: Frame) -> bool:
        """Whether the whole of a train is on line that shows free, although that should have detected it by now."""
        standing, extents = self.trains(frame)[train], self.extents(frame)
        places, blocks = standing.places, []
        covered: set[int] = set()
        for section, spans in extents.items():
            within = {n for n, place in enumerate(places) for span in spans if span.holds(place)}
            if within and not section.powers_trains:
                blocks.append(section)
                covered |= within
        if len(covered) < len(places) or any(section.state(frame) != "free" for section in blocks):
            return False
        return any(_should_know(section, extents[section], standing) for section in blocks)

    def _standing(self, train: str, frame: Frame) -> Standing:
        cars = self.cars[train]
        bogies = [bogie for car in cars for bogie in frame.cars[car].bogies]
        headings = [math.atan2(bogie.rotation[1, 0], bogie.rotation[0, 0]) for bogie in bogies]
        places = self.tracks.locate(np.array([bogie.position for bogie in bogies]), headings)
        vehicles = (self.scene.cars[car].vehicle for car in (cars[0], cars[-1]))
        front, rear = ((vehicle["length"] - vehicle["bogie_spacing"]) / 2 for vehicle in vehicles)
        places = [advance(places[0], front)[0], *places, advance(places[-1], -rear)[0]]
        if frame.direction(train) < 0:
            places = [place.turned() for place in reversed(places)]
        return Standing(places)

    @cached_property
    def strip(self) -> Strip:
        """The tracks straightened out, over the part of the line where there is something to see."""
        return Strip(self.tracks, self.sights)

    @cached_property
    def landmarks(self) -> list[tuple[str, Place]]:
        """Things beside the track that do nothing but have a label, such as platforms."""
        return [
            (part.label, self.tracks.place_of(name))
            for name, part in self.scene.parts.items()
            if part.kind in ("casing", "mesh") and part.label and not self.scene.anchors[name].car
        ]

    @cached_property
    def outlines(self) -> list[Array]:
        """Points of the world along each track, as far as there is something to see on it."""
        spans = []
        for track in self.tracks.all:
            marks = [place.at for place in self.sights if place.track is track]
            if track.closed:
                spans.append(Span(track, 0.0, track.length))
            elif marks:
                spans.append(Span(track, min(marks), max(marks)))
        return [self.tracks.outline(span) for span in spans]

    @cached_property
    def sights(self) -> list[Place]:
        """The devices, the ends of the block sections, and the trains where they start."""
        scene, tracks = self.scene, self.tracks
        wanted = [marker.place for marker in self.markers]
        wanted += [place for each in tracks.network.turnouts.values() for place in (each.toe, each.branch)]
        with self._points_normal():
            for section in self.sections:
                # A conductor may run on for kilometres past everything else.
                if not section.powers_trains:
                    wanted += [Place(span.track, at, 1) for span in section.spans() for at in (span.low, span.high)]
                elif not self.markers:
                    wanted.append(tracks.place_of(section.parts[0]))
        if not wanted:
            wanted = [Place(track, at, 1) for track in tracks.all for at in (0.0, track.length)]
        for train in self.cars:
            track = tracks.network.tracks.get(scene.settings[train].get("track", ""), tracks.all[0])
            start = LENGTH.parse(scene.settings[train].get("at", "0 m"))
            length = self.length_of(train)
            wanted += [Place(track, min(max(at, 0.0), track.length), 1) for at in (start - length, start + length)]
        return wanted


_latest: list[Railway] = []


def railway_of(scene: Scene) -> Railway:
    """Only the latest is kept, since a viewer shows one scene at a time."""
    if not _latest or _latest[0].scene is not scene:
        _latest[:] = [Railway(scene)]
    return _latest[0]
