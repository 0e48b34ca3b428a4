"""What a run gives back, and its form as JSON."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from lineside.world.events import Event, Reading, TrainState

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
    name: str
    about: str
    sim_time: float
    wall_time: float
    events: list[Event]
    readings: dict[str, Reading]
    checks: list[Check]
    remarks: list[str]
    """Parts' own accounts of why they did not act."""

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
            "events": [
                {**vars(event), "trains": {name: state._asdict() for name, state in event.trains.items()}}
                for event in self.events
            ],
            "measures": self.measures,
            "units": {name: reading.unit for name, reading in self.readings.items()},
            "needs": {name: r.needs for name, r in self.readings.items() if r.needs is not None},
            "checks": [asdict(check) for check in self.checks],
            "remarks": self.remarks,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "CaseResult":
        return cls(
            data["name"],
            data["about"],
            data["sim_time"],
            data["wall_time"],
            [
                Event(**{**event, "trains": {name: TrainState(**state) for name, state in event["trains"].items()}})
                for event in data["events"]
            ],
            {
                name: Reading(value, data["units"][name], data["needs"].get(name))
                for name, value in data["measures"].items()
            },
            [Check(**check) for check in data["checks"]],
            data["remarks"],
        )


@dataclass(frozen=True)
class RunResult:
    title: str
    cases: list[CaseResult]

    @property
    def passed(self) -> bool:
        return all(case.passed for case in self.cases)

    def to_json(self) -> dict[str, Any]:
        cases = [case.to_json() for case in self.cases]
        return {"format": FORMAT, "title": self.title, "passed": self.passed, "cases": cases}
