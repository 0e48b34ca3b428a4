"""What a run gives back, and its form as JSON."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from lineside.world.results.events import Approach, Event, Reading, TrainState

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

FORMAT = 1


@dataclass(frozen=True)
class Check:
    """The verdict on one expectation."""

    name: str
    tag: str
    passed: bool
    detail: str = ""
    margin: float | None = None
    """For a measure: how far inside its nearer limit it lies, in SI."""


@dataclass(frozen=True)
class CaseResult:
    """One case's events, measures and verdicts. Times are in seconds."""

    name: str
    about: str
    sim_time: float
    wall_time: float
    events: list[Event]
    readings: dict[str, Reading]
    checks: list[Check]
    remarks: list[str]
    """Parts' own accounts of why they did not act."""
    warnings: list[str] = field(default_factory=list)
    """Reasons to doubt the verdict, which they do not change."""
    nearest: dict[str, Approach] = field(default_factory=dict)
    """For each measure of clearance: what came nearest to what, when and where."""
    uncertainties: dict[str, float] = field(default_factory=dict, compare=False)
    """How far out a measure may be, for those that the step leaves less accurate than usual. It is not stored."""

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def measures(self) -> dict[str, float]:
        return {name: reading.value for name, reading in self.readings.items()}

    def times(self, source: str, kind: str) -> "NDArray[np.float64]":
        """Of every such event."""
        import numpy as np

        return np.array([event.t for event in self.events if (event.source, event.kind) == (source, kind)], float)

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "about": self.about,
            "passed": self.passed,
            "sim_time": self.sim_time,
            "wall_time": self.wall_time,
            "events": [_write_event(event) for event in self.events],
            "measures": self.measures,
            "units": {name: reading.unit for name, reading in self.readings.items()},
            "needs": {name: r.needs for name, r in self.readings.items() if r.needs is not None},
            "checks": [_write_check(check) for check in self.checks],
            "remarks": self.remarks,
            "warnings": self.warnings,
            "nearest": {name: _write_approach(approach) for name, approach in self.nearest.items()},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "CaseResult":
        readings = {
            name: Reading(value, unit=data["units"][name], needs=data["needs"].get(name))
            for name, value in data["measures"].items()
        }
        return cls(
            name=data["name"],
            about=data["about"],
            sim_time=data["sim_time"],
            wall_time=data["wall_time"],
            events=[_read_event(event) for event in data["events"]],
            readings=readings,
            checks=[_read_check(check) for check in data["checks"]],
            remarks=data["remarks"],
            warnings=data.get("warnings", []),
            nearest={name: _read_approach(entry) for name, entry in dict(data.get("nearest", {})).items()},
        )


@dataclass(frozen=True)
class RunResult:
    """The results of the cases that were run. It has passed if they all have."""

    title: str
    cases: list[CaseResult]

    @property
    def passed(self) -> bool:
        return all(case.passed for case in self.cases)

    @property
    def warnings(self) -> list[str]:
        """Those of every case, each after its case's name."""
        return [f"{case.name}: {warning}" for case in self.cases for warning in case.warnings]

    def to_json(self) -> dict[str, Any]:
        cases = [case.to_json() for case in self.cases]
        return {"format": FORMAT, "title": self.title, "passed": self.passed, "warnings": self.warnings, "cases": cases}


def _write_event(event: Event) -> dict[str, Any]:
    trains = {
        name: {"track": state.track, "at": state.at, "speed": state.speed, "distance": state.distance}
        for name, state in event.trains.items()
    }
    return {"t": event.t, "source": event.source, "kind": event.kind, "detail": event.detail, "trains": trains}


def _read_event(data: dict[str, Any]) -> Event:
    trains = {
        name: TrainState(track=state["track"], at=state["at"], speed=state["speed"], distance=state["distance"])
        for name, state in dict(data["trains"]).items()
    }
    return Event(t=data["t"], source=data["source"], kind=data["kind"], detail=data["detail"], trains=trains)


def _write_approach(approach: Approach) -> dict[str, Any]:
    return {
        "distance": approach.distance,
        "solids": list(approach.solids),
        "t": approach.t,
        "track": approach.track,
        "at": approach.at,
        "offset": approach.offset,
        "height": approach.height,
    }


def _read_approach(data: dict[str, Any]) -> Approach:
    ours, theirs = data["solids"]
    return Approach(
        distance=data["distance"],
        solids=(ours, theirs),
        t=data["t"],
        track=data["track"],
        at=data["at"],
        offset=data["offset"],
        height=data["height"],
    )


def _write_check(check: Check) -> dict[str, Any]:
    return {
        "name": check.name,
        "tag": check.tag,
        "passed": check.passed,
        "detail": check.detail,
        "margin": check.margin,
    }


def _read_check(data: dict[str, Any]) -> Check:
    return Check(
        name=data["name"], tag=data["tag"], passed=data["passed"], detail=data["detail"], margin=data["margin"]
    )
