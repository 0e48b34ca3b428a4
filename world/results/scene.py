"""Everything about a case that stays still: what the viewer needs besides poses, traces and events."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lineside.world.core.pose import Pose, Vector
from lineside.world.results.appearance import Appearance
from lineside.world.results.events import EventPattern
from lineside.world.results.scenery import Feature
from lineside.world.schema.members import BODY, Member
from lineside.world.track.alignment import Alignment, Piece
from lineside.world.track.irregularity import Irregularity
from lineside.world.track.network import Track


@dataclass(frozen=True)
class TrackView:
    """A track's gauge, rail section and centre line."""

    gauge: float
    rail: str
    pieces: list[Piece]
    irregularity: Irregularity | None = field(default=None, compare=False)
    """How its real rails differ from those pieces, if they do."""

    def laid(self) -> Track:
        """As a track by itself, with no points, on which places can be looked up."""
        return Track("", Alignment(self.pieces), self.gauge, self.rail, irregularity=self.irregularity)


@dataclass(frozen=True)
class CarView:
    """What is needed to draw one car."""

    train: str
    gauge: float
    vehicle: dict[str, Any]
    """The fields of a `Vehicle`, in SI."""


@dataclass(frozen=True)
class Anchor:
    """Where a part, assembly or train is: in the axes of a member of a car, or else in the world."""

    car: str | None
    position: Vector
    rotation: list[list[float]]
    member: Member = BODY

    @cached_property
    def pose(self) -> Pose:
        return Pose(np.array(self.position), np.array(self.rotation))


@dataclass(frozen=True)
class PartView:
    """A part's kind and appearance, and the commands and faults that it offers."""

    kind: str
    label: str | None
    appearance: Appearance
    commands: list[str]
    faults: list[str]


@dataclass(frozen=True)
class Camera:
    """A named view, as `CameraSettings` describes it, in SI."""

    look_at: str
    distance: float
    bearing: float
    elevation: float
    shift: Vector = (0.0, 0.0, 0.0)
    lens: float = 0.61
    close_up: bool = False
    cutaway: float | None = None
    see_through: bool = False


@dataclass(frozen=True)
class Caption:
    """Narration that starts once its events have happened."""

    text: str
    patterns: list[EventPattern]
    camera: str | None
    sheets: list[str]
    inset: str | None = None


@dataclass(frozen=True)
class Scope:
    """One plot: its traces, each with its name in the legend."""

    title: str
    traces: dict[str, str]
    whole_run: bool


@dataclass(frozen=True)
class SheetSpot:
    """Where a symbol or a terminal is drawn on a sheet's grid."""

    x: int
    y: int
    direction: str
    label: str | None


@dataclass(frozen=True)
class Sheet:
    """The layout of one sheet of the schematic."""

    title: str
    symbols: dict[str, SheetSpot]
    ports: dict[str, SheetSpot]
    """Terminals at which a wire leaves the sheet."""


@dataclass(frozen=True)
class Scene:
    """The tracks, cars, parts and wiring of one case, and how to present them."""

    title: str
    scale: float
    tracks: dict[str, TrackView]
    cars: dict[str, CarView]
    anchors: dict[str, Anchor]
    parts: dict[str, PartView]
    """Wires and trains too: anything that can be selected."""
    settings: dict[str, dict[str, str]]
    """By id and field, as a user would write them."""
    wires: dict[str, list[str]]
    branches: dict[str, tuple[str, str]]
    """The two terminals of each branch whose current is traced."""
    cameras: dict[str, Camera]
    captions: list[Caption]
    scopes: list[Scope]
    gaps: list[tuple[str, str]]
    controls: dict[str, str]
    sheets: dict[str, Sheet]
    scenery: dict[str, Feature] = field(default_factory=dict)

    @property
    def trains(self) -> list[str]:
        return list(dict.fromkeys(car.train for car in self.cars.values()))
