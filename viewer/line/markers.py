"""The trackside devices that a signaller's diagram shows, and the state of each."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from lineside.viewer.line.tracks import Tracks
from lineside.viewer.playback.frame import Frame
from lineside.world.results.scene import Scene
from lineside.world.track.network import Lie, Place

Role = Literal["signal", "disc", "train-stop", "buffer-stop", "sensor"]
_ROLES: dict[str, Role] = {
    "signal": "signal",
    "signal-head": "signal",
    "disc": "disc",
    "knife": "train-stop",
    "trip-arm": "train-stop",
    "buffer-stop": "buffer-stop",
}


@dataclass(frozen=True, eq=False)
class Marker:
    """One device, at its place on the line."""

    part: str
    name: str
    role: Role
    place: Place
    trace: str | None
    lamps: tuple[str, ...]
    """Of a signal that can go dark, the traces of its lamps."""
    stops_trains: bool

    def state(self, frame: Frame) -> str:
        """clear, danger or dark; raised or lowered for a train stop; on or off for anything else."""
        value = frame.value(self.trace) if self.trace else 0.0
        if self.role == "train-stop":
            return "lowered" if value > 0.5 else "raised"
        on = bool(self.trace and frame.is_on(self.trace))
        if self.role == "disc":
            return "danger" if on else "clear"
        if self.role != "signal":
            return "on" if on else "off"
        if on:
            return "clear"
        return "dark" if self.lamps and not any(map(frame.is_on, self.lamps)) else "danger"


def plain_names(scene: Scene, ids: Collection[str]) -> dict[str, str]:
    """For each id its label, or else as few of its last words as tell it from the others."""

    def candidates(name: str) -> list[str]:
        words = name.split(".")
        part = scene.parts.get(name)
        if part and part.kind == "signal-head" and len(words) > 1 and words[-1] == "head":
            words.pop()
        tails = [" ".join(words[-count:]).replace("_", " ") for count in range(1, len(words) + 1)]
        return [part.label, *tails] if part and part.label else tails

    uses = Counter(text for name in ids for text in set(candidates(name)))
    return {name: next((text for text in candidates(name) if uses[text] == 1), name) for name in ids}


def find_markers(scene: Scene, tracks: Tracks) -> list[Marker]:
    """Signals, discs, train stops and buffer stops, and whatever else on the track senses trains or is sensed."""
    met = {other for part in scene.parts.values() for other in part.appearance.meets}
    roles: dict[str, Role] = {}
    for name, part in scene.parts.items():
        trackside = name in scene.anchors and scene.anchors[name].car is None
        if trackside and (part.kind in _ROLES or part.appearance.meets or name in met):
            roles[name] = _ROLES.get(part.kind, "sensor")
    names = plain_names(scene, [name for name, role in roles.items() if role in ("signal", "disc")])
    markers = []
    for name, role in roles.items():
        part = scene.parts[name]
        status = part.appearance.status
        lamps = [shape.glow for shape in part.appearance.shapes if shape.glow and part.kind == "signal-head"]
        heeded = scene.settings.get(name, {}).get("stops_trains") != "false"
        markers.append(
            Marker(
                part=name,
                name=names.get(name) or part.label or part.kind.replace("-", " "),
                role=role,
                place=tracks.place_of(name),
                trace=status.trace if status else None,
                lamps=tuple(lamps),
                stops_trains=role in ("signal", "disc", "buffer-stop") and heeded,
            )
        )
    return markers


def lie_of(points: str, frame: Frame) -> Lie:
    """Where the blades are, whatever their detection says."""
    travel = frame.value(f"{points}.reversed")
    if 0 < travel < 1:
        return "moving"
    return "reverse" if travel else "normal"
